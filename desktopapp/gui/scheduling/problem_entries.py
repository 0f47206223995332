"""Everything that is wrong or risky, a sentence each, with the cell or the moment that it leads to."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import NamedTuple

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.cause import Cause
from desktopapp.domain.diagnosis.causes import Trouble, causes, troubles
from desktopapp.domain.diagnosis.cautions import Caution, Topic
from desktopapp.domain.next_week import thin_cover
from desktopapp.domain.problems import Place, Problem, Severity
from desktopapp.domain.replay import Violation
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.sentence_list import Entry
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.sentences import (
    problem_sentence,
    thin_cover_sentence,
    violation_sentence,
)

SHOW_ALL = "show all"  # the target of an entry that stands for those left out
_LESSER_CAUSES = 2  # that are told unasked
_SOONEST = 3  # limits passed after the horizon that are told unasked, and as many margins


class LineAt(NamedTuple):
    pipeline: str
    period: int


def error_entries(document: Document, all_causes: bool = False) -> Iterator[Entry]:
    """While a batch is dragged or the optimiser runs, no causes are sought."""
    assessment, played = document.assessment, document.assessment.replay
    yield from (problem_entry(problem) for problem in document.problems if problem.severity is Severity.ERROR)
    if played and document.previewing:
        yield from (_broken(assessment, violation) for violation in played.violations)
    elif played:
        for trouble in troubles(assessment):
            yield from _told_together(assessment, trouble, all_causes)


def warning_entries(document: Document, whole: bool = False) -> Iterator[Entry]:
    """Of the warnings about later weeks, the most distant are folded away."""
    later, folded = Counter[Topic](), 0
    for problem in (each for each in document.problems if each.severity is Severity.WARNING):
        if not whole and isinstance(problem, Caution) and problem.topic in (Topic.LATER, Topic.LATER_MARGIN):
            later[problem.topic] += 1
            if later[problem.topic] > _SOONEST:
                folded += 1
                continue
        yield problem_entry(problem)
    if folded:
        yield Entry("", tr("Show {count} more for the weeks ahead", count=folded), SHOW_ALL, link=True)


def cover_entries(assessment: Assessment) -> Iterator[Entry]:
    """Tanks that end with little cover. With look-ahead, the outlook warns of those instead."""
    played = assessment.replay
    if played and not played.violations and not assessment.ahead:
        last = played.model.periods - 1
        for cover in thin_cover(played):
            ending = Violation(cover.kind, last, last, last, tank=cover.tank, start=last + 1, end=last + 1)
            yield Entry("warning", thin_cover_sentence(cover), ending)


def _told_together(assessment: Assessment, trouble: Trouble, all_causes: bool) -> Iterator[Entry]:
    main, violations = trouble.cause, trouble.violations
    broken = [_broken(assessment, violation) for violation in violations]
    if main is None:
        yield from broken
        return
    target = _target(assessment, main)
    if len(violations) > 1:
        text = tr(
            "{count} limits are broken for one main cause: {cause}", count=len(broken), cause=main.message
        )
        yield Entry("", text, target, bold=True, link=True)
        yield from broken
    else:
        yield from broken
        yield Entry("cause", tr("Main cause: {cause}", cause=main.message), target, link=True)
    weightiest_first = chain(*zip_longest(*(causes(assessment, each) for each in violations)))
    others = [cause for cause in dict.fromkeys(weightiest_first) if cause and cause != main]
    told = others if all_causes or len(others) <= _LESSER_CAUSES + 1 else others[:_LESSER_CAUSES]
    for cause in told:
        yield Entry("cause", tr("Also: {cause}", cause=cause.message), _target(assessment, cause), link=True)
    if len(told) < len(others):
        text = tr("Show {count} more causes", count=len(others) - len(told))
        yield Entry("cause", text, SHOW_ALL, link=True)


def _target(assessment: Assessment, cause: Cause) -> Place | LineAt:
    """A row of the plan, a batch, or the first of a line's locks."""
    model, locks = assessment.model, assessment.scenario.locks
    assert model
    locked = (k for name, k, _ in locks if name == cause.pipeline and k >= model.now)
    if cause.pumping:
        return LineAt(*cause.pumping)
    return cause.place or LineAt(cause.pipeline or "", min(locked, default=model.now))


def _broken(assessment: Assessment, violation: Violation) -> Entry:
    assert assessment.replay
    return Entry("error", violation_sentence(assessment.replay, violation), violation)


def problem_entry(problem: Problem) -> Entry:
    picture, what = problem.severity.value, say(problem.message)
    if isinstance(problem, Caution) and problem.moment:
        return Entry(picture, what, problem)
    return Entry(picture, problem_sentence(problem), problem.place)
