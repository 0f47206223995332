"""A web page, laid out on one sheet as Excel lays it out. Nothing that it refers to is opened."""

import re
from dataclasses import dataclass, field
from html import unescape
from html.parser import HTMLParser
from typing import NamedTuple

from desktopapp.domain.problems import UserError
from desktopapp.spreadsheets.formats.diagnosis import DAMAGED
from desktopapp.spreadsheets.formats.grid import LAST_COLUMN, LAST_ROW, Area, Cell, Hiding, Sheet, too_large
from desktopapp.spreadsheets.formats.stored_values import Run, Style, number_cell, text_cell, with_shown_error
from desktopapp.spreadsheets.formats.style_sheets import StyleSheet

_UNSEEN = frozenset(("script", "style", "title", "xml", "select", "button", "noscript", "comment"))
_EMPTY = frozenset(("br", "hr", "col", "img", "input", "link", "meta", "base", "wbr", "frame"))
_BLOCKS = frozenset(("p", "div", "caption", "li", "hr", "center", "pre", *(f"h{n}" for n in range(1, 7))))
_ROW_GROUPS = ("thead", "tbody", "tfoot")
_WIDEST_SPAN = 1_000  # HTML's own limit
_DEEPEST = 200  # elements left open; deeper ones are ignored
_FIGURE = re.compile(r"[-\d.,\s]+")
# A table may be left open, but one that stops anywhere else was cut short.
_LAST_TAG = re.compile(r"</(?:tr|tbody|tfoot|body|html)>\s*\Z", re.IGNORECASE)
_BY_EXCEL = re.compile(r"""<meta\b[^>]*content=["']?(?:Excel\.Sheet|Microsoft\s+Excel)""", re.IGNORECASE)
_Attributes = dict[str, str]


class _Open(NamedTuple):
    tag: str = ""
    struck: bool = False
    hidden: bool = False
    unseen: str = ""  # the element, such as a script, whose text is no part of the page


@dataclass
class _Table:
    left: int
    row: int  # the present one
    bottom: int  # the last that is in use, by a table within this one too
    right: int = 0
    column: int = 0  # the next
    declared_columns: int = 0
    hidden_columns: set[int] = field(default_factory=set)
    covered: dict[int, int] = field(default_factory=dict)  # how far down each column is under a merge
    merges: list[Area] = field(default_factory=list)
    cell: tuple[int, _Attributes, _Open] | None = None  # that is being read, with its column
    cell_is_empty: bool = False


def read_web_page(text: str, name: str, css: str = "") -> Sheet | None:
    """None if it has no table."""
    own_names = re.findall(r"<x:ExcelWorksheet>\s*<x:Name>([^<]+)", text)
    sheet = Sheet(unescape(own_names[0]) if own_names else name)
    page = _Page(sheet, StyleSheet(css), by_excel=bool(_BY_EXCEL.search(text)))
    page.feed(text)
    if page.in_table and not _LAST_TAG.search(text[-100:]):
        raise UserError(DAMAGED)
    page.close()
    return page.finished()


