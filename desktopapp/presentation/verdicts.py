"""The headline of a schedule: whether it is safe, and how good it is known to be."""

import math
from collections.abc import Iterable

from desktopapp.domain.assessment import Assessment, Status
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.replay import Replay
from desktopapp.presentation.language import tr, tr_count

_MOST_NAMED = 4  # tanks, in a headline
_TELLING_GAP = 0.25  # a wider one says only that the bound had too little time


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
    if status in (Status.OPTIMAL, Status.FEASIBLE) and safety_first(assessment):
        return " ".join(filter(None, (safety(assessment), outlook_claim(assessment))))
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
    percent = _percent(assessment.gap)
    if restricted:
        return tr("Within {percent}% of the best, given what is locked or past.", percent=percent)
    return tr("Within {percent}% of the best.", percent=percent)


def safety_first(assessment: Assessment) -> bool:
    """Whether the headline is about the tanks: with look-ahead or margins, or if one is past a limit."""
    past = any(c.named_tank or c.topic in (Topic.ALREADY_PAST, Topic.RELAPSE) for c in assessment.cautions)
    return past or assessment.looks_beyond_cost


def safety(assessment: Assessment) -> str:
    """Which tanks are in danger, the worst first, for a schedule that keeps every rule of the horizon."""
    when = tr("this week") if assessment.scenario.plan.settings.horizon_days == 7 else tr("in this plan")
    found, outlook = [], assessment.outlook
    if past := _concerned(assessment, Topic.ALREADY_PAST):
        found.append(tr("Past a limit now: {tanks}.", **past))
    if again := _concerned(assessment, Topic.RELAPSE):
        found.append(tr("Past a limit from {day}: {tanks}.", **again))
    if unreal := _concerned(assessment, Topic.REAL_LINES):
        found.append(tr("On the real lines, a limit is passed on {day}: {tanks}.", **unreal))
    if named := [(c.tank.site, c.named_tank) for c in assessment.cautions if c.tank and c.named_tank]:
        found.append(tr("Tanks that need attention: {tanks}.", tanks=tank_names(named)))
    later = _concerned(assessment, Topic.LATER)
    if later and not found:
        found.append(tr("Every tank keeps its limits {when}.", when=when))
    if later:
        found.append(tr("Past a limit later, from {day}: {tanks}.", **later))
    if found:
        return " ".join(found)
    margins = (c for c in assessment.cautions if c.topic in (Topic.MARGIN, Topic.LATER_MARGIN))
    if (thin := next(margins, None)) and thin.tank and thin.moment:
        values = {"when": when, **thin.tank._asdict(), "day": thin.moment.date()}
        if thin.topic is Topic.LATER_MARGIN:
            return tr("No tank is in danger {when}. Watch {site} {product} from {day}.", **values)
        return tr(
            "Every tank keeps its limits {when}, but {site} {product} has little margin on {day}.", **values
        )
    if outlook is None:
        return tr("No tank is in danger {when}.", when=when)
    last_day = outlook.model.moment(outlook.model.periods).date()
    return tr("No tank is in danger {when}, or up to {day}.", when=when, day=last_day)


def tank_names(tanks: Iterable[tuple[str, str]]) -> str:
    """The first few. The warnings name them all."""
    names = [" ".join(tank) for tank in dict.fromkeys(tanks)]
    told = ", ".join(names[:_MOST_NAMED])
    more = len(names) - _MOST_NAMED
    return tr("{tanks} and {count} more", tanks=told, count=more) if more > 0 else told


def _concerned(assessment: Assessment, topic: Topic) -> dict[str, object]:
    """The tanks of that topic's warnings, and the first one's day. Empty if there are none."""
    found = [
        (c.tank, c.others, c.moment) for c in assessment.cautions if c.topic is topic and c.tank and c.moment
    ]
    if not found:
        return {}
    tanks = (*(tank for tank, _, _ in found), *(tank for _, others, _ in found for tank in others))
    return {"tanks": tank_names(tanks), "day": found[0][2].date()}


def outlook_claim(assessment: Assessment) -> str:
    """What is proven of all the days that are looked at. The horizon alone is not meant to be cheapest."""
    gap, outlook = assessment.outlook_gap, assessment.outlook
    if gap is not None and gap > _TELLING_GAP:
        gap = None
    if assessment.ahead is None:
        if gap == 0 or assessment.status is Status.OPTIMAL:
            return tr("No schedule that is as safe is cheaper.")
        return (
            "" if gap is None else tr("Within {percent}% of the best that is as safe.", percent=_percent(gap))
        )
    if outlook is None:
        return tr("Optimise to see the weeks ahead.")
    values = {
        "days": outlook_days(outlook),
        "interfaces": tr_count("{count} interface", "{count} interfaces", outlook.interfaces),
    }
    if gap is None:
        return tr("Over {days} days: {interfaces}.", **values)
    if gap == 0:
        return tr("Over {days} days: {interfaces}, proven best.", **values)
    return tr(
        "Over {days} days: {interfaces}, within {percent}% of the best.", percent=_percent(gap), **values
    )


def outlook_days(outlook: Replay) -> int:
    return outlook.model.periods * outlook.model.period_hours // 24


def summary(assessment: Assessment) -> str:
    """With look-ahead or margins, the scheduler's question comes before the figures."""
    played = assessment.replay
    if played is None:
        return verdict(assessment)
    if not played.violations and safety_first(assessment):
        return " ".join(filter(None, (safety(assessment), figures(played), outlook_claim(assessment))))
    past = _concerned(assessment, Topic.ALREADY_PAST)
    lead = tr("Past a limit now: {tanks}.", **past) if past else ""
    return " ".join(filter(None, (lead, figures(played), verdict(assessment))))


def _percent(gap: float) -> float:
    return max(1, math.ceil(round(gap * 1000, 6))) / 10
