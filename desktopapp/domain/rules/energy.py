"""What the pumps' energy costs, in reais. With Cost set to reais, that is what pumping costs."""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import RunningCost
from desktopapp.domain.plan import Pipeline, Plan, Settings
from desktopapp.domain.plan.basic_tables import PIPELINES, SETTINGS, SITES
from desktopapp.domain.plan.columns import (
    Kind,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.problems import Label, Message, Place, Problem, error, warning
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.site_tariffs import at_site, for_each_site, place_at_site, uses_default_surcharge
from desktopapp.domain.rules.tariff import COST, ENERGY_PRICE, PEAK_SURCHARGE, in_reais

POWER = optional(
    "power",
    Label("Power", "Potência"),
    Kind.NUMBER,
    UnitOfMeasure.POWER,
    seldom=True,
    help=Message("What the pumps draw while the pipeline pumps."),
)
DEFAULT_SURCHARGE = Message(
    "The peak is priced at the default 10% above off peak. Real tariffs are 48% to 329% above: "
    "give the Peak price from your bill."
)


class EnergyUse(NamedTuple):
    pipeline: str
    site: str  # where its pumps are
    hours: float
    peak_hours: float
    energy: float  # MWh
    cost: float  # R$


class Energy(Rule):
    name = Message("energy cost")
    columns: ClassVar = {
        SETTINGS.key: (ENERGY_PRICE, COST),
        PIPELINES.key: (POWER,),
        SITES.key: (for_each_site(ENERGY_PRICE),),
    }

    def problems(self, plan: Plan) -> Iterator[Problem]:
        if in_reais(plan):
            yield from dict.fromkeys(_problems_in_reais(plan))
            return
        priced = [_is_priced(plan, line) for line in plan.pipelines]
        for index, line in enumerate(plan.pipelines):
            if any(priced) and not priced[index]:
                message = Message(
                    "{pipeline} is left out of the energy cost, for want of a power or a price.",
                    pipeline=line.name,
                )
                yield warning(message, Place(PIPELINES.key, index, POWER.key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[RunningCost]:
        if in_reais(plan):
            for line in plan.pipelines:
                amount = POWER.of(line) / 1000 * model.period_hours * at_site(plan, line.origin, ENERGY_PRICE)
                yield RunningCost(line.name, amount, source=self.source())


def _problems_in_reais(plan: Plan) -> Iterator[Problem]:
    for index, line in enumerate(plan.pipelines):
        if POWER.of(line) is None:
            message = Message("A cost in reais needs the power of {pipeline}.", pipeline=line.name)
            yield error(message, Place(PIPELINES.key, index, POWER.key))
        if at_site(plan, line.origin, ENERGY_PRICE) is None:
            yield error(
                Message("A cost in reais needs an Energy price."),
                place_at_site(plan, line.origin, ENERGY_PRICE),
            )
        elif uses_default_surcharge(plan, line.origin):
            yield warning(DEFAULT_SURCHARGE, Place(SETTINGS.key, 0, PEAK_SURCHARGE.key))
    if plan.settings.interface_weight == Settings.interface_weight:
        message = Message(
            "An interface costs R$ {weight:.0f}, the default in points. Enter what one really costs.",
            weight=plan.settings.interface_weight,
        )
        yield warning(message, Place(SETTINGS.key, 0, "interface_weight"))


def energy_by_line(plan: Plan, played: Replay) -> tuple[EnergyUse, ...]:
    """Of the lines that have a power and a price. The surcharge is for the true hours at peak."""
    found, period = [], played.model.period_hours
    for pipeline in (line for line in plan.pipelines if _is_priced(plan, line)):
        line = played.lines[pipeline.name]
        hours = period * sum(each.end - each.start for each in line.pumpings)
        at_peak = period * line.time_at_peak
        power, price = POWER.of(pipeline) / 1000, at_site(plan, pipeline.origin, ENERGY_PRICE)
        cost = power * price * (hours + line.line.surcharge * at_peak)
        found.append(EnergyUse(pipeline.name, pipeline.origin, hours, at_peak, power * hours, cost))
    return tuple(found)


def energy_by_site(plan: Plan, played: Replay) -> dict[str, float]:
    costs: dict[str, float] = {}
    for use in energy_by_line(plan, played):
        costs[use.site] = costs.get(use.site, 0.0) + use.cost
    return costs


def energy_cost(plan: Plan, played: Replay) -> float | None:
    uses = energy_by_line(plan, played)
    return sum(use.cost for use in uses) if uses else None


def peak_saving(plan: Plan, played: Replay) -> float | None:
    """The R$ saved against pumping for the same hours with no regard to the peak. It may be negative."""
    uses, periods, saved = energy_by_line(plan, played), played.model.periods, 0.0
    for use in (use for use in uses if use.hours):
        line = played.model.line(use.pipeline)
        avoided = use.hours * line.time_at_peak(0, periods) / periods - use.peak_hours
        saved += avoided * line.surcharge * use.energy / use.hours * at_site(plan, use.site, ENERGY_PRICE)
    return saved if uses else None


def _is_priced(plan: Plan, line: Pipeline) -> bool:
    return POWER.of(line) is not None and at_site(plan, line.origin, ENERGY_PRICE) is not None
