"""A model as tracks, balances and couplings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from desktopapp.domain.model import Blend, Model, Unit
from desktopapp.domain.model.restrictions import Coupling
from desktopapp.optimiser import clock
from desktopapp.optimiser.exact.network.balances import Balance, Limits
from desktopapp.optimiser.exact.network.conditions import Ties
from desktopapp.optimiser.exact.network.track import Track, can_reverse
from desktopapp.optimiser.tuning.run import BALANCE_WORK


class Network:
    """Each unit's first track has the unit's own index, and each tank's first balance has the tank's."""

    def __init__(self, model: Model, like: "Network | None" = None, legs: Sequence[int] = ()) -> None:
        """`like` has the same tanks. `legs` is by unit: how many are told apart before a pipe's pool."""
        self.model = model
        self.legs: list[int] = list(legs) or (like.legs if like else [1] * len(model.units))
        self.tracks = [Track(model, unit) for unit in range(len(model.units))]
        self.one_way = [  # the pipes that have parts, floors and envelopes
            track.unit for track in self.tracks if not (track.reversible or isinstance(track.route, Blend))
        ]
        self.couplings: dict[Ties, list[Coupling]] = defaultdict(list)
        for coupling in model.couplings:
            self.couplings[ties_of(coupling)].append(coupling)
        for index, (unit, count) in enumerate(zip(model.units, self.legs, strict=True)):
            if can_reverse(unit):
                self.tracks += [Track(model, index, leg, pooled=leg >= count) for leg in range(1, count + 2)]
                for coupling in _obligations(unit):
                    self.couplings[ties_of(coupling)].append(coupling)
        self.unit_of = {route.name: index for index, unit in enumerate(model.units) for route in unit.routes}
        self.tracks_of: dict[int, list[int]] = defaultdict(list)  # by unit, in order
        self.legs_of: dict[str, list[int]] = defaultdict(list)  # by route, without the pool
        for index, track in enumerate(self.tracks):
            self.tracks_of[track.unit].append(index)
            if not track.pooled:
                self.legs_of[track.route.name].append(index)
        limits = [balance.limits for balance in like.balances] if like else _limits(model)
        self.balances: list[Balance] = [Balance(each, self.tracks) for each in limits]
        self.stocks = self.balances[: len(model.tanks)]
        clock.charge(BALANCE_WORK * len(self.balances) * model.periods)


def _limits(model: Model) -> list[Limits]:
    waiting = [Limits(model, tank, ready=True) for tank in model.tanks if tank.settling or any(tank.held)]
    return [Limits(model, tank, ready=False) for tank in model.tanks] + waiting


def ties_of(coupling: Coupling) -> Ties:
    return Ties(tuple(sorted({route for route, _, _ in coupling.terms})))


def _obligations(pipe: Unit) -> Iterator[Coupling]:
    """A reversible pipe's duties and locked lots, which any of several legs may meet."""
    assert not isinstance(pipe, Blend)
    for duty in pipe.routes[0].duties:
        if not duty.while_mixed:
            periods = range(min(duty.periods.start, duty.last), duty.last + 1)
            terms = tuple((route.name, k, -1.0) for route in pipe.routes for k in periods)
            yield Coupling(terms, -1, source=duty.source)
    for route in pipe.routes:
        for period in route.forced:
            yield Coupling(((route.name, period, -1.0),), -1, source=route.choices[period][0].source)
