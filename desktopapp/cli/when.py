"""`bombeio when`: the best start for an outage or a ship."""

import json
import threading
from argparse import Namespace
from collections.abc import Iterator
from datetime import datetime

from desktopapp.cli import outputs
from desktopapp.cli.console import ProgressLine, complain, show
from desktopapp.cli.inputs import read_input
from desktopapp.domain.assessment import assess
from desktopapp.domain.names import fold
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.columns import START
from desktopapp.domain.problems import Message, Problem, UserError, error, has_errors, warning
from desktopapp.domain.questions.slots import Placing, Slot, Survey, Verdict, outage_placing, ship_placing
from desktopapp.domain.rules.outages import Outage
from desktopapp.optimiser.slots import survey_slots
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.order_words import change_sentence
from desktopapp.presentation.sentences import problem_sentence
from desktopapp.presentation.slot_words import slot_sentence, slot_span, survey_method, survey_verdict
from desktopapp.spreadsheets.cells.values import parse_typed


def run(request: Namespace, stop: threading.Event) -> int:
    reading, line, survey = read_input(request), ProgressLine(), None
    scenario, files = reading.scenario, list(outputs.requested(request, reading.scenario))
    left_out = (warning(why, cell=cell) for cell, why in reading.left_out)
    problems = [*left_out, *reading.problems, *(p for file in files for p in outputs.foreseen_problems(file))]

    def tell(so_far: Survey) -> None:
        line.update(
            tr("{tried} of {count} starts tried…", tried=len(so_far.slots), count=len(so_far.placing.starts))
        )

    if scenario and not has_errors(problems):
        try:
            placing = _placing(request, scenario.plan)
            survey = survey_slots(scenario, placing, on_progress=tell, stop=stop, seconds=request.time_limit)
        except UserError as refusal:
            problems.append(error(refusal.message))
        finally:
            line.clear()
    if survey and survey.best:
        problems += [p for file in files for p in outputs.deliver(file, assess(survey.best.scenario))]
    if request.json:
        show(json.dumps(_record(survey, problems), default=datetime.isoformat))
    else:
        for problem in problems:
            complain(problem_sentence(problem))
        if survey:
            show("\n".join(_lines(survey)))
    return 2 if has_errors(problems) else 0 if survey and survey.best else 1


def _placing(request: Namespace, plan: Plan) -> Placing:
    since, until = _moment(request.since, plan), _moment(request.until, plan)
    if request.outage is not None:
        return outage_placing(plan, Outage(request.outage), request.hours, since, until)
    return ship_placing(plan, _ship_row(request.ship, plan), since, until)


def _moment(text: str | None, plan: Plan) -> datetime | None:
    moment = parse_typed(text or "", START, decimal_comma=False, start=plan.settings.start)
    if moment is None or isinstance(moment, datetime):
        return moment
    raise UserError(Message("“{text}” is not a moment, such as 2027-03-02 14:00 or tue 14:00.", text=text))


def _ship_row(text: str, plan: Plan) -> int:
    """By its name or, since names may be missing or repeat, by its row in Movements."""
    rows = [row for row, ship in enumerate(plan.movements) if ship.name and fold(ship.name) == fold(text)]
    if len(rows) == 1:
        return rows[0]
    if text.isdecimal() and 1 <= int(text) <= len(plan.movements):
        return int(text) - 1
    if not plan.movements:
        raise UserError(Message("The plan has no movements, so it has no ship to move."))
    ships = "; ".join(
        f"{row} = {ship.name or ship.product}, {ship.site}, {say(ship.start)}"
        for row, ship in enumerate(plan.movements, 1)
    )
    raise UserError(
        Message("“{text}” does not name one ship. Give its number: {ships}.", text=text, ships=ships)
    )


def _lines(survey: Survey) -> Iterator[str]:
    best = survey.best
    for slot in survey.slots:
        yield f"{'*' if slot is best else ' '} {slot_span(slot)}  {slot_sentence(survey, slot)}"
    yield from ("", survey_method(survey), survey_verdict(survey))
    if best:
        yield from (f"* {change_sentence(change)}" for change in best.changes)


def _record(survey: Survey | None, problems: list[Problem]) -> dict[str, object]:
    """Scripts depend on it: add keys, but change none."""
    return {
        "best": survey and survey.best and _slot_record(survey, survey.best),
        "proven": bool(survey and survey.is_proven and not (survey.by_repair and survey.best)),
        "by_repair": survey and survey.by_repair,
        "untried": len(survey.placing.starts) - len(survey.slots) if survey else None,
        "starts": [_slot_record(survey, slot) for slot in survey.slots] if survey else [],
        "problems": [
            {"severity": p.severity.value, "cell": p.cell, "message": say(p.message)} for p in problems
        ],
    }


def _slot_record(survey: Survey, slot: Slot) -> dict[str, object]:
    works = slot.verdict is Verdict.WORKS
    return {
        "start": slot.start,
        "end": slot.end,
        "status": slot.verdict.value,
        "proven": slot.proven,
        "cost": round(slot.cost, 6) if works else None,
        "extra_cost": round(survey.extra_cost(slot), 6) + 0 if works else None,
        "changes": [change_sentence(change) for change in slot.changes],
        "tanks_in_danger": [tank._asdict() for tank in slot.dangers],
        "reason": slot.reason and say(slot.reason),
    }
