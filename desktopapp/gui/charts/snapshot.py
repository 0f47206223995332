"""What the charts draw, worked out once for each change. Times are in periods from the plan's start."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import pairwise

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Curve, Model, Route, TankKey
from desktopapp.domain.model.restrictions import Restriction
from desktopapp.domain.orders.changes import Change
from desktopapp.domain.plan import Movement, Plan
from desktopapp.domain.problems import Message
from desktopapp.domain.replay import Replay, Violation, replay
from desktopapp.domain.rules import rule_named
from desktopapp.domain.schedule import Schedule, stretches
from desktopapp.gui.charts.flags import Flag, flags_of
from desktopapp.presentation.colours import UNKNOWN_PRODUCT, product_colours
from desktopapp.presentation.language import say

Span = tuple[float, float]


@dataclass(frozen=True)
class Snapshot:
    assessment: Assessment
    played: Replay  # of the horizon, as it is judged; of an idle network while there is no schedule
    baseline: Replay | None  # drawn beside it: the real plan's during a trial, or another tariff's
    baseline_ships: tuple[Movement, ...] = ()
    baseline_name: Message | None = None

    @classmethod
    def of(
        cls, assessment: Assessment, baseline: Assessment | None, name: Message | None = None
    ) -> "Snapshot | None":
        if assessment.model is None:
            return None
        played = assessment.replay or replay(assessment.model, Schedule())
        if baseline is None:
            return cls(assessment, played, None)
        other = baseline.replay.real if baseline.replay else None
        return cls(assessment, played, other, baseline.scenario.plan.movements, name)

    @property
    def plan(self) -> Plan:
        return self.assessment.scenario.plan

    @property
    def scheduled(self) -> bool:
        return self.assessment.replay is not None

    @property
    def model(self) -> Model:
        """Of the horizon, which is all that can be edited."""
        return self.played.model

    @cached_property
    def shown(self) -> Replay:
        """On the real lines, and on into the outlook if that has been scheduled."""
        return (self.assessment.outlook or self.played).real

    @property
    def violations(self) -> tuple[Violation, ...]:
        return self.played.violations if self.scheduled else ()

    @cached_property
    def flags(self) -> list[Flag]:
        return list(flags_of(self.played, self.shown)) if self.scheduled else []

    def flags_on(self, subject: TankKey | str) -> list[Flag]:
        """A tank's or a line's, errors last."""
        return self._flags_by_subject.get(subject, [])

    @cached_property
    def _flags_by_subject(self) -> dict[object, list[Flag]]:
        found: dict[object, list[Flag]] = {}
        for flag in self.flags:
            found.setdefault(flag.violation.tank or flag.violation.pipeline, []).append(flag)
        return found

    def changes(self, pipeline: str) -> list[Change]:
        return [change for change in self.assessment.changes if change.order.pipeline == pipeline]

    def reasons(self, restrictions: Iterable[Restriction]) -> list[str]:
        """The rows of the plan that made these restrictions, in their rules' own words."""
        found = []
        for source in dict.fromkeys(each.source for each in restrictions):
            rule = rule_named(source.rule)
            found += [say(rule.cause(self.plan, place)) for place in source.places] or [say(rule.name)]
        return found

    @cached_property
    def tanks_by_site(self) -> list[TankKey]:
        sites = self.plan.names("sites")
        return sorted(self.played.tanks, key=lambda key: sites.index(key.site))

    @cached_property
    def colours(self) -> dict[str, str]:
        return product_colours(self.plan)

    def colour(self, product: str) -> str:
        return self.colours.get(product, UNKNOWN_PRODUCT)

    def product_title(self, code: str) -> str:
        name = next((product.name for product in self.plan.products if product.code == code), "")
        return f"{code} – {name}" if name and name != code else code

    def time_of(self, moment: datetime) -> float:
        return self.model.time(moment)

    @cached_property
    def routes(self) -> list[Route]:
        """As the Gantt lists them: each pipe's first row and its reverse, and then the blends."""
        model = self.model
        first_rows = [line.name for line in model.lines if line.name == line.pipe]
        lines = sorted(model.lines, key=lambda line: (first_rows.index(line.pipe), line.name != line.pipe))
        return [*lines, *model.blends]

    def route(self, name: str) -> Route:
        return self.shown.routes[name].route

    def peaks(self, pipeline: str | None) -> list[Span]:
        """The hours that a line is charged as peak. Without a line, those of all of them if they agree."""
        if pipeline is None:
            first, *others = map(self.peaks, self.shown.lines)
            return first if all(other == first for other in others) else []
        line = self.route(pipeline)
        if line.price and line.price.whole_periods:
            return spans_where(map(bool, line.peak_share))
        return list(line.price.windows) if line.price else []

    def outages(self, pipeline: str) -> list[Span]:
        line = self.route(pipeline)
        return spans_where(k in line.closed for k in range(line.periods)) if line.closed else []

    def slowdowns(self, pipeline: str) -> list[Span]:
        line = self.route(pipeline)
        return spans_where(rate < line.lot and k not in line.closed for k, rate in enumerate(line.rates))

    @property
    def baseline_title(self) -> str:
        return say(self.baseline_name) if self.baseline and self.baseline_name else ""

    def baseline_time(self, time: float) -> float:
        """The baseline's plan may have another start or period, so the two are matched by the clock."""
        assert self.baseline is not None
        return self.time_of(self.baseline.model.moment(time))

    def baseline_batches(self, pipeline: str) -> Iterator[tuple[str, float, float]]:
        if self.baseline and pipeline in self.baseline.routes:
            for batch in self.baseline.routes[pipeline].batches:
                yield batch.product, self.baseline_time(batch.start), self.baseline_time(batch.end)

    def baseline_curve(self, tank: TankKey) -> Curve | None:
        if not (self.baseline and tank in self.baseline.tanks):
            return None
        curve = self.baseline.tanks[tank].curve
        return Curve(tuple(map(self.baseline_time, curve.times)), curve.values)

    @cached_property
    def compared(self) -> Span | None:
        """The time that both the schedule and the baseline cover."""
        if self.baseline is None:
            return None
        start = max(0.0, self.baseline_time(0))
        end = min(self.model.periods, self.baseline_time(self.baseline.model.periods))
        return (start, end) if start < end else None

    def differences(self, pipeline: str) -> list[Span]:
        """When a line pumps something other than it does in the baseline."""
        if self.compared is None:
            return []
        first, last = self.compared
        own = [(batch.product, batch.start, batch.end) for batch in self.played.routes[pipeline].batches]
        sides = own, list(self.baseline_batches(pipeline))
        edges = {min(max(time, first), last) for side in sides for _, *span in side for time in span}
        found: list[Span] = []
        for start, end in pairwise(sorted(edges)):
            ours, theirs = (next((p for p, a, b in side if a <= start < b), None) for side in sides)
            if ours != theirs:
                found.append((found.pop()[0] if found and found[-1][1] == start else start, end))
        return found


def spans_where(by_period: Iterable[bool]) -> list[Span]:
    return [(start, end) for holds, start, end in stretches(by_period) if holds]
