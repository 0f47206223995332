"""What a file is, when it is no workbook that can be read, and what to do about it."""

import re
from collections.abc import Collection
from pathlib import Path

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.grid import password_protected

DAMAGED = Message(
    "The workbook is damaged or incomplete, perhaps from a copy that was cut short. "
    "Copy it again, or open it in Excel and save it anew."
)
EMPTY = Message("The file is empty. Copy or save it again.")
ENTITIES = Message(
    "The file defines text of its own to be expanded or fetched (XML entities), which Bombeio never does. "
    "Open it in Excel and save it as an Excel Workbook (.xlsx)."
)
_UNKNOWN = Message(
    "This file is not a workbook. Choose an .xlsx, .xlsm, .xls, .ods or .csv file, "
    "or open this one in Excel and save it as an Excel Workbook (.xlsx)."
)
_LABELLED = Message(
    "The workbook is encrypted by a sensitivity label or by rights management. "
    "Open it in Excel and save a copy without that protection, if you may."
)
_EMAIL = Message("This file is an e-mail, not a workbook. Save the workbook attached to it, and choose that.")
_ARCHIVE = Message("This file is a compressed folder, not a workbook. Extract the workbook, and choose that.")
_SHORTCUT = Message("This file is only a shortcut, not a workbook. Choose or download the workbook itself.")
_OWNER_NOTE = Message(
    "This file is Excel's note that a workbook is open, not a workbook. Choose the one whose name lacks “~$”."
)
_PAGE_OF_LINKS = Message(
    "This web page keeps its sheets in other files, which Bombeio does not open. "
    "Open it in Excel and save it as an Excel Workbook (.xlsx)."
)
_PAGE_WITHOUT_TABLE = Message(
    "This file is a web page with no table, not a workbook. "
    "It may be a sign-in or error page: export it again."
)


def _document(kind: Message) -> Message:
    return Message(
        "This file is {kind}, not a workbook. Ask for the workbook behind it, or copy its tables into Excel.",
        kind=kind,
    )


def _unread_format(name: str) -> Message:
    return Message(
        "Bombeio does not read the format {name}. Open the file and save it as an Excel Workbook (.xlsx).",
        name=name,
    )


_TEXT_DOCUMENT = _document(Message("a Word or other text document"))
_PRESENTATION = _document(Message("a presentation"))
_BY_START = (
    (rb"\s*%PDF-", _document(Message("a PDF"))),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\0{4}", _document(Message("a picture"))),
    (rb"\{\\rtf", _TEXT_DOCUMENT),
    (rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b|PK\x05\x06", _ARCHIVE),
    (rb"L\0\0\0\x01\x14\x02\0|\[InternetShortcut]", _SHORTCUT),
    (rb"\.pfile", _LABELLED),
    (rb"ID;P\w*(?:;[A-Z])*\r?\n[BCFOP];", _unread_format("SYLK")),
    (rb"TABLE\r?\n0,1\r?\n", _unread_format("DIF")),
    (rb"(?:(?:[\w-]+:|[ \t])[^\n]*\n)*?(?i:Received: from|Delivered-To:|Message-ID:)", _EMAIL),
    (rb"\0+\Z", DAMAGED),
)
_BY_STREAM = (
    ("DRMEncrypted", _LABELLED),
    ("EncryptedPackage", password_protected().message),
    ("__substg1.0_", _EMAIL),
    ("WordDocument", _TEXT_DOCUMENT),
    ("PowerPoint Document", _PRESENTATION),
)
_BY_PART = (
    ("xl/workbook.bin", _unread_format(".xlsb")),
    ("index/document.iwa", _unread_format("Apple Numbers")),
    ("word/", _TEXT_DOCUMENT),
    ("ppt/", _PRESENTATION),
    ("xl/", DAMAGED),
    ("[content_types].xml", _UNKNOWN),
)
_START = 10_000  # bytes


def refuse_other_kinds(data: bytes, path: Path) -> None:
    """Refuse a file whose first bytes show that it is no spreadsheet."""
    if path.name.startswith("~$") and len(data) < _START and not data.startswith(b"PK"):
        raise UserError(_OWNER_NOTE)
    for start, message in _BY_START:
        if re.match(start, data[:_START], re.DOTALL):
            raise UserError(message)


def of_compound_file(data: bytes) -> UserError | None:
    """By the names of its streams. A document may hold a workbook, and a workbook a document."""
    found = (message for stream, message in _BY_STREAM if stream.encode("utf-16-le") in data)
    return next(map(UserError, found), None)


def of_zip_file(parts: Collection[str], media_type: bytes) -> UserError:
    if b"opendocument" in media_type:
        return UserError(_PRESENTATION if b"presentation" in media_type else _TEXT_DOCUMENT)
    found = (message for start, message in _BY_PART if any(part.startswith(start) for part in parts))
    return UserError(next(found, _ARCHIVE))


def of_markup(text: str) -> UserError:
    if re.search(r"<(?:x:WorksheetSource|i?frame)\b", text, re.IGNORECASE):
        return UserError(_PAGE_OF_LINKS)
    if 'progid="Word.Document"' in text:
        return UserError(_TEXT_DOCUMENT)
    return UserError(_PAGE_WITHOUT_TABLE if re.search("<(?:html|body)", text, re.IGNORECASE) else _UNKNOWN)


def not_a_workbook() -> UserError:
    return UserError(_UNKNOWN)
