"""The outcome as a summary and a table, for a person to read."""

from collections.abc import Iterator, Sequence

from desktopapp.cli.outcome import Outcome
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.cause import Cause
from desktopapp.domain.diagnosis.causes import troubles
from desktopapp.domain.problems import Problem, Severity
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import energy_by_line, energy_by_site, energy_cost
from desktopapp.presentation.costs import energy_notes, split_sentence
from desktopapp.presentation.language import number, say, tr, tr_count
from desktopapp.presentation.marked_orders import change_sentences, changes_title
from desktopapp.presentation.order_words import revision_title
from desktopapp.presentation.sentences import problem_place, reais, violation_sentence
from desktopapp.presentation.trouble_words import main_cause
from desktopapp.presentation.verdicts import summary


def readable_text(outcome: Outcome, with_import: bool = False) -> str:
    """The verdict comes last, where a terminal leaves it in view."""
    assessment = outcome.assessment
    if assessment is None:
        errors = sum(problem.severity is Severity.ERROR for problem in outcome.problems)
        count = tr_count("{count} error to mend.", "{count} errors to mend.", errors)
        return "\n".join([*_reading(outcome), *map(_problem, outcome.problems), count])
    played = assessment.replay
    tables = (
        (_batches(assessment, played.real), _switches(played.real), _costs(assessment, played))
        if played
        else ()
    )
    paragraphs = (
        [assessment.scenario.plan.settings.name],
        *tables,
        _changes(assessment),
        _imported(outcome) if with_import else (),
        _reading(outcome),
        map(_problem, outcome.problems),
        _troubles(outcome, assessment),
        _remedies(outcome, assessment),
        _verdict(outcome, assessment),
    )
    return "\n\n".join(filter(None, map("\n".join, paragraphs)))


def _imported(outcome: Outcome) -> Iterator[str]:
    if outcome.imported:
        yield tr("What the import does") + ":"
        yield from (f"* {change['message']}" for change in outcome.imported)


def _reading(outcome: Outcome) -> Iterator[str]:
    if outcome.layout:
        yield tr("Read with the layout “{name}”.", name=outcome.layout)
    yield from (f"{cell}: {tr('left out')}: {say(why)}" for cell, why in outcome.left_out)


def _problem(problem: Problem) -> str:
    severity = tr("error") if problem.severity is Severity.ERROR else tr("warning")
    return ": ".join(filter(None, (problem_place(problem), severity, say(problem.message))))


def _verdict(outcome: Outcome, assessment: Assessment) -> Iterator[str]:
    played = assessment.replay
    if played is None:
        yield tr("The plan is valid. It has no schedule yet.")
    else:
        if assessment.scenario.revisions:
            yield revision_title(assessment) + "."
        yield summary(assessment)
        values = {"cost": played.cost, "bound": assessment.bound, "seconds": outcome.seconds}
        if assessment.bound is None or assessment.looks_beyond_cost:
            yield tr("Cost {cost:.0f}. Took {seconds:.1f} s.", **values)
        else:
            yield tr(
                "Cost {cost:.0f}; no valid schedule costs less than {bound:.0f}. Took {seconds:.1f} s.",
                **values,
            )
    yield from (tr("Wrote {file}", file=str(path)) for path in outcome.written)


def _batches(assessment: Assessment, real: Replay) -> Iterator[str]:
    minute = real.model.minute
    rows = [
        (tr("Batch"), tr("Pipeline"), tr("Product"), tr("Start"), tr("End"), tr("Volume (m³)"), tr("Arrival"))
    ]
    for name, line in real.routes.items():
        rows += [
            (
                str(assessment.orders.number_of(real.model, batch) or ""),
                name,
                batch.product,
                say(minute(batch.start)),
                say(minute(batch.end)),
                number(batch.volume, 0),
                "" if batch.arrival is None else say(minute(batch.arrival)),
            )
            for batch in line.batches
        ] or [("", name, "-", "", "", "0", "")]
    return _aligned(rows, figures=(0, 5))


def _switches(real: Replay) -> Iterator[str]:
    model = real.model
    rows = [
        (say(model.minute(a.time or 0)), model.line(a.pipeline).destination, a.pipeline, a.ahead, a.product)
        for a in real.arrivals
    ]
    titles = (tr("Tank switch"), tr("Site"), tr("Pipeline"), tr("From product"), tr("To product"))
    return _aligned([titles, *rows]) if rows else iter(())


def _costs(assessment: Assessment, played: Replay) -> Iterator[str]:
    week = assessment.scenario.plan, played
    yield split_sentence(*week)
    if (total := energy_cost(*week)) is None:
        return
    yield tr("Energy: {cost}", cost=reais(total))
    for site, cost in energy_by_site(*week).items():
        lines = (f"{use.pipeline} {reais(use.cost)}" for use in energy_by_line(*week) if use.site == site)
        yield f"  {site}: {reais(cost)} ({'; '.join(lines)})"
    yield from energy_notes(*week)


def _changes(assessment: Assessment) -> Iterator[str]:
    if changes := change_sentences(assessment):
        yield changes_title(assessment) + ":"
        yield from (f"* {change}" for change in changes)


def _troubles(outcome: Outcome, assessment: Assessment) -> Iterator[str]:
    for trouble in troubles(assessment):
        assert assessment.replay
        yield _at_cell(outcome, trouble.cause, main_cause(trouble))
        yield from (f"* {violation_sentence(assessment.replay, each)}" for each in trouble.violations)


def _remedies(outcome: Outcome, assessment: Assessment) -> Iterator[str]:
    if outcome.remedies:
        yield tr("Any one of these makes the whole plan work:")
        yield from (
            f"* {_at_cell(outcome, remedy.cause, say(remedy.message))}" for remedy in outcome.remedies
        )
    elif outcome.remedies is not None and assessment.replay and assessment.replay.violations:
        yield tr("No single change to the plan was found that makes it work.")


def _at_cell(outcome: Outcome, cause: Cause | None, text: str) -> str:
    cell = cause and outcome.cell_of(cause.place)
    return f"{text} ({cell})" if cell else text


def _aligned(rows: Sequence[Sequence[str]], figures: Sequence[int] = ()) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        cells = (
            text.rjust(width) if column in figures else text.ljust(width)
            for column, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()
