"""A line of help for each table, each setting and each column that needs one."""

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import Column, Table
from desktopapp.presentation.language import say

_TABLES = {
    "settings": Message("When the plan runs, and what makes one schedule better than another."),
    "sites": Message("Refineries and terminals. Renaming one here renames it everywhere."),
    "products": Message("Each product has one colour everywhere. Renaming one here renames it everywhere."),
    "pipelines": Message("A pipeline flows one way. For the way back, add another."),
    "tanks": Message("One row for each product that a site stores, or one for each named tank."),
    "line_fill": Message("What each pipeline holds at the start. Position 1 is at the pump."),
    "movements": Message("Production or demand spread evenly between two moments, such as loading a ship."),
    "forecast": Message("Production or demand day by day. It adds to the daily rates of the tanks."),
    "outages": Message("A pipeline does not pump in any period that an outage overlaps."),
    "forbidden": Message("Pairs of products that must never touch in a pipeline."),
    "holidays": Message("Days with no peak hours, when the peak applies to weekdays only."),
    "measured": Message("Stocks read in the field. Each replaces the calculated level at that moment."),
}
_COLUMNS = {
    ("settings", "name"): Message("Shown in the window and on printed pages."),
    ("settings", "start"): Message("When the first period begins. Changing it clears the schedule."),
    ("settings", "horizon_days"): Message("How many days are scheduled."),
    ("settings", "period_hours"): Message("1, 2, 3, 4, 6, 8, 12 or 24. Changing it clears the schedule."),
    ("settings", "volume_weight"): Message("The cost of pumping one m³."),
    ("settings", "interface_weight"): Message("The cost of one interface, in the same units."),
    ("settings", "peak_start"): Message("When electricity becomes dearer."),
    ("settings", "peak_end"): Message("When it stops being dearer. It may be after midnight."),
    ("settings", "peak_days"): Message("Weekdays are Monday to Friday, less the holidays."),
    ("settings", "peak_surcharge"): Message("Added to the cost of what is pumped at peak. 0 turns it off."),
    ("settings", "peak_charging"): Message("How a period that is only partly at peak is charged."),
    ("settings", "keep_moving"): Message("A pipeline may not rest while it holds two products."),
    ("settings", "final_cover_hours"): Message(
        "Hours of stock, or of room, that each tank keeps at the end."
    ),
    ("settings", "replan_from"): Message("Nothing before this moment is changed by optimising."),
    ("sites", "x"): Message("From left to right on the diagram. Dragging a site fills it in."),
    ("sites", "y"): Message("From bottom to top on the diagram. Dragging a site fills it in."),
    ("pipelines", "lot"): Message("What the pipeline pumps in one period: flow × period."),
    ("pipelines", "segments"): Message("How many whole lots the pipeline is taken to hold."),
    ("pipelines", "modelled"): Message(
        "Lot × segments. A shorter period brings it closer to the real volume."
    ),
    ("tanks", "name"): Message("Needed only where a site has several tanks for one product."),
    ("tanks", "capacity"): Message("A capacity of 0 means that there is no tank."),
    ("tanks", "final_minimum"): Message("The least that the tank may hold when the plan ends."),
    ("tanks", "final_maximum"): Message("The most that the tank may hold when the plan ends."),
}


def table_hint(table: Table) -> str:
    return say(_TABLES[table.key])


def column_hint(table: Table, column: Column) -> str:
    return say(_COLUMNS.get((table.key, column.key), ""))
