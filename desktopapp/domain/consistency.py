"""Problems between cells that are each well formed: repeats, missing tanks, dates and size."""

from collections.abc import Iterator
from datetime import timedelta

from desktopapp.domain.discretise import parcel_of_each_segment, parcels_in, segment_count, tanks_by_key
from desktopapp.domain.model import TOLERANCE, Model
from desktopapp.domain.names import fold, suggestion
from desktopapp.domain.plan import Pipeline, Plan, Tank
from desktopapp.domain.problems import Message, Place, Problem, error, warning

MOST_PERIODS = 1_100
MOST_LINES = 120
MOST_CELLS = 15_000  # lines × periods
MOST_PRODUCTS = 30
MOST_TANK_ROWS = 2_000
MOST_SEGMENTS = 1_000
FILL_TOLERANCE = 0.02


def problems(plan: Plan, faulty: set[Place | None]) -> Iterator[Problem]:
    if oversize := list(_size(plan)):
        yield from oversize
        return
    yield from _settings(plan)
    yield from _tank_rows(plan, faulty)
    yield from _low_stocks(plan)
    faulty_tables = {place.table for place in faulty if place}
    for index, pipeline in enumerate(plan.pipelines):
        yield from _pipeline(plan, index, pipeline, faulty)
    yield from _flows_need_tanks(plan, faulty)
    yield from _spans(plan)
    if "settings" not in faulty_tables:
        yield from _horizon(plan)
    for index, pair in enumerate(plan.forbidden):
        if pair.first == pair.second:
            yield error(
                Message("An interface needs two different products."), Place("forbidden", index, "second")
            )


def final_level_problems(plan: Plan, model: Model) -> Iterator[Problem]:
    for tank in model.tanks:
        if tank.final_low > tank.final_high + TOLERANCE:
            index = next(i for i, row in enumerate(plan.tanks) if (row.site, row.product) == tank.key)
            row = plan.tanks[index]
            given = [key for key in ("final_minimum", "final_maximum") if getattr(row, key) is not None]
            message = Message(
                "{site} {product} has no valid closing level: the final limits and the final cover ask for "
                "at least {low:.0f} m³ and at most {high:.0f} m³.",
                site=tank.key.site,
                product=tank.key.product,
                low=tank.final_low,
                high=tank.final_high,
            )
            yield error(message, Place("tanks", index, given[0] if given else "capacity"))


def _size(plan: Plan) -> Iterator[Problem]:
    periods = plan.settings.horizon_days * 24 // max(1, plan.settings.period_hours)
    horizon = Place("settings", 0, "horizon_days")
    for count, limit, what, place in (
        (periods, MOST_PERIODS, Message("periods"), horizon),
        (len(plan.pipelines), MOST_LINES, Message("pipelines"), Place("pipelines", MOST_LINES, "name")),
        (periods * len(plan.pipelines), MOST_CELLS, Message("pipeline-periods"), horizon),
        (len(plan.names("products")), MOST_PRODUCTS, Message("products"), Place("products")),
        (len(plan.tanks), MOST_TANK_ROWS, Message("tanks"), Place("tanks", MOST_TANK_ROWS, "site")),
    ):
        if count > limit:
            message = Message(
                "The plan is too large: it has {count} {what}, and the limit is {limit}.",
                count=count,
                what=what,
                limit=limit,
            )
            yield error(message, place)


def _settings(plan: Plan) -> Iterator[Problem]:
    settings = plan.settings
    if settings.period_hours > 0 and 24 % settings.period_hours:
        message = Message("The period must divide the day: 1, 2, 3, 4, 6, 8, 12 or 24 hours.")
        yield error(message, Place("settings", 0, "period_hours"))
    if settings.peak_start == settings.peak_end and settings.peak_surcharge:
        message = Message("The peak starts and ends at the same time, so there is none.")
        yield warning(message, Place("settings", 0, "peak_end"))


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
    above = [key for key in ("initial", "minimum", "final_minimum") if (getattr(tank, key) or 0) > capacity]
    for key in above:
        message = Message(
            "{value} m³ is more than the capacity of {site} {product}, {capacity} m³.",
            value=getattr(tank, key),
            site=tank.site,
            product=tank.product,
            capacity=capacity,
        )
        yield error(message, Place("tanks", index, key))
    for key in ("production", "demand"):
        if capacity == 0 and getattr(tank, key):
            yield error(_no_tank(tank.site, tank.product), Place("tanks", index, key))


def _low_stocks(plan: Plan) -> Iterator[Problem]:
    """Named tanks add up, so it is their total stock that is held against their total minimum."""
    for key, tanks in tanks_by_key(plan).items():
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
    return bool(plan.tanks) and site in plan.names("sites")


