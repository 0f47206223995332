"""How a header or a title is matched with the plan's tables and columns."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

from desktopapp.domain.names import fold
from desktopapp.domain.plan import FlowKind
from desktopapp.domain.problems import Label
from desktopapp.domain.tables import (
    FORECAST,
    MOVEMENTS,
    SETTING_HEADERS,
    SETTINGS,
    TABLES,
    TANKS,
    Column,
    Kind,
    Table,
)
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.dates import clock_time
from desktopapp.spreadsheets.cells.values import OTHER_WORDS
from desktopapp.spreadsheets.importing.words import trade_words as trade
from desktopapp.spreadsheets.importing.words.trade_words import listed

# The settings as they stand in a sheet: a table of two columns.
SETTING_PAIRS = replace(
    SETTINGS, columns=(Column("setting", SETTING_HEADERS[0]), Column("value", SETTING_HEADERS[1]))
)
DENSITIES: Table[Any] = replace(
    TANKS,
    key="densities",
    label=Label("Densities", "Densidades"),
    columns=(TANKS.column("product"), replace(trade.DENSITY, required=True)),
    required=False,
)
SHEET_TABLES = {DENSITIES.key: DENSITIES} | TABLES | {SETTINGS.key: SETTING_PAIRS}
QUANTITIES = {column.key: column for column in TANKS.columns if column.kind is Kind.NUMBER}
CLOCK = "_clock"  # ends the key of a column of times of day
RATES = tuple(kind.value for kind in FlowKind)

# These hold a quantity's name without being that quantity.
_OTHER_QUANTITIES = (
    "estoque final, estoques finais, estoque maximo, estoque medido, estoques medidos, saldo final, "
    "closing stock, closing stocks, final stock, final stocks, maximum stock, measured stocks"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WEEKLY = re.compile(
    r"\b(?:total )?(?:semanal|(?:d[ae]|na|por) semana|weekly(?: total)?|(?:per|for the) week)\b|/ ?(?:semana"
    r"|week)",
    re.IGNORECASE,
)
_WHEN = re.compile(
    r"(?:\b(?:[àa]s|das|at|em|on|de|as of)\s+)?(?<![\w/:])(\d(?:[\d/:h ]*[\dh])?(?:\s?[ap]m)?)", re.I
)
_DENIED = re.compile(
    r"\b(?:sem|apos|depois d\w|antes d\w|exceto|without|after|before|except)(?: [oa]| the)? \w+"
)
_LITTLE_WORDS = frozenset(("de", "do", "da", "dos", "das", "of"))
_LONGEST_HEADING = 80
_STEM = 4  # letters, and words, within which a header shows what it is
_LOOSE_RANK = 100  # after every listed name but those of a ship's call


class Heading(NamedTuple):
    """A header's text in its parts: "Vazão (m³/h)" is "vazao" and "m³/h"."""

    key: str
    unit: str = ""
    core: str = ""  # the key less the words that stand round a moment's name
    when: str = ""  # such as "06h" in "Estoque (06h)"
    weekly: bool = False  # it says that the figure is a week's


