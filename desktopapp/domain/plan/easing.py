"""Ways of giving ground in a plan, by degrees, so that the least that is enough can be sought."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from desktopapp.domain.plan.cells import with_cell_at, with_rows
from desktopapp.domain.plan.columns import END, START, Column, Table
from desktopapp.domain.plan.rows import Plan
from desktopapp.domain.problems import Message

HOUR = timedelta(hours=1)
VOLUME_STEP = 100  # m³


class Easing(NamedTuple):
    """`step(n)`, for n from 1 to `steps`, is the plan eased by n steps, and the words for that."""

    steps: int
    step: Callable[[int], tuple[Plan, Message]]
    instead: tuple[tuple[Plan, Message], ...] = ()  # small changes that come in no order, to be tried first


def lowered(
    plan: Plan, table: Table[Any], index: int, column: Column, step: float, words: Callable[[float], Message]
) -> Easing:
    """A number brought down towards zero. The words are given its new value."""
    old = column.of(table.rows_in(plan)[index])

    def by(steps: int) -> tuple[Plan, Message]:
        new = max(0.0, old - steps * step)
        return with_cell_at(plan, table, index, column, new if new or column.required else None), words(new)

    return Easing(math.ceil(old / step), by)


def shortened(plan: Plan, table: Table[Any], index: int, subject: Message) -> Iterator[Easing]:
    """A stoppage that ends sooner, or begins later, a period at a time. At the last step it is called off."""
    rows, start, end = table.rows_in(plan), plan.settings.start, plan.settings.end
    assert start and end
    period = plan.settings.period_hours * HOUR
    now = (max(plan.settings.replan_from or start, rows[index].start) - start) // period
    last = math.ceil((min(rows[index].end, end) - start) / period)
    under_way = rows[index].start < (plan.settings.replan_from or start)

    def changed(column: Column, moment: datetime, words: Message) -> tuple[Plan, Message]:
        eased = with_cell_at(plan, table, index, column, moment)
        row = table.rows_in(eased)[index]
        if row.start < row.end:
            return eased, words
        return with_rows(plan, table, rows[:index] + rows[index + 1 :]), Message(
            "Call off {subject}.", subject=subject
        )

    def sooner(steps: int) -> tuple[Plan, Message]:
        moment = start + (last - steps) * period
        return changed(END, moment, Message("End {subject} by {moment}.", subject=subject, moment=moment))

    def later(steps: int) -> tuple[Plan, Message]:
        moment = start + (now + steps) * period
        return changed(
            START, moment, Message("Begin {subject} no sooner than {moment}.", subject=subject, moment=moment)
        )

    yield Easing(last - now, sooner)
    if not under_way:
        yield Easing(last - now - 1, later)
