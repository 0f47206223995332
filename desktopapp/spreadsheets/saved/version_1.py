"""Carries the proof of a version 1 workbook over to today's fingerprint.

The sums here are version 1's, step for step: the same figures added in another order may round otherwise.
"""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from desktopapp.domain.model import Model, Storage
from desktopapp.domain.model.restrictions import Margin
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message
from desktopapp.domain.proof import fingerprint
from desktopapp.domain.rules import tariff
from desktopapp.domain.rules.final_limits import FINAL_COVER, FINAL_MAXIMUM, FINAL_MINIMUM, FinalLimits
from desktopapp.domain.rules.forbidden_interfaces import FORBIDDEN, ForbiddenInterfaces
from desktopapp.domain.rules.keep_moving import KEEP_MOVING, KeepMoving
from desktopapp.domain.rules.locks import active_locks
from desktopapp.domain.rules.outages import Outages
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.validation import examine

_RULES = {rule().key for rule in (FinalLimits, ForbiddenInterfaces, KeepMoving, Outages, tariff.Tariff)}


def upgraded(scenario: Scenario) -> tuple[Scenario, Message | None]:
    """With its proof renamed, or else without it. The message tells of a proof that held until today."""
    plan, proof, unproven = scenario.plan, scenario.proof, replace(scenario, proof=None)
    model = examine(plan)[1] if proof else None
    if proof is None or model is None or _has_what_came_later(model):
        return unproven, None
    for locks in (frozenset[Lock](), active_locks(model, scenario.locks)):
        if proof.fingerprint == _fingerprint(plan, model, scenario.schedule or Schedule(), locks):
            surcharged = any(line.surcharge and any(line.peak_share) for line in model.lines)
            if proof.bound is not None and surcharged and model.volume_weight != 1:
                return unproven, Message(
                    "The peak surcharge now takes the volume weight into account, so this schedule's cost "
                    "may have changed. Optimise again to prove it best."
                )
            renamed = replace(proof, fingerprint=fingerprint(model, scenario.schedule, locks))
            return replace(scenario, proof=renamed), None
    return unproven, None


def _has_what_came_later(model: Model) -> bool:
    """Whether newer columns were typed into the old workbook, which its fingerprint would not notice."""
    rules = {each.source.rule for each in model.restrictions() if not isinstance(each, Margin)}
    return model.real or not rules <= _RULES


def _fingerprint(plan: Plan, model: Model, past: Schedule, locks: frozenset[Lock]) -> str:
    surcharge = tariff.PEAK_SURCHARGE.of(plan.settings) / 100
    forbidden = {tuple(sorted((pair.first, pair.second))) for pair in FORBIDDEN.rows_in(plan)}
    facts = (
        _rounded(model.volume_weight, model.interface_weight, surcharge * 100, *_peak_shares(plan, model)),
        (KEEP_MOVING.of(plan.settings), model.now, sorted(map(list, forbidden))),
        sorted(
            (
                *(line.name, line.origin, line.destination, _rounded(line.lot)),
                tuple(product for product, volume in line.fill for _ in range(round(volume / line.lot))),
                *(sorted(line.closed), past.lots(line.name, model.now)),
            )
            for line in model.lines
        ),
        sorted(
            (
                tuple(tank.key),
                _rounded(tank.initial, tank.minimum, tank.capacity, *_ends_and_net(plan, model, tank)),
                [_rounded(*measurement) for measurement in tank.measured],
            )
            for tank in model.tanks
        ),
        sorted((lock.pipeline, lock.period, lock.product or "") for lock in locks),
    )
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:24]


def _rounded(*numbers: float) -> list[int]:
    return [round(number * 10_000) for number in numbers]


def _overlaps(model: Model, begin: datetime, end: datetime) -> Iterator[tuple[int, float]]:
    """Each period that the span touches, and the fraction of the period that it covers."""
    step = timedelta(hours=model.period_hours)
    for period in range(
        max(0, (begin - model.start) // step), min(model.periods, math.ceil(model.time(end)))
    ):
        opens = model.moment(period)
        yield period, (min(end, opens + step) - max(begin, opens)) / step


def _peak_shares(plan: Plan, model: Model) -> list[float]:
    settings, shares = plan.settings, [0.0] * model.periods
    for window in tariff.peak_windows(
        plan, model, tariff.PEAK_START.of(settings), tariff.PEAK_END.of(settings)
    ):
        for period, share in _overlaps(model, *map(model.moment, window)):
            shares[period] += share
    whole = tariff.PEAK_CHARGING.of(settings) is tariff.PeakCharging.WHOLE_PERIOD
    return [float(share > 0) for share in shares] if whole else shares


def _ends_and_net(plan: Plan, model: Model, tank: Storage) -> list[float]:
    """The lowest and highest closing level, and then production less demand by period."""
    rows, hours = list(plan.tanks_by_key()[tank.key].values()), model.period_hours
    net = [sum((row.production or 0) - (row.demand or 0) for row in rows) * hours / 24] * model.periods
    for begin, end, volume in _dated_flows(plan, model, tank):
        for period, share in _overlaps(model, begin, end):
            net[period] += volume / ((end - begin) / timedelta(hours=hours)) * share
    lows = [(row.minimum or 0) if (own := FINAL_MINIMUM.of(row)) is None else own for row in rows]
    highs = [(row.capacity or 0) if (own := FINAL_MAXIMUM.of(row)) is None else own for row in rows]
    low, high = tank.minimum, min(tank.capacity, sum(highs))
    if any(FINAL_MINIMUM.of(row) is not None for row in rows):
        low = max(low, sum(lows))
    cover = sum(net) / (model.periods * hours) * FINAL_COVER.of(plan.settings)
    if cover < 0:
        return [max(low, tank.minimum - cover), high, *net]
    return [low, min(high, tank.capacity - cover), *net]


def _dated_flows(plan: Plan, model: Model, tank: Storage) -> Iterator[tuple[datetime, datetime, float]]:
    for move in plan.movements:
        if (move.site, move.product) == tank.key and move.kind and move.start and move.end and move.volume:
            yield move.start, move.end, move.kind.sign * move.volume
    for row in plan.forecast:
        if (row.site, row.product) == tank.key and row.kind:
            for day, volume in row.volumes:
                begin = datetime.combine(day, model.start.time())
                yield begin, begin + tariff.DAY, row.kind.sign * volume
