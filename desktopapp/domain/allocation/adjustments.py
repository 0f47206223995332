"""Levels that change at once: a tank is gauged, or is emptied into the others as it leaves service."""

from collections.abc import Iterator, Sequence

from desktopapp.domain.allocation.farm import DREGS, Adjustment, Farm
from desktopapp.domain.allocation.stages import Stage


def adjusted(
    farm: Farm, stage: Stage, before: Sequence[float], in_use: Sequence[int]
) -> tuple[tuple[float, ...], list[Adjustment]]:
    """The levels once the stage has begun."""
    levels, adjustments, names = list(before), [], [tank.name for tank in farm.tanks]

    def add(tank: int, volume: float, source: str = "") -> None:
        levels[tank] += volume
        adjustments.append(Adjustment(stage.start, names[tank], volume, source))

    for gauging in stage.gaugings:
        read = {names.index(name): level for name, level in gauging.levels}
        for tank, level in read.items():
            add(tank, level - levels[tank])
        # A difference in the total most likely arose in a tank that was in use.
        unread = sorted((n for n in stage.open if n not in read), key=lambda n: n not in in_use)
        takers = unread or stage.open or range(len(names))
        for tank, volume in shared(farm, levels, takers, gauging.total - sum(levels)):
            add(tank, volume)
    for closing in stage.closing:
        left = levels[closing] - farm.tanks[closing].minimum
        if left > 2 * DREGS and stage.open:
            roomiest = sorted(stage.open, key=lambda n: levels[n] - farm.tanks[n].capacity)
            for tank, volume in shared(farm, levels, roomiest, left):
                add(tank, volume, names[closing])
            levels[closing] -= left
    return tuple(levels), adjustments


def shared(
    farm: Farm, levels: Sequence[float], takers: Sequence[int], volume: float
) -> Iterator[tuple[int, float]]:
    """Each in turn takes, or gives, what its limits allow. The last is left with the rest."""
    for index in takers:
        tank, level = farm.tanks[index], levels[index]
        part = min(max(volume, min(0.0, tank.minimum - level)), max(0.0, tank.capacity - level))
        if index == takers[-1]:
            part = volume
        if abs(part) > 1e-6:
            yield index, part
        volume -= part
