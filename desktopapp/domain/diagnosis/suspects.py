"""All that could lie behind a tank's violation, each with the figures by which it is ranked."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from desktopapp.domain.assessment import Assessment, remembered
from desktopapp.domain.diagnosis.cause import Cause, flow_cause, lock_cause, restriction_causes
from desktopapp.domain.diagnosis.harmful_edits import harmful_edits
from desktopapp.domain.model import Blend, Line, Route, TankKey
from desktopapp.domain.model.restrictions import (
    Carried,
    Choice,
    Held,
    Limit,
    LotSize,
    Pause,
    ProductLot,
    Restriction,
    Settling,
    Side,
    Source,
)
from desktopapp.domain.orders.revision import Order
from desktopapp.domain.plan import Actual, Plan
from desktopapp.domain.problems import Message, Place
from desktopapp.domain.replay import Breach, Replay, TankReplay, Violation
from desktopapp.domain.rules.locks import active_locks

_FARTHEST = 6  # lines between a tank and a cause
# The rarity of each kind of suspect: what is out of the ordinary explains more than weekly routine.
_STOPPAGE, _MOVEMENT, _LATE_MOVEMENT, _LINE_RULE, _STEADY_RATE = 4.0, 3.0, 2.5, 1.5, 1.0
_AT_ANOTHER_SITE = 0.5
_EDIT, _POSSIBLE_EDIT, _NOT_AS_ORDERED = 10.0, 2.0, 3.5
_SINCE_ISSUE = 2.0  # times as much, for a movement that has changed since the orders were issued
_WEIGHED_ELSEWHERE = (Choice, LotSize, Pause, ProductLot, Carried)


# A cause, its rarity, and the m³ of the violation that it could account for.
Suspect = tuple[Cause, float, float]


def suspects(assessment: Assessment, played: Replay, violation: Violation, key: TankKey) -> Iterator[Suspect]:
    plan, model, until = assessment.scenario.plan, played.model, violation.worst_time
    side = Side.HIGH if violation.kind == Breach.OVERFLOW else Side.LOW
    helpers = _lines_that_help(assessment, key, side)
    sites = {key.site, *(site for line, _ in helpers for site in (line.origin, line.destination))}
    sites |= {
        site
        for each in sites
        for line, _ in _lines_that_help(assessment, TankKey(each, key.product), Side(-side))
        for site in (line.origin, line.destination)
    }
    for tank in (tank for tank in model.tanks if tank.key.product == key.product and tank.key.site in sites):
        near = 1.0 if tank.key == key else _AT_ANOTHER_SITE
        for flow in tank.flows:
            if flow.place and side * flow.rate < 0:
                rarity = _STEADY_RATE
                if flow.place.table == "movements":
                    rarity = _MOVEMENT * _novelty(assessment, flow.place)
                # At another site, later flows count too: oil kept there for a ship cannot come here.
                yield (
                    flow_cause(plan, flow.place),
                    rarity * near,
                    abs(flow.volume(model.now, until if tank.key == key else model.periods)),
                )
            elif flow.place and flow.place.table == "movements" and flow.start > model.now:
                late = flow_cause(plan, replace(flow.place, column="start"))
                yield (
                    late,
                    _LATE_MOVEMENT * near * _novelty(assessment, flow.place),
                    abs(flow.volume(until, model.periods)),
                )
        yield from _of_waiting(plan, played.tanks[tank.key], violation, near)
        for limit in (each for each in tank.limits if each.side is side):
            if tank.key != key or violation.worst in limit.periods:
                tighter = side * (limit.level - (tank.minimum if side is Side.LOW else tank.capacity))
                rarity = _STOPPAGE if _passed(limit, violation) else _LINE_RULE * near
                yield from ((cause, rarity, tighter) for cause in restriction_causes(plan, limit))
    yield from _of_measurement(plan, played, key, side)
    yield from _of_actuals(assessment, key, side)
    for edit in harmful_edits(assessment):
        cause = Cause(edit.message, None, pumping=(edit.route, edit.period))
        yield cause, _EDIT if edit.certain else _POSSIBLE_EDIT, edit.share_of(violation) * violation.amount
    blends = [(blend, 0) for blend in model.blends if blend.origin in sites and _helps(blend, key, side)]
    for route, steps in (*helpers, *blends):
        near = _AT_ANOTHER_SITE ** (steps / 4)
        yield from _of_stoppages(assessment, route, played, until, near)
        yield from _of_limits_on_pace(plan, route, played, violation, near)
    for line in model.lines:
        if key.site in (line.origin, line.destination) and key.product in line.products:
            yield from _of_line_rules(assessment, line, violation)
        elif key.product in line.stored and (line.destination if side is Side.LOW else line.origin) in sites:
            barring = (each for each in line.restricted_by(Carried) if key.product not in each.products)
            yield from (
                (cause, _MOVEMENT, violation.amount) for n in barring for cause in restriction_causes(plan, n)
            )


def _helps(blend: Blend, key: TankKey, side: Side) -> bool:
    return blend.product == key.product if side is Side.LOW else key.product in dict(blend.shares)


def _of_waiting(plan: Plan, played: TankReplay, violation: Violation, near: float) -> Iterator[Suspect]:
    """Stock that may not leave yet is missed downstream, and takes up room where it is."""
    rarity = _STOPPAGE if violation.kind == Breach.UNSETTLED and near == 1 else _MOVEMENT * near
    for each in played.tank.restrictions:
        if isinstance(each, Settling | Held):
            # Settling can be the cause with nothing settling: no receipt would have been ready in time.
            volume = (
                each.volume if isinstance(each, Held) else max(violation.amount / 2, *played.settling.values)
            )
            yield from ((cause, rarity, volume) for cause in restriction_causes(plan, each))


def _of_limits_on_pace(
    plan: Plan, route: Route, played: Replay, violation: Violation, near: float
) -> Iterator[Suspect]:
    """Shared equipment, pauses and slow products matter most to a line that had no idle period to spare."""
    periods = range(played.model.now, min(route.periods, int(violation.worst_time) + 1))
    idle = {k for k in periods if route.may_pump(k) and not played.routes[route.name].ran[k]}
    lost: dict[Source, tuple[Restriction, float]] = {}
    for coupling in played.model.couplings:
        own = [k for name, k, _ in coupling.terms if name == route.name and k in periods]
        if own and sum(weight for n, k, weight in coupling.terms if played.routes[n].ran[k]) >= coupling.most:
            idle.difference_update(own)
            lost[coupling.source] = coupling, lost.get(coupling.source, (0, 0))[1] + route.lot
    for each in route.restrictions:
        if isinstance(each, Pause):
            lost[each.source] = each, sum(route.rates[k] - route.lots[k] for k in periods)
        elif isinstance(each, ProductLot) and violation.tank and each.product == violation.tank.product:
            lost[each.source] = each, (route.lot - each.volume) * len(periods)
    rarity = (_STEADY_RATE if idle else _STOPPAGE) * near
    yield from (
        (cause, rarity, volume) for each, volume in lost.values() for cause in restriction_causes(plan, each)
    )


def _novelty(assessment: Assessment, place: Place) -> float:
    movement = assessment.scenario.plan.movements[place.row or 0]
    changed = (change.new for change in assessment.notice_changes if change.new)
    same = any(
        (n.where, n.product, n.start, n.end)
        == (movement.site, movement.product, movement.start, movement.end)
        for n in changed
    )
    return _SINCE_ISSUE if same else 1.0


def _of_actuals(assessment: Assessment, key: TankKey, side: Side) -> Iterator[Suspect]:
    """What was pumped short of the last issue's orders, or beyond them, since that issue."""
    scenario, model = assessment.scenario, assessment.model
    plan, until = scenario.plan, scenario.plan.settings.replan_from
    if not (model and until and plan.actuals and scenario.revisions):
        return
    since = scenario.revisions[-1].actuals_until or model.start

    def total(rows: Iterable[Order | Actual], name: str) -> float:
        spans = [(r.start, r.end, r.volume) for r in rows if (r.pipeline, r.product) == (name, key.product)]
        return sum(
            volume * max(0.0, (min(end, until) - max(start, since)) / (end - start))
            for start, end, volume in spans
            if start and end and volume
        )

    for line in (n for n in model.lines if key.site in (n.origin, n.destination)):
        ordered, pumped = total(scenario.revisions[-1].orders, line.name), total(plan.actuals, line.name)
        missing = (ordered - pumped) * (1 if line.destination == key.site else -1)
        rows = [index for index, row in enumerate(plan.actuals) if row.pipeline == line.name]
        message = Message(
            "{pipeline} pumped {pumped:.0f} m³ of {product} up to {moment}, "
            "where {ordered:.0f} m³ was ordered.",
            pipeline=line.name,
            product=key.product,
            pumped=pumped,
            ordered=ordered,
            moment=until,
        )
        if abs(missing) >= 1:
            place = Place("actuals", rows[-1], "volume") if rows else Place("actuals")
            yield Cause(message, place), _NOT_AS_ORDERED, side * missing


