"""How far one end of a line has got by a checkpoint: the first so much of what it sends or delivers."""

from pulp import lpSum

from desktopapp.optimiser.exact.network.track import DIGITS
from desktopapp.optimiser.solvers.programme import Expression, Programme

ByProduct = dict[str, Expression]


def total(parts: list[ByProduct]) -> Expression:
    return lpSum(size for part in parts for size in part.values())


def room(most: float, ahead: float) -> float:
    return max(0, round(most - ahead, DIGITS))


class Prefix:
    """The first `count` lots of `parts`, where part i is reached only if `reached_at_end[i]`."""

    def __init__(
        self,
        programme: Programme,
        parts: list[ByProduct],
        reached_at_end: list[Expression],
        least_ahead: list[float],
        count: Expression,
        most: float,
        most_after: float,
    ) -> None:
        self._programme, self._parts = programme, parts
        self._limits = [room(most, ahead) for ahead in least_ahead]
        self.amounts = [
            programme.number(limit if part else 0) for part, limit in zip(parts, self._limits, strict=True)
        ]
        self.reached: list[Expression] = [1, *(programme.binary() if part else 0 for part in parts[1:])]
        self._estimates: dict[tuple[str, bool], Expression] = {}
        programme.require(lpSum(self.amounts) == count)
        unfinished = [lpSum(part.values()) - amount for part, amount in zip(parts, self.amounts, strict=True)]
        for index in range(len(parts)):
            programme.require(unfinished[index] >= 0)
        for index in range(1, len(parts)):
            reached, behind = self.reached[index], lpSum(self.amounts[index:])
            programme.require(reached <= reached_at_end[index])
            programme.require(behind <= self._limits[index] * reached)
            programme.require(lpSum(unfinished[:index]) <= most_after * (1 - reached))
            if least_ahead[index]:
                programme.require(behind <= count - least_ahead[index] * reached)

    def lots(self, product: str, from_below: bool) -> Expression:
        """The product's lots so far. It may err only downwards if `from_below`, and else only upwards."""
        if (product, from_below) not in self._estimates:
            shares = []
            for part, amount, limit in zip(self._parts, self.amounts, self._limits, strict=True):
                if product in part and len(part) == 1:
                    shares.append(amount)
                elif product in part:
                    shares.append(share := self._programme.number(limit))
                    if from_below:
                        self._programme.require(share <= amount)
                        self._programme.require(share <= part[product])
                    else:
                        others = lpSum(lots for other, lots in part.items() if other != product)
                        self._programme.require(share >= amount - others)
            self._estimates[product, from_below] = lpSum(shares)
        return self._estimates[product, from_below]

    def precede(self, later: "Prefix") -> None:
        for index in range(1, len(self._parts)):
            self._programme.require(self.reached[index] <= later.reached[index])
        for before, after in zip(self.amounts, later.amounts, strict=True):
            self._programme.require(before <= after)
