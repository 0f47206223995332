"""Each product over the whole network, whatever the lines do."""

from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from desktopapp.domain.model import Curve, Model, TankKey
from desktopapp.domain.outlook.blending import blended
from desktopapp.domain.outlook.suppositions import Basis, DatedFlow, suppositions
from desktopapp.domain.plan import Plan

_LEAST_SURPLUS = 0.5  # m³/day; less is a matter of rounding
_FARTHEST_DAYS = 36_500
_FOR_EVER = datetime(2400, 1, 1)


@dataclass(frozen=True)
class ProductBalance:
    """Volumes are m³ over all the model's days."""

    product: str
    made: float
    taken: float  # with `supposed_taken`
    supposed_made: float  # for the ships not yet named
    supposed_taken: float
    stock: Curve  # in all its tanks, as if the lines held no more or less of it than at the start
    minimum: float
    capacity: float
    surplus: float  # m³/day in the long run; negative for a deficit, and 0 if it balances
    limit_reached: datetime | None  # when its tanks would fill, or empty; it may be after the outlook
    fills: bool  # or else it empties
    tank: TankKey  # the one that adds most to that
    blended: float = 0.0  # what blends are supposed to add to it, or take from it if negative


def balances(plan: Plan, ahead: Model) -> tuple[ProductBalance, ...]:
    ships = [flow for flow in suppositions(plan) if flow.basis is Basis.BALANCE]
    # If ships are named up to the last day, the trend comes from what would be supposed after that.
    lasting = [flow for flow in suppositions(plan, until=_FOR_EVER) if flow.end == _FOR_EVER]
    own = (flow for flow in lasting if flow.basis is not Basis.BALANCE)
    blending = blended(plan, ((flow.tank.product, flow.kind.sign * flow.rate) for flow in own))
    found = []
    for product in ahead.products:
        tanks = [tank for tank in ahead.tanks if tank.key.product == product]
        if not tanks:
            continue
        volumes = [flow.volume(0, ahead.periods) for tank in tanks for flow in tank.flows]
        supposed = [flow.kind.sign * flow.volume for flow in ships if flow.tank.product == product]
        flows = [(flow.start, flow.end, flow.rate) for tank in tanks for flow in tank.flows]
        flows.append((0, ahead.periods, blending[product] * ahead.period_hours / 24))
        stock = Curve.summing(flows, ahead.periods, sum(tank.initial for tank in tanks))
        low, high = sum(tank.minimum for tank in tanks), sum(tank.capacity for tank in tanks)
        trends = {tank.key: _trend(lasting, tank.key) for tank in tanks}
        surplus = sum(trends.values()) + blending[product]
        surplus = surplus if abs(surplus) >= _LEAST_SURPLUS else 0.0
        reached, fills = _limit_reached(ahead, stock, low, high, surplus)
        worst = (max if fills else min)(trends, key=trends.__getitem__)
        found.append(
            ProductBalance(
                product,
                *_both_ways(volumes),
                *_both_ways(supposed),
                stock,
                low,
                high,
                surplus,
                reached,
                fills,
                worst,
                flows[-1][2] * ahead.periods,
            )
        )
    return tuple(found)


def _both_ways(volumes: list[float]) -> tuple[float, float]:
    return sum(volume for volume in volumes if volume > 0), sum(-volume for volume in volumes if volume < 0)


def _trend(lasting: list[DatedFlow], tank: TankKey) -> float:
    return sum(flow.kind.sign * flow.rate for flow in lasting if flow.tank == tank)


def _limit_reached(
    model: Model, stock: Curve, low: float, high: float, surplus: float
) -> tuple[datetime | None, bool]:
    far = _FARTHEST_DAYS * 24 / model.period_hours
    corners = [
        *zip(stock.times, stock.values, strict=True),
        (model.periods + far, stock.values[-1] + surplus * _FARTHEST_DAYS),
    ]
    for (start, before), (end, after) in pairwise(corners):
        if not low <= after <= high and after != before:
            limit = high if after > high else low
            return model.minute(
                start + (end - start) * max(0.0, (limit - before) / (after - before))
            ), after > high
    return None, surplus > 0
