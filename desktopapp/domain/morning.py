"""The morning's round: say what was really pumped, see what that breaks, and issue the orders again."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import INSTANT, Model, Pumping
from desktopapp.domain.notices import notices_of
from desktopapp.domain.orders.numbering import schedule_of
from desktopapp.domain.orders.revision import Order, Revision
from desktopapp.domain.plan import Actual
from desktopapp.domain.problems import Message
from desktopapp.domain.replay.ordered import ordered_pumpings, unbroken
from desktopapp.domain.scenario import Scenario


def issued(assessment: Assessment, moment: datetime, note: str = "", by: str = "") -> Scenario:
    """With the schedule frozen as the next revision."""
    scenario = assessment.scenario
    number = scenario.next_revision_number
    known = scenario.plan.settings.replan_from if scenario.plan.actuals else None
    moment = moment.replace(second=0, microsecond=0)
    revision = Revision(number, moment, note, tuple(assessment.orders), known, by, notices_of(scenario.plan))
    if assessment.allocation:
        revision = replace(revision, tank_moves=assessment.allocation.tank_moves)
    return replace(scenario, revisions=(*scenario.revisions, revision))


def reason_not_to_issue(assessment: Assessment) -> Message | None:
    """For scripts and the command line, where nobody is there to be asked."""
    if assessment.is_issued:
        return Message("No order has changed, so no new revision is issued.")
    if assessment.replay and assessment.replay.violations:
        return Message("This schedule breaks limits, so it is not issued.")
    return None


def with_standing_orders(assessment: Assessment) -> Scenario:
    """With the last revision's orders as the schedule."""
    scenario = assessment.scenario
    if not (scenario.revisions and assessment.model):
        return scenario
    return replace(scenario, schedule=schedule_of(assessment.model, scenario.revisions[-1].orders))


def actuals_as_ordered(assessment: Assessment, until: datetime) -> tuple[Actual, ...]:
    """The plan's actuals and then, up to this moment, the standing orders as if carried out."""
    scenario, model = assessment.scenario, assessment.model
    plan, settings = scenario.plan, scenario.plan.settings
    if model is None:
        return plan.actuals
    since = min(until, settings.replan_from) if plan.actuals and settings.replan_from else model.start
    orders = scenario.revisions[-1].orders if scenario.revisions else assessment.orders
    found = []
    for order, stretches in stretches_of(model, orders).items():
        parts = (each.part(model.time(since), model.time(until)) for each in stretches)
        # An actual has one even rate, so an order that pauses for the peak takes a row for each side of it.
        for each in unbroken(lambda stop, start: start - stop < INSTANT, filter(None, parts)):
            times = model.moment(each.start), model.moment(each.end)
            found.append(Actual(order.pipeline, order.product, *times, round(each.volume, 3), order.number))
    return (*plan.actuals, *found)


def stretches_of(model: Model, orders: Sequence[Order]) -> dict[Order, list[Pumping]]:
    """Each order in stretches of one rate, since it may pause for the peak or change its pace."""
    pumpings = {route.name: each for route, each in ordered_pumpings(model, schedule_of(model, orders))}
    found = {}
    for order in orders:
        first, last = model.time(order.start), model.time(order.end)
        parts = (each.part(first, last) for each in pumpings.get(order.pipeline, ()))
        found[order] = list(filter(None, parts))
    return found
