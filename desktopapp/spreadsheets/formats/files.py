"""Tells a file's format by its content, since extensions lie, and refuses what cannot be read."""

import io
import zipfile
from pathlib import Path

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.grid import (
    MOST_BYTES,
    MOST_CELLS,
    Sheet,
    not_a_workbook,
    password_protected,
    too_large,
)

EXTENSIONS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MOST_TAGS = 6 * MOST_CELLS
_MOST_PARTS = 5_000
_CHUNK = 1 << 20
_UNREAD_PARTS = ("xl/calcChain", "xl/pivotCache", "xl/externalLinks")


def read_sheets(path: Path) -> list[Sheet]:
    """Raises UserError, with what to do about it, for a file that cannot be read."""
    data = _contents(path)
    try:
        return _sheets(data, path)
    except UserError:
        raise
    except Exception as failure:  # the libraries raise almost anything on a damaged file
        message = Message(
            "The workbook is damaged or incomplete, perhaps from a copy that was cut short. "
            "Copy it again, or open it in Excel and save it anew."
        )
        raise UserError(message) from failure


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise UserError(Message("{name} is a folder. Choose a workbook in it.", name=str(path)))
        if path.stat().st_size > MOST_BYTES:
            raise too_large()
        with path.open("rb") as file:
            data = file.read(MOST_BYTES)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise UserError(Message("There is no file {name}. Check the name.", name=str(path))) from None
    except OSError as failure:
        message = Message(
            "{name} cannot be read ({reason}). Close it in other programs, and check that you may open it.",
            name=path.name,
            reason=failure.strerror,
        )
        raise UserError(message) from None
    if not data:
        raise UserError(Message("The file is empty. Copy or save it again."))
    return data


def _sheets(data: bytes, path: Path) -> list[Sheet]:
    # Each format's library is imported only when it is needed: start-up time counts.
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise password_protected()
        from desktopapp.spreadsheets.formats.xls import read_xls

        return read_xls(data)
    if not data.startswith(_ZIP):
        from desktopapp.spreadsheets.formats.delimited import read_delimited

        return [read_delimited(data, path)]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(archive)
        names = archive.namelist()
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            from desktopapp.spreadsheets.formats.ods import read_ods

            return read_ods(archive)
    if not any(name.startswith("xl/") for name in names) or "xl/workbook.bin" in names:
        raise not_a_workbook()
    from desktopapp.spreadsheets.formats.xlsx import read_xlsx

    return read_xlsx(data)


def _check_size(archive: zipfile.ZipFile) -> None:
    """Counts cells in the raw text, which is far quicker than parsing them."""
    parts = archive.infolist()
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MOST_BYTES:
        raise too_large()
    cells = tags = 0
    for part in parts:
        if part.flag_bits & 1:
            raise password_protected()
        with archive.open(part) as file:
            while chunk := file.read(_CHUNK):
                if part.filename.endswith(".xml") and not part.filename.startswith(_UNREAD_PARTS):
                    cells += sum(map(chunk.count, (b"<c ", b"<c>", b"<x:c ", b"<table:table-cell")))
                    tags += chunk.count(b"<")
                if cells > MOST_CELLS or tags > _MOST_TAGS:
                    raise too_large()
