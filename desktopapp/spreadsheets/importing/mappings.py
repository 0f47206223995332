"""What the user has said that an unrecognised sheet, column or name means.

Each mapping has its own small file, so two windows that remember at once cannot lose each other's.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from desktopapp.domain.names import fold
from desktopapp.domain.problems import Message, UserError
from desktopapp.locations import user_folder
from desktopapp.spreadsheets.importing.words.vocabulary import heading

PASS_OVER = ""


class Subject(StrEnum):
    SHEET = "sheet"  # means a table's key, or a tank quantity's for a matrix
    COLUMN = "column"  # means a column's key
    SETTING = "setting"  # means a setting's key
    NAME = "name"  # means a site, product or pipeline, or a choice by its English label
    DENSITY = "density"  # means a product's t/m³
    STATUS = "status"  # means whether the rows that have it count
    HABIT = "habit"  # means how all of a user's files are to be read
    DOUBT = "doubt"  # means a reading of one cell of one file, and is not remembered


@dataclass(frozen=True)
class Topic:
    """Text in an operator's file. Two spellings of it are the same topic."""

    subject: Subject
    scope: str  # the table that a column or name belongs to
    key: str
    text: str = field(compare=False)

    @classmethod
    def of(cls, subject: Subject, scope: str, text: str) -> "Topic":
        # A column is the same column next week, even in another unit.
        headed = subject in (Subject.COLUMN, Subject.SETTING)
        return cls(subject, scope, (headed and heading(text).key) or fold(text), text)


Mappings = Mapping[Topic, str]


def meaning(mappings: Mappings, topic: Topic) -> str | None:
    """A sheet called "Saldos 10" is read as "Saldos 09" was, but is not passed over because that was."""
    if topic in mappings or topic.subject is not Subject.SHEET:
        return mappings.get(topic)
    stem = re.sub(r"\d", "", topic.key)
    alike = (t for t in mappings if t.subject is Subject.SHEET and re.sub(r"\d", "", t.key) == stem)
    return next((mappings[other] for other in alike if mappings[other] != PASS_OVER), None)


def remembered() -> dict[Topic, str]:
    """A file that cannot be read is skipped: its question is then simply asked again."""
    mappings = {}
    for path in sorted(_folder().glob("*.json")):
        with suppress(OSError, ValueError, KeyError, TypeError):
            entry = json.loads(path.read_bytes())
            topic = Topic.of(Subject(entry["subject"]), str(entry["scope"]), str(entry["text"]))
            mappings[topic] = str(entry["means"])
    return mappings


def remember(answers: Mapping[Topic, str | None]) -> None:
    """Store each answer, or forget the topic where it is None. Raises UserError."""
    from desktopapp.safe_write import write_atomically

    try:
        for topic, means in answers.items():
            if topic.subject is Subject.DOUBT:
                continue
            digest = hashlib.sha256(ascii((str(topic.subject), topic.scope, topic.key)).encode()).hexdigest()
            path = _folder() / f"{digest[:20]}.json"
            if means is None:
                path.unlink(missing_ok=True)
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                entry = {"subject": topic.subject, "scope": topic.scope, "text": topic.text, "means": means}
                write_atomically(path, json.dumps(entry).encode())
    except OSError as failure:
        message = Message(
            "{folder} cannot be written to ({reason}).", folder=str(_folder()), reason=failure.strerror
        )
        raise UserError(message) from failure


def _folder() -> Path:
    return user_folder() / "import-mappings"
