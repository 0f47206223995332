"""Every correction that can be made of the table, the columns, the rows or the cell that is pointed at."""

from collections.abc import Callable
from functools import partial, reduce

from PySide6.QtWidgets import QMenu

from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message
from desktopapp.gui.importing.pointing import Pointed
from desktopapp.gui.importing.teaching import Teaching
from desktopapp.gui.widgets.labels import menu_text
from desktopapp.presentation.language import say, tr, tr_count
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.formats.grid import column_letters
from desktopapp.spreadsheets.importing.layout import NAMES, Block, DateOrder, Layout, Sign, Spot
from desktopapp.spreadsheets.importing.mappings import PASS_OVER
from desktopapp.spreadsheets.teaching import choices, corrections
from desktopapp.spreadsheets.teaching.choices import Choices

_USUAL_TABLES = ("tanks", "forecast", "movements", "line_fill", "outages", "actuals", "pipelines", "settings")
_LONGEST_QUOTE = 28  # characters
_RUN_ACROSS = ("day", "site", "product", "pipeline", "kind", "name", "tank", "position", "start", NAMES)
_USUAL = 8  # of a table's columns. The others are one menu further.
_MOST_ENTRIES = 26  # that a small screen has room for
_NEAR_THE_HEADER = 3  # rows
_MOST_ROWS = 200  # that are left out or counted one by one


def table_name(block: Block) -> str:
    return say(choices.tables().get(block.table, Message("Not read")))