def _pipeline(plan: Plan, index: int, pipeline: Pipeline, faulty: set[Place | None]) -> Iterator[Problem]:
    if pipeline.origin == pipeline.destination:
        yield error(
            Message("A pipeline must join two different sites."), Place("pipelines", index, "destination")
        )
    rows = [i for i, parcel in enumerate(plan.line_fill) if parcel.pipeline == pipeline.name]
    positions = set()
    for row in rows:
        parcel = plan.line_fill[row]
        if parcel.position in positions:
            message = Message("{pipeline} has two parcels in this position.", pipeline=pipeline.name)
            yield error(message, Place("line_fill", row, "position"))
        positions.add(parcel.position)
        if parcel.volume != 0 and _lacks_tank(plan, pipeline.destination, parcel.product, faulty):
            message = Message(
                "{pipeline} holds {product}, but {site} has no tank to receive it.",
                pipeline=pipeline.name,
                product=parcel.product,
                site=pipeline.destination,
            )
            yield error(message, Place("line_fill", row, "product"))
    fill_faults = {(place.row, place.column) for place in faulty if place and place.table == "line_fill"}
    if any(column in (None, "pipeline") or row in rows for row, column in fill_faults):
        return
    if not any(plan.line_fill[row].volume for row in rows):
        message = Message("{pipeline} has no line fill. A pipeline is always full.", pipeline=pipeline.name)
        yield error(message, Place("pipelines", index, "name"))
    elif not faulty & {Place("pipelines", index, "flow"), Place("pipelines", index, "volume")}:
        yield from _fill_fits(plan, index, pipeline, rows)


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
    parcels = parcels_in(plan, pipeline.name)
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
    kept = parcel_of_each_segment(parcels, segment_count(volume, lot))
    for row in rows:
        parcel = plan.line_fill[row]
        if parcel not in kept:
            message = Message(
                "The {volume} m³ of {product} in {pipeline} is too little for a lot of {lot} m³, "
                "and is left out.",
                volume=parcel.volume,
                product=parcel.product,
                pipeline=pipeline.name,
                lot=lot,
            )
            yield warning(message, Place("line_fill", row, "volume"))


def _flows_need_tanks(plan: Plan, faulty: set[Place | None]) -> Iterator[Problem]:
    for table in ("movements", "forecast", "measured"):
        for index, row in enumerate(getattr(plan, table)):
            amounts = [volume for _, volume in row.volumes] if table == "forecast" else [row.volume]
            if any(amounts) and _lacks_tank(plan, row.site, row.product, faulty):
                yield error(_no_tank(row.site, row.product), Place(table, index, "product"))


def _spans(plan: Plan) -> Iterator[Problem]:
    for table in ("movements", "outages"):
        for index, row in enumerate(getattr(plan, table)):
            if row.start and row.end and row.end <= row.start:
                yield error(Message("The end must be after the start."), Place(table, index, "end"))


def _horizon(plan: Plan) -> Iterator[Problem]:
    start, end, now = plan.settings.start, plan.settings.end, plan.settings.replan_from
    if start is None or end is None:
        return
    if now and not start <= now < end:
        message = Message("This moment is outside the plan, {start} to {end}.", start=start, end=end)
        yield error(message, Place("settings", 0, "replan_from"))
    for index, stock in enumerate(plan.measured):
        if stock.moment and not start <= stock.moment <= (now or start):
            message = Message(
                "A measured stock must lie between the plan's start and the moment it is replanned from."
            )
            yield error(message, Place("measured", index, "moment"))
    for table in ("movements", "outages"):
        for index, row in enumerate(getattr(plan, table)):
            if row.start and row.end and row.start < row.end and (row.end <= start or row.start >= end):
                message = Message(
                    "This lies outside the plan, {start} to {end}. Is it from another week?",
                    start=start,
                    end=end,
                )
                yield warning(message, Place(table, index, "start"))
            elif table == "movements" and row.start and row.end and (row.start < start or row.end > end):
                message = Message("Part of this movement lies outside the plan. Only the part inside counts.")
                yield warning(message, Place(table, index, "start" if row.start < start else "end"))
    if plan.forecast:
        days = [start.date() + timedelta(days=offset) for offset in range(plan.settings.horizon_days)]
        if outside := tuple(day for day in plan.forecast_days if day not in days):
            message = Message(
                "The forecast has days outside the plan: {days}. Is it from another week?", days=outside
            )
            yield warning(message, Place("forecast", None, outside[0].isoformat()))
        if missing := tuple(day for day in days if day not in plan.forecast_days):
            message = Message("The forecast does not cover {days}. Is it from another week?", days=missing)
            yield warning(message, Place("forecast"))
