"""A site's pumps may stand for exactly its peak hours."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import Breach, Pause
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS, SITES
from desktopapp.domain.plan.cells import with_cell_at, with_setting
from desktopapp.domain.plan.columns import switch
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, first_given, span_of
from desktopapp.domain.rules.site_tariffs import at_site, for_each_site, place_at_site

STOP_AT_PEAK = switch(
    "stop_at_peak",
    Label("Stop at peak", "Parar na ponta"),
    Message("The pumps stand for exactly the peak hours, and then go on with the same order."),
    seldom=True,
)
_OWN = for_each_site(STOP_AT_PEAK)


class StopAtPeak(Rule):
    name = Message("stop at peak")
    breach = Breach("peak stop")
    columns: ClassVar = {SETTINGS.key: (STOP_AT_PEAK,), SITES.key: (_OWN,)}

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        return first_given(plan, SETTINGS, STOP_AT_PEAK) or first_given(plan, SITES, _OWN)

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Pause]:
        for line in model.lines:
            if line.peak_windows and at_site(plan, line.origin, STOP_AT_PEAK):
                source = self.source(place_at_site(plan, line.origin, STOP_AT_PEAK))
                yield Pause(line.name, line.peak_windows, source=source)

    def words(self, played: Replay, violation: Violation) -> Message:
        return Message(
            "{pipeline} is given a product from {start} to {end}, when its pumps stop for the peak.",
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        if place.table == SETTINGS.key:
            return Message("The pumps stop at peak.")
        return Message("The pumps of {site} stop at peak.", site=plan.sites[place.row or 0].name)

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        if place.table == SETTINGS.key:
            eased, words = with_setting(plan, STOP_AT_PEAK, False), Message("Pump through the peak.")
        else:
            eased = with_cell_at(plan, SITES, place.row or 0, _OWN, False)
            words = Message("Let {site} pump through the peak.", site=plan.sites[place.row or 0].name)
        yield Easing(1, lambda _: (eased, words))
