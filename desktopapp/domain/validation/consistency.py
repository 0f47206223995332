"""Problems between cells that are each well formed: repeats, missing tanks and size."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from desktopapp.domain.model import TOLERANCE
from desktopapp.domain.model.line import parcel_at_each_segment, segment_count
from desktopapp.domain.model.sizes import (
    MOST_CELLS,
    MOST_LINES,
    MOST_PARCELS,
    MOST_PERIODS,
    MOST_PRODUCTS,
    MOST_SEGMENTS,
    MOST_TANK_ROWS,
)
from desktopapp.domain.names import fold, suggestion
from desktopapp.domain.plan import Pipeline, Plan, Tank
from desktopapp.domain.plan.cells import cell
from desktopapp.domain.problems import Message, Place, Problem, error, warning
from desktopapp.domain.rules.final_limits import above_capacity
from desktopapp.domain.tables import PIPELINES, TABLES

FILL_TOLERANCE = 0.02


def network_problems(plan: Plan, faulty: set[Place | None]) -> Iterator[Problem]:
    if plan.settings.period_hours > 0 and 24 % plan.settings.period_hours:
        message = Message("The period must divide the day: 1, 2, 3, 4, 6, 8, 12 or 24 hours.")
        yield error(message, Place("settings", 0, "period_hours"))
    yield from _tank_rows(plan, faulty)
    yield from _low_stocks(plan)
    for index, pipeline in enumerate(plan.pipelines):
        yield from _pipeline(plan, index, pipeline, faulty)
        yield from _shared_cells(plan, index, pipeline)
    yield from _rows_need_tanks(plan, faulty)


def size_problems(plan: Plan) -> Iterator[Problem]:
    periods = plan.settings.horizon_days * 24 // max(1, plan.settings.period_hours)
    parcels = Counter(parcel.pipeline for parcel in plan.line_fill)
    rows, last_line = len(plan.pipelines) + len(plan.recipes()), min(MOST_LINES, len(plan.pipelines) - 1)
    horizon = Place("settings", 0, "horizon_days")
    for count, limit, what, place in (
        (periods, MOST_PERIODS, Message("periods"), horizon),
        (rows, MOST_LINES, Message("pipelines"), Place("pipelines", last_line, "name")),
        (periods * rows, MOST_CELLS, Message("pipeline-periods"), horizon),
        (len(plan.names("products")), MOST_PRODUCTS, Message("products"), Place("products")),
        (len(plan.tanks), MOST_TANK_ROWS, Message("tanks"), Place("tanks", MOST_TANK_ROWS, "site")),
        (
            max(parcels.values(), default=0),
            MOST_PARCELS,
            Message("parcels in one pipeline"),
            Place("line_fill"),
        ),
    ):
        if count > limit:
            message = Message(
                "The plan is too large: it has {count} {what}, and the limit is {limit}.",
                count=count,
                what=what,
                limit=limit,
            )
            yield error(message, place)


def _tank_rows(plan: Plan, faulty: set[Place | None]) -> Iterator[Problem]:
    names: dict[tuple[str, str], list[str]] = {}
    served = {site for line in plan.pipelines for site in (line.origin, line.destination)}
    for index, tank in enumerate(plan.tanks):
        earlier = names.setdefault((tank.site, tank.product), [])
        name = fold(tank.name)
        if earlier and tank.site and tank.product and (not name or "" in earlier or name in earlier):
            message = Message(
                "{site} {product} is listed twice. If these are separate tanks, give each its own name.",
                site=tank.site,
                product=tank.product,
            )
            yield error(message, Place("tanks", index, "product"))
        earlier.append(name)
        # Without a Sites table, this is the only sign of a mistyped site.
        if not plan.sites and served and tank.site not in served:
            close = suggestion(tank.site, served)
            message = Message("No pipeline reaches {site}.", site=tank.site)
            if close:
                message = Message(
                    "No pipeline reaches {site}. Did you mean {close}?", site=tank.site, close=close
                )
            yield warning(message, Place("tanks", index, "site"))
        if tank.capacity is not None and Place("tanks", index, "capacity") not in faulty:
            yield from _tank_levels(index, tank, tank.capacity)


def _tank_levels(index: int, tank: Tank, capacity: float) -> Iterator[Problem]:
    for key in ("initial", "minimum"):
        if (getattr(tank, key) or 0) > capacity:
            yield error(above_capacity(tank, getattr(tank, key)), Place("tanks", index, key))
    for key in ("production", "demand"):
        if capacity == 0 and getattr(tank, key):
            yield error(_no_tank(tank.site, tank.product), Place("tanks", index, key))


def _low_stocks(plan: Plan) -> Iterator[Problem]:
    """Named tanks add up, so it is their total stock that is held against their total minimum."""
    for key, rows in plan.tanks_by_key().items():
        tanks = rows.values()
        if any(tank.initial is None or (tank.minimum or 0) > (tank.capacity or 0) for tank in tanks):
            continue
        minimum = sum(tank.minimum or 0 for tank in tanks)
        if sum(tank.initial or 0 for tank in tanks) < minimum - TOLERANCE:
            lowest = min(tanks, key=lambda tank: (tank.initial or 0) - (tank.minimum or 0))
            message = Message(
                "{site} {product} starts below its minimum of {minimum} m³, "
                "so that stock is its lower limit.",
                site=key.site,
                product=key.product,
                minimum=minimum,
            )
            yield warning(message, Place("tanks", plan.tanks.index(lowest), "initial"))


def _no_tank(site: str, product: str) -> Message:
    return Message("{site} has no tank for {product}.", site=site, product=product)


def _lacks_tank(plan: Plan, site: str, product: str, faulty: set[Place | None]) -> bool:
    """True unless the tank exists, or a row with a mistyped name may be the one meant."""
    for index, tank in enumerate(plan.tanks):
        if (
            tank.capacity != 0
            and (tank.site == site or Place("tanks", index, "site") in faulty)
            and (tank.product == product or Place("tanks", index, "product") in faulty)
        ):
            return False
    if any((change.site, change.product) == (site, product) for change in plan.tank_changes):
        return False
    return bool(plan.tanks) and site in plan.names("sites")


def _pipeline(plan: Plan, index: int, pipeline: Pipeline, faulty: set[Place | None]) -> Iterator[Problem]:
    if pipeline.origin == pipeline.destination:
        yield error(
            Message("A pipeline must join two different sites."), Place("pipelines", index, "destination")
        )
    rows = [i for i, parcel in enumerate(plan.line_fill) if parcel.pipeline == pipeline.name]
    ways, positions = plan.directions(pipeline.name), set()
    ends = (pipeline.destination, pipeline.origin)[: len(ways)]
    for row in rows:
        parcel = plan.line_fill[row]
        if parcel.position in positions:
            message = Message("{pipeline} has two parcels in this position.", pipeline=pipeline.name)
            yield error(message, Place("line_fill", row, "position"))
        positions.add(parcel.position)
        for site in (s for s in ends if parcel.volume != 0 and _lacks_tank(plan, s, parcel.product, faulty)):
            message = Message(
                "{pipeline} holds {product}, but {site} has no tank to receive it.",
                pipeline=pipeline.name,
                product=parcel.product,
                site=site,
            )
            yield error(message, Place("line_fill", row, "product"))
    fill_faults = {(place.row, place.column) for place in faulty if place and place.table == "line_fill"}
    if any(column in (None, "pipeline") or row in rows for row, column in fill_faults):
        return
    if not rows and (pipeline.reverse_of or any(plan.parcels_in(way.name) for way in ways)):
        return
    if not any(plan.line_fill[row].volume for row in rows):
        message = Message("{pipeline} has no line fill. A pipeline is always full.", pipeline=pipeline.name)
        yield error(message, Place("pipelines", index, "name"))
    elif ways[0].volume and not faulty & {Place("pipelines", index, key) for key in ("flow", "volume")}:
        yield from _fill_fits(plan, index, replace(pipeline, volume=ways[0].volume), rows)


def _shared_cells(plan: Plan, index: int, pipeline: Pipeline) -> Iterator[Problem]:
    first = next((row for row in plan.pipes().values() if row.name == pipeline.reverse_of), None)
    for column in PIPELINES.columns:
        if first and column.of_pipe and column.of(pipeline) not in (None, column.of(first)):
            message = Message(
                "{column} is not used here: both directions of a pipe take it from {first}.",
                column=column.label,
                first=first.name,
            )
            yield warning(message, Place(PIPELINES.key, index, column.key))


def _fill_fits(plan: Plan, index: int, pipeline: Pipeline, rows: list[int]) -> Iterator[Problem]:
    volume, lot = pipeline.volume or 0, (pipeline.flow or 0) * max(1, plan.settings.period_hours)
    if volume > MOST_SEGMENTS * lot:
        message = Message(
            "{pipeline} would take more than {limit} periods to empty. Check its flow and volume.",
            pipeline=pipeline.name,
            limit=MOST_SEGMENTS,
        )
        yield error(message, Place("pipelines", index, "flow"))
        return
    parcels = plan.parcels_in(pipeline.name)
    total = sum(parcel.volume or 0 for parcel in parcels)
    if abs(total - volume) > FILL_TOLERANCE * volume:
        message = Message(
            "The line fill of {pipeline} adds up to {total} m³, but the line holds {volume} m³. "
            "It is scaled to fit.",
            pipeline=pipeline.name,
            total=total,
            volume=volume,
        )
        yield warning(message, Place("line_fill", rows[0], "volume"))
    sizes = [parcel.volume or 0 for parcel in parcels]
    kept = [parcels[index] for index in parcel_at_each_segment(sizes, segment_count(volume, lot))]
    for row in rows:
        parcel = plan.line_fill[row]
        if not plan.settings.real and parcel not in kept:
            message = Message(
                "The {volume} m³ of {product} in {pipeline} is too little for a lot of {lot} m³, "
                "and is left out.",
                volume=parcel.volume,
                product=parcel.product,
                pipeline=pipeline.name,
                lot=lot,
            )
            yield warning(message, Place("line_fill", row, "volume"))


def _rows_need_tanks(plan: Plan, faulty: set[Place | None]) -> Iterator[Problem]:
    for table in TABLES.values():
        if table.key == "tanks" or not table.has("site", "product"):
            continue
        for index, row in enumerate(table.rows_in(plan)):
            # A sheet may list every site and product, with zeros where there is no tank.
            amounts = [cell(row, c) for c in table.columns_in(plan) if c.unit]
            matters = any(amounts) or table.has("start", "tank")
            if matters and _lacks_tank(plan, row.site, row.product, faulty):
                yield error(_no_tank(row.site, row.product), Place(table.key, index, "product"))
    for index, row in enumerate(plan.blends):
        if _lacks_tank(plan, row.site, row.ingredient, faulty):
            yield error(_no_tank(row.site, row.ingredient), Place("blends", index, "ingredient"))
    ends = {line.name: (line.origin, line.destination) for line in plan.pipelines}
    for index, actual in enumerate(plan.actuals):
        for site in ends.get(actual.pipeline, ()):
            if _lacks_tank(plan, site, actual.product, faulty):
                yield error(_no_tank(site, actual.product), Place("actuals", index, "product"))
