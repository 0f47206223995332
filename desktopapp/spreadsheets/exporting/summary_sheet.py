"""The export's first sheet: the verdict, the figures, what is wrong and why, and each pipeline's week."""

from collections.abc import Iterable, Iterator

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.causes import troubles
from desktopapp.domain.model import Model
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Problem, Severity
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import energy_cost, peak_saving
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.presentation.costs import cost_parts, energy_notes
from desktopapp.presentation.language import day_name, tr
from desktopapp.presentation.order_words import revision_title
from desktopapp.presentation.sentences import problem_sentence, violation_sentence
from desktopapp.presentation.trouble_words import main_cause, other_causes
from desktopapp.presentation.verdicts import summary
from desktopapp.spreadsheets.exporting.report_cells import REPORT_TAB, name_cell, volume_cell
from desktopapp.spreadsheets.layout.sheet_design import (
    BROKEN,
    NOTE,
    TITLE,
    Cell,
    Look,
    Sheet,
    body_cell,
    headers,
    note,
)
from desktopapp.spreadsheets.saved.exact_values import printable

_VERDICT = Look(bold=True, size=12, wrap=True)
_SECTION = Look(bold=True, size=12, colour=TITLE.colour, wrap=True)
_SENTENCE = Look(wrap=True)
_CAUSE = Look(bold=True, wrap=True)
_LONGEST_SENTENCE = 2000

_Rows = Iterable[list[Cell]]


def summary_sheet(assessment: Assessment) -> Sheet:
    model, played = assessment.model, assessment.replay
    broken = model is None or (played is not None and bool(played.violations))
    rows = [_sentence(assessment.scenario.plan.settings.name or "Bombeio", TITLE._replace(wrap=True))]
    if model:
        rows.append(_sentence(_span(model)))
    if played:
        remark = assessment.scenario.revisions[-1].note if assessment.is_issued else ""
        rows.append(_sentence(": ".join(filter(None, (revision_title(assessment), remark)))))
    rows.append(
        _sentence(summary(assessment), BROKEN._replace(wrap=True, border=None) if broken else _VERDICT)
    )
    if played:
        rows += [[], *_figures(assessment, played)]
        rows += _section(tr("What the cost is made of"), _costs(assessment.scenario.plan, played))
        rows += _section(tr("Broken limits and rules"), _troubles(assessment, played))
    rows += _section(tr("Errors in the plan"), _problems(assessment.problems, Severity.ERROR))
    rows += _section(tr("Warnings"), _problems(assessment.problems, Severity.WARNING))
    if model:
        rows += _section(tr("Pipelines"), _lines(model, played))
    return Sheet(tr("Summary"), rows, header_rows=0, tab_colour=REPORT_TAB)


def _section(title: str, rows: _Rows) -> _Rows:
    rows = list(rows)
    return [[], note(title, _SECTION), *rows] if rows else []


def _sentence(text: str, look: Look = _SENTENCE) -> list[Cell]:
    return note(printable(text)[:_LONGEST_SENTENCE], look)


def _span(model: Model) -> str:
    end = model.moment(model.periods)
    return tr(
        "From {start} to {end}, in periods of {hours} h.",
        start=f"{day_name(model.start, year=True)} {model.start:%H:%M}",
        end=f"{day_name(end, year=True)} {end:%H:%M}",
        hours=model.period_hours,
    )


def _figures(assessment: Assessment, played: Replay) -> Iterator[list[Cell]]:
    bound = None if assessment.looks_beyond_cost else assessment.bound
    figures = {
        tr("Interfaces"): played.interfaces,
        tr("Volume pumped (m³)"): played.volume,
        tr("Volume at peak (m³)"): played.peak_volume,
        tr("Energy cost (R$)"): energy_cost(assessment.scenario.plan, played),
        tr("Reversals"): played.reversals if any(pipe.reversible for pipe in played.model.pipes) else None,
        tr("Pump starts"): played.starts,
        tr("Cost"): played.cost,
        tr("Proven least cost"): bound,
    }
    for title, value in figures.items():
        if value is not None:
            yield [body_cell(title), volume_cell(value)]


def _costs(plan: Plan, played: Replay) -> Iterator[list[Cell]]:
    unit = "R$" if in_reais(plan) else tr("points")
    for title, amount in cost_parts(plan, played).items():
        yield [body_cell(f"{title} ({unit})"), volume_cell(amount)]
    if (saved := peak_saving(plan, played)) is not None:
        yield [body_cell(tr("Saved by avoiding the peak (R$)")), volume_cell(saved)]
    yield from (_sentence(text, NOTE) for text in energy_notes(plan, played))


def _troubles(assessment: Assessment, played: Replay) -> Iterator[list[Cell]]:
    for trouble in troubles(assessment):
        yield _sentence(main_cause(trouble), _CAUSE)
        yield from (_sentence(violation_sentence(played, each)) for each in trouble.violations)
        if others := other_causes(assessment, trouble):
            yield _sentence(others, NOTE)


def _problems(problems: Iterable[Problem], severity: Severity) -> Iterator[list[Cell]]:
    for problem in problems:
        if problem.severity is severity:
            yield _sentence(problem_sentence(problem))


def _lines(model: Model, played: Replay | None) -> Iterator[list[Cell]]:
    columns: dict[str, list[float]] = {
        tr("Real volume (m³)"): [n.volume for n in model.in_real_volumes.lines]
    }
    if not model.real:
        columns[tr("In whole lots (m³)")] = [line.volume for line in model.lines]
    columns[tr("Lot (m³)")] = [line.lot for line in model.lines]
    if played:
        columns[tr("Interfaces")] = [line.interfaces for line in played.lines.values()]
        columns[tr("Volume pumped (m³)")] = [line.volume for line in played.lines.values()]
    yield headers([tr("Pipeline"), *columns])
    for line, *figures in zip(model.lines, *columns.values(), strict=True):
        yield [name_cell(line.name), *map(volume_cell, figures)]
