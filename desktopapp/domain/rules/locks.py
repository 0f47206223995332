"""What the scheduler has locked. Locks bind the optimiser, and not a hand edit."""

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import Breach, Choice
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.schedule import Lock


class Locks(Rule):
    name = Message("locks")
    breach = Breach("lock")


def active_locks(model: Model, locks: frozenset[Lock]) -> frozenset[Lock]:
    """The locks that bind: on a row that exists, in a period of the horizon that is still to come."""
    names = {route.name for route in model.routes}
    return frozenset(
        lock for lock in locks if lock.pipeline in names and model.now <= lock.period < model.horizon
    )


def with_locks(model: Model, locks: frozenset[Lock]) -> Model:
    source, binding = Locks().source(), sorted(active_locks(model, locks), key=str)
    return model.restricted(
        Choice(name, range(k, k + 1), product, source=source) for name, k, product in binding
    )
