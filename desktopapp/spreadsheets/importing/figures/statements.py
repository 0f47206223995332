"""What titles, footnotes and cover sheets say of units, and which tables they say it of."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from desktopapp.domain.tables import FORECAST, MEASURED, OUTLOOK, TANKS, Column
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.importing.surveying.accounting import Page
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, text_of
from desktopapp.spreadsheets.importing.words import captions, titles, vocabulary
from desktopapp.spreadsheets.importing.words.vocabulary import RATES

_STOCKS, _RATES = "stocks", "rates"
_TOPICS = {TANKS.key: _STOCKS, MEASURED.key: _STOCKS, FORECAST.key: _RATES, OUTLOOK.key: _RATES}
_FIGURES = re.compile(
    r"\b(?:valor(?:es)?|values?|volumes?|quantidades?|quantit(?:y|ies)|figures?|numeros|numbers|dados|data|amounts"
    r"|unidades?|units?|um|umb|uom|tudo|tod[oa]s|all|everything|tabelas?|tables?|planilha|sheets?|expressos?)\b"
)
_AN_AMOUNT = re.compile(
    r"\d(?:[\d.,]*\d)?(?:mil|k)?|dois|tres|cinco|dez|quinze|vinte|trinta|quarenta|cinquenta|sessenta|cem"
    r"|two|three|five|ten|twenty|thirty|forty|fifty|sixty|hundred|por|per|cada"
)
_COUNTED = ("semana", "week", "rev", "revisao", "revision")  # the number after these is no amount
_LEADS = ("em", "in", "x", "×", "=", "-", "–", "—", "|")
_LONGEST_UNIT, _MOST_WORDS = 5, 80  # words


class Statement(NamedTuple):
    unit: str
    cell: str
    topics: frozenset[str]  # none for one that does not say what it is about
    plain: bool  # it is about the figures, and does not only mention a unit


class Heard(NamedTuple):
    """The notes that bear on one table, nearest first."""

    own: list[Said]
    shared: list[Said]  # at the head or foot of its sheet, or on a cover


def heard_by(found: Found, page: Page, covers: Sequence[Said]) -> Heard:
    own: list[tuple[int, Said]] = []
    shared = []
    tables = [table for table in page.tables if table.body or table is found]
    top, bottom = min(t.row for t in tables), max(max(t.rows) for t in tables)
    for row, at, said in page.notes():
        owner = min(tables, key=lambda table: _distance(table, row, at))
        if owner is found:
            own.append((abs(row - found.row) if row <= found.row else row, said))
        elif not top <= row <= bottom and not (owner.quantity and vocabulary.quantity_named_in(said.text)):
            shared.append(said)
    corner = [Said(str(found.headers[found.span.start].value), found.address)] if found.quantity else []
    # A unit may stand at the end of the header row, over nothing.
    corner += [
        Said(text, page.sheet.address(found.row, at))
        for at, text in text_of(found.headers).items()
        if at >= found.core.stop and not found.under(at) and units.is_amount(text.rpartition(":")[2])
    ]
    named = Said(page.sheet.name, found.address)
    return Heard([*corner, *(said for _, said in sorted(own)), named], [*shared, *covers])


def _distance(table: Found, row: int, at: int) -> tuple[float, int]:
    """A line between two tables is the title of the lower, unless it is closer to the upper."""
    last = max(table.rows)
    rows = table.row - row - 0.5 if row < table.row else max(0, row - last)
    aside = max(table.span.start - at, at - table.span.stop + 1, 0)
    return rows + _MOST_WORDS * bool(aside), aside


def topic_of(found: Found, column: Column) -> str:
    assert found.table is not None
    if column.key == "initial":
        return _STOCKS
    return _RATES if column.key in RATES else _TOPICS.get(found.table.key, found.table.key)


def statements_in(said: Said) -> Iterator[Statement]:
    """ "Estoques em mil m³; navios em t" makes two, and "navio de 30 mil m³" none."""
    times = re.sub(
        r"(?i)\b(?:multiplica(?:r|d[oa]s) por|multipl(?:y|ied) by)\b",
        "x",
        units.TEMPERATURE.sub("", said.text),
    )
    tokens = re.sub(r"([(\[])", r" \1", times).replace("_", " ").split()[:_MOST_WORDS]
    found = list(_units_in(tokens))
    label, _, rest = said.text.partition(": ")
    if not found and rest and captions.is_measure_header(label):  # a unit that is not known is refused
        yield Statement(rest, said.cell, frozenset(), plain=True)
    elif not found and titles.speaks_of_weight(said.text):
        yield Statement("ton", said.cell, _topics_in(said.text), plain=False)
    for index, (start, stop) in enumerate(found):
        begins = found[index - 1][1] if index else 0
        clause = tokens[begins:start] + (tokens[stop:] if index == len(found) - 1 else [])
        text = " ".join(clause)
        topics = _topics_in(text)
        alone = not set(vocabulary.words(text).split()) - {"em", "in", "obs", "nota", "note", "x"}
        about = topics or alone or _FIGURES.search(vocabulary.words(text)) or tokens[start][0] in "(["
        denied = re.search(
            r"\b(?:nao|not|nunca|never)\s*(?:\w+ )?(?:em|in)?$",
            vocabulary.words(" ".join(tokens[begins:start])),
        )
        if not denied:
            yield Statement(
                _joined(tokens[start:stop]), said.cell, topics, bool(about) and not titles.is_aside(text)
            )


def _joined(tokens: Sequence[str]) -> str:
    return " ".join(token.strip("()[],;:.*") for token in tokens).strip()


def _units_in(tokens: Sequence[str]) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(tokens):
        stops = range(min(len(tokens), start + _LONGEST_UNIT), start, -1)
        whole = (stop for stop in stops if not any(token[-1] in ",;" for token in tokens[start : stop - 1]))
        named = (stop for stop in whole if units.is_amount(_joined(tokens[start:stop])))
        stop = (
            None
            if tokens[start].lower() in ("em", "in") or not _joined(tokens[start : start + 1])
            else next(named, None)
        )
        if stop and _is_stated(tokens, start, stop):
            yield start, stop
        start = stop or start + 1


def _is_stated(tokens: Sequence[str], start: int, stop: int) -> bool:
    """A unit after a number is part of an amount. One that may be a word or a number needs introducing."""
    before = [token.casefold() for token in ("", "", *tokens[:start])][-2:]
    unit = _joined(tokens[start:stop])
    if tokens[start][0] in "([" or before[1] in _LEADS or before[1].endswith(":"):
        return True
    if _AN_AMOUNT.fullmatch(before[1].lstrip("(~")) and vocabulary.words(before[0]) not in _COUNTED:
        return False
    if not start and stop == len(tokens):
        return True
    return not re.match(r"1[.,]?000", unit) and unit.casefold() not in (
        "to",
        "t",
        "l",
        "k",
        "mt",
        "mil",
        "thousand",
        "000",
    )


def _topics_in(text: str) -> frozenset[str]:
    tables = {
        _TOPICS.get(key, key) for key in vocabulary.tables_named_in(text) - {"settings", "sites", "products"}
    }
    if "pipelines" in tables:
        tables.add("line_fill")
    return frozenset(
        tables | {_RATES if key in RATES else _STOCKS for key in vocabulary.quantities_named_in(text)}
    )
