"""What our workbooks hold beside the plan: the format version, and the rest of the scenario."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from desktopapp.domain.notices import NOTICE_TABLES, notices_of
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Label, Message, Problem, error, warning
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import with_settings
from desktopapp.spreadsheets.saved import version_1
from desktopapp.spreadsheets.saved.about import (
    FORMAT_VERSION,
    OUTLOOK_PROOF,
    PROOF,
    SCHEDULE_PERIOD,
    SCHEDULE_START,
    VERSION,
    About,
    find_about,
    read_proof,
)
from desktopapp.spreadsheets.saved.exact_values import (
    Sheets,
    as_moment,
    as_whole_number,
    is_label,
    reference,
    sheet_called,
)
from desktopapp.spreadsheets.saved.plan_sheets import table_called
from desktopapp.spreadsheets.saved.revision_sheets import (
    EARLIER_ORDERS,
    ISSUED_NOTICES,
    ISSUED_ORDERS,
    ISSUED_TANKS,
    REVISIONS,
    read_carried,
    read_revisions,
)
from desktopapp.spreadsheets.saved.schedule_sheets import LOCKS, SCHEDULE, SCHEDULE_AHEAD, SheetReader

__all__ = ["FORMAT_VERSION", "Sheets", "format_version", "own_sheet_names", "restore", "saved_revisions"]


def format_version(sheets: Sheets) -> int | None:
    """None if the workbook is not ours. `restore` reports a version that cannot be read."""
    about = find_about(sheets)
    return None if about is None else about.version or FORMAT_VERSION


def own_sheet_names(sheets: Sheets) -> set[str]:
    """The sheets of ours that hold none of the plan's tables."""
    about = find_about(sheets)
    if about is None:
        return set()
    reports = {name for name in about.written if table_called(name) is None}
    known = {about.name, *reports, sheet_called(sheets, SCHEDULE), sheet_called(sheets, LOCKS)}
    return {name for name in sheets if name in known}


def restore(plan: Plan, sheets: Sheets) -> tuple[Scenario, list[Problem]]:
    """The plan with all else that the sheets hold, and what is wrong with that."""
    about = find_about(sheets)
    if about is None:
        return Scenario(plan), []
    if about.version is None or about.version > FORMAT_VERSION:
        return Scenario(plan), [error(_unusable_version(about.version), cell=about.cell(VERSION))]
    made_for = _plan_scheduled(about, plan)
    scenario, problems = _read(made_for, about, sheets)
    if made_for is not plan:
        moved = scenario.with_plan(plan)
        if scenario.revisions and not moved.revisions:
            message = Message(
                "The plan started on {before:year} and now starts on {now:year}, so it is another week's. "
                "The saved schedule and revisions are left out, and this file keeps them. "
                "Save under another name.",
                before=made_for.settings.start,
                now=plan.settings.start,
            )
        else:
            message = _moved(made_for.settings.start, plan.settings.start)
        if scenario.schedule or scenario.locks or scenario.revisions != moved.revisions:
            problems.append(warning(message, cell=about.cell(SCHEDULE_START)))
        return moved, problems
    if about.version == 1:
        scenario, news = version_1.upgraded(scenario)
        problems += [warning(news, cell=about.cell(PROOF[1]))] if news else []
    return scenario, problems


def saved_revisions(sheets: Sheets) -> tuple[Revision, ...]:
    """Those that a workbook holds, whatever has become of its plan."""
    about = find_about(sheets)
    return _read_revisions(partial(_reader, Plan(), about, sheets, [])) if about else ()


def _moved(before: datetime | None, now: datetime | None) -> Message:
    if before and now and now < before:
        return Message("The plan starts earlier than it did, so the saved schedule and locks are left out.")
    if before and now and now > before:
        return Message("The plan starts later than it did, so the saved schedule and locks are left out.")
    return Message("The plan's start or period has changed, so the saved schedule and locks are left out.")


