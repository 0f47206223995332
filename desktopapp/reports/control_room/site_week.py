"""All of one site's orders in order of time, with what else its control room must know."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.model import Model, TankKey
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import LineReplay, Replay
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.sentences import violation_sentence
from desktopapp.reports.control_room.instruction import Instruction, Operation
from desktopapp.reports.control_room.line_rules import peak_stops, rest_deadline, site_briefing
from desktopapp.reports.control_room.line_ups import with_tanks
from desktopapp.reports.control_room.notices import notice_rows
from desktopapp.reports.control_room.pumping import pumping
from desktopapp.reports.control_room.receiving import receiving


@dataclass(frozen=True)
class SiteWeek:
    site: str
    briefing: list[str]
    instructions: list[Instruction]
    afterwards: list[str]  # what is left unfinished when the plan ends


def site_week(assessment: Assessment, site: str) -> SiteWeek:
    assert assessment.replay
    plan, real = assessment.scenario.plan, assessment.replay.real
    model = real.model
    outgoing = [each for each in real.lines.values() if each.line.origin == site]
    incoming = [each for each in real.lines.values() if each.line.destination == site]
    blends = [each for each in real.blends.values() if each.route.origin == site]
    pipelines = {each.route.name for each in (*outgoing, *incoming, *blends)}
    found = [
        *(row for each in (*outgoing, *blends) for row in pumping(assessment, model, each)),
        *(row for each in incoming for row in receiving(assessment, model, each)),
        *peak_stops(model, (*outgoing, *incoming)),
        *notice_rows(assessment, model, site, pipelines),
        *_broken_limits(assessment, assessment.replay, site, pipelines),
    ]
    found = with_tanks(assessment, site, found)
    if found and 0 < model.now < model.periods:
        remark = tr("The orders from here on replace those printed before.")
        found.append(Instruction(Operation.REPLANNED, replanned_from(plan, model), remarks=(remark,)))
    found.sort(key=lambda row: (row.start, list(Operation).index(row.operation)))
    afterwards = [
        *(text for each in incoming for text in _still_in_line(each)),
        *(
            text
            for each in outgoing
            if each.line is each.unit.legs[-1].line
            for text in _due_after(model, each)
        ),
    ]
    return SiteWeek(site, site_briefing(plan, model, site), found, afterwards)


def replanned_from(plan: Plan, model: Model) -> datetime:
    """Or else the start. Actuals may end inside a period; without them the whole period is past."""
    return model.minute(model.actuals_until if plan.actuals else model.now)


def _broken_limits(
    assessment: Assessment, played: Replay, site: str, pipelines: set[str]
) -> Iterator[Instruction]:
    def concerns(tank: TankKey | None, pipeline: str | None) -> bool:
        return pipeline in pipelines or (tank is not None and tank.site == site)

    for each in played.violations:
        if concerns(each.tank, each.pipeline):
            remarks = (violation_sentence(played, each),)
            yield Instruction(Operation.BROKEN, played.model.minute(each.start), remarks=remarks)
    for caution in assessment.cautions:
        if caution.topic is Topic.REAL_LINES and caution.moment and concerns(caution.tank, caution.pipeline):
            yield Instruction(Operation.BROKEN, caution.moment, remarks=(say(caution.message),))


def _still_in_line(played: LineReplay) -> Iterator[str]:
    for each in (each for each in played.arrivals if each.time is None):
        values = {"pipeline": each.pipeline, "ahead": each.ahead, "product": each.product}
        yield tr("{pipeline}: {ahead} → {product} after {volume:.0f} m³ more.", volume=each.to_go, **values)


def _due_after(model: Model, played: LineReplay) -> Iterator[str]:
    deadline = rest_deadline(played, model.periods)
    if deadline is not None and deadline >= model.periods:
        yield tr(
            "{pipeline} must pump again by {moment}.",
            pipeline=played.line.name,
            moment=model.minute(deadline),
        )
