"""The issued revisions and their orders, in both directions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, replace
from typing import Any

from desktopapp.domain.orders.revision import Notice, NoticeKind, Order, Revision
from desktopapp.domain.orders.tank_moves import TankMove, in_order
from desktopapp.domain.plan.columns import (
    END,
    PIPELINE,
    PRODUCT,
    SITE,
    START,
    TANK,
    VOLUME,
    Column,
    Kind,
    Unread,
)
from desktopapp.domain.problems import Label, Message
from desktopapp.domain.scenario import Scenario
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.layout.sheet_design import BODY, Look, Sheet, body_cell, headers, note
from desktopapp.spreadsheets.saved.exact_values import as_text, at, escaped, is_label, storable
from desktopapp.spreadsheets.saved.plan_sheets import exact_value
from desktopapp.spreadsheets.saved.schedule_sheets import TAB_COLOUR, SheetReader

REVISIONS = Label("Revisions", "Revisões")
ISSUED_ORDERS = Label("Issued orders", "Ordens emitidas")
ISSUED_NOTICES = Label("Issued notices", "Avisos emitidos")
ISSUED_TANKS = Label("Issued tank moves", "Tanques das ordens")
EARLIER_ORDERS = Label("Earlier orders", "Ordens anteriores")

_REVISION = Column("revision", Label("Revision", "Revisão"), Kind.INTEGER)
_NOTE = Column("note", Label("Note", "Observação"), required=False)
_KNOWN = Column("actuals_until", Label("Actuals until", "Realizado até"), Kind.MOMENT, required=False)
_ORDER = (Column("number", Label("Batch", "Batelada"), Kind.INTEGER), PIPELINE, PRODUCT, START, END, VOLUME)
_ISSUED_AT = Column("issued_at", Label("Issued at", "Emitida em"), Kind.MOMENT)
_ISSUED_BY = Column("issued_by", Label("Issued by", "Emitida por"), required=False)
_NOTICE_COUNT = Column("notices", Label("Notices", "Avisos"), Kind.INTEGER, required=False)
_SINCE_FORMAT_3 = (_ISSUED_BY, _NOTICE_COUNT)
_NOTICE_KINDS = {
    NoticeKind.LOADING: Label("loading", "carregamento"),
    NoticeKind.UNLOADING: Label("unloading", "descarga"),
    NoticeKind.OUTAGE: Label("outage", "parada"),
    NoticeKind.TANK_OUTAGE: Label("tank outage", "tanque em manutenção"),
    NoticeKind.INGREDIENT: Label("ingredient", "componente"),
}
_NOTICE_KIND = Column("kind", Label("Type", "Tipo"))
_NOTICE = (
    _NOTICE_KIND,
    Column("where", Label("Site or pipeline", "Local ou duto")),
    replace(PRODUCT, required=False),
    Column("name", Label("Name", "Nome"), required=False),
    START,
    END,
    Column("amount", Label("Amount", "Quantidade"), Kind.NUMBER, required=False),
)
_TANK_MOVE = (
    SITE,
    PRODUCT,
    TANK,
    replace(PIPELINE, required=False),
    Column("ship", Label("Ship", "Navio"), required=False),
    START,
    END,
    VOLUME,
)
COLUMNS = {
    REVISIONS: (_REVISION, _ISSUED_AT, _NOTE, _KNOWN, *_SINCE_FORMAT_3),
    ISSUED_NOTICES: (_REVISION, *_NOTICE),
    ISSUED_ORDERS: (_REVISION, *_ORDER),
    ISSUED_TANKS: (_REVISION, *_TANK_MOVE),
    EARLIER_ORDERS: _ORDER,
}
_NOTE_WIDTH = 60  # characters


def revision_sheets(scenario: Scenario) -> Iterator[Sheet]:
    if revisions := scenario.revisions:
        advice = tr("Each time that the orders were issued.")
        yield _sheet(REVISIONS, advice, map(_listing, revisions))
    if orders := [(each.number, *astuple(order)) for each in revisions for order in each.orders]:
        yield _sheet(ISSUED_ORDERS, tr("The orders of each revision, as they were issued."), orders)
    notices = [
        (each.number, say(_NOTICE_KINDS[notice.kind]), *astuple(notice)[1:])
        for each in revisions
        for notice in each.notices or ()
    ]
    if notices:
        yield _sheet(ISSUED_NOTICES, tr("The movements and outages that went with each revision."), notices)
    if moves := [(each.number, *astuple(move)) for each in revisions for move in each.tank_moves]:
        yield _sheet(ISSUED_TANKS, tr("The tank that each flow was given in each revision."), moves)
    if scenario.carried:
        advice = tr("The last orders of the plan before this one. The batches' numbers go on from them.")
        yield _sheet(EARLIER_ORDERS, advice, map(astuple, scenario.carried))


def _listing(revision: Revision) -> tuple[object, ...]:
    count = None if revision.notices is None else len(revision.notices)
    return (
        revision.number,
        revision.issued_at,
        revision.note,
        revision.actuals_until,
        revision.issued_by,
        count,
    )


def _sheet(label: Label, advice: str, records: Iterable[Sequence[Any]]) -> Sheet:
    columns = COLUMNS[label]
    rows = [note(advice), headers(column.header for column in columns)]
    for record in records:
        cells = zip(record, columns, strict=True)
        rows.append([body_cell(_stored(value, column), _look(column)) for value, column in cells])
    widths: dict[int, float] = {columns.index(_NOTE): _NOTE_WIDTH} if _NOTE in columns else {}
    filtered = label in (ISSUED_ORDERS, ISSUED_NOTICES, ISSUED_TANKS)
    return Sheet(say(label), rows, header_rows=2, filtered=filtered, tab_colour=TAB_COLOUR, widths=widths)


def _look(column: Column) -> Look:
    centred = column.kind in (Kind.INTEGER, Kind.MOMENT)
    return BODY._replace(wrap=column is _NOTE, align="center" if centred else None)


def _stored(value: Any, column: Column) -> object:
    if isinstance(value, str):
        return escaped(value) if value or column.required else None
    return None if value is None else storable(value)


def read_revisions(
    listed: SheetReader | None,
    issued: SheetReader | None,
    noticed: SheetReader | None = None,
    allocated: SheetReader | None = None,
) -> tuple[Revision, ...]:
    revisions: dict[int, Revision] = {}
    kept = _read_notices(noticed)
    for row, (number, moment, remark, known, by, count) in _records(listed, REVISIONS):
        if listed and number in revisions:
            listed.fail(Message("{name} is listed twice.", name=str(number)), row, 0)
        else:
            notices = None if count == "" else tuple(kept[number])
            revisions[number] = Revision(number, moment, remark, (), known or None, by, notices)
    orders: dict[int, list[Order]] = {number: [] for number in revisions}
    for row, (number, *order) in _records(issued, ISSUED_ORDERS):
        if issued and number not in orders:
            issued.fail(Message("“{name}” is not in {table}.", name=str(number), table=REVISIONS), row, 0)
        orders.setdefault(number, []).append(Order(*order))
    moves: dict[int, list[TankMove]] = defaultdict(list)
    for _, (number, *move) in _records(allocated, ISSUED_TANKS):
        moves[number].append(TankMove(*move))
    # The sheets may have been sorted in Excel.
    return tuple(
        replace(
            revision,
            orders=tuple(sorted(orders[number], key=lambda order: order.start)),
            tank_moves=in_order(moves[number]),
        )
        for number, revision in sorted(revisions.items())
    )


def _read_notices(reader: SheetReader | None) -> dict[int, list[Notice]]:
    found: dict[int, list[Notice]] = defaultdict(list)
    for row, (number, word, where, product, name, start, end, amount) in _records(reader, ISSUED_NOTICES):
        if kind := next((kind for kind, label in _NOTICE_KINDS.items() if is_label(word, label)), None):
            found[number].append(
                Notice(kind, where, product, name, start, end, None if amount == "" else amount)
            )
        elif reader:
            reader.fail(
                Message("“{text}” cannot be read as {column}.", text=word, column=_NOTICE_KIND.label), row, 1
            )
    return found


def read_carried(earlier: SheetReader | None) -> tuple[Order, ...]:
    return tuple(Order(*order) for _, order in _records(earlier, EARLIER_ORDERS))


def _records(reader: SheetReader | None, label: Label) -> Iterator[tuple[int, list[Any]]]:
    """Each row whose cells can all be read, with its index."""
    columns = COLUMNS[label]
    always = [column.header for column in columns if column not in _SINCE_FORMAT_3]
    if reader is None or (header := reader.header_row(always)) is None:
        return
    headed = [is_label(at(reader.rows[header], index), each.header) for index, each in enumerate(columns)]
    for row in reader.body(header):
        values = [
            _value(reader, row, index, column) if headed[index] else ""
            for index, column in enumerate(columns)
        ]
        if None not in values:
            yield row, values


def _value(reader: SheetReader, row: int, index: int, column: Column) -> object:
    stored = at(reader.rows[row], index)
    if stored is None:
        if not column.required:
            return ""
        reader.fail(Message("{column} is empty.", column=column.label), row, index)
        return None
    value = exact_value(stored, column.kind)
    if isinstance(value, Unread):
        message = Message("“{text}” cannot be read as {column}.", text=as_text(stored), column=column.label)
        reader.fail(message, row, index)
        return None
    return value
