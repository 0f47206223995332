"""`bombeio solve` and `bombeio check`."""

import _thread
import signal
import threading
import time
import traceback
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from desktopapp.cli import outputs
from desktopapp.cli.arguments import BadUsage
from desktopapp.cli.as_json import json_text
from desktopapp.cli.as_text import readable_text
from desktopapp.cli.console import ProgressLine, complain, show
from desktopapp.cli.inputs import cell_of, imported, located, read_input
from desktopapp.cli.outcome import Outcome
from desktopapp.cli.progress import Progress
from desktopapp.domain.assessment import Assessment, assess
from desktopapp.domain.diagnosis.cautions import ranked
from desktopapp.domain.morning import issued, reason_not_to_issue
from desktopapp.domain.problems import InvalidPlan, Message, Problem, UserError, error, has_errors, warning
from desktopapp.domain.scenario import Scenario
from desktopapp.optimiser.result import Options
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.saved.colleagues import open_elsewhere, user_name

_LEAST_SECONDS = 0.05  # left to the optimiser when reading has used up the limit
_DEFECT = 3
_PATIENCE = 5.0  # seconds after a signal, from when another one abandons the run
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK")  # the last is Windows's Ctrl+Break


def refuse_usage(mistake: BadUsage, as_json: bool) -> int:
    complain(f"{mistake.usage}\nbombeio: {say(mistake.message)}")
    outcome = Outcome(None, (error(mistake.message),))
    if as_json:
        show(json_text(outcome))
    return outcome.exit_status


def report_defect() -> int:
    """Python's own exit status, 1, would tell a script that the week has no schedule."""
    complain(traceback.format_exc() + tr("Bombeio itself has failed. Please report the lines above."))
    return _DEFECT


def run(request: Namespace, started: float) -> int:
    with nullcontext(threading.Event()) if request.command == "check" else _stop_on_signal() as stop:
        if request.command == "when":
            from desktopapp.cli import when

            return when.run(request, stop)
        reading = read_input(request)
        files = list(outputs.requested(request, reading.scenario))
        problems = reading.problems + tuple(p for file in files for p in outputs.foreseen_problems(file))
        paths = dict.fromkeys(path.absolute() for path in (request.file, request.out) if path)
        problems += tuple(warning(message) for path in paths for message in open_elsewhere(path))
        if reading.scenario is None or has_errors(problems):
            outcome = Outcome(None, ())
        elif request.command == "solve":
            outcome = _optimise(reading.scenario, request, started, stop)
        else:
            outcome = Outcome(assess(reading.scenario), ())
        found = (*outcome.problems, *(outcome.assessment.cautions if outcome.assessment else ()))
        outcome = replace(
            outcome,
            problems=ranked((*problems, *(located(problem, reading) for problem in found))),
            seconds=time.monotonic() - started,
            cell_of=partial(cell_of, reading=reading),
            imported=imported(reading),
            left_out=reading.left_out,
            layout=reading.layout,
        )
        draft, outcome = outcome.assessment, _issued(outcome, request.issue)
        outcome = _with_files_written(outcome, files, draft, solved=request.command == "solve")
        if request.remedies:
            outcome = _with_remedies(outcome, stop)
        show(json_text(outcome) if request.json else readable_text(outcome, request.command == "check"))
        return outcome.exit_status


def _optimise(scenario: Scenario, request: Namespace, started: float, stop: threading.Event) -> Outcome:
    from desktopapp.optimiser.solve import solve

    spent = time.monotonic() - started
    options = Options(
        request.time_limit, request.solver, request.model, request.repair, request.seed, request.effort
    )
    try:
        with Progress(started, request.verbose) as progress:
            result = solve(
                scenario, options.after(spent, _LEAST_SECONDS), on_progress=progress.note, stop=stop
            )
    except InvalidPlan as invalid:
        return Outcome(None, invalid.problems)
    except UserError as refusal:
        return Outcome(None, (error(refusal.message),))
    first = None if result.first_schedule_seconds is None else spent + result.first_schedule_seconds
    problems = result.problems
    if request.repair and not scenario.revisions:
        problems += (warning(Message("No orders have been issued, so --repair has nothing to keep.")),)
    return Outcome(assess(result.scenario), problems, first_schedule_seconds=first)


def _issued(outcome: Outcome, note: str | None) -> Outcome:
    """Nobody is there to be asked, so a schedule that breaks a rule stays a draft."""
    assessment = outcome.assessment
    if note is None or assessment is None:
        return outcome
    if assessment.replay is None:
        refusal = Message("There is no schedule to issue. Use solve.")
        return replace(outcome, problems=(*outcome.problems, error(refusal)), unwritten=True)
    if reason := reason_not_to_issue(assessment):
        return replace(outcome, problems=(*outcome.problems, warning(reason)))
    scenario = issued(assessment, datetime.now(), note, user_name())
    return replace(outcome, assessment=assess(scenario, assessment))


def _with_remedies(outcome: Outcome, stop: threading.Event) -> Outcome:
    assessment = outcome.assessment
    if not (assessment and assessment.replay and assessment.replay.violations):
        return replace(outcome, remedies=())
    from desktopapp.optimiser.remedies import find_remedies

    line = ProgressLine()
    line.update(tr("Looking for remedies…"))
    try:
        return replace(outcome, remedies=find_remedies(assessment.scenario, stop=stop))
    finally:
        line.clear()


def _with_files_written(
    outcome: Outcome, files: list[outputs.Output], draft: Assessment | None, solved: bool
) -> Outcome:
    """`draft` is the assessment before any issue, which is all that stands if the workbook is not saved."""
    assessment = outcome.assessment
    if assessment is None or draft is None or outcome.unwritten:
        return outcome
    problems: list[Problem] = []
    written: tuple[Path, ...] = ()
    for file in files:
        failures = outputs.deliver(file, assessment)
        problems += failures
        if not failures:
            written += (file.path,)
        elif assessment is not draft and not written:
            assessment = draft
            problems.append(error(Message("Not saved, so not issued.")))
    unwritten = bool(problems)
    if unwritten and solved and not any(path.suffix.lower() == ".xlsx" for path in written):
        problems += outputs.rescue(assessment)
    problems = [*outcome.problems, *problems]
    return replace(
        outcome, assessment=assessment, problems=tuple(problems), written=written, unwritten=unwritten
    )


@contextmanager
def _stop_on_signal() -> Iterator[threading.Event]:
    """Ctrl+C or SIGTERM ends the search, and nothing else: the best so far is still written and printed."""
    stop = threading.Event()
    moments: list[float] = []

    def on_signal(*_: object) -> None:
        moments.append(time.monotonic())
        if moments[-1] - moments[0] > _PATIENCE:
            raise KeyboardInterrupt
        # The code that was interrupted may hold the event's lock, so another thread must set it.
        _thread.start_new_thread(stop.set, ())

    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if on_main_thread and hasattr(signal, name)]
    previous = {number: signal.signal(number, on_signal) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
