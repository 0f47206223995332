"""Printing that cannot fail: the console may be missing, closed at the far end, or short of characters."""

import os
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_PLAINER = {"“": '"', "”": '"', "‘": "'", "’": "'", "–": "-", "—": "-", "×": "x", "·": "."}
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # a name in a workbook must not drive the terminal


def show(text: str) -> None:
    _write(sys.stdout, _CONTROLS.sub("?", text) + "\n")


def complain(text: str) -> None:
    _write(sys.stderr, _CONTROLS.sub("?", text) + "\n")


class ProgressLine:
    """One line that is rewritten in place, and only where a person is watching."""

    def __init__(self) -> None:
        self._shown = 0

    def update(self, text: str) -> None:
        if sys.stderr is not None and sys.stderr.isatty():
            _write(sys.stderr, "\r" + text.ljust(self._shown))
            self._shown = max(self._shown, len(text))

    def clear(self) -> None:
        if self._shown:
            _write(sys.stderr, "\r" + " " * self._shown + "\r")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(_encodable(text, stream.encoding or "utf-8"))
        stream.flush()
    except (OSError, ValueError):
        # Otherwise Python would flush the stream again as it exits, and complain.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _encodable(text: str, encoding: str) -> str:
    """Each character that the encoding lacks becomes its nearest plain one: m³ is m3, and Ã is A."""
    lacking = (character for character in set(text) if not character.encode(encoding, "ignore"))
    return text.translate({ord(character): _plainer(character) for character in lacking})


def _plainer(character: str) -> str:
    stripped = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAINER.get(character) or stripped or "?"
