"""A schedule's cost in the plan's own unit, what it is made of, and what the figures leave out."""

from collections.abc import Iterator

from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import DEFAULT_SURCHARGE, energy_by_line, peak_saving
from desktopapp.domain.rules.site_tariffs import uses_default_surcharge
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.sentences import reais


def cost_text(plan: Plan, amount: float) -> str:
    return reais(amount) if in_reais(plan) else tr("{amount:.0f} points", amount=amount)


def cost_parts(plan: Plan, played: Replay) -> dict[str, float]:
    """By title. They add up to the cost, and leave out what the plan cannot have."""
    split, model = played.split, played.model
    parts = {
        tr("Energy at the off-peak price") if in_reais(plan) else tr("Pumping"): split.pumping,
        tr("Extra at peak"): split.peak,
        tr("Interfaces"): split.interfaces,
    }
    if any(pipe.reversible for pipe in model.pipes):
        parts[tr("Reversals")] = split.reversals
    if any(line.start_cost for line in model.lines):
        parts[tr("Pump starts")] = split.starts
    if model.blends:
        parts[tr("Blends")] = split.blends
    return parts


def split_sentence(plan: Plan, played: Replay) -> str:
    parts = (f"{title} {cost_text(plan, amount)}" for title, amount in cost_parts(plan, played).items())
    return tr("Cost {cost}: {parts}.", cost=cost_text(plan, played.cost), parts="; ".join(parts))


def main_costs_sentence(played: Replay) -> str:
    """The split in reais, where there is only one line for it."""
    energy, interfaces = played.split.pumping + played.split.peak, played.split.interfaces
    parts = [
        tr("Energy {amount}", amount=reais(energy)),
        tr("interfaces {amount}", amount=reais(interfaces)),
    ]
    if rest := round(played.cost - energy - interfaces):
        parts.append(tr("the rest {amount}", amount=reais(rest)))
    return "; ".join(parts) + "."


def saving_sentence(plan: Plan, played: Replay) -> str:
    """Empty where energy has no price, or there is no peak to avoid."""
    saved = round(peak_saving(plan, played) or 0)
    if saved > 0:
        return tr(
            "Avoiding the peak saves {amount}, against the same hours of pumping spread round the clock.",
            amount=reais(saved),
        )
    if saved < 0:
        return tr(
            "Pumping at peak costs {amount} more than the same hours spread round the clock.",
            amount=reais(-saved),
        )
    return ""


def energy_notes(plan: Plan, played: Replay) -> Iterator[str]:
    """To go wherever energy is given in reais."""
    if uses := energy_by_line(plan, played):
        yield from filter(None, [saving_sentence(plan, played)])
        yield tr("Only the energy consumed is counted, not demand charges.")
        if any(uses_default_surcharge(plan, use.site) for use in uses):
            yield say(DEFAULT_SURCHARGE)
