"""A cell is read as Excel would read it, and a file that Excel opens is not called damaged."""

import struct

import pytest

from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.formats.grid import Fault
from tests.spreadsheets.formats.test_refusals import compound, package, refusal

ODS = (
    '<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0" '
    'office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><table:table><table:table-row>'
    '<table:table-cell table:formula="of:=A2" office:value-type="float" office:value="0">'
    "<text:p>%s</text:p></table:table-cell></table:table-row></table:table></office:document>"
)


def first_cell(folder, data):
    (folder / "x").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_sheets(folder / "x")[0].rows[1][1]


@pytest.mark.parametrize(
    ("head", "text"), [("<meta name=ProgId content=Excel.Sheet>", "Estoque (bbl)"), ("", "Estoque")]
)
def test_hidden_text_counts_only_where_excel_clipped_it(tmp_path, head, text):
    cell = "<td>Estoque <span\n style='display:none'>(bbl)</span></td>"
    assert first_cell(tmp_path, f"<html>{head}<table><tr>{cell}</tr></table></html>").value == text


@pytest.mark.parametrize(
    ("text", "fault"),
    [("#N/A", Fault.ERROR), ("#DIV/0!", Fault.ERROR), ("Err:502", Fault.ERROR), ("0", None), ("###", None)],
)
def test_an_error_stored_as_zero_is_an_error(tmp_path, text, fault):
    cell = first_cell(tmp_path, ODS % text)
    assert (cell.fault, cell.value) == (fault, text if fault else 0)


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        ("Estoque_x0020_inicial_x0020__x0028_m_x00b3__x0029_", "Estoque inicial (m³)"),
        ("_xD83D__xDEA2_ _xD83D_", "🚢 \ufffd"),
        ("_x005F_x0041_ _x41_", "_x0041_ _x41_"),
    ],
)
def test_every_escape_is_decoded_once(tmp_path, stored, text):
    row = f'<row><c t="inlineStr"><is><t>{stored}</t></is></c></row>'
    assert first_cell(tmp_path, package(f"<worksheet>{row}</worksheet>")).value == text


def test_an_irregular_xls_is_to_be_saved_anew(tmp_path):
    def record(code, data=b""):
        return struct.pack("<HH", code, len(data)) + data

    beyond_the_last_column = struct.pack("<HH3sH", 0, 300, bytes(3), 5)
    data = record(0x09, struct.pack("<HH", 2, 0x10)) + record(0x02, beyond_the_last_column) + record(0x0A)
    assert "cannot read. Open it in Excel and save it as" in refusal(tmp_path, data)


def test_an_encrypted_workbook_may_have_no_password(tmp_path):
    assert "If Excel asks for none" in refusal(tmp_path, compound("EncryptedPackage", "EncryptionInfo"))
