"""How did the week go? The plan as it ran, against its first issue."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.discretise import discretise
from desktopapp.domain.orders.changes import Change, changes
from desktopapp.domain.orders.numbering import numbered, schedule_of
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import with_rows
from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.replay import Replay, replay
from desktopapp.domain.rules.energy import energy_cost
from desktopapp.domain.rules.outages import OUTAGES


class Pumped(NamedTuple):
    """By one line, or by all."""

    volume: float
    interfaces: int
    peak_hours: float


class Account(NamedTuple):
    by_line: dict[str, Pumped]
    by_product: dict[str, float]  # m³
    cost: float
    energy: float | None  # R$

    @property
    def total(self) -> Pumped:
        lines = self.by_line.values()
        return Pumped(
            sum(n.volume for n in lines), sum(n.interfaces for n in lines), sum(n.peak_hours for n in lines)
        )


@dataclass(frozen=True)
class Review:
    first: Revision
    issued: Account
    ran: Account  # the actuals, and after them the schedule
    actuals_until: datetime | None
    changes: tuple[Change, ...]  # of the orders, since the first issue


def review(assessment: Assessment) -> Review:
    """Both are priced at the plan's present tariffs and weights. Raises UserError before the first issue."""
    scenario, played = assessment.scenario, assessment.replay
    if not scenario.revisions or played is None:
        raise UserError(Message("No orders have been issued, so there is nothing to compare the week with."))
    plan, first = scenario.plan, scenario.revisions[0]
    first = replace(first, orders=first.orders_from(played.model.start))
    model = discretise(_as_first_issued(plan, first))
    return Review(
        first,
        _account(plan, replay(model, schedule_of(model, first.orders))),
        _account(plan, played),
        plan.settings.replan_from if plan.actuals else None,
        changes(first.orders, assessment.orders),
    )


def _as_first_issued(plan: Plan, first: Revision) -> Plan:
    """Without what was learnt later: actuals, and any reduced flow that the orders' volumes do not show."""
    start = plan.settings.start
    until = first.actuals_until if start and (first.actuals_until or start) > start else None
    known = tuple(each for each in plan.actuals if until and each.end and each.end <= until)
    plan = replace(plan, actuals=known, measured=(), settings=replace(plan.settings, replan_from=until))
    for outage in (each for each in OUTAGES.rows_in(plan) if each.flow):
        without = with_rows(plan, OUTAGES, (each for each in OUTAGES.rows_in(plan) if each is not outage))
        plan = min(plan, without, key=lambda each: _mismatch(each, first))
    return plan


def _mismatch(plan: Plan, first: Revision) -> float:
    model = discretise(plan)
    orders = numbered(model, schedule_of(model, first.orders), (first,), ())
    return sum(abs(n.old.volume - n.new.volume) for n in changes(first.orders, orders) if n.old and n.new)


def _account(plan: Plan, played: Replay) -> Account:
    by_product: dict[str, float] = {}
    for pumping in (each for line in played.lines.values() for each in line.pumpings):
        by_product[pumping.product] = by_product.get(pumping.product, 0.0) + pumping.volume
    hours = played.model.period_hours
    by_line = {
        name: Pumped(line.volume, line.interfaces, hours * line.time_at_peak)
        for name, line in played.lines.items()
    }
    return Account(by_line, by_product, played.cost, energy_cost(plan, played))
