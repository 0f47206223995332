"""The answer to "When is best?" in the scheduler's words, for the window and the command line."""

from desktopapp.domain.questions.slots import Slot, Survey, Verdict
from desktopapp.presentation.costs import cost_text
from desktopapp.presentation.language import number, tr, tr_count
from desktopapp.presentation.verdicts import tank_names


def signed(amount: float) -> str:
    return f"{'+' if amount > 0 else '−'}{number(abs(amount), 0)}" if round(amount) else "0"


def slot_span(slot: Slot) -> str:
    return tr("{start} to {end}", start=slot.start, end=slot.end)


def slot_sentence(survey: Survey, slot: Slot) -> str:
    """What this start would mean, and whether that is proven."""
    if slot.verdict is Verdict.IMPOSSIBLE:
        return tr("Cannot work, which is proven. In the closest schedule: {reason}", reason=slot.reason)
    if slot.verdict is Verdict.NOT_FOUND:
        return tr("No schedule was found, though one may exist. In the closest: {reason}", reason=slot.reason)
    extra = round(survey.extra_cost(slot))
    amount = cost_text(slot.scenario.plan, abs(extra))
    costs = (
        tr("Costs {amount} more.", amount=amount) if extra > 0 else tr("Costs {amount} less.", amount=amount)
    )
    parts = [
        costs if extra else tr("No extra cost."),
        tr_count("{count} order changes.", "{count} orders change.", len(slot.changes))
        if slot.changes
        else tr("No order changes."),
    ]
    if slot.dangers:
        parts.append(tr("Puts in danger: {tanks}.", tanks=tank_names(slot.dangers)))
    if not slot.proven:
        parts.append(tr("Found, but not proven the best for this start."))
    elif not survey.by_repair:
        parts.append(tr("Proven the best for this start."))
    return " ".join(parts)


def survey_verdict(survey: Survey) -> str:
    """For a survey that has ended."""
    best, counts = survey.best, {"tried": len(survey.slots), "count": len(survey.placing.starts)}
    if best is None and survey.is_proven:
        return tr("No start in this range can work, which is proven. Try a wider range.")
    if best is None:
        return tr("No start that works was found. {tried} of {count} were tried.", **counts)
    if survey.is_proven and not survey.by_repair:
        return tr("Best: {span}. That is proven.", span=slot_span(best))
    if survey.is_complete:
        return tr("Best found: {span}.", span=slot_span(best))
    return tr("Best found: {span}. {tried} of {count} starts were tried.", span=slot_span(best), **counts)


def survey_method(survey: Survey) -> str:
    if survey.by_repair:
        return tr(
            "Each start gets the least repair of the orders. The best is the safest, then the one that "
            "changes least, then the cheapest over {days} days.",
            days=survey.days,
        )
    return tr(
        "Each start gets its cheapest schedule. The best is the cheapest, then the one that changes least."
    )