class _Page(HTMLParser):
    def __init__(self, sheet: Sheet, styles: StyleSheet, by_excel: bool) -> None:
        super().__init__()
        self._sheet, self._styles, self._by_excel = sheet, styles, by_excel
        self._open = [_Open()]
        self._tables = [_Table(1, 0, 0)]  # the first is the page itself
        self._runs: list[Run] = []
        self._merges: list[Area] = []
        self._seen_columns: set[int] = set()
        self._has_table = False

    @property
    def in_table(self) -> bool:
        return len(self._tables) > 1

    def finished(self) -> Sheet | None:
        self._close_from(1)
        self._put_text()
        self._sheet.hidden_columns -= self._seen_columns
        return self._sheet.finish(self._merges) if self._has_table else None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        self._make_way(tag)
        outer, look = self._open[-1], self._styles.look(attributes)
        struck = outer.struck or look.struck or tag in ("s", "strike", "del")
        # Excel marks a cell that has a comment with a link, such as [1].
        unseen = tag if tag in _UNSEEN or attributes.get("class") == "msocomanch" else outer.unseen
        # Excel hides the part of a text that is too long for its column. It is still in the cell.
        overflow = self._by_excel and tag in ("span", "font") and self._tables[-1].cell is not None
        opened = _Open(tag, struck, outer.hidden or (look.hidden and not overflow), unseen)
        if not unseen:
            self._begin(opened, attributes)
        if tag not in _EMPTY and (len(self._open) < _DEEPEST or tag in ("table", "tr", "td", "th")):
            self._open.append(opened)

    def handle_endtag(self, tag: str) -> None:
        if (depth := self._depth_of(tag)) is not None:
            self._close_from(depth)

    def handle_data(self, data: str) -> None:
        inner, table = self._open[-1], self._tables[-1]
        if inner.unseen == "style":
            self._styles.add(data)
        elif inner.unseen == "title" and data.strip():
            self._sheet.margins.append(data.strip())
        elif inner.unseen == "comment" and table.cell:
            self._sheet.comment(table.row, table.cell[0], data)
        elif not inner.unseen and inner.hidden == bool(table.cell and table.cell[2].hidden):
            self._runs.append((re.sub(r"[ \t\r\n]+", " ", data), inner.struck))

    def _depth_of(self, *tags: str) -> int | None:
        """Of the innermost such element in the present table."""
        for depth in range(len(self._open) - 1, 0, -1):
            if self._open[depth].tag in tags:
                return depth
            if self._open[depth].tag == "table":
                break
        return None

    def _make_way(self, tag: str) -> None:
        """Cells, rows and even tables may begin and end without their tags."""
        if tag not in ("td", "th", "tr", *_ROW_GROUPS):
            return
        if not self.in_table and not self._open[-1].unseen:
            self.handle_starttag("table", [])
        holders = {"td": ("tr",), "th": ("tr",), "tr": _ROW_GROUPS}.get(tag, ())
        if (depth := self._depth_of(*holders, "table")) is None:
            return
        if tag in ("td", "th") and self._open[depth].tag == "table":
            self.handle_starttag("tr", [])
        else:
            self._close_from(depth + 1)

    def _begin(self, opened: _Open, attributes: _Attributes) -> None:
        table = self._tables[-1]
        if opened.tag == "table":
            self._put_text()
            above = table.row - 1 if table.cell and table.cell_is_empty else table.bottom
            table.cell_is_empty = False
            self._tables.append(_Table(table.cell[0] if table.cell else table.left, above, above))
            self._has_table = True
        elif opened.tag == "tr":
            self._put_text()
            table.row = table.bottom = table.bottom + 1
            table.column = table.left
            if opened.hidden:
                self._sheet.hidden_rows[table.row] = Hiding.HIDDEN
        elif opened.tag in ("td", "th"):
            self._begin_cell(table, attributes, opened)
        elif opened.tag == "col":
            first = table.left + table.declared_columns
            table.declared_columns += _span(attributes, "span")
            if opened.hidden:
                table.hidden_columns.update(range(first, table.left + table.declared_columns))
        elif opened.tag == "br" and not table.cell and not self._put_text():
            table.bottom += 1
        elif opened.tag == "br" or opened.tag in _BLOCKS:
            self._break_line()

    def _begin_cell(self, table: _Table, attributes: _Attributes, opened: _Open) -> None:
        self._runs.clear()
        while table.covered.get(table.column, 0) >= table.row:
            table.column += 1
        left, bottom = table.column, table.row + _span(attributes, "rowspan", LAST_ROW) - 1
        table.cell, table.cell_is_empty = (left, attributes, opened), True
        table.column += _span(attributes, "colspan")
        table.right = max(table.right, table.column - 1)
        if table.right > LAST_COLUMN:
            raise too_large()
        if bottom > table.row:
            table.covered |= dict.fromkeys(range(left, table.column), bottom)

    def _close_from(self, depth: int) -> None:
        while len(self._open) > depth:
            closed, table = self._open.pop(), self._tables[-1]
            if closed.unseen:
                continue
            if closed.tag in ("td", "th"):
                self._put_text()
                table.cell = None
            elif closed.tag == "table":
                self._put_text()
                self._tables.pop()
                self._merges += [
                    (top, left, min(low, table.bottom), right) for top, left, low, right in table.merges
                ]
                outer = self._tables[-1]
                outer.bottom, outer.right = max(outer.bottom, table.bottom), max(outer.right, table.right)
                outer.column = max(outer.column, table.right + 1)
            elif closed.tag in _BLOCKS:
                self._break_line()

    def _break_line(self) -> None:
        if self._tables[-1].cell:
            self._runs.append(("\n", None))
        else:
            self._put_text()

    def _put_text(self) -> bool:
        """Into the present cell or, failing that, a row of its own. Says whether there was any."""
        table, cell = self._tables[-1], text_cell(self._runs, Style())
        self._runs = []
        text = "\n".join(filter(None, (line.strip() for line in str(cell.value).splitlines())))
        if not text:
            return False
        cell = with_shown_error(cell._replace(value=text))
        if table.cell and table.cell_is_empty:
            self._put_cell(table, cell, *table.cell)
        else:
            table.bottom += 1
            self._sheet.put(table.bottom, table.cell[0] if table.cell else table.left, cell)
        return True

    def _put_cell(
        self, table: _Table, cell: Cell, column: int, attributes: _Attributes, opened: _Open
    ) -> None:
        table.cell_is_empty = False
        # Excel may keep the number behind what it shows, though only a format tells a date from a figure.
        code, exact = self._styles.look(attributes).number_format, attributes.get("x:num", "")
        if re.fullmatch(r"-?\d+(\.\d+)?(E[-+]?\d+)?", exact) and (code or _FIGURE.fullmatch(str(cell.value))):
            cell = number_cell(float(exact), Style(code, cell.struck))
        self._sheet.put(table.row, column, cell)
        bottom = max(table.row, table.covered.get(column, 0))
        if bottom > table.row or table.column > column + 1:
            table.merges.append((table.row, column, bottom, table.column - 1))
        if table.row not in self._sheet.hidden_rows:
            hidden = opened.hidden or column in table.hidden_columns
            (self._sheet.hidden_columns if hidden else self._seen_columns).add(column)


def _span(attributes: _Attributes, name: str, most: int = _WIDEST_SPAN) -> int:
    digits = re.match(r"\s*(\d{1,9})", attributes.get(name, ""))
    return min(most, max(1, int(digits[1]))) if digits else 1
