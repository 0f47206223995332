"""Cells from what Excel's formats store in them: serial numbers, ISO dates and runs of text."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import NamedTuple

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from desktopapp.spreadsheets.formats.grid import Cell, Fault
from desktopapp.spreadsheets.formats.number_formats import shown

Run = tuple[str, bool | None]  # a piece of text, and whether it is struck through; None: as its cell is

_DAY_ZERO, _FIRST_TRUE_DATE = datetime(1899, 12, 31), datetime(1900, 3, 1)
_ERROR = re.compile(
    r"#(?:REF!|N/[AD]|VAL(?:UE|OR)!|DIV/0!|N[AO]ME\?|N[UÚ]M!|NUL[LO]!|SPILL!|CALC!)|Err(?:o)?:\d{3}"
)
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|\d+|[A-Za-z])|&(&)')


class Style(NamedTuple):
    number_format: str = ""
    struck: bool = False


def styled(value: object, style: Style, fault: Fault | None = None) -> Cell:
    code = style.number_format
    return Cell(value, shown(code).percent, fault=fault, number_format=code, struck=style.struck)


def number_cell(number: float, style: Style, from_1904: bool = False) -> Cell:
    seen = shown(style.number_format)
    if not (seen.date or seen.duration):
        return styled(number, style)
    try:
        return styled(from_excel(number, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, seen.duration), style)
    except (OverflowError, ValueError):
        return styled("#VALUE!", style, Fault.ERROR)


def iso_cell(text: str, style: Style) -> Cell:
    """Times and durations are stored as dates at the very start of the calendar. Offsets are not shown."""
    if re.fullmatch(r"PT\d[\d.HMS]*", text):
        return styled(from_ISO8601(text), style)
    try:
        if ":" in text[:4]:
            moment = datetime.combine(_DAY_ZERO, time.fromisoformat(text))
        else:
            moment = datetime.fromisoformat(text)
    except ValueError:
        return styled(text, style)
    # Excel writes 06:00 as 05:59:59.9999997.
    milliseconds = timedelta(milliseconds=round(moment.microsecond / 1000))
    moment = moment.replace(microsecond=0, tzinfo=None) + milliseconds
    if moment >= _FIRST_TRUE_DATE:
        return styled(moment, style)
    if shown(style.number_format).duration:
        return styled(moment - min(_DAY_ZERO, datetime.combine(moment, time())), style)
    return styled(moment.time() if moment.year < _FIRST_TRUE_DATE.year else moment, style)


def text_cell(runs: Iterable[Run], style: Style) -> Cell:
    """Words that are struck out of a text have been replaced by the rest."""
    whole = kept = crossed_out = ""
    for text, struck in runs:
        whole += text
        if style.struck if struck is None else struck:
            crossed_out += text
        else:
            kept += text
    if kept.strip() and crossed_out.strip():
        return styled(kept, style._replace(struck=False))._replace(crossed_out=crossed_out)
    return styled(whole, style._replace(struck=bool(crossed_out.strip())))


def is_error(text: object) -> bool:
    return bool(_ERROR.fullmatch(str(text).strip()))


def with_shown_error(cell: Cell) -> Cell:
    """For formats that keep only what was on the screen, where a figure that does not fit is "###"."""
    lost = is_error(cell.value) or re.fullmatch("#+", str(cell.value))
    return cell._replace(fault=Fault.ERROR) if lost else cell


def margin_texts(coded: str) -> list[str]:
    """The words of a page's header or footer, less Excel's codes for fonts and page numbers."""
    sections = (_MARGIN_CODE.sub(r"\1", section) for section in re.split("(?<!&)&[LCR]", coded))
    return [section.strip() for section in sections if section.strip()]