def _passed(limit: Limit, violation: Violation) -> bool:
    return violation.restriction is not None and limit == violation.restriction


@remembered
def _lines_that_help(assessment: Assessment, key: TankKey, side: Side) -> list[tuple[Line, int]]:
    """Those that can bring the product to the tank, or take it away, with how many lines lie in between."""
    model = assessment.model
    assert model
    found: dict[str, tuple[Line, int]] = {}
    reached, steps = {key.site}, 0
    while reached and steps <= _FARTHEST:
        lines = [
            n
            for n in model.lines
            if (n.destination if side is Side.LOW else n.origin) in reached
            and n.name not in found
            and key.product in n.products
        ]
        found |= {line.name: (line, steps) for line in lines}
        reached, steps = {n.origin if side is Side.LOW else n.destination for n in lines}, steps + 1
    return list(found.values())


def _of_stoppages(
    assessment: Assessment, line: Route, played: Replay, until: float, near: float
) -> Iterator[Suspect]:
    """What a line could not pump counts only as far as it had no idle periods left to make up for it."""
    periods, pumped = (
        range(played.model.now, min(line.periods, int(until) + 1)),
        played.routes[line.name].pumped,
    )
    locked = {k for name, k, _ in active_locks(played.model, assessment.scenario.locks) if name == line.name}

    def net_loss(lost: dict[int, float]) -> float:
        later = (k for k in periods if k > max(lost, default=line.periods))
        return sum(lost.values()) - sum(
            line.lots[k] for k in later if not (pumped[k] or k in line.closed or k in locked)
        )

    for each in line.restrictions:
        if isinstance(each, Choice | LotSize):
            left = each.volume if isinstance(each, LotSize) else 0.0
            loss = net_loss({k: line.lot - left for k in periods if k in each.periods})
            for cause in restriction_causes(assessment.scenario.plan, each):
                yield (
                    (cause, _STOPPAGE * near, loss)
                    if loss > 0
                    else (cause, _STEADY_RATE * near, line.lot * (each.periods.start < until))
                )
    if locked:
        yield lock_cause(line.name), _STOPPAGE * near, net_loss({k: line.lot for k in periods if k in locked})


