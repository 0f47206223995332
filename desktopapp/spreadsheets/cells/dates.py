"""Dates and clock times as people type them, in Portuguese or English."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from typing import TypeVar

Day = TypeVar("Day", bound=date)

_MONTH_NAMES = (
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "january february march april may june july august september october november december",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, len(name))
}
_WEEKDAY_NAMES = (
    "segunda terca quarta quinta sexta sabado domingo",
    "monday tuesday wednesday thursday friday saturday sunday",
)
_WEEKDAYS = {
    name[:length]: number
    for names in _WEEKDAY_NAMES
    for number, name in enumerate(names.split())
    for length in (3, 4, 5, len(name))
} | {f"{number + 2}a": number for number in range(5)}
_WEEKDAY = rf"\b({'|'.join(_WEEKDAYS)})(?:[- ]?feira)?\b"
_FILLERS = re.compile(rf"{_WEEKDAY}|\b(?:de|of|as|at)\b|(?<=\d)(?:st|nd|rd|th|o)\b")
_ZONE = re.compile(r"(?<=\d:\d\d)(?:[.,]\d+)?\s*(z|utc|gmt|brt|(?:utc|gmt)?[-+]\d\d?(?::?00)?)$")
BRASILIA = -3  # hours from UTC
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2})"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]0+)?)?\s*(?:h|hs|hrs)?"
    r"|\s*(?:h|hs|hrs?|horas?)\s*(?:(?P<past>\d\d)\s*(?:min|m)?)?"
    r"|(?=\s*[ap]\.?m))"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?$"
)
_LONGEST = 60


def clock_time(text: str) -> timedelta | None:
    """The time since midnight of 18:30, 18h30, 18h, 6 pm or 24:00."""
    match = _CLOCK.fullmatch(_plain(text))
    return _since_midnight(match) if match else None


def moment_readings(text: str, near: date | None = None) -> tuple[datetime | None, datetime | None]:
    """The moment if the day comes first, and if the month does. A missing year is the closest to `near`."""
    if len(text) > _LONGEST:
        return None, None
    plain, zone = split_zone(text)
    if zone not in (None, BRASILIA):
        return None, None
    clock: timedelta | None = timedelta()
    if match := _CLOCK.search(plain):
        plain, clock = plain[: match.start()], _since_midnight(match)
    parts = re.findall(r"[^\s/.,()-]+", _FILLERS.sub(" ", plain))
    if len(parts) == 1 and re.fullmatch(r"20\d{6}", parts[0]):
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if clock is None or len(parts) not in (2, 3):
        return None, None
    if len(parts[0]) == 4 and parts[0].isdecimal():
        if len(parts) == 2:
            return None, None
        orders = [(parts[2], parts[1], parts[0])] * 2
    else:
        first, second, year = (*parts, "")[:3]
        orders = [(first, second, year), (second, first, year)]
    day_first, month_first = (_moment(*order, clock, near) for order in orders)
    if re.match(r"\d+\.\d+\.\d", plain):  # nobody puts the month first with full stops
        return day_first, day_first
    if any(part in _MONTHS for part in parts):
        day_first = month_first = day_first or month_first
    return day_first, month_first


def split_zone(text: str) -> tuple[str, int | None]:
    """A moment's text less its time zone, and that zone's hours from UTC."""
    plain = re.sub(r"(?<=\d)t(?=\d)", " ", _plain(text))
    match = _ZONE.search(plain) if re.search(r"\d[-/.]\d.* \d", plain) else None
    if match is None:
        return plain, None
    hours = re.search(r"[-+]\d\d?", match[1])
    return plain[: match.start()], int(hours[0]) if hours else BRASILIA if match[1] == "brt" else 0


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of "02/03 a 04/03", "2 a 4/3" or "08:00 - 17:00"."""
    bare = re.sub(r"^(?:de|das|from)\s+", "", text.strip(), flags=re.IGNORECASE)
    for gap in (r"\s+(?:a|at[ée]|to|until|-|–)\s+", r"\s+[àa]s\s+|\s*[–-]\s*"):
        if len(ends := re.split(gap, bare, flags=re.IGNORECASE)) == 2:
            first, last = ends
            return (re.sub(r"^\d+", first, last) if first.isdecimal() else first), last
    return None


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(split_zone(text)[0]))


def weekday_of(text: str) -> int | None:
    """0 for "Seg", "2ª feira" or "Monday"."""
    match = re.fullmatch(rf"{_WEEKDAY}\.?", _plain(text))
    return _WEEKDAYS[match[1]] if match else None


def is_calendar_word(word: str) -> bool:
    """A month or a weekday, without case or accents."""
    return word in _MONTHS or word in _WEEKDAYS or word == "feira"


def swapped(moment: Day) -> Day:
    """With day and month changed round, if that is a date."""
    return moment.replace(month=moment.day, day=moment.month) if moment.day <= 12 else moment


def weekdays_spelt(initials: list[str]) -> list[str]:
    """The days in a row that "S T Q Q S" or "Mo Tu We" stand for, if any."""
    for names in map(str.split, _WEEKDAY_NAMES):
        for first in range(len(names)):
            days = [names[(first + later) % len(names)] for later in range(len(initials))]
            if all(day.startswith(_plain(text)) for day, text in zip(days, initials, strict=True)):
                return days
    return []


def zone_named_in(text: str) -> int | None:
    """The hours from UTC of a header such as "ETA (UTC)", or a note such as "Horários em GMT-4"."""
    match = re.search(r"\b(?:utc|gmt)\b(?: ?([-+−]) ?(\d\d?))?", _plain(text))
    return match and int(match[2] or 0) * (1 if match[1] == "+" else -1)


def weekday_moment(text: str, earliest: datetime) -> datetime | None:
    """The first moment from `earliest` on that "qua 14h" or "wed 14:00" may be."""
    match = re.fullmatch(rf"{_WEEKDAY}[.,]*\s*(?:as |at )?(.*)", _plain(text))
    clock = match and (clock_time(match[2]) if match[2] else timedelta())
    if match is None or clock is None:
        return None
    day = earliest.date() + timedelta(days=(_WEEKDAYS[match[1]] - earliest.weekday()) % 7)
    moment = datetime.combine(day, datetime.min.time()) + clock
    return moment + timedelta(weeks=bool(match[2]) and moment < earliest)


def _moment(day: str, month: str, year: str, clock: timedelta, near: date | None) -> datetime | None:
    if len(year) not in (0, 2, 4) or not (year or near):
        return None
    try:
        numbers = _MONTHS.get(month) or int(month), int(day)
        if near and not year:
            later = round((near.month - numbers[0]) / 12)
            return datetime(near.year + later, *numbers) + clock
        return datetime(int(year) + (2000 if len(year) == 2 else 0), *numbers) + clock
    except (ValueError, OverflowError):
        return None


def _since_midnight(match: re.Match[str]) -> timedelta | None:
    hour, minute = int(match["hour"]), int(match["minute"] or match["past"] or 0)
    second = int(match["second"] or 0)
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if minute < 60 and second < 60 and clock <= timedelta(days=1) else None


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    return "".join(c for c in decomposed if unicodedata.category(c) not in ("Mn", "Cf")).strip()
