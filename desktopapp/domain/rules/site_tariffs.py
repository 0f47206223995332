"""A site may have its own distributor. A line pays the tariff of its origin, where its pumps are."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    Price,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS, SITES
from desktopapp.domain.plan.cells import with_cell, with_rows, with_setting
from desktopapp.domain.plan.columns import (
    Column,
)
from desktopapp.domain.problems import Message, Place, Problem, error, warning
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.tariff import (
    ENERGY_PRICE,
    NO_PEAK,
    PEAK_END,
    PEAK_PRICE,
    PEAK_START,
    PEAK_SURCHARGE,
    peak_windows,
)

_TERMS = (PEAK_START, PEAK_END, PEAK_SURCHARGE)


def for_each_site(setting: Column) -> Column:
    help = Message("This site's own. An empty cell takes the plan's setting.")
    return replace(setting, default=None, seldom=True, help=help)


def at_site(plan: Plan, site: str, setting: Column) -> Any:
    own = _own(plan, site, setting)
    return setting.of(plan.settings) if own is None else own


def place_at_site(plan: Plan, site: str, setting: Column) -> Place:
    """The cell that `at_site` reads."""
    if _own(plan, site, setting) is None:
        return Place(SETTINGS.key, 0, setting.key)
    return Place(SITES.key, [row.name for row in plan.sites].index(site), setting.key)


def peak_price_at(plan: Plan, site: str) -> float | None:
    """A site's own price or surcharge comes before the plan's, and a price before a surcharge."""
    by_surcharge = _own(plan, site, PEAK_PRICE) is None and _own(plan, site, PEAK_SURCHARGE) is not None
    return None if by_surcharge else at_site(plan, site, PEAK_PRICE)


def surcharge_at(plan: Plan, site: str) -> float:
    """As a fraction."""
    peak, off_peak = peak_price_at(plan, site), at_site(plan, site, ENERGY_PRICE)
    return at_site(plan, site, PEAK_SURCHARGE) / 100 if peak is None or not off_peak else peak / off_peak - 1


def uses_default_surcharge(plan: Plan, site: str) -> bool:
    unchanged = PEAK_SURCHARGE.of(plan.settings) == PEAK_SURCHARGE.default
    return unchanged and peak_price_at(plan, site) is None and _own(plan, site, PEAK_SURCHARGE) is None


def has_peak(plan: Plan) -> bool:
    return any(surcharge_at(plan, line.origin) for line in plan.pipelines)


def without_peak(plan: Plan) -> Plan:
    """With no surcharge anywhere."""
    for term in (PEAK_SURCHARGE, PEAK_PRICE):
        plan = with_rows(plan, SITES, (with_cell(site, for_each_site(term), None) for site in plan.sites))
    return with_setting(with_setting(plan, PEAK_PRICE, None), PEAK_SURCHARGE, 0.0)


class SiteTariffs(Rule):
    name = Message("a tariff for each site")
    columns: ClassVar = {
        SETTINGS.key: (PEAK_PRICE,),
        SITES.key: tuple(map(for_each_site, (*_TERMS, PEAK_PRICE))),
    }

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for index, site in enumerate(plan.sites):
            start, end = (at_site(plan, site.name, term) for term in (PEAK_START, PEAK_END))
            given = [term for term in (PEAK_END, PEAK_START) if for_each_site(term).of(site) is not None]
            if given and start == end and surcharge_at(plan, site.name):
                yield warning(NO_PEAK, Place(SITES.key, index, given[0].key))
        yield from dict.fromkeys(
            each for line in plan.pipelines for each in _price_problems(plan, line.origin)
        )

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Price]:
        usual = PEAK_START.of(plan.settings), PEAK_END.of(plan.settings)
        for line in model.lines:
            start, end = hours = at_site(plan, line.origin, PEAK_START), at_site(plan, line.origin, PEAK_END)
            surcharge = surcharge_at(plan, line.origin)
            if line.price and (hours != usual or surcharge != line.surcharge):
                windows = peak_windows(plan, model, start, end)
                yield replace(line.price, surcharge=surcharge, windows=windows, source=self.source())


def _own(plan: Plan, site: str, setting: Column) -> Any:
    return next((dict(row.extra).get(setting.key) for row in plan.sites if row.name == site), None)


def _price_problems(plan: Plan, site: str) -> Iterator[Problem]:
    peak, off_peak = peak_price_at(plan, site), at_site(plan, site, ENERGY_PRICE)
    if peak is not None and not off_peak:
        message = Message("A Peak price needs an Energy price, off peak, to be compared with.")
        yield error(message, place_at_site(plan, site, PEAK_PRICE))
    elif peak is not None and peak < off_peak:
        message = Message(
            "The Peak price, {peak} R$/MWh, is below the Energy price, {off_peak} R$/MWh. "
            "Give the whole price at peak, not the difference.",
            peak=peak,
            off_peak=off_peak,
        )
        yield error(message, place_at_site(plan, site, PEAK_PRICE))