def _read(plan: Plan, about: About, sheets: Sheets) -> tuple[Scenario, list[Problem]]:
    problems: list[Problem] = []
    reader = partial(_reader, plan, about, sheets, problems)
    schedule, locks, ahead = map(reader, (SCHEDULE, LOCKS, SCHEDULE_AHEAD))
    if ahead and not ahead.edited:
        ahead.problems = []  # it is only a first guess, and may name what the plan no longer has
    scenario = Scenario(
        plan,
        schedule.schedule() if schedule else None,
        locks.locks() if locks else frozenset(),
        read_proof(about, PROOF, problems),
        ahead.schedule() if ahead else None,
        read_proof(about, OUTLOOK_PROOF, problems),
        _with_notices(_read_revisions(reader), plan, about, sheets, problems),
        read_carried(reader(EARLIER_ORDERS)),
    )
    return scenario, problems


def _reader(
    plan: Plan, about: About, sheets: Sheets, problems: list[Problem], label: Label
) -> SheetReader | None:
    listed = next((name for name in about.written if is_label(name, label)), None)
    # Locks may be added by hand. But a sheet called Revisions that we did not write is the user's own.
    name = sheet_called(sheets, label) if listed or label in (SCHEDULE, LOCKS) else None
    if name:
        return SheetReader(name, sheets[name], plan, not about.untouched(sheets, name), problems)
    if listed:
        problems.append(warning(Message("The sheet {sheet} has been deleted or renamed.", sheet=listed)))
    return None


def _read_revisions(reader: Callable[[Label], SheetReader | None]) -> tuple[Revision, ...]:
    records = [reader(label) for label in (REVISIONS, ISSUED_ORDERS, ISSUED_NOTICES, ISSUED_TANKS)]
    for sheet in records:
        if sheet and sheet.edited:
            message = Message(
                "The sheet {sheet} has been edited, so it may no longer be what the control rooms were "
                "given.",
                sheet=sheet.name,
            )
            sheet.problems.append(warning(message, cell=reference(sheet.name, 0, 0)))
    return read_revisions(*records)


def _with_notices(
    revisions: tuple[Revision, ...], plan: Plan, about: About, sheets: Sheets, problems: list[Problem]
) -> tuple[Revision, ...]:
    """Format 2 kept no notices, so the plan's own movements and outages stand for the last issue's."""
    if not revisions or revisions[-1].notices is not None:
        return revisions
    for name in about.written:
        table = table_called(name)
        if table and table.key in NOTICE_TABLES and not about.untouched(sheets, name):
            message = Message(
                "The sheet {sheet} has been edited, and revision {number} is too old to have kept a copy of "
                "it. Those edits cannot be marked on the orders.",
                sheet=name,
                number=revisions[-1].number,
            )
            problems.append(warning(message, cell=reference(name, 0, 0)))
    return (*revisions[:-1], replace(revisions[-1], notices=notices_of(plan)))


def _unusable_version(version: int | None) -> Message:
    if version is None:
        return Message(
            "The format version has been changed. Set it back to {version}.", version=FORMAT_VERSION
        )
    return Message(
        "This workbook is in format {version}, from a newer Bombeio. This one reads up to format {known}. "
        "Install the newer Bombeio to open it.",
        version=version,
        known=FORMAT_VERSION,
    )


def _plan_scheduled(about: About, plan: Plan) -> Plan:
    """The plan itself or, if its start or period has been changed in Excel, the plan with the former ones."""
    start, hours = as_moment(about.value(SCHEDULE_START)), as_whole_number(about.value(SCHEDULE_PERIOD))
    settings = plan.settings
    if start is not None and settings.start is not None and start != as_moment(settings.start):
        plan = with_settings(plan, start=start)
    if hours is not None and hours != settings.period_hours and "period_hours" not in dict(settings.unread):
        plan = with_settings(plan, period_hours=hours)
    return plan
