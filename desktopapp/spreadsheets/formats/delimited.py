"""CSV and its kin, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.grid import MOST_CELLS, Cell, Fault, Sheet, not_a_workbook, too_large

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")  # Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)"
_USUAL = (re.compile("[áàâãçéêíóôõúüñ³ºª°\xa0–—]"), re.compile("ão|õe|ç[aãõ]"))
_SEPARATORS = "\t;|,"
_SAMPLE_BYTES, _SAMPLE_LINES = 100_000, 200
_ERROR = re.compile(r"#(?:REF!|N/[AD]|VAL(?:UE|OR)!|DIV/0!|N[AO]ME\?|N[UÚ]M!|NUL[LO]!|#+)")


def read_delimited(data: bytes, path: Path) -> Sheet:
    start = _decode(data[:_SAMPLE_BYTES])
    if re.search(r"[\x00-\x08\x0e-\x19]", start) or start.lstrip().startswith(("<", "%PDF", "{")):
        raise not_a_workbook()
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', start, re.IGNORECASE)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _regularity(start, s))
    if path.suffix.lower() not in (".csv", ".tsv") and _regularity(start, separator) < 1:
        raise not_a_workbook()
    if data.count(separator.encode()) + max(data.count(b"\n"), data.count(b"\r")) > MOST_CELLS:
        raise too_large()
    # Excel hides a "sep=" line, so it is not counted as a row.
    lines = io.StringIO(_decode(data).rstrip("\x1a"), newline="")
    reader = csv.reader(islice(lines, bool(declared), None), delimiter=separator, skipinitialspace=True)
    sheet = Sheet(path.name, separator=separator)
    row = 0
    try:
        for row, fields in enumerate(reader, 1):
            for column, text in enumerate(fields, 1):
                if (
                    text.count(separator) > 1
                    and re.search(r"[\r\n]", text)
                    and _swallows_rows(text, separator)
                ):
                    raise UserError(_open_quote(row))
                sheet.put(row, column, _cell(text))
    except csv.Error:
        raise UserError(_open_quote(row + 1)) from None
    return sheet


def _cell(text: str) -> Cell:
    if forced := re.fullmatch(r'="(.*)"', text):
        return Cell(forced[1])
    return Cell(text, fault=Fault.ERROR if _ERROR.fullmatch(text) else None)


def _swallows_rows(text: str, separator: str) -> bool:
    """A remark may run over lines, but not over lines that look like rows of the table."""
    return any(len(re.findall(rf"{re.escape(separator)}\S", line)) > 1 for line in text.splitlines()[1:])


def _open_quote(row: int) -> Message:
    return Message("Line {line} opens a quotation mark that is not closed. Close or remove it.", line=row)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:1000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return data.decode(encoding, "replace")
    try:
        return codecs.getincrementaldecoder("utf-8-sig")().decode(data)
    except UnicodeDecodeError:
        samples = {page: data[:_SAMPLE_BYTES].decode(page, "replace").lower() for page in _CODE_PAGES}
        likeliest = max(samples, key=lambda page: sum(len(usual.findall(samples[page])) for usual in _USUAL))
        return data.decode(likeliest, "replace")


def _regularity(text: str, separator: str) -> float:
    """How well the separator cuts the text into rows of one length. Decimal commas cut only the data."""
    lines = islice(io.StringIO(text, newline=""), _SAMPLE_LINES)
    rows = [row for row in csv.reader(lines, delimiter=separator) if len(row) > 1]
    if not rows:
        return 0
    same = Counter(map(len, rows)).most_common(1)[0][1]
    return same / 2 if separator == "," else same
