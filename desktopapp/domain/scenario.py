"""Everything that a workbook holds."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from desktopapp.domain.model import Model
from desktopapp.domain.orders.numbering import handed_on
from desktopapp.domain.orders.revision import Notice, Order, Revision
from desktopapp.domain.orders.tank_moves import TankMove
from desktopapp.domain.plan import Plan
from desktopapp.domain.proof import Proof
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.tables import with_name_replaced


@dataclass(frozen=True)
class Scenario:
    plan: Plan
    schedule: Schedule | None = None
    locks: frozenset[Lock] = frozenset()
    proof: Proof | None = None  # about the horizon alone, without margins
    # Every day that is looked at, from Start. Over the horizon the schedule, if there is one, overrules it.
    outlook: Schedule | None = None
    outlook_proof: Proof | None = None  # about all those days, with the margins as limits or without them
    revisions: tuple[Revision, ...] = ()  # as issued, the oldest first
    carried: tuple[Order, ...] = ()  # each line's last order of the week before, so that numbers go on
    # The scenario under each earlier Start or period length, restored if that returns. It is never saved.
    set_aside: tuple["Scenario", ...] = field(default=(), compare=False, repr=False)

    @property
    def next_revision_number(self) -> int:
        return self.revisions[-1].number + 1 if self.revisions else 1

    def whole_schedule(self, ahead: Model) -> Schedule:
        """The schedule, and then the outlook."""
        outlook, first = self.outlook or Schedule(), ahead.horizon
        near = self.schedule or outlook
        return Schedule.of(
            {
                n.name: near.lots(n.name, first) + outlook.lots(n.name, ahead.periods)[first:]
                for n in ahead.routes
            }
        )

    def with_plan(self, plan: Plan) -> "Scenario":
        """A new start or period length gives the periods another meaning, so the schedule is set aside.

        The revisions stay, unless the plan is now another week's. All of it returns with its Start.
        """
        if _periods_of(plan) == _periods_of(self.plan):
            return replace(self, plan=plan)
        aside = self.set_aside
        if self.schedule or self.locks or self.outlook or self.revisions:
            aside += (replace(self, set_aside=()),)
        revisions, carried = self.revisions, self.carried
        if plan.settings.start and any(each.plan.settings.start for each in aside):
            revisions = _revisions_for(plan.settings.start, plan.settings.horizon_days, aside)
        if revisions[: len(self.revisions)] != self.revisions or (self.plan.actuals and not plan.actuals):
            carried = handed_on((), self.revisions, self.carried, self.plan.actuals)
        former = [each for each in aside if _periods_of(each.plan) == _periods_of(plan)]
        resumed = former[-1] if former else Scenario(plan, outlook=self.outlook_from(plan))
        aside = tuple(each for each in aside if _periods_of(each.plan) != _periods_of(plan))
        return replace(resumed, plan=plan, revisions=revisions, carried=carried, set_aside=aside)

    def outlook_from(self, plan: Plan) -> Schedule | None:
        """What is left of the outlook for a plan that starts a whole number of periods later."""
        old, new = self.plan.settings, plan.settings
        if not (self.outlook and old.start and new.start and old.period_hours == new.period_hours > 0):
            return None
        gone, part = divmod(new.start - old.start, timedelta(hours=old.period_hours))
        horizon, near = old.horizon_days * 24 // old.period_hours, self.schedule or self.outlook
        rows = {name: (near.lots(name, horizon) + lots[horizon:])[gone:] for name, lots in self.outlook.rows}
        return Schedule.of(rows) if gone > 0 and not part and any(rows.values()) else None

    def with_name_replaced(self, table: str, old: str, new: str) -> "Scenario":
        """Rename a site, product, pipeline or blend wherever it stands."""
        lines = {old: new} if table in ("pipelines", "blends") else {}
        products: dict[str | None, str] = {old: new} if table == "products" else {}
        # A deleted line leaves its row and locks behind. They must not pass to a line that takes its name.
        deleted = set(lines.values()) - set(self.plan.routes)

        def rows(schedule: Schedule | None) -> Schedule | None:
            return schedule and Schedule.of(
                {
                    lines.get(name, name): [products.get(p, p) for p in lots]
                    for name, lots in schedule.rows
                    if name not in deleted
                }
            )

        def orders(given: tuple[Order, ...]) -> tuple[Order, ...]:
            return tuple(
                replace(
                    o, pipeline=lines.get(o.pipeline, o.pipeline), product=products.get(o.product, o.product)
                )
                for o in given
            )

        def notice(given: Notice) -> Notice:
            renamed = bool(lines) if given.is_of_route else table == "sites"
            where = new if renamed and given.where == old else given.where
            return replace(given, where=where, product=products.get(given.product, given.product))

        def move(given: TankMove) -> TankMove:
            return replace(
                given,
                site=new if (table, given.site) == ("sites", old) else given.site,
                product=products.get(given.product, given.product),
                pipeline=lines.get(given.pipeline, given.pipeline),
            )

        return replace(
            self,
            plan=with_name_replaced(self.plan, table, old, new),
            schedule=rows(self.schedule),
            locks=frozenset(
                Lock(lines.get(name, name), k, products.get(p, p))
                for name, k, p in self.locks
                if name not in deleted
            ),
            outlook=rows(self.outlook),
            revisions=tuple(
                replace(
                    r,
                    orders=orders(r.orders),
                    notices=r.notices and tuple(map(notice, r.notices)),
                    tank_moves=tuple(map(move, r.tank_moves)),
                )
                for r in self.revisions
            ),
            carried=orders(self.carried),
            set_aside=tuple(each.with_name_replaced(table, old, new) for each in self.set_aside),
        )


def same_week(first: datetime, second: datetime, horizon_days: int) -> bool:
    """Whether plans with these starts share over a day, or over half of a one-day horizon."""
    return abs(first - second) / timedelta(days=1) < max(horizon_days - 1, 0.5)


def _periods_of(plan: Plan) -> tuple[datetime | None, int]:
    return plan.settings.start, plan.settings.period_hours


def _revisions_for(start: datetime, horizon_days: int, aside: tuple[Scenario, ...]) -> tuple[Revision, ...]:
    """The revisions of the nearest Start in the same week, then any issued later under another Start."""
    near = [
        (abs(begins - start), each.revisions)
        for each in aside
        if each.revisions and (begins := each.plan.settings.start) and same_week(begins, start, horizon_days)
    ]
    if not near:
        return ()
    first = min(near, key=lambda pair: pair[0])[1][0]
    return max((each.revisions for each in aside if each.revisions[:1] == (first,)), key=len)
