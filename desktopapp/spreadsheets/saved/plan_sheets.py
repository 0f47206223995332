"""The plan's tables as we write them, and the exact way back for sheets that nobody has touched since."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from desktopapp.domain.plan import Plan, Row, Settings
from desktopapp.domain.plan.cells import Unread, cell, with_cell, with_rows
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import (
    FORECAST,
    SETTING_HEADERS,
    SETTINGS,
    TABLES,
    TANKS,
    Column,
    Kind,
    Table,
    day_column,
)
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.layout.sheet_design import (
    BODY,
    BROKEN,
    CLOCK,
    DAY,
    HEADER,
    MOMENT,
    TEXT,
    Cell,
    DropDown,
    Sheet,
    body_cell,
    headers,
    note,
    product_look,
)
from desktopapp.spreadsheets.saved.exact_values import (
    Rows,
    as_moment,
    as_text,
    as_whole_number,
    at,
    column_letters,
    escaped,
    is_label,
    spelt_out,
    storable,
    unescaped,
)

_TANK_NAME = TANKS.column("name")
_ABOUT_DAYS = Message("In m³, over the 24 hours from the plan's start time. Change the dates to your plan's.")
_RULED_ROWS = 12  # in an empty table that is to be filled in
_MOST_EMPTY_ROWS = 10_000
_SPARE_ROWS = 500  # below the table, which have its drop-downs too
_FORMATS = {Kind.TEXT: TEXT, Kind.COLOUR: TEXT, Kind.TIME: CLOCK, Kind.DATE: DAY, Kind.MOMENT: MOMENT}
_LEAST_WIDTHS = {Kind.TEXT: 14, Kind.CHOICE: 12, Kind.DATE: 12, Kind.MOMENT: 18}


def plan_sheets(plan: Plan) -> list[Sheet]:
    """The tables that have something in them, laid out as in a clean workbook."""
    sheets = [settings_sheet(plan)]
    for table in TABLES.values():
        in_use = table.required or table.rows_in(plan) or (table is FORECAST and plan.forecast_days)
        if in_use and table is not SETTINGS:
            sheets.append(table_sheet(plan, table))
    return sheets


def settings_sheet(plan: Plan, to_fill_in: bool = False) -> Sheet:
    """One that is to be filled in has a line of help on top, and a row for each setting."""
    sheet = Sheet(say(SETTINGS.label), _advice(SETTINGS, plan) if to_fill_in else [], widths={1: 24})
    sheet.rows.append(headers(SETTING_HEADERS))
    sheet.header_rows = len(sheet.rows)
    for column in SETTINGS.columns:
        shown = is_used(column, [plan.settings]) if column.seldom else cell(plan.settings, column) is not None
        if column.required or shown or to_fill_in:
            value = _written(plan.settings, column)
            value = value._replace(look=value.look._replace(align="left"))
            sheet.rows.append([body_cell(say(column.header)), value])
            if column.choices:
                sheet.drop_downs.append(DropDown(f"B{len(sheet.rows)}", _choices(column)))
            if to_fill_in and column.help:
                sheet.hints[f"A{len(sheet.rows)}"] = say(column.help)
    return sheet


def table_sheet(plan: Plan, table: Table, to_fill_in: bool = False) -> Sheet:
    """One that is to be filled in has a line of help on top, and every column."""
    rows, columns = table.rows_in(plan), table.columns_in(plan)
    if not to_fill_in:
        columns = tuple(c for c in columns if is_used(c, rows) or not (c.seldom or c is _TANK_NAME))
    sheet = Sheet(say(table.label), _advice(table, plan) if to_fill_in else [])
    sheet.rows.append(
        [body_cell(storable(c.day), HEADER) if c.day else Cell(say(c.header), HEADER) for c in columns]
    )
    sheet.header_rows = len(sheet.rows)
    sheet.header_columns = len(FORECAST.columns) if table is FORECAST else 0
    sheet.rows += ([_written(row, column) for column in columns] for row in rows)
    if to_fill_in and not rows:
        sheet.rows += ([_written(table.row_type(), column) for column in columns] for _ in range(_RULED_ROWS))
    for index, column in enumerate(columns):
        if column.kind in _FORMATS:
            sheet.column_formats[index] = say(_FORMATS[column.kind])
        if column.kind in _LEAST_WIDTHS:
            sheet.widths[index] = _LEAST_WIDTHS[column.kind]
        if source := _choices(column) or _names(plan, column, sheet.header_rows):
            letters, last = column_letters(index), len(sheet.rows) + _SPARE_ROWS
            sheet.drop_downs.append(DropDown(f"{letters}{sheet.header_rows + 1}:{letters}{last}", source))
        if to_fill_in and column.help:
            sheet.hints[f"{column_letters(index)}{sheet.header_rows}"] = say(column.help)
        if column.kind is Kind.COLOUR:
            _paint_swatches(sheet, index, plan)
    return sheet


def is_used(column: Column, rows: Sequence[Row]) -> bool:
    return any(cell(row, column) != column.default for row in rows)


def plan_days(plan: Plan, ahead: bool = False) -> tuple[date, ...]:
    """The dates that the plan covers, or looks at. None while its start or its length is unusable."""
    start, days = plan.settings.start, max(plan.settings.horizon_days, ahead * plan.settings.look_ahead_days)
    if start is None or days > min(SETTINGS.column("horizon_days").maximum, (date.max - start.date()).days):
        return ()
    return tuple(start.date() + timedelta(days=offset) for offset in range(days))


def _advice(table: Table, plan: Plan) -> list[list[Cell]]:
    sentences = [
        "" if table.required or table.rows_in(plan) else tr("Optional."),
        say(table.help or ""),
        say(_ABOUT_DAYS) if table is FORECAST else "",
    ]
    return [note(" ".join(filter(None, sentences)))]


def _written(row: Row, column: Column) -> Cell:
    value = cell(row, column)
    if value is None:
        return Cell(None, BODY._replace(number_format=say(_FORMATS.get(column.kind, "General"))))
    if isinstance(value, Unread):
        text = escaped(value.text)
        # An empty escape keeps it from being taken for the choice that it happens to spell.
        return Cell(escaped("") + text if _choice_in(column, text) is not None else text, BROKEN)
    if column.choices:
        return body_cell(say(dict(column.choices)[value]))
    return body_cell(escaped(value) if isinstance(value, str) else storable(value))


def _choices(column: Column) -> str:
    return '"' + ",".join(say(label) for _, label in column.choices) + '"' if column.choices else ""


def _names(plan: Plan, column: Column, header_rows: int) -> str:
    """The names in the table that the column refers to, however many are added to it."""
    if column.refers_to is None or not TABLES[column.refers_to].rows_in(plan):
        return ""
    if column.or_blend and plan.blends:  # Excel's list can come from one table only, and would refuse a blend
        return ""
    sheet, first = say(TABLES[column.refers_to].label), header_rows + 1
    return f"OFFSET('{sheet}'!$A${first},0,0,MAX(1,COUNTA('{sheet}'!$A:$A)-{header_rows}),1)"


def _paint_swatches(sheet: Sheet, column: int, plan: Plan) -> None:
    colours = product_colours(plan)
    for cells, product in zip(sheet.rows[sheet.header_rows :], plan.products, strict=False):
        if product.colour and colours.get(product.code) == product.colour.upper():
            cells[column] = cells[column]._replace(look=product_look(colours, product.code))


def table_called(name: str) -> Table | None:
    return next((table for table in TABLES.values() if is_label(name, table.label)), None)


def column_headed(table: Table, header: object) -> Column | None:
    """The column with exactly the header that we write. In the settings, the headers run down the side."""
    if table is FORECAST and isinstance(day := exact_value(header, Kind.DATE), date):
        return day_column(day)
    return next((column for column in table.columns if is_label(header, column.header)), None)


def with_table_as_written(plan: Plan, table: Table, rows: Rows, count: int) -> Plan:
    """The plan with a table taken cell for cell from a sheet that is as we wrote it.

    A file does not show empty rows at a table's end, so `count` says how many rows the sheet had.
    """
    if table is SETTINGS:
        columns = [column_headed(table, at(row, 0)) for row in rows[1:]]
        return with_rows(plan, table, [_row(Settings(), columns, [at(row, 1) for row in rows[1:]])])
    columns = [column_headed(table, header) for header in rows[0]]
    if table is FORECAST:
        plan = replace(plan, forecast_days=tuple(c.day for c in columns if c and c.day))
    body = [*rows[1:], *[()] * min(count - len(rows), _MOST_EMPTY_ROWS)]
    return with_rows(plan, table, (_row(table.row_type(), columns, values) for values in body))


def _row(row: Row, columns: Sequence[Column | None], values: Sequence[object]) -> Row:
    for index, column in enumerate(columns):
        if column and (value := at(values, index)) is not None:
            choice = _choice_in(column, value)
            row = with_cell(row, column, exact_value(value, column.kind) if choice is None else choice)
    return row


def _choice_in(column: Column, value: object) -> object:
    return next((choice for choice, label in column.choices if value in label), None)


def exact_value(value: object, kind: Kind) -> object:
    """What a cell that we wrote stands for, or else an Unread."""
    if kind in (Kind.TEXT, Kind.COLOUR):
        return unescaped(value if isinstance(value, str) else as_text(value))
    if isinstance(value, str):
        text = spelt_out(value)
        return Unread(unescaped(value)) if text is None else _parsed(text, kind)
    if kind in (Kind.NUMBER, Kind.INTEGER):
        whole = as_whole_number(value)
        if kind is Kind.INTEGER and whole is not None:
            return whole
        return float(value) if kind is Kind.NUMBER and isinstance(value, int | float) else Unread(str(value))
    moment = as_moment(
        datetime.combine(date.min, value) if kind is Kind.TIME and isinstance(value, time) else value
    )
    if moment is None or kind is Kind.MOMENT:
        return moment or Unread(as_text(value))
    return moment.date() if kind is Kind.DATE else moment.time()


def _parsed(text: str, kind: Kind) -> object:
    try:
        match kind:
            case Kind.DATE:
                return date.fromisoformat(text)
            case Kind.MOMENT:
                return datetime.fromisoformat(text)
            case Kind.TIME:
                return time.fromisoformat(text)
        return int(text) if kind is Kind.INTEGER else float(text)
    except ValueError:
        return Unread(text)
