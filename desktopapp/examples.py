"""The example plans. Their figures are invented, and their network is reconstructed."""

from pathlib import Path
from typing import NamedTuple

from desktopapp.domain.problems import Message
from desktopapp.locations import resource


class Example(NamedTuple):
    title: Message
    path: Path


EXAMPLES = (
    Example(Message("A balanced week, with a ship at Santos"), resource("examples", "balanced-week.xlsx")),
    Example(Message("The network as it is operated"), resource("examples", "as-operated.xlsx")),
    Example(Message("A week with outages"), resource("examples", "outages.xlsx")),
    Example(Message("A busy week that must pump at peak"), resource("examples", "busy-week.xlsx")),
    Example(Message("A week that cannot work"), resource("examples", "impossible-week.xlsx")),
    Example(Message("A week with limits on batches and rests"), resource("examples", "operating-rules.xlsx")),
    Example(Message("Sixteen sites"), resource("examples", "sixteen-sites.xlsx")),
)


def example_at(path: Path) -> Example | None:
    return next((example for example in EXAMPLES if example.path.resolve() == path.resolve()), None)
