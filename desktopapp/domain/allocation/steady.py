"""A farm's allocation: the one that was issued for as long as that will do, and otherwise a search."""

from collections.abc import Iterable
from functools import lru_cache

from desktopapp.domain.allocation.adjustments import adjusted
from desktopapp.domain.allocation.allocated import Allocated
from desktopapp.domain.allocation.beam import search
from desktopapp.domain.allocation.farm import (
    ROUNDING,
    Adjustment,
    Farm,
    LineUp,
    StreamFlow,
    joined,
    joined_flows,
)
from desktopapp.domain.allocation.stages import NO_TANK, stages


@lru_cache(maxsize=1024)  # an edit leaves most stocks as they were
def allocated(farm: Farm) -> Allocated:
    kept = _as_issued(farm)
    # While the flows are as issued, so are their tanks, even if a search could do slightly better.
    stands = kept is not None and _same_times(farm.flows, farm.issued)
    if kept and not any(kept.faults) and (stands or not kept.unready):
        return kept
    found = Allocated(farm, *search(farm))
    return kept if kept and stands and kept.faults <= found.faults else found


def _as_issued(farm: Farm) -> Allocated | None:
    """None if some flow had no tank in the last revision, or that tank is now closed."""
    if not farm.issued:
        return None
    levels, in_use = [tank.initial for tank in farm.tanks], list[int]()
    flows: list[StreamFlow] = []
    adjustments: list[Adjustment] = []
    for stage in stages(farm):
        after, made = adjusted(farm, stage, levels, in_use)
        levels, in_use = list(after), [each.issued for each in stage.running]
        adjustments += made
        for each in stage.running:
            if each.issued == NO_TANK or each.issued not in stage.open:
                return None
            levels[each.issued] += each.rate * (stage.end - stage.start)
            flows.append(
                StreamFlow(each.stream, stage.start, stage.end, each.rate, farm.tanks[each.issued].name)
            )
    return Allocated(farm, joined_flows(flows), tuple(adjustments))


def _same_times(flows: Iterable[StreamFlow], issued: Iterable[LineUp]) -> bool:
    new, old = (
        sorted(joined(LineUp(n.stream, n.start, n.end, "") for n in each)) for each in (flows, issued)
    )
    return len(new) == len(old) and all(map(_same, new, old))


def _same(a: LineUp, b: LineUp) -> bool:
    apart = max(abs(a.start - b.start), abs(a.end - b.end))
    return (a.stream, a.tank) == (b.stream, b.tank) and apart < ROUNDING
