"""A line may not rest with an interface inside, but in its own outage and in the plan's first period."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    Breach,
    Duty,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS
from desktopapp.domain.plan.cells import with_setting
from desktopapp.domain.plan.columns import (
    switch,
)
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, span_of

KEEP_MOVING = switch(
    "keep_moving",
    Label("Keep interfaces moving", "Não parar com interface"),
    Message("A pipeline may not rest while it holds two products."),
)


class KeepMoving(Rule):
    name = Message("keep interfaces moving")
    breach = Breach("stopped interface")
    columns: ClassVar = {SETTINGS.key: (KEEP_MOVING,)}
    in_paper = True

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Duty]:
        source = self.source(Place(SETTINGS.key, 0, KEEP_MOVING.key))
        if not KEEP_MOVING.of(plan.settings):
            return
        for line in (model.line(pipe.name) for pipe in model.pipes):
            for period in range(1, model.periods):
                if period not in line.closed:
                    yield Duty(line.name, period + 1, period, while_mixed=True, source=source)

    def words(self, played: Replay, violation: Violation) -> Message:
        return Message(
            "{pipeline} stands still with an interface inside, from {start} to {end}.",
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        return Message("A pipeline may not rest while it holds two products.")

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        words = Message("Let pipelines rest with an interface inside.")
        yield Easing(1, lambda _: (with_setting(plan, KEEP_MOVING, False), words))
