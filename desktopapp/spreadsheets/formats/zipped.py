"""A workbook's ZIP file, read as leniently as Excel reads it and within the limits on size."""

import io
import posixpath
from collections import deque
from collections.abc import Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from desktopapp.spreadsheets.formats.grid import MOST_BYTES, password_protected, too_large
from desktopapp.spreadsheets.formats.markup import Tally, elements

_MOST_PARTS = 5_000
_CHUNK = 1 << 20


class Link(NamedTuple):
    kind: str  # such as "worksheet"
    part: str


class Package:
    """Parts are named in lower case with forward slashes, however the file spells them."""

    def __init__(self, data: bytes) -> None:
        self._archive = ZipFile(io.BytesIO(data))
        self.parts = {_normal(entry.filename): entry for entry in self._archive.infolist()}
        self._tally = Tally()
        entries = self.parts.values()
        if len(entries) > _MOST_PARTS or sum(entry.file_size for entry in entries) > MOST_BYTES:
            raise too_large()
        if any(entry.flag_bits & 1 for entry in entries):
            raise password_protected()

    def open(self, part: str) -> IO[bytes]:
        """Counts the part against the limits at once. Open all the large ones before parsing any."""
        with self._archive.open(self.parts[part]) as file:
            while chunk := file.read(_CHUNK):
                self._tally.add(chunk)
        return self._archive.open(self.parts[part])

    def root(self, part: str) -> Element:
        return deque(elements(self.open(part)), maxlen=1)[0]

    def links(self, part: str) -> dict[str, Link]:
        """By their ids. What lies outside the file is never followed."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self.parts:
            return {}
        return {
            link.get("Id", ""): Link(
                link.get("Type", "").rpartition("/")[2], _normal(link.get("Target", ""), folder)
            )
            for link in self.root(listing)
            if link.get("TargetMode") != "External"
        }

    def linked(self, links: dict[str, Link], kind: str) -> Iterator[str]:
        """The linked parts of that kind that exist. Some programs list parts that they then leave out."""
        return (link.part for link in links.values() if link.kind == kind and link.part in self.parts)


def _normal(name: str, folder: str = "") -> str:
    path = posixpath.join("/", folder, unquote(name).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()
