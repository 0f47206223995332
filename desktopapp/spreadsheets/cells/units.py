"""The units that a header or a cell may name, and their worth in the plan's own."""

import re
from functools import lru_cache
from typing import NamedTuple

from desktopapp.domain.names import fold
from desktopapp.domain.tables import Column, UnitOfMeasure


class Measure(NamedTuple):
    unit: UnitOfMeasure
    scale: float = 1
    mass: bool = False  # then `unit` and `scale` are of tonnes in place of m³
    size: float = 1  # of its volume or weight alone, whatever the time


THOUSAND = 1000
BARREL = 0.158987294928  # m³
WEEK = 7  # days
VOLUMES = (UnitOfMeasure.VOLUME, UnitOfMeasure.PER_HOUR, UnitOfMeasure.PER_DAY)
# Volumes in the trade are given at a standard temperature, so saying so changes nothing.
TEMPERATURE = re.compile(r"(?:\b(?:a|at)\s*|@\s*)?(?<!\d)(?:15|20|60)\s*[°º˚o]?\s*[CF]\b", re.IGNORECASE)

_CONDITIONS = re.compile(r"(?<=\S) \(?(?:no |in )?(?:ar|air|v[aá]c(?:uo|uum)?|amb(?:iente?)?)$")
_THOUSAND = r"mil|milhares(?:de)?|thousands?(?:of)?|[x×]?1[.,]?000|[x×]?10\^?3|['’]?000s?|k"
_AMOUNT = re.compile(
    rf"(?P<before>{_THOUSAND}|m(?=m3|bbl))?"  # in the trade, M is a thousand
    r"(?:(?P<m3>s?m\^?3|cbm|metroscubicos|cubicmet(?:re|er)s)|(?P<barrel>bbls?|barris|barrels|bpd)"
    r"|(?P<litre>l|l15|l20|litros|lit(?:re|er)s)|(?P<kg>kg)"
    r"|(?P<tonne>t|to|mt|tm|tons?|(?:metric)?ton(?:ne)?s|tonne|toneladas?(?:metricas)?))"
    r"(?P<after>[x×](?:1[.,]?000|10\^?3)|mil)?"
    r"(?:(?:/|por|per)?(?:(?P<hour>h|hr|hora|hour)|(?P<day>d|dia|day)|(?P<week>sem|semana|week|wk)))?"
)
_SIZES = {"m3": 1, "barrel": BARREL, "litre": 1 / THOUSAND, "kg": 1 / THOUSAND, "tonne": 1}
_WORDS = {
    **dict.fromkeys(("h", "hr", "hrs", "hs", "hora", "horas", "hour", "hours"), Measure(UnitOfMeasure.HOURS)),
    **dict.fromkeys(("d", "dia", "dias", "day", "days"), Measure(UnitOfMeasure.DAYS)),
    **{fold(name): Measure(unit) for unit in UnitOfMeasure for name in unit.value},
    **dict.fromkeys(("min", "minutos", "minutes"), Measure(UnitOfMeasure.HOURS, 1 / 60)),
    **dict.fromkeys(("/d", "/dia", "/day"), Measure(UnitOfMeasure.PER_DAY)),
    "dam3": Measure(UnitOfMeasure.VOLUME, THOUSAND, size=THOUSAND),
    "mw": Measure(UnitOfMeasure.POWER, THOUSAND),
    "cv": Measure(UnitOfMeasure.POWER, 0.73549875),
    "hp": Measure(UnitOfMeasure.POWER, 0.74569987),
    "r$/kwh": Measure(UnitOfMeasure.ENERGY_PRICE, THOUSAND),
}
# Units that are refused, not converted. They are listed to be noticed outside brackets too.
_FOREIGN = re.compile(r"(?:mil|k|m|mm)?(?:m3|bbls?|t|gal|galoes|gallons?|ft3|lbs?)(?:/\w+)?")
_RATIOS = {
    (UnitOfMeasure.PER_HOUR, UnitOfMeasure.PER_DAY): 24,
    (UnitOfMeasure.PER_DAY, UnitOfMeasure.PER_HOUR): 1 / 24,
    (UnitOfMeasure.DAYS, UnitOfMeasure.HOURS): 24,
    (UnitOfMeasure.HOURS, UnitOfMeasure.DAYS): 1 / 24,
}


@lru_cache(maxsize=4096)
def measure(text: str) -> Measure | None:
    folded = _bare(text)
    if folded in _WORDS:
        return _WORDS[folded]
    if re.fullmatch(_THOUSAND, folded) and not re.fullmatch(r"[\d.,]+", text):
        return Measure(UnitOfMeasure.VOLUME, THOUSAND, size=THOUSAND)
    match = _AMOUNT.fullmatch(folded)
    if match is None:
        return None
    scale = next(size for name, size in _SIZES.items() if match[name])
    scale *= THOUSAND if match["before"] or match["after"] else 1
    daily = match["day"] or match["week"] or match["barrel"] == "bpd"
    unit = (
        UnitOfMeasure.PER_HOUR if match["hour"] else UnitOfMeasure.PER_DAY if daily else UnitOfMeasure.VOLUME
    )
    return Measure(unit, scale / WEEK if match["week"] else scale, bool(match["kg"] or match["tonne"]), scale)


def is_unit(text: str) -> bool:
    """True for a unit that is honoured and for a well-known one that is not."""
    return bool(measure(text) or _FOREIGN.fullmatch(_bare(text)))


def is_amount(text: str) -> bool:
    """True for a unit of volume or weight, or of their flow."""
    given = measure(text)
    return given.unit in VOLUMES if given else is_unit(text)


def factor(given: Measure | None, column: Column) -> float | None:
    """What turns a number in that unit into the column's, or None if it is of another kind."""
    if given is None or column.unit is None:
        return None
    # A day's volume in the forecast is that day's rate.
    daily = (column.day or column.key == "amount") and given.unit is not UnitOfMeasure.VOLUME
    wanted = UnitOfMeasure.PER_DAY if daily else column.unit
    ratio = 1 if given.unit is wanted else _RATIOS.get((given.unit, wanted))
    return ratio and ratio * given.scale


def factor_for(text: str, column: Column) -> float | None:
    """None also for a weight, which needs a density."""
    given = measure(text)
    return None if given and given.mass else factor(given, column)


def _bare(text: str) -> str:
    plain = TEMPERATURE.sub("", text).strip(" ()[].,").casefold()
    return fold(re.sub(r"^(?:em|in)\s|[()]", "", _CONDITIONS.sub("", plain)))
