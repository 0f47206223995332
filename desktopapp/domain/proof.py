"""What the optimiser has proved, and of which problem."""

import hashlib
from dataclasses import dataclass, fields, is_dataclass

from desktopapp.domain.model import Blend, Model
from desktopapp.domain.model.restrictions import Margin, Recovery, Restriction
from desktopapp.domain.schedule import Lock, Schedule


@dataclass(frozen=True)
class Proof:
    """It is about the problem with this fingerprint, and lapses when that changes."""

    fingerprint: str
    bound: float | None  # no valid schedule is cheaper; None when there is no valid schedule at all


def fingerprint(model: Model, schedule: Schedule | None, locks: frozenset[Lock]) -> str:
    """Identifies an optimisation problem, whatever the order of the plan's rows. Saved in workbooks."""
    return fingerprint_given(digest(model), model, schedule, locks)


def fingerprint_given(digested: str, model: Model, schedule: Schedule | None, locks: frozenset[Lock]) -> str:
    """For a caller that keeps the model's digest, which is the slow part."""
    past = sorted((line.name, (schedule or Schedule()).lots(line.name, model.now)) for line in model.routes)
    return _hashed((digested, past, sorted((name, k, product or "") for name, k, product in locks)))


def digest(model: Model) -> str:
    """Wishes, such as margins, do not affect a bound, so they are left out."""
    wishes = (Margin, Recovery)
    binding = (n for n in model.restrictions() if not isinstance(n, wishes) or getattr(n, "hard", False))
    facts = (
        _plain((model.periods, model.real, model.now, model.actuals_until)),
        _plain((model.volume_weight, model.interface_weight)),
        sorted(
            _plain((n.name, n.origin, n.destination, n.lot, n.fill, [a[:4] for a in n.actuals]))
            for n in model.lines
        ),
        sorted(
            _plain((t.key, t.initial, t.minimum, t.capacity, t.untouched, t.measured)) for t in model.tanks
        ),
        sorted({_plain(each) for each in binding}),
    )
    # Only where they are used, so that the proofs in older workbooks still match.
    operated = sorted(
        (
            *(_plain((n.name, n.pipe, n.ran_last)) for n in model.lines if n.pipe != n.name),
            *(_plain((n.name, min(n.run, n.least_run))) for n in model.lines if n.minds_starts),
            *map(_plain_blend, model.blends),
        )
    )
    return _hashed((*facts, operated) if operated else facts)


def _plain_blend(blend: Blend) -> str:
    recipe, actuals = sorted(blend.shares), [actual[:4] for actual in blend.actuals]
    return _plain((blend.name, blend.origin, blend.product, blend.lot, recipe, blend.weight, actuals))


def _plain(value: object) -> str:
    """Text that is the same wherever it is worked out, and after a workbook has rounded the numbers."""
    if isinstance(value, int | float):
        return str(round(value * 10_000)) if abs(value) < 1e18 else "inf"
    if isinstance(value, tuple | list):
        return f"({','.join(map(_plain, value))})"
    if is_dataclass(value):
        kind = type(value).__name__ if isinstance(value, Restriction) else ""
        return kind + _plain([getattr(value, field.name) for field in fields(value) if field.compare])
    return ascii(value)


def _hashed(facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:24]
