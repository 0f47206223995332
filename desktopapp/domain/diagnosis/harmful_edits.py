"""Parts of the schedule itself that break a limit, such as a batch added by hand. Each is shown by replay."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from desktopapp.domain.assessment import Assessment, remembered
from desktopapp.domain.model import Route
from desktopapp.domain.orders.numbering import schedule_of
from desktopapp.domain.problems import Message
from desktopapp.domain.replay import Replay, Violation, replay, runs, worsened
from desktopapp.domain.schedule import Lots, Schedule, stretches

_MOST_TRIALS = 40
_MOST_REPLAYED_CELLS = 100_000  # periods times lines and tanks, over all the trials


@dataclass(frozen=True)
class HarmfulEdit:
    """Pumping that could be taken back with no harm anywhere."""

    route: str
    period: int
    message: Message
    without: Replay
    certain: bool  # that the schedule has changed here, and not only the plan

    def share_of(self, violation: Violation) -> float:
        """How much of a tank's violation goes with it."""
        left = (each.amount for each in self.without.violations if each.overlaps(violation))
        return 1 - max(left, default=0.0) / violation.amount


@remembered
def harmful_edits(assessment: Assessment) -> tuple[HarmfulEdit, ...]:
    return tuple(_harmful_edits(assessment))


def _harmful_edits(assessment: Assessment) -> Iterator[HarmfulEdit]:
    scenario, played = assessment.scenario, assessment.replay
    assert played
    model, schedule = played.model, played.schedule
    # The last issue, or else the optimiser's outlook, shows what the schedule was before any edit.
    former = schedule_of(model, scenario.revisions[-1].orders) if scenario.revisions else scenario.outlook
    plan_edited = scenario.proof is not None and assessment.bound is None
    trials = _differences(played, former) if former else _removals(played)
    affordable = _MOST_REPLAYED_CELLS // (model.periods * (len(model.routes) + len(model.tanks)))
    for name, span, lots in islice(trials, min(_MOST_TRIALS, affordable)):
        row = schedule.lots(name, model.periods)
        changed = (*row[: span.start], *lots, *row[span.stop :])
        without = replay(model, schedule.with_lots(name, changed), like=played)
        if not worsened(played, without) and worsened(without, played):
            period, message = _words(assessment, name, span, row)
            yield HarmfulEdit(name, period, message, without, certain=bool(former) or not plan_edited)


def _differences(played: Replay, former: Schedule) -> Iterator[tuple[str, range, Lots]]:
    """Each stretch that differs, and then all of a line's together, since a moved batch makes two."""
    model = played.model
    for route in _nearest_first(played):
        old, new = former.lots(route.name, model.periods), played.routes[route.name].asked
        differ = [old[k] != new[k] and k >= model.now for k in range(model.periods)]
        spans = [range(start, end) for differs, start, end in stretches(differ) if differs]
        if len(spans) > 1:
            spans.append(range(spans[0].start, spans[-1].stop))
        yield from ((route.name, span, old[span.start : span.stop]) for span in spans)


def _removals(played: Replay) -> Iterator[tuple[str, range, Lots]]:
    """Trials that remove a batch, the latest first, or just one end, since an edit may have extended it."""
    model, worst = played.model, max(played.violations, key=lambda each: each.amount)
    for route in _nearest_first(played):
        excess = math.ceil(worst.amount / route.lot)
        for _, first, end in reversed(list(runs(played.routes[route.name].asked))):
            start = max(first, model.now)
            if start < end and start <= worst.worst:
                spans = (
                    range(start, end),
                    range(max(start, end - excess), end),
                    range(start, min(end, start + excess)),
                )
                yield from ((route.name, span, (None,) * len(span)) for span in dict.fromkeys(spans))


def _nearest_first(played: Replay) -> list[Route]:
    """Those that end or begin at a tank in trouble, since no other can fill or drain it."""
    tanks = [each.tank for each in sorted(played.violations, key=lambda each: -each.amount) if each.tank]
    sites = dict.fromkeys(tank.site for tank in tanks)
    routes = {n.name: n for site in sites for n in played.model.routes if site in (n.origin, n.destination)}
    return list(routes.values())


def _words(assessment: Assessment, name: str, span: range, row: Lots) -> tuple[int, Message]:
    played = assessment.replay
    assert played
    model = played.model
    batches = [b for b in played.routes[name].batches if b.start < span.stop and span.start < b.end]
    if not any(row[span.start : span.stop]) or not batches:
        start, end = model.moment(span.start), model.moment(span.stop)
        message = Message(
            "{pipeline} no longer pumps from {start} to {end}.", pipeline=name, start=start, end=end
        )
        return span.start, message
    edited = {change.order.number for change in assessment.changes}
    batch = max(batches, key=lambda batch: assessment.orders.number_of(model, batch) in edited)
    message = Message(
        "Batch {number} itself: {volume:.0f} m³ of {product} in {pipeline}, from {start}.",
        number=str(assessment.orders.number_of(model, batch) or ""),
        volume=batch.volume,
        product=batch.product,
        pipeline=name,
        start=model.minute(batch.start),
    )
    return max(span.start, math.floor(batch.start)), message