class Match(NamedTuple):
    rank: int  # 0 for the format's own name, and higher for a looser one
    column: Column


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Without case, accents or punctuation."""
    bare = unicodedata.normalize("NFKD", text).casefold()
    if not bare.isascii():
        bare = "".join(c for c in bare if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", bare))


def key_of(text: str) -> str:
    """Little words do not count: "Peso interface" is "Peso da interface"."""
    parts = [trade.SHORT_FOR.get(part, part) for part in words(text).split()]
    return "".join([part for part in parts if part not in _LITTLE_WORDS] or parts)


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    if len(text) > _LONGEST_HEADING:
        return Heading("")
    text = text.rstrip("¹²")  # a footnote's mark
    text = re.sub(r"(?i)^(?:soma de|sum of) ", "", text)  # the caption of a pivot table or of Power BI
    if _is_known(text):
        return Heading(key_of(text), "%" if "%" in text else "", _core(text))
    plain = units.TEMPERATURE.sub("", text)
    when = next((m for m in _WHEN.finditer(plain) if clock_time(m[1]) is not None or "/" in m[1]), None)
    timeless = plain.replace(when[0], " ") if when else plain
    name, unit = split_unit(" ".join(timeless.split()))
    weekly = bool(_WEEKLY.search(timeless)) and units.measure(unit) in (None, units.measure("m3"))
    if weekly:
        name, unit = split_unit(" ".join(_WEEKLY.sub(" ", timeless).split()))
    if not _is_known(name):
        name, unit = split_unit(text)
        return Heading(key_of(name), unit, _core(name))
    return Heading(key_of(name), unit, _core(name), when[1] if when else "", weekly)


def _is_known(name: str) -> bool:
    return key_of(name) in header_keys() or key_of(name) in _names_of(SETTINGS, False)


def _core(name: str) -> str:
    return key_of(" ".join(word for word in words(name).split() if word not in trade.ROUND_A_MOMENT))


def split_unit(text: str) -> tuple[str, str]:
    """Whatever is in brackets is taken for the unit. Without brackets, only a known unit is."""
    bracketed = [inside.strip(" ,;") for inside in _BRACKETS.findall(text)]
    name = _BRACKETS.sub(" ", text).strip() if bracketed else text
    pieces = [*bracketed, *(piece for inside in bracketed for piece in re.split(r"[,;] | - ", inside))]
    if unit := next(filter(units.is_unit, pieces), ""):
        return name, unit
    for gap in re.finditer(r"[\s_,/-]+", name):
        per = "/" if "/" in gap[0] and units.is_unit("/" + name[gap.end() :]) else ""  # "Vendas/dia"
        if gap.start() and units.is_unit(unit := per + name[gap.end() :].replace("_", " ")):
            return name[: gap.start()], unit
    return name, next(filter(None, reversed(bracketed)), "")


@lru_cache(maxsize=4096)
def without_unit(text: str) -> str:
    """A date or a name that heads a column, less any unit after it."""
    name, unit = split_unit(text)
    return name.strip() if units.is_unit(unit) and (len(unit) > 1 or "(" in text) else text


def columns_of(table: Table[Any]) -> tuple[Column, ...]:
    """The table's own columns, and those from which an operator's file lets them be worked out."""
    helpers = [trade.DAY, trade.DURATION, trade.DATES] if is_span(table) else []
    if table is MOVEMENTS:
        helpers.append(trade.LOADING_RATE)
    elif table is TANKS:
        helpers += [trade.DAY, trade.ROOM]
    elif table is FORECAST:
        helpers += [trade.DAY, trade.AMOUNT, replace(QUANTITIES["initial"], required=False)]
    if table.has("site", "product"):
        helpers.append(trade.NAMES)
    if table is not DENSITIES and (table.has("product") or table.key == "products"):
        helpers.append(trade.DENSITY)
    return (*table.columns, *(column for column in helpers if not table.has(column.key)))


def clock_of(column: Column) -> Column:
    """The column that holds the time of day of another's date."""
    return replace(column, key=column.key + CLOCK, kind=Kind.TIME)


def meanings_of(table: Table[Any]) -> dict[str, Column]:
    """All that a column of a sheet may be said to be, by key."""
    columns = {column.key: column for column in columns_of(table)}
    clocks = (clock_of(column) for column in columns.values() if column.kind is Kind.MOMENT)
    return columns | {clock.key: clock for clock in clocks}


def is_span(table: Table[Any]) -> bool:
    """Each of its rows has a start and an end."""
    return table.has("start", "end")


def match(table: Table[Any], text: str, said: bool = False) -> Match | None:
    """The column that a header names. `said` is for a table that its sheet or title names."""
    names, head = _names_of(table, said), heading(text)
    if head.key in names and not (units.is_unit(head.unit) and names[head.key].column.kind is Kind.MOMENT):
        return names[head.key]
    if (loose := names.get(head.key) or names.get(head.core)) and loose.column.kind is Kind.MOMENT:
        real = bool({"real", "actual"} & set(words(text).split()))
        return Match(_LOOSE_RANK * (1 + (loose.rank > _LOOSE_RANK)) - real, loose.column)
    return names.get(head.key.rstrip("0123456789")) if table.key == "line_fill" else None


def column_named(table: Table[Any], text: str) -> Column | None:
    found = match(table, text)
    return found.column if found else None


def is_header(text: str) -> bool:
    # A large sheet of something else has thousands of texts, and few of them get past this.
    if len(text) > _LONGEST_HEADING or not any(
        word[:_STEM] in _stems() for word in words(text).split()[:_STEM]
    ):
        return False
    head = heading(text)
    return head.key in header_keys() or head.core in _moment_keys()


def is_own_header(text: str) -> bool:
    """True for a header of the format itself, as against another name for one."""
    return heading(text).key in _own_keys()