class Corrections:
    """Fills menus. Choosing from one makes one step of the teaching."""

    def __init__(self, teaching: Teaching, pointed: Pointed) -> None:
        self._teaching, self._layout, self._at = teaching, teaching.layout, pointed
        self._plan = (teaching.shown.reading.scenario or teaching.open_scenario).plan
        self._read = pointed.block if pointed.block and pointed.block.table else None

    def of_table(self, menu: QMenu) -> None:
        layout, at, block = self._layout, self._at, self._at.block
        region, sheet = at.region(), at.sheet.name

        def new_table(key: str) -> Layout:
            return corrections.add_table(layout, sheet, *region, key)

        area = _area_name(*region)
        differs = block is None or region != (block.top, block.left, block.last, block.right)
        # Cells that were dragged over are what the user means. One click means the table that is there.
        if block is None or (differs and len(at.rows) > 1):
            menu.addAction(tr("Read {area} as:", area=area)).setEnabled(False)
            self._tables(menu, new_table)
        else:
            self._tables(menu, partial(corrections.set_table, layout, block), block.table)
            self._add(
                menu, tr("Not read"), partial(corrections.set_table, layout, block, ""), not block.table
            )
        menu.addSeparator()
        if block and differs and len(at.rows) > 1:
            self._add(menu, tr("The table is {area}", area=area), partial(self._resized, block))
        elif block and differs and not block.holds(at.top, at.left):
            self._tables(_submenu(menu, tr("{area} is another table", area=area)), new_table)
        if block := self._read:
            menu.addSeparator()
            self._for_every_row(_submenu(menu, tr("The same in every row")), block)
            groups = _submenu(menu, tr("Subheadings among the rows give"))
            named = {
                key: label for key, label in choices.headings(block).items() if key in choices.givens(block)
            }
            self._choice(
                groups, _or_none(named), partial(corrections.set_groups, layout, block), block.groups
            )
            self._choice(
                _submenu(menu, tr("Dates")),
                choices.DATE_ORDERS,
                lambda order: corrections.set_dates(layout, block, DateOrder(order)),
                block.dates,
            )
            if alike := len(corrections.alike(layout, block)):
                text = tr_count(
                    "Read {count} similar table in the same way",
                    "Read {count} similar tables in the same way",
                    alike,
                )
                self._add(menu, text, partial(corrections.repeat, layout, block))
        menu.addSeparator()
        turned = sheet in layout.turned_sheets
        turning = partial(corrections.turn_sheet, layout, sheet, not turned)
        self._add(menu, tr("Turn the sheet: each column is a record"), turning, turned)
        passed = sheet in layout.passed_sheets
        passing = partial(corrections.pass_over_sheet, layout, sheet, not passed)
        self._add(menu, tr("Pass over the whole sheet"), passing, passed)

    def of_columns(self, menu: QMenu) -> None:
        if (seen := self._read) is None:
            self.of_table(menu)  # a column means nothing until its table does
            return
        layout, block, columns = self._layout, seen, self._at.columns
        if columns[0] < seen.left or columns[-1] > seen.right:
            left, right = min(columns[0], seen.left), max(columns[-1], seen.right)
            layout, block = _after(corrections.set_bounds(layout, seen, left=left, right=right), seen)
        first = block.meaning(columns[0])
        meaning = partial(corrections.set_meaning, layout, block, columns)
        self._choice(menu, choices.meanings(block), meaning, first.key, _USUAL)
        self._choice(menu, {PASS_OVER: Message("Not read")}, meaning, first.key)
        menu.addSeparator()
        self._across(_submenu(menu, tr("Values that run across")), layout, block)
        # A unit or a sign is that of all the columns that run across, unless only some are selected.
        same = [m.column for m in block.meanings if m.across and m.key == first.key]
        figures = same if first.across and len(columns) == 1 else list(columns)
        if units := choices.units(block, columns[0]):
            options: Choices = {"": Message("As the file says")}
            give_unit = partial(corrections.set_unit, layout, block, figures)
            self._choice(_submenu(menu, tr("Its figures are in")), options | units, give_unit, first.unit)
        if first.key in choices.figures(block):
            self._choice(
                _submenu(menu, tr("Sign")),
                choices.SIGNS,
                lambda sign: corrections.set_sign(layout, block, figures, Sign(sign)),
                first.sign,
            )
        bounds = partial(corrections.set_bounds, self._layout, seen)
        edges = _submenu(menu, tr("Edge of the table"))
        self._add(edges, tr("It begins at this column"), partial(bounds, left=columns[0]))
        self._add(edges, tr("It ends at this column"), partial(bounds, right=columns[-1]))

    def of_rows(self, menu: QMenu) -> None:
        layout, at, block = self._layout, self._at, self._at.block
        if block is None:
            self.of_table(menu)
            return
        bounds = partial(corrections.set_bounds, layout, block)
        self._add(menu, tr("The headers are here"), partial(bounds, top=at.top, first=at.bottom + 1))
        self._add(menu, tr("The data begin here"), partial(bounds, first=at.top))
        self._add(menu, tr("The table ends here"), partial(bounds, last=at.bottom))
        if self._read is None:
            return
        if block.top - _NEAR_THE_HEADER <= at.top < block.first + _NEAR_THE_HEADER:
            plain: Choices = {"": Message("Only the columns' headers")}
            self._choice(
                _submenu(menu, tr("This row of headings gives")),
                plain | choices.headings(block),
                partial(corrections.set_heading, layout, block, at.top),
                dict(block.headings).get(at.top, "") if block.top <= at.top < block.first else None,
            )
        if at.top >= block.first and len(at.rows) <= _MOST_ROWS:
            menu.addSeparator()
            said = dict(block.rows).get(at.top)
            for text, counts in ((tr("Leave out, in this file"), False), (tr("Count, in this file"), True)):
                counting = partial(self._counted, block, None if said is counts else counts)
                self._add(menu, text, counting, said is counts)

    def of_cell(self, menu: QMenu) -> None:
        layout, at, block, spot = self._layout, self._at, self._read, self._at.spot
        if at.value is None:
            menu.addAction(tr("The cell is empty")).setEnabled(False)
            return
        text = as_text(at.value)
        if block:
            self._stands_for(menu, block, text)
            if spot.row >= block.first and block.holds(spot.row, spot.column):
                unwanted = (spot.column, text) in block.unwanted
                leaving = partial(corrections.set_unwanted, layout, block, spot.column, text, not unwanted)
                self._add(
                    menu, tr("Always leave out rows with “{text}”", text=_short(text)), leaving, unwanted
                )
        menu.addSeparator()
        others = [
            each for each in layout.blocks if each.sheet == spot.sheet and each.table and each is not block
        ]
        for each in filter(None, (block, *others[:_NEAR_THE_HEADER])):
            area = _area_name(each.top, each.left, each.last, each.right)
            title = tr("For all of {table} ({area}), this gives", table=table_name(each), area=area)
            given = {given.key for given in each.given if given.spot and given.spot[:3] == spot[:3]}
            self._gives(
                _submenu(menu, title), choices.givens(each), partial(corrections.give, layout, each), given
            )
        given = {given.key for given in layout.settings if given.spot and given.spot[:3] == spot[:3]}
        setting = partial(corrections.give_setting, layout)
        self._gives(_submenu(menu, tr("For the whole plan, this gives")), choices.settings(), setting, given)

    def _tables(self, menu: QMenu, correct: Callable[[str], Layout], chosen: str | None = None) -> None:
        every = choices.tables()
        others = sorted(every.keys() - set(_USUAL_TABLES), key=lambda key: say(every[key]))
        ordered = {key: every[key] for key in (*_USUAL_TABLES, *others)}
        self._choice(menu, ordered, correct, chosen, len(_USUAL_TABLES))

    def _resized(self, block: Block) -> Layout:
        top, left, last, right = self._at.region()
        first = top + max(1, block.first - block.top) if top != block.top else block.first
        return corrections.set_bounds(
            self._layout, block, top=top, first=first, last=last, left=left, right=right
        )

    def _counted(self, block: Block, counts: bool | None) -> Layout:
        def one(taught: tuple[Layout, Block], row: int) -> tuple[Layout, Block]:
            return _after(corrections.set_row(*taught, row, counts), block)

        return reduce(one, self._at.rows, (self._layout, block))[0]

    def _for_every_row(self, menu: QMenu, block: Block) -> None:
        """A name or a type that the table has no column for."""
        give, sheet = partial(corrections.give, self._layout, block), Spot(block.sheet)
        for key, label in choices.givens(block).items():
            column = choices.column(block, key)
            if not (column and (column.refers_to or column.choices or key == "day")):
                continue
            given = next((each for each in block.given if each.key == key), None)
            submenu = _submenu(menu, say(label))
            names = choices.names(column, self._plan)
            self._choice(submenu, names, partial(give, key, None), given.text if given else None)
            submenu.addSeparator()
            by_name = bool(given and given.spot and not given.spot.row)
            self._add(submenu, tr("The sheet's name"), partial(give, key, sheet), by_name)
            self._add(submenu, tr("None"), partial(give, key), not (given and (given.spot or given.text)))

    def _across(self, menu: QMenu, layout: Layout, block: Block) -> None:
        """Such as a column of stocks for each product. One column takes those to its right along."""
        at, first = self._at, block.meaning(self._at.left)
        row = at.top if block.top <= at.top < block.first else max(1, block.first - 1)
        columns = at.columns if len(at.columns) > 1 else _figures_beside(at, block)
        headings = {key: what for key, what in choices.headings(block).items() if key in _RUN_ACROSS}
        kinds: Choices = {
            key: Message("One column for each: {what}", what=what) for key, what in headings.items()
        }
        for key, label in choices.figures(block).items():
            crossing = partial(corrections.set_across, layout, block, columns, key, row)
            chosen = dict(block.headings).get(row) if first.across and first.key == key else None
            self._choice(_submenu(menu, say(label)), kinds, crossing, chosen)
        if first.across:
            plain = partial(corrections.set_across, layout, block, at.columns, first.key, row, "")
            self._add(menu, tr("None"), plain)
        menu.setEnabled(not menu.isEmpty())

    def _stands_for(self, menu: QMenu, block: Block, text: str) -> None:
        at = self._at.spot
        keys = [given.key for given in block.given if given.spot and given.spot[:3] == at[:3]]
        if block.holds(at.row, at.column):
            meaning = block.meaning(at.column)
            if at.row < block.first:
                keys.append(dict(block.headings).get(at.row, "") if meaning.across else "")
            elif block.groups and len(self._at.sheet.rows[at.row]) == 1:
                keys.append(block.groups)
            else:
                keys.append(meaning.key)
        for key in choices.givens(block) if NAMES in keys else keys:  # a name of any kind
            column = choices.column(block, key)
            if column and (names := _names(block, key, self._plan)):
                title = tr("“{text}” stands for ({column})", text=_short(text), column=column.label)
                naming = partial(corrections.set_name, self._layout, column, text)
                self._choice(_submenu(menu, title), names, naming)

    def _gives(
        self, menu: QMenu, options: Choices, give: Callable[[str, Spot | None], Layout], given: set[str]
    ) -> None:
        spot, chosen = self._at.spot, min(given, default=None)
        self._choice(menu, options, lambda key: give(key, spot), chosen, _USUAL)
        if chosen:
            self._add(menu, tr("None"), partial(give, chosen, None))
        menu.setEnabled(bool(options))

    def _choice(
        self,
        menu: QMenu,
        options: Choices,
        correct: Callable[[str], Layout],
        chosen: str | None = None,
        most: int = _MOST_ENTRIES,
    ) -> None:
        """Those beyond the first `most` are under More."""
        shown = options if len(options) <= most + 2 else dict(list(options.items())[:most])
        for key in (key for key in options if key in shown or key == chosen):
            self._add(menu, say(options[key]), partial(correct, key), key == chosen)
        if rest := {key: label for key, label in options.items() if key not in shown and key != chosen}:
            self._choice(_submenu(menu, tr("More")), rest, correct)

    def _add(self, menu: QMenu, text: str, correct: Callable[[], Layout], checked: bool = False) -> None:
        action, teaching = menu.addAction(menu_text(text)), self._teaching
        action.setCheckable(checked)
        action.setChecked(checked)
        action.triggered.connect(lambda: teaching.correct(correct()))


