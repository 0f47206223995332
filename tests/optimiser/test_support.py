from dataclasses import dataclass

import pytest

from desktopapp.api import UserError, describe, solve
from desktopapp.domain.model.kinds import all_kinds
from desktopapp.domain.model.restrictions import OnLine
from desktopapp.domain.rules.keep_moving import KeepMoving
from desktopapp.optimiser.exact import support as exact
from desktopapp.optimiser.search import layout as search
from tests.optimiser.cases import case


@dataclass(frozen=True)
class Pigging(OnLine):
    """A kind of restriction that no engine has heard of."""


@pytest.mark.parametrize("engine", [search, exact], ids=["search", "exact"])
def test_each_engine_acknowledges_every_kind_of_unit_and_restriction(engine):
    unknown = engine.SUPPORT.unacknowledged(all_kinds())
    assert [kind for kind in unknown if kind.__module__.startswith("desktopapp")] == []
    assert Pigging in unknown


def test_a_kind_that_an_engine_does_not_know_is_refused_by_name(monkeypatch):
    def restrictions(rule, _plan, model):
        return [Pigging(model.lines[0].name, source=rule.source())]

    monkeypatch.setattr(KeepMoving, "restrictions", restrictions)
    with pytest.raises(UserError) as refusal:
        solve(case("small/real-1"))
    assert "Pigging" in describe(refusal.value)
