"""Comparing names as people do: case, accents and spacing do not matter."""

import difflib
import unicodedata
from collections.abc import Iterable


def fold(text: str) -> str:
    """The form in which two spellings of one name are equal. It also turns m³ into m3."""
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    return "".join(c for c in decomposed if not c.isspace() and unicodedata.category(c) not in ("Mn", "Cf"))


def known_spelling(name: str, known: Iterable[str]) -> str | None:
    folded = fold(name)
    return next((candidate for candidate in known if fold(candidate) == folded), None)


def suggestion(name: str, known: Iterable[str]) -> str | None:
    """The known name that a mistyped one most resembles, if any does."""
    by_fold = {fold(candidate): candidate for candidate in known}
    close = difflib.get_close_matches(fold(name), by_fold, n=1, cutoff=0.6)
    return by_fold[close[0]] if close else None
