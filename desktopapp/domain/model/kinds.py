"""The kinds of unit and restriction. An engine must say of each what it does with it, and may ignore none."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import get_args

from desktopapp.domain.model.network import Model
from desktopapp.domain.model.restrictions import OnLine, OnPipe, OnTank, Restriction
from desktopapp.domain.model.units import Unit

_ABSTRACT = (OnLine, OnPipe, OnTank)


@dataclass(frozen=True)
class Support:
    handled: tuple[type, ...]
    relaxed: Mapping[type, str] = field(default_factory=dict)  # each with why leaving it out is safe

    def unacknowledged(self, kinds: Iterable[type]) -> list[type]:
        known = (*self.handled, *self.relaxed)
        return sorted((kind for kind in kinds if not issubclass(kind, known)), key=lambda kind: kind.__name__)


def all_kinds() -> set[type]:
    def below(kind: type) -> Iterator[type]:
        kinds: list[type] = kind.__subclasses__()
        for each in kinds:
            if each not in _ABSTRACT and not each.__name__.startswith("_"):
                yield each
            yield from below(each)

    return {*get_args(Unit), *below(Restriction)}


def kinds_in(model: Model) -> set[type]:
    return {type(each) for each in (*model.units, *model.restrictions())}
