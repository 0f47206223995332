"""How much the blends must make in the long run. It changes what each product has over, or lacks."""

from collections import defaultdict
from collections.abc import Iterable

from desktopapp.domain.plan import FlowKind, Plan


def blended(plan: Plan, rates: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The m³/day that blends add to each product, or take from it, given its steady gains and losses.

    A blend makes up for a lack of its product that no ship supplies. A downgrade also gets rid of a surplus
    that no ship takes. The optimiser is not bound by this: it only sizes the ships that are supposed.
    """
    over: dict[str, float] = defaultdict(float)
    for product, rate in rates:
        over[product] += rate
    shipped, change = {(move.product, move.kind) for move in plan.movements}, defaultdict[str, float](float)
    for recipe in (list(rows.values()) for rows in plan.recipes().values()):
        first = recipe[0]
        needed = 0.0 if (first.product, FlowKind.PRODUCTION) in shipped else -over[first.product]
        if len(recipe) == 1 and (first.ingredient, FlowKind.DEMAND) not in shipped:
            needed = max(needed, over[first.ingredient])
        made = min(max(0.0, needed), 24 * (first.flow or 0))
        used = ((row.ingredient, -made * (row.share or 0) / 100) for row in recipe)
        for product, rate in ((first.product, made), *used):
            over[product] += rate
            change[product] += rate
    return change
