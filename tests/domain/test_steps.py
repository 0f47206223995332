"""Random schedules on the example that uses every feature. However it is cut up, a week plays the same."""

import random

import pytest

from desktopapp.domain.discretise import discretise
from desktopapp.domain.replay import remainder, replay
from desktopapp.domain.replay.steps import opening, step
from desktopapp.domain.schedule import Schedule
from desktopapp.locations import resource
from desktopapp.spreadsheets.reading import read_workbook


@pytest.fixture(scope="module")
def model():
    return discretise(read_workbook(resource("examples", "as-operated.xlsx")).scenario.plan)


def random_rows(model, chance):
    rows = {route.name: [None] * model.periods for route in model.routes}
    for unit in model.units:
        move = None
        for period in range(model.periods):
            move = chance.choice([None, chance.choice(unit.moves(period))]) if chance.random() < 0.3 else move
            if move:
                rows[move[0]][period] = move[1]
    return rows


def line_faults(played, shift=0):
    return {(v.kind, k + shift) for v in played.violations if v.pipeline for k in range(v.first, v.last + 1)}


@pytest.mark.parametrize("seed", range(10))
def test_one_period_at_a_time_gives_the_same_cost_and_faults(model, seed):
    played = replay(model, Schedule.of(random_rows(model, random.Random(seed))))
    for unit in model.units:
        whole, state, steps = played.routes[unit.routes[0].name].unit, opening(unit), []
        for period, move in enumerate(whole.moves):
            steps.append(step(model, unit, state, period, move))
            state = steps[-1].state
        assert sum(sum(each.cost) for each in steps) == pytest.approx(sum(sum(n.cost) for n in whole.steps))
        assert {fault for each in steps for fault in each.faults} == set(whole.faults)


@pytest.mark.parametrize("seed", range(10))
def test_the_past_and_the_remainder_add_up_to_the_week(model, seed):
    chance = random.Random(seed)
    rows, cut = random_rows(model, chance), chance.randrange(1, model.periods)
    whole, past = replay(model, Schedule.of(rows)), replay(model.until(cut), Schedule.of(rows))
    rest = replay(remainder(whole, cut), Schedule.of({name: row[cut:] for name, row in rows.items()}))
    assert past.cost + rest.cost == pytest.approx(whole.cost)
    assert line_faults(past) | line_faults(rest, cut) == line_faults(whole)
    assert [n.levels[-1] for n in rest.tanks.values()] == pytest.approx(
        [n.levels[-1] for n in whole.tanks.values()]
    )


@pytest.mark.parametrize("seed", range(5))
def test_no_product_is_made_or_lost_in_a_pipe(model, seed):
    played = replay(model, Schedule.of(random_rows(model, random.Random(seed))))
    for pipe in model.pipes:
        ways = [played.lines[way.name] for way in pipe.routes]
        for product in model.products:
            went_in = sum(n.volume for way in ways for n in way.pumpings if n.product == product)
            came_out = sum(n.volume for way in ways for n in way.outflows if n.product == product)
            before, after = (
                sum(v for p, v in ways[0].contents(t) if p == product) for t in (0, model.periods)
            )
            assert before + went_in - came_out == pytest.approx(after, abs=1e-4)
