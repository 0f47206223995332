"""The small plan in real volumes, with PORT's tanks named. MAIN brings 1,000 m³ of OC a period."""

from desktopapp.domain.assessment import assess
from desktopapp.domain.plan import Tank
from desktopapp.domain.scenario import Scenario
from tests.domain.small_plan import PLAN, REAL, pumping, small_plan
from tests.plans import with_cells

T1 = Tank("PORT", "OC", 3000, 200, 2000, demand=1200, name="T1")
T2 = Tank("PORT", "OC", 3000, 200, 200, name="T2")
T3 = Tank("PORT", "OC", 2500, 200, 200, name="T3")
T4 = Tank("PORT", "LCO", 4000, 0, 3000, name="T4")
LOTS = "OC OC - - OC -"


def named(port=(T1, T2, T3, T4), settling=None, **changes):
    """The changes to the small plan."""
    port = (with_cells(port[0], settling=settling), *port[1:])
    return REAL | {"tanks": (*PLAN.tanks[:3], *port)} | changes


def named_scenario(lots=LOTS, **changes):
    return Scenario(small_plan(**named(**changes)), pumping(lots))


def allocated_week(lots=LOTS, **changes):
    assessment = assess(named_scenario(lots, **changes))
    assert assessment.allocation, assessment.problems
    return assessment


def receipts(assessment):
    """Each as (tank, the hour at which it begins, m³)."""
    moves = assessment.allocation.tank_moves
    return [(move.tank, move.start.hour, round(move.volume)) for move in moves if move.pipeline]
