"""A tank that opens below its minimum is led back to it, in a plan that weighs more than the week's cost."""

from collections.abc import Iterator

from desktopapp.domain.model import TOLERANCE, Model
from desktopapp.domain.model.restrictions import Recovery, Side
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.rule import Rule


class LowOpening(Rule):
    name = Message("a tank past its limit")

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Recovery]:
        """Never binding: the opening stock stays its lower limit, so no valid schedule is lost."""
        if plan.settings.looks_ahead or model.has_wishes:
            for tank in model.tanks:
                if tank.minimum < tank.stated_minimum - TOLERANCE:
                    yield Recovery(
                        tank.key, Side.LOW, tank.stated_minimum, binding=False, source=self.source()
                    )
