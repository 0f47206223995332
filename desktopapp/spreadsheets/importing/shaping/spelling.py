"""Gives each site, product and pipeline one spelling throughout, and asks about names that are not known."""

from collections.abc import Iterable, Iterator

from desktopapp.domain.names import fold, suggestion
from desktopapp.domain.plan import Plan
from desktopapp.domain.tables import BLENDS, PIPELINES, PRODUCTS, SITES, TANKS, Table
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.mappings import Subject, Topic

Use = tuple[Entry, str]  # a cell that holds a name


def respell(parts: list[Part], network: Plan, findings: Findings) -> None:
    for table in (SITES, PRODUCTS, PIPELINES):
        usual = _by_fold(network.names(table.key))
        exact = {entry for part in parts if part.exact for entry in part.entries}
        defining = _defining(parts, network, table)
        unused = usual.keys() - {fold(entry.values[key]) for entry, key in defining}
        missed = [name for folded, name in usual.items() if folded in unused]
        for entry, key in defining:
            if entry not in exact:
                name = entry.values[key]
                entry.values[key] = usual.get(fold(name)) or _renamed(table, entry, key, missed, findings)
        defined = [entry.values[key] for entry, key in defining] or list(usual.values())
        known = _by_fold(defined)
        if table is PRODUCTS:
            known = _long_names(parts, network, defined) | known
        if table is PIPELINES:  # an outage or a shared pump may be a blend's
            blends = [entry.values[key] for entry, key in _uses(_rows(parts, BLENDS), ["blend"])]
            known = _by_fold(blends or network.names(BLENDS.key)) | known
        for entry, key in _references(parts, table):
            name = entry.values[key]
            if entry not in exact and (name not in defined or not _rows(parts, table)):
                if fold(name) not in known and defined:
                    topic = Topic.of(Subject.NAME, table.key, name)
                    answer = findings.ask(
                        topic,
                        entry.cells[key],
                        {other: other for other in defined},
                        suggestion(name, defined),
                    )
                    known[fold(name)] = answer or name
                entry.values[key] = known.setdefault(fold(name), name)


def _by_fold(names: Iterable[str]) -> dict[str, str]:
    """The first spelling wins."""
    return {fold(name): name for name in reversed(list(names))}


def _rows(parts: list[Part], table: Table) -> list[Entry]:
    return [entry for part in parts if part.table is table for entry in part.entries]


def _uses(entries: Iterable[Entry], keys: Iterable[str]) -> list[Use]:
    wanted = list(keys)
    return [(entry, key) for entry in entries for key in wanted if isinstance(entry.values.get(key), str)]


def _defining(parts: list[Part], network: Plan, table: Table) -> list[Use]:
    """The file's cells that define names. None do if the open plan's definitions stand."""
    if own := _uses(_rows(parts, table), [table.name_column or ""]):
        return own
    if table is PIPELINES or table.rows_in(network):
        return []
    if table is SITES:
        return _uses(_rows(parts, PIPELINES), ["origin", "destination"])
    return _uses((entry for entry in _rows(parts, TANKS) if "capacity" in entry.values), ["product"])


def _references(parts: list[Part], table: Table) -> Iterator[Use]:
    for part in parts:
        yield from _uses(part.entries, (c.key for c in part.table.columns if c.refers_to == table.key))


def _renamed(table: Table, entry: Entry, key: str, missed: list[str], findings: Findings) -> str:
    """A name that the file defines may be another for one of the open plan's that the file lacks."""
    name: str = entry.values[key]
    topic = Topic.of(Subject.NAME, table.key, name)
    if findings.mappings.get(topic) in missed or suggestion(name, missed):
        return findings.ask(topic, entry.cells[key], {other: other for other in missed}) or name
    return name


def _long_names(parts: list[Part], network: Plan, defined: list[str]) -> dict[str, str]:
    """A product may be called by its name instead of its code, if no other has that name."""
    pairs = [(entry.values.get("name"), entry.values.get("code")) for entry in _rows(parts, PRODUCTS)]
    pairs = pairs or [(product.name, product.code) for product in network.products]
    named = [
        (fold(name), str(code)) for name, code in pairs if name and isinstance(name, str) and code in defined
    ]
    return {name: code for name, code in named if sum(name == other for other, _ in named) == 1}