@cache
def header_keys() -> frozenset[str]:
    """Every table's headers. X and Y are left out: they are as likely to be names."""
    return frozenset(key for table in SHEET_TABLES.values() for key in _names_of(table, False)) - {"x", "y"}


@cache
def _stems() -> frozenset[str]:
    keys = (*header_keys(), *trade.SHORT_FOR)
    return frozenset(key[:length] for key in keys for length in range(1, _STEM + 1))


@cache
def _own_keys() -> frozenset[str]:
    labels = (column.label for table in SHEET_TABLES.values() for column in table.columns)
    return frozenset(key_of(name) for label in labels for name in label) - {"x", "y"}


@cache
def _moment_keys() -> frozenset[str]:
    return frozenset(
        key for key, found in _names_of(MOVEMENTS, False).items() if found.column.key in ("start", "end")
    )


_NAMES: dict[tuple[int, bool], dict[str, Match]] = {}  # by the table's id, since a table is slow to hash


def _names_of(table: Table[Any], said: bool) -> dict[str, Match]:
    if (id(table), said) not in _NAMES:
        ranked = [
            (key_of(name), Match(max(0, rank) + _LOOSE_RANK * (name in trade.PORT_CALL), column))
            for column in columns_of(table)
            for rank, name in enumerate(_names(table, column, said), 1 - len(column.label))
        ]
        # A table's own columns come before the helpers, and a better name before a worse.
        ranked.sort(key=lambda item: (item[1].column not in table.columns, item[1].rank), reverse=True)
        _NAMES[id(table), said] = dict(ranked)
    return _NAMES[id(table), said]


def _names(table: Table[Any], column: Column, said: bool = False) -> list[str]:
    label = column.label.english
    owner = TANKS if table is FORECAST and column.key in QUANTITIES else table
    # A list of sites has "terminal" among its values, so only its own header names it.
    general = "" if column.key == table.name_column else trade.COLUMN_NAMES.get((trade.ANY_TABLE, label), "")
    others = trade.HELPER_NAMES.get(column) or trade.COLUMN_NAMES.get((owner.key, label), general)
    return [*column.label, *listed(others), *listed(trade.NAMES_WHEN_SAID.get((table.key, label), "") * said)]


@lru_cache(maxsize=4096)
def tables_named_in(text: str) -> frozenset[str]:
    """ "Janelas sem parada" names no outages."""
    return frozenset(named_in(_DENIED.sub("|", words(text)), _table_phrases()))


@cache
def _table_phrases() -> dict[str, str]:
    return in_order(
        (name, table.key)
        for table in TABLES.values()
        for name in (*table.label, *listed(trade.TABLE_NAMES.get(table.key, "")))
    )


def quantities_named_in(text: str) -> set[str]:
    """The keys of the tank quantities that a title names. "" stands for a stock that is none of them."""
    return named_in(re.sub(r"\b(?:gerencia|setor|coordenacao) de \w+", "|", words(text)), _quantity_phrases())


@cache
def _quantity_phrases() -> dict[str, str]:
    short = ("prod", "dem", "cap")  # headers, but too short to tell anything in a title
    names = [(name, key) for key, column in QUANTITIES.items() for name in _names(TANKS, column)]
    return in_order([*(n for n in names if n[0] not in short), *((n, "") for n in listed(_OTHER_QUANTITIES))])


def quantity_named_in(text: str) -> Column | None:
    """The one tank quantity that a title names."""
    named = quantities_named_in(text)
    return QUANTITIES.get(named.pop()) if len(named) == 1 else None


@lru_cache(maxsize=4096)
def item_named(text: str) -> str | None:
    """The key of the tank quantity that a row of a balance is of: "Produção", "Carga", "Estoque inicial"."""
    bare = fold(without_unit(text))
    kind = next((kind.value for kind in FlowKind if bare in OTHER_WORDS[kind]), None)
    column = column_named(TANKS, text)
    return kind or (column.key if column and column.key in QUANTITIES else None)


def in_order(phrases: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """For `named_in`: longer phrases go first, so that "Mínimo final" does not also name "Mínimo"."""
    return dict(sorted(((words(phrase), meaning) for phrase, meaning in phrases), key=lambda p: -len(p[0])))


def named_in(text: str, phrases: Mapping[str, Any]) -> set[Any]:
    rest, named = f" {words(text)} ", set()
    for phrase, meaning in phrases.items():
        if (padded := f" {phrase} ") in rest:
            rest = rest.replace(padded, " | ")
            named.add(meaning)
    return named
