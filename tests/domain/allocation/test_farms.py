"""The allocator on plain data: small farms worked out by hand, and seeded random ones."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from desktopapp.domain.allocation.allocated import TankActivity
from desktopapp.domain.allocation.farm import Adjustment, Farm, Gauging, LineUp, NamedTank, Stream, StreamFlow
from desktopapp.domain.allocation.steady import allocated
from desktopapp.domain.model import Curve

IN, OUT, MADE, TAKEN = Stream(True, "IN"), Stream(False, "OUT"), Stream(True), Stream(False)
SEEDS = range(40)


def tanks(*stocks):
    return tuple(NamedTank(name, 0, 1000, stock) for name, stock in zip("ABCD", stocks, strict=False))


def used(stock, stream):
    return [(n.tank, round(n.start, 3), round(n.end, 3)) for n in stock.line_ups if n.stream == stream]


def random_farm(seed):
    """The flows keep the whole stock within its limits, and often bring it right up to them."""
    dice, own = random.Random(seed), []
    for name in "ABCDE"[: dice.randint(2, 5)]:
        low, high = dice.choice((0, 300)), dice.choice((2000, 5000))
        own.append(NamedTank(name, low, high, dice.choice((low, high, dice.uniform(low, high)))))
    low, high, level = (sum(tank[field] for tank in own) for field in (1, 2, 3))
    flows, times = [], sorted({0, 20, *(dice.uniform(0, 20) for _ in range(10))})
    for start, end in pairwise(times):
        streams = dice.sample((IN, OUT, MADE, TAKEN), dice.randint(0, 3))
        volumes = [dice.uniform(200, 1500) * (end - start) * (1 if each.inward else -1) for each in streams]
        net = sum(volumes)
        share = min(1, ((high if net > 0 else low) - level) / net) if net else 0
        if share > 0.01:
            flows += [
                StreamFlow(s, start, end, share * v / (end - start))
                for s, v in zip(streams, volumes, strict=True)
            ]
            level += share * net
    return Farm(tuple(own), tuple(flows), 20, settling=dice.choice((0, 1, 3)))


def assert_adds_up(farm, stock):
    whole = Curve.summing((flow[1:4] for flow in farm.flows), farm.end, sum(t.initial for t in farm.tanks))
    for time in {time for curve in stock.levels.values() for time in curve.times}:
        assert sum(curve.at(time) for curve in stock.levels.values()) == pytest.approx(
            whole.at(time), abs=0.01
        )


def assert_within_limits(farm, stock):
    for tank in farm.tanks:
        values = stock.levels[tank.name].values
        assert tank.minimum - 1 <= min(values)
        assert max(values) <= tank.capacity + 1


@pytest.mark.parametrize("seed", SEEDS)
def test_levels_add_up_keep_their_limits_and_come_out_the_same_every_time(seed):
    farm = random_farm(seed)
    stock = allocated(farm)
    assert_adds_up(farm, stock)
    assert_within_limits(farm, stock)
    for stream in (IN, OUT, MADE, TAKEN):
        assert all(a[2] <= b[1] for a, b in pairwise(used(stock, stream))), "one tank at a time"
    assert allocated.__wrapped__(farm).flows == stock.flows


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_what_was_issued_stands_although_its_times_were_rounded(seed):
    first = allocated(random_farm(seed))
    seconds = 4 * 3600
    issued = tuple(
        n._replace(start=round(n.start * seconds) / seconds, end=round(n.end * seconds) / seconds)
        for n in first.line_ups
    )
    again = allocated(replace(first.farm, issued=issued))
    for stream in (IN, OUT, MADE, TAKEN):
        assert [each[0] for each in used(again, stream)] == [each[0] for each in used(first, stream)]


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_no_choice_takes_a_tank_past_its_limits(seed):
    farm = random_farm(seed)
    farm = replace(farm, chosen=(LineUp(IN, 0, 20, "A"), LineUp(TAKEN, 5, 15, "B")))
    assert_within_limits(farm, allocated(farm))


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_a_closed_tank_is_at_its_minimum_and_nothing_is_lost(seed):
    farm = random_farm(seed)
    farm = replace(farm, tanks=(farm.tanks[0]._replace(closed=((8, 14),)), *farm.tanks[1:]))
    stock = allocated(farm)
    assert_adds_up(farm, stock)
    assert max(stock.levels["A"].between(8, 14).values) <= farm.tanks[0].minimum + 1


def test_a_receipt_goes_whole_into_the_tank_that_can_take_it():
    stock = allocated(Farm(tanks(500, 100), (StreamFlow(IN, 0, 2, 400),), 6))
    assert used(stock, IN) == [("B", 0, 2)]


def test_a_receipt_leaves_its_tank_early_for_that_to_settle_in_time():
    flows = (StreamFlow(IN, 0, 5, 150), StreamFlow(OUT, 4, 5, -300))
    stock = allocated(Farm(tanks(0, 0), flows, 6, settling=2))
    assert used(stock, IN) == [("A", 0, 2), ("B", 2, 5)]
    assert not stock.unready
    assert [spell.state for spell in stock.spells["A"]] == [
        TankActivity.RECEIVING,
        TankActivity.SETTLING,
        TankActivity.SENDING,
        TankActivity.EMPTY,
    ]


def test_what_must_leave_unready_is_told_with_its_tank_time_and_volume():
    stock = allocated(
        Farm(tanks(0, 0), (StreamFlow(IN, 0, 1, 600), StreamFlow(OUT, 2, 4, -100)), 6, settling=2)
    )
    assert stock.unready == (("A", 2, 3, 100),)


def test_production_needs_no_settling():
    stock = allocated(
        Farm(tanks(0, 0), (StreamFlow(MADE, 0, 1, 600), StreamFlow(OUT, 1, 4, -100)), 6, settling=2)
    )
    assert not stock.unready


def test_two_streams_do_not_trade_tanks_every_few_minutes():
    stock = allocated(Farm(tanks(20, 0), (StreamFlow(MADE, 0, 6, 4000), StreamFlow(OUT, 0, 6, -4000)), 6))
    assert stock.switches <= 2


def test_room_is_made_beforehand_for_the_tank_that_was_chosen():
    farm = Farm(tanks(800, 900, 0), (StreamFlow(TAKEN, 0, 4, -200), StreamFlow(IN, 4, 5, 900)), 6)
    stock = allocated(replace(farm, chosen=(LineUp(IN, 4, 5, "A"),)))
    assert (used(stock, TAKEN), used(stock, IN)) == ([("A", 0, 4)], [("A", 4, 5)])


def test_a_tank_is_drawn_down_before_it_closes_and_the_rest_is_transferred():
    a, b = tanks(500, 900)
    farm = Farm((a._replace(closed=((3, 9),)), b), (StreamFlow(TAKEN, 0, 6, -150),), 6)
    stock = allocated(farm)
    assert used(stock, TAKEN) == [("A", 0, 3), ("B", 3, 6)]
    assert stock.transfers == (Adjustment(3, "B", 50, "A"),)


def test_a_moved_batch_keeps_the_tank_that_was_issued():
    farm = Farm(tanks(100, 0), (StreamFlow(IN, 3, 4, 500),), 6)
    assert used(allocated(farm), IN) == [("B", 3, 4)]
    assert used(allocated(replace(farm, issued=(LineUp(IN, 1, 2, "A"),))), IN) == [("A", 3, 4)]


def test_a_gauge_changes_only_what_no_longer_fits():
    issued = (LineUp(IN, 1, 2, "A"), LineUp(OUT, 3, 4, "C"), LineUp(IN, 5, 6, "A"))
    flows = (StreamFlow(IN, 1, 2, 400), StreamFlow(OUT, 3, 4, -100), StreamFlow(IN, 5, 6, 400))
    gauged = Gauging(2, 1500, (("A", 1000), ("B", 200), ("C", 300)))
    stock = allocated(Farm(tanks(100, 200, 300), flows, 6, gaugings=(gauged,), issued=issued, now=2))
    assert stock.line_ups[:2] == issued[:2]
    assert stock.line_ups[2].tank != "A"
    assert not stock.past_limits
