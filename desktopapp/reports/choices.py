"""What can be chosen for a printout. It needs no Qt, so that the command line can offer the same."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the command line reads this before it knows whether it needs the domain
    from desktopapp.domain.plan import Plan


class Section(StrEnum):
    OVERVIEW = "overview"
    NEXT_DAY = "next-24h"
    ORDERS = "orders"
    NOTES = "notes"
    TANKS = "tanks"
    REVIEW = "review"  # left out of a longer report until orders have been issued


class Paper(StrEnum):
    A4 = "A4"
    LETTER = "Letter"


@dataclass(frozen=True)
class PrintOptions:
    sections: frozenset[Section] = frozenset({Section.OVERVIEW, Section.ORDERS})
    paper: Paper = Paper.A4
    site: str | None = None  # whose orders to print; None for every site


def order_sites(plan: "Plan") -> tuple[str, ...]:
    """The sites that have a control room to tell: those at the end of a pipeline."""
    ends = {site for line in plan.pipelines for site in (line.origin, line.destination)}
    return tuple(site for site in plan.names("sites") if site in ends)
