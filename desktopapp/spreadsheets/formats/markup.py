"""XML from other people's programs: any namespace will do, and no entity is expanded or fetched."""

import re
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from desktopapp.spreadsheets.formats.grid import MOST_CELLS, too_large

_MOST_TAGS = 6 * MOST_CELLS
_SAMPLE = 100_000  # bytes, which show how the writer spells a cell's tag
_OPENING = 200  # bytes
_PLAIN_OPENING = re.compile(rb'(?:<\?xml version="1.0" encoding="(?i:UTF-8)"[^<>]*\?>\s*)?<[A-Za-z][A-Za-z:]')
_CELL = re.compile(rb"<(?:\w+:)?(?:c|Cell|table-cell|(?i:t[dh]))[\s>]")


class Tally:
    """Counts cells in the raw text, which is far quicker than parsing them."""

    def __init__(self) -> None:
        self._cells = self._tags = 0

    def add(self, text: bytes) -> None:
        self._tags += text.count(b"<")
        if first := _CELL.search(text):
            spellings = set(_CELL.findall(text, first.start(), first.start() + _SAMPLE))
            self._cells += sum(map(text.count, spellings))
        if self._cells > MOST_CELLS or self._tags > _MOST_TAGS:
            raise too_large()


def elements(source: IO[Any]) -> Iterator[Element]:
    """Each element as it ends, so the root comes last. Tags and attributes lose their namespaces."""
    # Entities need a document type. Without one, Python's own parser is as safe and three times as quick.
    parse = iterparse if _may_have_document_type(source) else ElementTree.iterparse
    for _, element in parse(source):
        element.tag = element.tag.rpartition("}")[2]
        if "}" in "".join(element.attrib):
            element.attrib = {name.rpartition("}")[2]: value for name, value in element.items()}
        yield element


def _may_have_document_type(source: IO[Any]) -> bool:
    """It could stand only before the root, so it is ruled out if the root follows the declaration at once."""
    position = source.tell()
    opening = source.read(_OPENING)
    source.seek(position)
    return not (isinstance(opening, bytes) and _PLAIN_OPENING.match(opening))


def is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")
