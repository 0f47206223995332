"""What a cell looks like, before it is known which column it is in."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from desktopapp.spreadsheets.cells.dates import (
    clock_time,
    is_calendar_word,
    moment_readings,
    split_range,
    weekday_of,
)
from desktopapp.spreadsheets.importing.words.vocabulary import split_unit, words

ANY_DAY = date(2000, 7, 1)  # stands in for the plan's start until that is known
FIGURE = "#"  # the shape of any number or date
_DATE = re.compile(
    r"(?<![\d/])(?:\d{4}-\d\d-\d\d|(?:\d\d? (?:a|to|-) )?\d\d?(?:/\d\d?(?:/\d{2,4})?|\.\d\d?\.\d{2,4}"
    r"|º? (?:de )?[a-zç]{3,9}(?: (?:de )?\d{4})?)|[a-z]{3,9} \d\d?, \d{4})(?![\d/])"
    r"(?:,? (?:[àa]s |at |- )?\d\d?(?::\d\d|h\d{0,2}))?",
    re.IGNORECASE,
)
_COUNTED_DAY = re.compile(r"d(?: ?\+ ?(\d\d?)|0)?|(?:dia|day) (\d\d?)", re.IGNORECASE)


def is_figure(value: object) -> bool:
    """A number, date or time, typed as text or not."""
    if not isinstance(value, str):
        return True
    return bool(re.match(r"\s*[-+−(]?\d[\d\s.,:/hT%+-]*(?:$|(?:mil )?(?:m[3³]|t\b)|[AP]M$)", value))


def is_day(value: object) -> bool:
    """True for what may head a day's column: a date, a weekday, or a count such as "D+1"."""
    if isinstance(value, str):
        name = split_unit(value)[0].strip()
        if weekday_in(name) is not None or counted_day(name) is not None:
            return True
        return any(moment_readings(name, ANY_DAY)) or any(moment_readings(value, ANY_DAY))
    if isinstance(value, int | float):
        return 40_000 < value < 60_000 and value % 1 == 0  # a date that lost its format
    return not isinstance(value, time | timedelta)


def is_date(value: object) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and any(moment_readings(value, ANY_DAY)))


def weekday_in(text: str) -> int | None:
    """Of "Seg" or "Seg 01"."""
    return weekday_of(re.sub(r"[\s,]+\d\d?$", "", text))


def counted_day(text: str) -> int | None:
    """The days since the start: 1 for "D+1" or "Dia 2"."""
    found = _COUNTED_DAY.fullmatch(text)
    return found and (int(found[2]) - 1 if found[2] else int(found[1] or 0))


def is_clock(value: object) -> bool:
    if isinstance(value, str):
        return clock_time(value) is not None
    return isinstance(value, time | timedelta) or (isinstance(value, datetime) and value.year <= 1904)


def date_in(title: str) -> str | None:
    """The first date in it, with any time of day. Of a range, its beginning."""
    for text in _DATE.findall(title):
        first = (split_range(text) or (text,))[0] if re.match(r"\d\d? (?:a|to|-) ", text) else text
        if is_date(first):
            return first
    return None


def shape(value: object) -> str:
    """What stays the same in a header or a title from week to week: its words, less dates and numbers."""
    return _shape(value) if isinstance(value, str) else FIGURE


@lru_cache(maxsize=4096)
def _shape(value: str) -> str:
    if counted_day(value) is not None:
        return FIGURE
    kept = (
        word for word in re.sub(r"\d+(?:h|t\d+)?", " ", words(value)).split() if not is_calendar_word(word)
    )
    return " ".join(kept) or (FIGURE if words(value) else value)
