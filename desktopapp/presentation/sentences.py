"""Schedules, violations and remedies in the scheduler's words. All of it is plain text."""

import math

from desktopapp.domain.model import TOLERANCE
from desktopapp.domain.next_week import ThinCover
from desktopapp.domain.problems import Message, Problem
from desktopapp.domain.remedies import Change, Remedy, remedies
from desktopapp.domain.replay import Breach, Replay, Violation
from desktopapp.domain.scenario import Assessment, Status, active_locks
from desktopapp.domain.tables import TABLES
from desktopapp.presentation.language import say, tr, tr_count

_CHANGES = {
    Change.LESS_DEMAND: Message("that much less demand"),
    Change.MORE_SUPPLY: Message("that much more supply"),
    Change.MORE_STOCK: Message("that much more opening stock"),
    Change.LESS_PRODUCTION: Message("that much less production"),
    Change.MORE_OFFTAKE: Message("that much more offtake"),
    Change.LESS_STOCK: Message("that much less opening stock"),
    Change.MORE_CAPACITY: Message("that much more tank capacity"),
    Change.LOOSER_FINAL_LIMIT: Message("a looser final limit or final cover"),
}


def figures(played: Replay) -> str:
    """Such as "5 interfaces, 150,080 m³, none at peak."."""
    interfaces = tr_count("{count} interface", "{count} interfaces", played.interfaces)
    peak = (
        tr("{volume:.0f} m³ at peak", volume=played.peak_volume) if played.peak_volume else tr("none at peak")
    )
    return tr(
        "{interfaces}, {volume:.0f} m³, {peak}.", interfaces=interfaces, volume=played.volume, peak=peak
    )


def verdict(assessment: Assessment) -> str:
    """What is known of the schedule's quality, such as "Proven best."."""
    status, restricted = assessment.status, assessment.restricted
    if status is Status.INVALID:
        return tr("The plan has errors to mend first.")
    if assessment.replay is None:
        return tr("No schedule yet.")
    if status is Status.OPTIMAL:
        return tr("Proven best, given what is locked or past.") if restricted else tr("Proven best.")
    if status is Status.INFEASIBLE and restricted:
        return tr("Given what is locked or past, no schedule can keep every rule. This one breaks limits.")
    if status is Status.INFEASIBLE:
        return tr("No schedule can keep every rule. This one breaks limits.")
    if status is Status.UNKNOWN:
        return tr("This schedule breaks limits.")
    if assessment.gap is None or not assessment.bound:
        return tr("Keeps every rule. Not proven best.")
    percent = max(1, math.ceil(round(assessment.gap * 1000, 6))) / 10
    if restricted:
        return tr("Within {percent}% of the best, given what is locked or past.", percent=percent)
    return tr("Within {percent}% of the best.", percent=percent)


def summary(assessment: Assessment) -> str:
    return f"{figures(assessment.replay)} {verdict(assessment)}" if assessment.replay else verdict(assessment)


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


def violation_sentence(played: Replay, violation: Violation) -> str:
    """What goes wrong, where, when and by how much. It is quick; `explanation` adds the remedies."""
    if violation.tank:
        return _tank_sentence(played, violation)
    assert violation.pipeline is not None
    line = played.lines[violation.pipeline]
    start, end = played.model.moment(violation.first), played.model.moment(violation.last + 1)
    values = {"pipeline": violation.pipeline, "start": start, "end": end}
    if violation.kind is Breach.OUTAGE:
        return tr("{pipeline} pumps during its outage, from {start} to {end}.", **values)
    if violation.kind is Breach.STOPPED_INTERFACE:
        return tr("{pipeline} stands still with an interface inside, from {start} to {end}.", **values)
    if violation.kind is Breach.NO_TANK:
        return tr(
            "{pipeline} is given a product that has no tank at one end, from {start} to {end}.", **values
        )
    product, behind = line.pumped[violation.first], line.contents(violation.first)[0]
    return tr(
        "{pipeline} pumps {product} behind {behind} on {start}, a forbidden interface.",
        product=product,
        behind=behind,
        **values,
    )


def remedy_sentence(found: tuple[Remedy, ...]) -> str:
    options = [say(_CHANGES[remedy.change]) for remedy in found]
    if len(options) > 1:
        return tr("It needs {options}, or {last}.", options=options[:-1], last=options[-1])
    return tr("It needs {option}.", option=options[0]) if options else ""


def explanation(assessment: Assessment, violation: Violation) -> str:
    """The violation and what would mend it. Each remedy costs a replay, a few milliseconds for a week."""
    played = assessment.replay
    assert played is not None
    found = remedies(assessment.scenario.plan, played, violation)
    parts = (
        violation_sentence(played, violation),
        remedy_sentence(found),
        _lock_hint(assessment, played, violation),
    )
    return " ".join(part for part in parts if part)


def thin_cover_sentence(cover: ThinCover) -> str:
    values = {"site": cover.tank.site, "product": cover.tank.product, "hours": math.floor(cover.hours)}
    if cover.kind is Breach.SHORTAGE:
        return tr("{site} ends the plan with {product} for only {hours} h.", **values)
    return tr("{site} ends the plan with room for only {hours} h of {product}.", **values)


def _tank_sentence(played: Replay, violation: Violation) -> str:
    assert violation.tank is not None
    model, curve = played.model, played.tanks[violation.tank]
    short = violation.kind is Breach.SHORTAGE
    values = {
        "site": violation.tank.site,
        "product": violation.tank.product,
        "amount": math.ceil(violation.amount - TOLERANCE),
        "start": model.moment(violation.first + 1),
        "worst": model.moment(violation.worst + 1),
    }
    if curve.tank.minimum - TOLERANCE <= curve.levels[violation.first + 1] <= curve.tank.capacity + TOLERANCE:
        if short:
            return tr(
                "{site} ends the plan on {worst} with {product} {amount} m³ below its closing limit.",
                **values,
            )
        return tr(
            "{site} ends the plan on {worst} with {product} {amount} m³ above its closing limit.", **values
        )
    size = tr("{amount} m³ short", **values) if short else tr("{amount} m³ too much", **values)
    if violation.worst != violation.first:
        size = tr("{size} by {worst}", size=size, **values)
    if not short:
        return tr("{site} overflows with {product} on {start}, {size}.", size=size, **values)
    if curve.tank.minimum > 0:
        return tr("{site} falls below its minimum of {product} on {start}, {size}.", size=size, **values)
    return tr("{site} runs out of {product} on {start}, {size}.", size=size, **values)


def _lock_hint(assessment: Assessment, played: Replay, violation: Violation) -> str:
    """Names the locked lines at a violation, since the optimiser was not free to change those."""
    site = violation.tank.site if violation.tank else None
    near = {
        n.name
        for n in played.model.lines
        if n.name == violation.pipeline or site in (n.origin, n.destination)
    }
    locks = active_locks(played.model, assessment.scenario.locks)
    locked = sorted(
        {lock.pipeline for lock in locks if lock.pipeline in near and lock.period <= violation.last}
    )
    return (
        tr("Locks on {pipelines} bear on this.", pipelines=locked) if locked and assessment.restricted else ""
    )
