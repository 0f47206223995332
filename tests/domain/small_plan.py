"""A plan small enough to work out by hand.

It lasts one day from Monday 1 March 2027. Its six periods start at 06, 10, 14, 18, 22 and 02 o'clock.
MAIN runs from WORKS to PORT and holds two lots of 1,000 m³, both OC. Only WORKS has a tank for GOC.
"""

from dataclasses import astuple, replace
from datetime import datetime

from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis.wording import violation_words
from desktopapp.domain.plan import LineVolumes, Parcel, Pipeline, Plan, Settings, Tank
from desktopapp.domain.plan.cells import with_cell
from desktopapp.domain.proof import Proof, fingerprint
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import TANKS
from desktopapp.domain.validation import checked_model, validate
from desktopapp.presentation.language import say
from tests.plans import changed, with_cells


def march(day, hour=0, minute=0):
    return datetime(2027, 3, day, hour, minute)


PLAN = Plan(
    Settings(name="Small plan", start=march(1, 6), horizon_days=1),
    pipelines=(Pipeline("MAIN", "WORKS", "PORT", flow=250, volume=2000),),
    tanks=(
        Tank("WORKS", "OC", capacity=10_000, initial=6000),
        Tank("WORKS", "LCO", capacity=10_000, initial=6000),
        Tank("WORKS", "GOC", capacity=10_000, initial=6000),
        Tank("PORT", "OC", capacity=10_000, initial=3000),
        Tank("PORT", "LCO", capacity=10_000, initial=3000),
    ),
    line_fill=(Parcel("MAIN", 1, "OC", 2000),),
)


def small_plan(port_oc=None, fill=None, **changes):
    """With other settings or tables, changes to PORT's tank of OC, or (product, volume) from the pump on."""
    plan = PLAN
    if port_oc:
        tank = PLAN.tanks[3]
        for key, value in port_oc.items():
            tank = with_cell(tank, TANKS.column(key), value)
        plan = replace(plan, tanks=(*PLAN.tanks[:3], tank, PLAN.tanks[4]))
    if fill:
        plan = replace(plan, line_fill=tuple(Parcel("MAIN", n, *parcel) for n, parcel in enumerate(fill, 1)))
    return changed(plan, **changes)


def pumping(lots):
    """MAIN's schedule from text such as "OC - LCO", where a dash is a rest. Or such a text for each row."""
    rows = lots if isinstance(lots, dict) else {"MAIN": lots}
    return Schedule.of({name: [None if n == "-" else n for n in row.split()] for name, row in rows.items()})


def assessed(lots="", **changes):
    assessment = assess(Scenario(small_plan(**changes), pumping(lots)))
    assert assessment.replay, assessment.problems
    return assessment


def played(lots="", **changes):
    return assessed(lots, **changes).replay


def proven(lots, bound, locks=frozenset(), **changes):
    """A scenario as the optimiser would leave it, having proved that bound."""
    plan, schedule = small_plan(**changes), pumping(lots)
    return Scenario(plan, schedule, locks, Proof(fingerprint(checked_model(plan), schedule, locks), bound))


REAL = {"line_volumes": LineVolumes.REAL}


BACK = Pipeline("BACK", "PORT", "WORKS", flow=125, reverse_of="MAIN")
SPUR = Pipeline("SPUR", "WORKS", "PORT", flow=100, volume=400)
TWO_LINES = {
    "pipelines": [PLAN.pipelines[0], SPUR],
    "line_fill": [*PLAN.line_fill, Parcel("SPUR", 1, "OC", 400)],
}


def main_with(**cells):
    """For small_plan: MAIN with other cells."""
    return {"pipelines": [with_cells(PLAN.pipelines[0], **cells)]}


def broken(lots="", **changes):
    return [(each.kind, each.first, each.last) for each in played(lots, **changes).violations]


def errors(**changes):
    """Each as (table, row, column, its English words)."""
    found = (problem for problem in validate(small_plan(**changes)) if problem.severity == "error")
    return [(*astuple(problem.place), say(problem.message)) for problem in found]


def places_of_errors(**changes):
    return [error[:3] for error in errors(**changes)]


def told(lots, **changes):
    """The first violation, in words."""
    replay = played(lots, **changes)
    return say(violation_words(replay, replay.violations[0]))