def _of_line_rules(assessment: Assessment, line: Line, violation: Violation) -> Iterator[Suspect]:
    assert assessment.model and violation.tank
    rules = {each.source: each for each in line.restrictions if not isinstance(each, _WEIGHED_ELSEWHERE)}
    for each in rules.values():
        yield from (
            (cause, _LINE_RULE, violation.amount)
            for cause in restriction_causes(assessment.scenario.plan, each)
        )
    harms = (line.origin == violation.tank.site) == (violation.kind != Breach.OVERFLOW)
    if not harms:
        return
    for name, period, product in active_locks(assessment.model, assessment.scenario.locks):
        if name == line.name and product and period <= violation.worst:
            yield lock_cause(name), _STOPPAGE, line.lots[period]


def _of_measurement(plan: Plan, played: Replay, key: TankKey, side: Side) -> Iterator[Suspect]:
    curve = played.tanks[key]
    rows = [(row.moment, index) for index, row in enumerate(plan.measured) if (row.site, row.product) == key]
    for time, level in curve.tank.measured[-1:]:
        calculated = curve.curve.before(time)
        message = Message(
            "{site} {product} was measured at {level:.0f} m³, where {calculated:.0f} m³ was calculated.",
            **key._asdict(),
            level=level,
            calculated=calculated,
        )
        yield (
            Cause(message, Place("measured", max(rows)[1], "volume")),
            _MOVEMENT,
            side * (calculated - level),
        )
