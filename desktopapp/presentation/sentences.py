"""Problems, violations and closing stocks in the scheduler's words. All of it is plain text."""

import math

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.causes import causes
from desktopapp.domain.diagnosis.wording import violation_words
from desktopapp.domain.model import TankKey
from desktopapp.domain.next_week import ThinCover
from desktopapp.domain.outlook.suppositions import Basis
from desktopapp.domain.problems import Message, Problem
from desktopapp.domain.replay import Breach, Replay, Violation
from desktopapp.domain.tables import TABLES
from desktopapp.presentation.language import number, say, tr

BASES = {
    Basis.DAILY_RATE: Message("The daily rate goes on"),
    Basis.FORECAST_MEAN: Message("The daily forecast's mean"),
    Basis.USUAL_RATE: Message("The daily forecast's mean, without its stoppage"),
    Basis.BALANCE: Message("Ships not yet named"),
    Basis.OUTLOOK_ROW: Message("Given in Outlook"),
}


def reais(amount: float) -> str:
    return f"R$ {number(amount, 0)}"


def problem_place(problem: Problem) -> str:
    """The cell in the file if it is known, or else the table and row."""
    if problem.cell or problem.place is None:
        return problem.cell or ""
    table, place = TABLES[problem.place.table], problem.place
    if table.key == "settings" and place.column:
        return f"{say(table.label)}, {say(table.column(place.column).label)}"
    return (
        say(table.label)
        if place.row is None
        else tr("{table}, row {row}", table=table.label, row=place.row + 1)
    )


def problem_sentence(problem: Problem) -> str:
    """With its place in front, if it has one."""
    return ": ".join(filter(None, (problem_place(problem), say(problem.message))))


def violation_sentence(played: Replay, violation: Violation) -> str:
    """What goes wrong, where, when and by how much."""
    return say(violation_words(played, violation))


def explanation(assessment: Assessment, violation: Violation) -> str:
    """A tank's violation comes with its weightiest cause. A line's names its rule already."""
    assert assessment.replay is not None
    sentence = violation_sentence(assessment.replay, violation)
    found = [cause for cause in causes(assessment, violation) if violation.tank or cause.pipeline]
    return (
        tr("{violation} Main cause: {cause}", violation=sentence, cause=found[0].message)
        if found
        else sentence
    )


def clamp_sentence(tank: TankKey, lost: float) -> str:
    values = {**tank._asdict(), "amount": abs(lost)}
    if lost > 0:
        return tr(
            "{site} ends with {amount:.0f} m³ more {product} than it can hold. "
            "The next week opens full, without that oil.",
            **values,
        )
    return tr(
        "{site} ends {amount:.0f} m³ short of {product}. "
        "The next week opens empty, and that debt is dropped.",
        **values,
    )


def thin_cover_sentence(cover: ThinCover) -> str:
    values = {"site": cover.tank.site, "product": cover.tank.product, "hours": math.floor(cover.hours)}
    if cover.kind is Breach.SHORTAGE:
        return tr("{site} ends the plan with {product} for only {hours} h.", **values)
    return tr("{site} ends the plan with room for only {hours} h of {product}.", **values)
