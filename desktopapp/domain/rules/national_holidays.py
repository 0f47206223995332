"""Brazil's national holidays, on which ANEEL's rules exempt the peak."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    Price,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS
from desktopapp.domain.plan.columns import (
    switch,
)
from desktopapp.domain.problems import Label, Message
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.tariff import PEAK_DAYS, PeakDays

NATIONAL_HOLIDAYS = switch(
    "national_holidays",
    Label("National holidays", "Feriados nacionais"),
    Message(
        "No peak on national holidays, Carnival Tuesday and Corpus Christi, in any year. "
        "20 November is left out: if your distributor exempts it, add it to Holidays."
    ),
)
# ANEEL's list is closed (REN 1.000/2021, art. 2). It has two days that the library files as optional,
# and lacks Black Awareness Day, which became a national holiday later.
_CARNIVAL, _CORPUS_CHRISTI, _TUESDAY = "Carnaval", "Corpus Christi", 1
_NOT_LISTED = (11, 20)


class NationalHolidays(Rule):
    name = Message("national holidays")
    columns: ClassVar = {SETTINGS.key: (NATIONAL_HOLIDAYS,)}

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Price]:
        if NATIONAL_HOLIDAYS.of(plan.settings) and PEAK_DAYS.of(plan.settings) is PeakDays.WEEKDAYS:
            for price in filter(None, (line.price for line in model.lines)):
                days = (model.moment(opens).date() for opens, _ in price.windows)
                kept = tuple(
                    w for w, day in zip(price.windows, days, strict=True) if day not in exempt_days(day.year)
                )
                if kept != price.windows:
                    yield replace(price, windows=kept, source=self.source())


@cache
def exempt_days(year: int) -> frozenset[date]:
    from holidays.countries.brazil import Brazil  # a tenth of a second, so only for plans that ask

    class Calendar(Brazil):
        end_year = date.max.year  # the library's own is 2100

    public = (day for day in Calendar(years=year) if (day.month, day.day) != _NOT_LISTED)
    optional = Calendar(years=year, categories="optional", language="pt_BR")
    carnival = (day for day in optional.get_named(_CARNIVAL) if day.weekday() == _TUESDAY)
    return frozenset((*public, *carnival, *optional.get_named(_CORPUS_CHRISTI)))
