"""What a site, tank, pipeline or blend is doing at the time cursor, in words, for the diagram's tooltips."""

import html
import textwrap
from collections.abc import Iterator

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Place
from desktopapp.domain.replay import Violation
from desktopapp.domain.rules.outages import OUTAGES, Outages
from desktopapp.domain.rules.reduced_flow import ReducedFlow
from desktopapp.domain.tables import SITES
from desktopapp.gui.document.focus import Selection
from desktopapp.gui.network.state import NetworkState, timeline
from desktopapp.presentation.language import say, tr, tr_count
from desktopapp.presentation.route_words import recipe_sentence
from desktopapp.presentation.sentences import violation_sentence

_MOST_VIOLATIONS = 3
_LINE_LENGTH = 70


def description(subject: Selection, assessment: Assessment, state: NetworkState) -> list[str]:
    """Lines of plain text, the first being the subject's name."""
    plan, played = assessment.scenario.plan, assessment.replay
    if subject.site:
        lines = list(_site(subject.site, subject.product, plan, state))
    elif subject.pipeline in plan.names("blends"):
        lines = list(_blend(subject.pipeline or "", plan, state, scheduled=played is not None))
    elif subject.pipeline is not None:
        lines = list(_pipeline(subject.pipeline, plan, state, scheduled=played is not None))
    else:
        return []
    if played is None:
        return lines
    lines.insert(1, say(played.model.minute(state.cursor)))
    if state.cursor > played.model.horizon:
        played = timeline(assessment) or played
    violations = [violation for violation in played.violations if _concerns(violation, subject, plan)]
    lines += [violation_sentence(played, violation) for violation in violations[:_MOST_VIOLATIONS]]
    if (more := len(violations) - _MOST_VIOLATIONS) > 0:
        lines.append(tr_count("And {count} more problem.", "And {count} more problems.", more))
    return lines


def as_tooltip(lines: list[str]) -> str:
    """Escaped, so that a name is never taken for markup."""
    rows = [html.escape(part) for line in lines for part in textwrap.wrap(line, _LINE_LENGTH)]
    return f"<p style='white-space:pre'><b>{rows[0]}</b><br>{'<br>'.join(rows[1:])}</p>" if rows else ""


def _concerns(violation: Violation, subject: Selection, plan: Plan) -> bool:
    if violation.tank:
        return violation.tank.site == subject.site and subject.product in (None, violation.tank.product)
    ways = (way.name for way in plan.directions(subject.pipeline or ""))
    return violation.pipeline in (subject.pipeline, *ways)


def _site(name: str, product: str | None, plan: Plan, state: NetworkState) -> Iterator[str]:
    kind = next((site.kind for site in plan.sites if site.name == name), None)
    yield f"{name} ({say(dict(SITES.column('kind').choices)[kind])})" if kind else name
    products = [code for code in plan.names("products") if product in (None, code)]
    tanks = {key.product: tank for key, tank in state.tanks.items() if key.site == name}
    if not tanks:
        yield tr("No tanks yet.")
    for code in filter(tanks.__contains__, products):
        yield tr(
            "{product}: {level:.0f} m³ (limits {minimum:.0f} to {capacity:.0f})",
            product=code,
            level=tanks[code].level,
            minimum=tanks[code].minimum,
            capacity=tanks[code].capacity,
        )


def _pipeline(name: str, plan: Plan, state: NetworkState, scheduled: bool) -> Iterator[str]:
    pipeline, line = next(each for each in plan.pipelines if each.name == name), state.lines[name]
    yield f"{name} ({pipeline.origin} → {pipeline.destination})"
    others = [way.name for way in plan.directions(name) if way.name != name]
    yield from (tr("The same pipe as {pipeline}, the other way.", pipeline=other) for other in others)
    if line.pumping:
        yield tr(
            "Pumping {pumped} at {flow:.0f} m³/h, and delivering {delivered}.",
            pumped=line.pumping,
            flow=line.flow,
            delivered=line.slugs[-1].product,
        )
    elif line.paused:
        yield tr("Stopped for the peak.")
    elif scheduled:
        yield tr("At rest.")
    if line.slugs:
        parts = [f"{slug.product} {slug.end - slug.start:.0%}" for slug in line.slugs]
        yield tr("Holds, from the pump: {parts}.", parts=parts)
    yield from _outages([name, *others], plan)


def _blend(name: str, plan: Plan, state: NetworkState, scheduled: bool) -> Iterator[str]:
    rows, blend = list(plan.recipes()[name].values()), state.lines[name]
    yield f"{name} ({rows[0].site})"
    yield recipe_sentence(rows[0].product, ((row.ingredient, (row.share or 0) / 100) for row in rows))
    if blend.pumping:
        yield tr("Running at {flow:.0f} m³/h.", flow=blend.flow)
    elif scheduled:
        yield tr("At rest.")
    yield from _outages([name], plan)


def _outages(names: list[str], plan: Plan) -> Iterator[str]:
    for index, outage in enumerate(OUTAGES.rows_in(plan)):
        if outage.pipeline in names and outage.start and outage.end:
            rule = ReducedFlow() if outage.flow else Outages()
            yield say(rule.cause(plan, Place(OUTAGES.key, index)))