def _submenu(menu: QMenu, title: str) -> QMenu:
    return menu.addMenu(menu_text(title))


def _after(layout: Layout, block: Block) -> tuple[Layout, Block]:
    """A corrected layout, and what has become of the block in it."""
    return layout, layout.block_at(block.sheet, block.top, block.left) or block


def _names(block: Block, key: str, plan: Plan) -> Choices:
    column = choices.column(block, key)
    return choices.names(column, plan) if column else {}


def _or_none(options: Choices) -> Choices:
    return options | {"": Message("None")}


def _figures_beside(at: Pointed, block: Block) -> range:
    """The column, and those to its right as far as the first that holds words."""
    rows = [at.sheet.rows.get(row, {}) for row in range(block.first, block.last + 1)[:_MOST_ROWS]]

    def has_figures(column: int) -> bool:
        texts = [as_text(cells[column].value) for cells in rows if column in cells]
        words = sum(any(map(str.isalpha, text)) for text in texts)
        return column in block.columns and 2 * words <= len(texts)

    right = at.left
    while has_figures(right + 1):
        right += 1
    return range(at.left, right + 1)


def _area_name(top: int, left: int, bottom: int, right: int) -> str:
    return f"{column_letters(left)}{top}:{column_letters(right)}{bottom}"


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"
