"""Lines and blends that share a pump or a manifold cannot all run at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import Breach, Coupling
from desktopapp.domain.names import fold
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.cells import with_row_at, with_rows
from desktopapp.domain.plan.columns import LINE_OR_BLEND, Column, Kind, Table, optional
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place, Problem, error, warning
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, differing, span_of

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class EquipmentUser(Row):
    equipment: str = ""
    pipeline: str = ""
    at_once: int | None = None
    spare_from: datetime | None = None
    spare_until: datetime | None = None


EQUIPMENT = Column("equipment", Label("Equipment", "Equipamento"))
AT_ONCE = optional(
    "at_once",
    Label("At once", "Simultâneos"),
    Kind.INTEGER,
    minimum=1,
    help=Message("How many of them may run together. If it is empty, one."),
)
_SPARE_HELP = Message("Between these two moments it is not shared, as when a spare pump is lined up.")
SPARE_FROM, SPARE_UNTIL = (
    optional(key, label, Kind.MOMENT, weekly=True, seldom=True, help=_SPARE_HELP)
    for key, label in (
        ("spare_from", Label("Not shared from", "Sem compartilhar desde")),
        ("spare_until", Label("Not shared until", "Sem compartilhar até")),
    )
)
SHARED_EQUIPMENT = Table(
    "shared_equipment",
    Label("Shared equipment", "Equipamentos compartilhados"),
    EquipmentUser,
    (EQUIPMENT, LINE_OR_BLEND, AT_ONCE, SPARE_FROM, SPARE_UNTIL),
    Message("One row for each pipeline or blend that uses a shared pump or manifold."),
    seldom=True,
)


class SharedEquipment(Rule):
    name = Message("shared equipment")
    breach = Breach("shared equipment")
    tables = (SHARED_EQUIPMENT,)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for rows in _groups(plan):
            name, seen = rows[min(rows)].equipment, set()
            yield from differing(SHARED_EQUIPMENT, rows, AT_ONCE, name)
            for index, row in rows.items():
                if row.pipeline in seen:
                    message = Message("{name} is listed twice.", name=row.pipeline)
                    yield error(message, Place(SHARED_EQUIPMENT.key, index, LINE_OR_BLEND.key))
                seen.add(row.pipeline)
                begins, ends = row.spare_from, row.spare_until
                if (begins or ends) and not (begins and ends and begins < ends):
                    message = Message("Give both moments, the earlier first, or neither.")
                    yield error(
                        message,
                        Place(SHARED_EQUIPMENT.key, index, (SPARE_UNTIL if begins else SPARE_FROM).key),
                    )
            if len(rows) <= _at_once(rows):
                message = Message(
                    "{equipment} holds nothing back: all that use it may run at once. Is its name mistyped?",
                    equipment=name,
                )
                yield warning(message, Place(SHARED_EQUIPMENT.key, min(rows), EQUIPMENT.key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Coupling]:
        for rows in (rows for rows in _groups(plan) if len(rows) > _at_once(rows)):
            source = self.source(Place(SHARED_EQUIPMENT.key, min(rows), EQUIPMENT.key))
            spare = [
                (model.time(row.spare_from), model.time(row.spare_until))
                for row in rows.values()
                if row.spare_from and row.spare_until
            ]
            for period in range(model.periods):
                if not any(start <= period and period + 1 <= end for start, end in spare):
                    terms = tuple(sorted((row.pipeline, period, 1.0) for row in rows.values()))
                    yield Coupling(terms, _at_once(rows), source=source)

    def carried(self, following: Plan, played: Replay) -> Plan:
        end = played.model.moment(played.model.periods)
        rows = (
            replace(row, spare_from=None, spare_until=None)
            if row.spare_until and row.spare_until <= end
            else row
            for row in SHARED_EQUIPMENT.rows_in(following)
        )
        return with_rows(following, SHARED_EQUIPMENT, rows)

    def words(self, played: Replay, violation: Violation) -> Message:
        coupling = violation.restriction
        assert isinstance(coupling, Coupling)
        return Message(
            "{pipelines} run together from {start} to {end}, "
            "but share equipment that serves {most} at a time.",
            pipelines=tuple(name for name, k, _ in coupling.terms if played.routes[name].ran[k]),
            most=round(coupling.most),
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        rows = next(rows for rows in _groups(plan) if place.row in rows)
        return Message(
            "{pipelines} share {equipment}.",
            pipelines=tuple(row.pipeline for row in rows.values()),
            equipment=rows[min(rows)].equipment,
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        """Stop sharing it for any single day or, failing that, for as many days from now as it takes."""
        rows, index, settings = list(SHARED_EQUIPMENT.rows_in(plan)), place.row or 0, plan.settings
        assert settings.start and settings.end
        first = datetime.combine((settings.replan_from or settings.start).date(), time())
        days, period = -((first - settings.end) // _DAY), timedelta(hours=settings.period_hours)
        offset = (settings.start - first) % period  # days begin on a period boundary

        def spared(day: int, count: int) -> tuple[Plan, Message]:
            begins, ends = (first + offset + each * _DAY for each in (day, day + count))
            row = replace(rows[index], spare_from=begins, spare_until=ends)
            words = Message(
                "Do not share {equipment} from {start} to {end}.",
                equipment=row.equipment,
                start=begins,
                end=ends,
            )
            return with_row_at(plan, SHARED_EQUIPMENT, index, row), words

        yield Easing(
            days, lambda count: spared(0, count), instead=tuple(spared(day, 1) for day in range(days))
        )


def _groups(plan: Plan) -> list[dict[int, EquipmentUser]]:
    """The rows of each piece of equipment, by their index."""
    groups: dict[str, dict[int, EquipmentUser]] = {}
    for index, row in enumerate(SHARED_EQUIPMENT.rows_in(plan)):
        groups.setdefault(fold(row.equipment), {})[index] = row
    return list(groups.values())


def _at_once(rows: dict[int, EquipmentUser]) -> int:
    return next((row.at_once for row in rows.values() if row.at_once), 1)
