import random
from collections import Counter
from datetime import timedelta

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.replay import worsened
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.steering import (
    Block,
    Obstacle,
    Obstructed,
    block_at,
    blocks,
    found_again,
    product_at_pump,
    with_block,
    with_block_moved,
    with_line_locked,
)
from tests.gui.charts.small_network import PLAN, START, scenario, written
from tests.plans import changed


def boundary(periods):
    return START + timedelta(hours=4 * periods)


def moved(before, period, start, end):
    model = assess(before).model
    return written(with_block_moved(before, model, block_at(before, model, "UP", period), start, end))


def test_blocks_are_cut_at_products_locks_and_now():
    shown = scenario("AAAaa.__BB..", replan_from=boundary(1))
    found = [(b.start, b.end, b.product, b.locked) for b in blocks(shown, assess(shown).model, "UP")]
    assert found == [
        *[(0, 1, "OC", False), (1, 3, "OC", False), (3, 5, "OC", True), (5, 6, None, False)],
        *[(6, 8, None, True), (8, 10, "LCO", False), (10, 12, None, False)],
    ]


@pytest.mark.parametrize(
    ("before", "period", "span", "after"),
    [
        ("..AAA..BB...", 2, (0, 3), "AAA....BB..."),
        ("..AAA..BB...", 2, (5, 8), ".....AAABB.."),  # pushes
        ("..AAA..BB...", 7, (3, 5), "AAABB......."),
        ("..AAA..BB...", 2, (7, 10), ".....BBAAA.."),  # past its middle, they change places
        ("..AAA..BB...", 2, (9, 12), ".......BBAAA"),
        ("...AB.......", 3, (4, 5), "....AB......"),
        ("...AB.......", 4, (3, 4), "..AB........"),
        ("..AAA..BB...", 2, (2, 9), "..AAAAAAABB."),
        ("..AAA..BB...", 2, (3, 5), "...AA..BB..."),
        ("AAAABBBBBBAA", 0, (0, 6), "AAAAAABBBBAA"),  # a full line gives way at the neighbour
        ("AABBBBBBBBBB", 0, (1, 3), "BAABBBBBBBBB"),  # but a move never loses a lot
        ("..aaa..BB...", 2, (5, 8), ".....aaaBB.."),
        ("..aaa..BB...", 2, (2, 4), "..aa...BB..."),
        ("..__AA......", 2, (3, 5), "...__AA....."),
        ("AABB_.......", 0, (1, 3), ".AAB_B......"),  # pushed lots skip what is locked
    ],
)
def test_moving_and_stretching(before, period, span, after):
    assert moved(scenario(before), period, *span) == after


def test_pushed_lots_skip_an_outage():
    plan = changed(PLAN, outages=(Outage("UP", boundary(4), boundary(6)),))
    assert moved(scenario("AABB........", plan=plan), 0, 1, 3) == ".AAB..B....."


@pytest.mark.parametrize(
    ("before", "period", "span", "obstacle"),
    [
        (scenario("..AAA..bb..."), 2, (5, 8), Obstacle.LOCK),
        (scenario("..AAA_......"), 2, (2, 6), Obstacle.LOCK),
        (scenario(), 7, (11, 13), Obstacle.EDGE),
        (scenario(), 2, (-1, 2), Obstacle.EDGE),
        (scenario(replan_from=boundary(2)), 2, (1, 4), Obstacle.PAST),
        (scenario(replan_from=boundary(5)), 2, (9, 12), Obstacle.PAST),
        (
            scenario("ABBBBBBBBBBB", plan=changed(PLAN, outages=(Outage("UP", START, boundary(1)),))),
            0,
            (1, 2),
            Obstacle.NO_ROOM,
        ),
    ],
)
def test_what_cannot_be_done_says_why(before, period, span, obstacle):
    with pytest.raises(Obstructed) as refusal:
        moved(before, period, *span)
    assert refusal.value.obstacle is obstacle


def test_random_moves_keep_every_lot_the_past_and_other_locks():
    dice, done = random.Random(4), 0
    for _ in range(400):
        now = dice.randrange(4)
        row = "".join(dice.choices("AAABB....a_", k=12))
        before = scenario(row, replan_from=boundary(now))
        model = assess(before).model
        block = dice.choice(blocks(before, model, "UP"))
        start = dice.randrange(12)
        try:
            after = written(with_block_moved(before, model, block, start, start + len(block.periods)))
        except Obstructed:
            continue
        done += 1
        assert Counter(after) == Counter(row)
        assert after[:now] == row[:now]
        assert after[start : start + len(block.periods)] == row[block.start : block.end]
        assert all(after[k] == c for k, c in enumerate(row) if c in "a_" and k not in block.periods)
    assert done > 150


def test_writing_a_block_keeps_its_locks_in_step():
    before = scenario("..aaa..BB...")
    model = assess(before).model
    assert written(with_block(before, model, Block("UP", 2, 5, "LCO", True))) == "..bbb..BB..."
    assert written(with_block(before, model, Block("UP", 2, 5, None))) == ".......BB..."


def test_locking_a_rest_does_not_invent_a_schedule():
    empty = Scenario(PLAN)
    locked = with_block(empty, assess(empty).model, Block("UP", 1, 3, None, True))
    assert (locked.schedule, written(locked)) == (None, ".__.........")


def test_a_whole_line_locks_from_now_on():
    before = scenario(down="..aa........", replan_from=boundary(3))
    model = assess(before).model
    locked = with_line_locked(before, model, "UP", True)
    assert written(locked) == "..Aaa__bb___"
    assert with_line_locked(locked, model, "UP", False) == before


def test_the_product_at_the_pump_is_the_last_pumped_or_the_line_fill():
    shown = scenario("...BB..A....")
    model = assess(shown).model
    assert [product_at_pump(shown, model, "UP", k) for k in (3, 6, 9)] == ["OC", "LCO", "OC"]


def test_a_selection_follows_its_batch_and_lapses_with_its_line():
    shown = scenario("....AAA.....")
    model = assess(shown).model
    assert found_again(shown, model, Block("UP", 2, 5, "OC")) == Block("UP", 4, 7, "OC")
    assert found_again(shown, model, Block("GONE", 2, 5, "OC")) is None


def test_only_new_or_larger_violations_count_as_worse():
    sound, late, later = (
        assess(scenario(down=row)).replay for row in ("..AA........", ".....AA.....", "......AA....")
    )
    assert worsened(sound, late) == late.violations != ()
    assert worsened(late, later) == later.violations
    assert worsened(later, late) == worsened(late, late) == ()
