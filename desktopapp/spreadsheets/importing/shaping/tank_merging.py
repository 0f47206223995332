"""One table of tanks from many: the file's capacities, stocks and matrices, and the open plan's."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

from desktopapp.domain.names import fold
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message, error
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.shaping.partial import KEEP, REMOVE, keep_or_remove
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES

Key = tuple[object, object]  # site and product


def merged_tanks(
    parts: list[Part], kept: list[Entry], whole: bool, same_week: bool, findings: Findings
) -> list[Entry]:
    """Rows with a capacity say which tanks there are. Other figures are laid over those.

    Only a `whole` network removes tanks unasked. Only in the `same_week` is a stock good until replaced.
    """
    entries = [entry for part in parts for entry in part.entries]
    place_by_name(entries, kept)
    stocks = {(_key(tank), _name(tank)): tank.values["initial"] for tank in kept}
    defining = [entry for entry in entries if "capacity" in entry.values]
    others = _unlisted(kept, defining, whole, findings) if defining else kept
    tanks, replaced = [*defining, *others], [tank for tank in kept if tank not in others]
    groups, defined = _groups(tanks), _groups(defining)
    for key in [key for key in QUANTITIES if key != "capacity"]:
        header = next((part.headers[key] for part in parts if part.entries and key in part.headers), None)
        if header is None:
            for place, old in _groups(replaced).items():
                _carry_over(key, old, defined.get(place, []))
            continue
        if key == "initial":
            for tank in others:
                tank.values[key] = None
        laid = (entry for entry in entries if key in entry.values and "capacity" not in entry.values)
        for place, given in _groups(laid).items():
            for stray in _lay_over(key, given, groups.get(place, []), findings):
                tanks.append(_without_tank(stray, key, groups, findings))
        if key == "initial":
            if same_week and not whole:
                _keep_stocks(tanks, stocks, header, findings)
            _flag_unstocked(tanks, header, findings)
    return list(dict.fromkeys(tanks))


def _key(entry: Entry) -> Key:
    return entry.values.get("site"), entry.values.get("product")


def _name(entry: Entry) -> str:
    name = entry.values.get("name")
    return fold(name) if isinstance(name, str) else ""


def _groups(entries: Iterable[Entry]) -> dict[Key, list[Entry]]:
    groups: dict[Key, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(_key(entry), []).append(entry)
    return groups


def place_by_name(entries: list[Entry], kept: list[Entry]) -> None:
    """A list by tank name need not say where each tank is, or what it holds."""
    for entry in entries:
        if absent := {"site", "product"} - entry.values.keys() if _name(entry) else None:
            given = {"site", "product"} - absent
            for source in (entries, kept):
                same = [t for t in source if _name(t) == _name(entry) and t.values.keys() >= absent]
                same = [t for t in same if all(t.values.get(key) == entry.values[key] for key in given)]
                if len(_groups(same)) == 1:
                    entry.values |= {key: same[0].values[key] for key in absent}
                    break


def _unlisted(kept: list[Entry], defining: list[Entry], whole: bool, findings: Findings) -> list[Entry]:
    """The open plan's tanks that stay beside those whose capacities the file gives."""
    listed = {place: set(map(_name, tanks)) for place, tanks in _groups(defining).items()}

    def is_listed(tank: Entry) -> bool:
        names = listed.get(_key(tank))  # a row with no name stands for all the tanks of its product there
        return bool(names and (whole or not _name(tank) or names & {"", _name(tank)}))

    others = [tank for tank in kept if tank.values["capacity"] and not is_listed(tank)]
    if not others:
        return []
    labels, cell = tuple(map(_label, others)), defining[0].cells["capacity"]
    if whole:
        message = Message(
            "The file lists capacities, but not for these tanks, so they are removed: {tanks}.", tanks=labels
        )
        findings.warn(message, cell)
        return []
    message = Message("The file does not list these, so they are kept: {rows}.", rows=labels)
    return [] if findings.doubt(KEEP, cell, message, keep_or_remove(KEEP)) == REMOVE else others


def _label(tank: Entry) -> str:
    return " ".join(str(tank.values[key]) for key in ("site", "product", "name") if tank.values.get(key))


def _keep_stocks(
    tanks: list[Entry], stocks: dict[tuple[Key, str], object], header: str, findings: Findings
) -> None:
    unstocked = [
        tank
        for tank in tanks
        if tank.values.get("initial") is None and stocks.get((_key(tank), _name(tank))) is not None
    ]
    for tank in unstocked:
        tank.values["initial"] = stocks[_key(tank), _name(tank)]
    if unstocked:
        message = Message(
            "The file gives no stock for these, so they keep the open plan's: {tanks}.",
            tanks=tuple(map(_label, unstocked)),
        )
        findings.warn(message, unstocked[0].cells.get("initial", header))


def _carry_over(key: str, old: list[Entry], new: list[Entry]) -> None:
    by_name = {_name(tank): tank.values[key] for tank in old}
    if sorted(map(_name, old)) == sorted(map(_name, new)):
        shares = [by_name[_name(tank)] for tank in new]
    else:
        shares = _shared(_sum(tank.values[key] for tank in old), new)
    for tank, share in zip(new, shares, strict=True):
        tank.values[key] = share


def _lay_over(key: str, given: list[Entry], tanks: list[Entry], findings: Findings) -> list[Entry]:
    """Gives one site and product's figures to its tanks. Returns the entries that have no tank to go to."""
    names = list(map(_name, given))
    if len(tanks) == 1 and not _name(tanks[0]) and all(names) and len(set(names)) == len(names):
        _set(tanks[0], key, _sum(entry.values[key] for entry in given), given[0].cells[key], findings)
        return []
    strays = []
    for entry in given:
        value = entry.values[key]
        targets = [tank for tank in tanks if not _name(entry) or _name(tank) == _name(entry)]
        for tank, share in zip(targets, _shared(value, targets), strict=True):
            _set(tank, key, share, entry.cells[key], findings)
        if value and not targets:
            strays.append(entry)
    return strays


def _set(tank: Entry, key: str, value: Any, address: str, findings: Findings) -> None:
    earlier, source = tank.values.get(key), tank.cells.get(key)
    if source and earlier is not None:
        elsewhere = source.rpartition("!")[0] != address.rpartition("!")[0]
        if value is None or (value == earlier and elsewhere):
            return
        site, product = _key(tank)
        message = Message(
            "{column} of {site} {product} is also at {cell}. Keep only one, or give each tank its own name.",
            column=QUANTITIES[key].label,
            site=site,
            product=product,
            cell=source,
        )
        findings.error(message, address)
        value = Unread(" / ".join(v.text if isinstance(v, Unread) else as_text(v) for v in (earlier, value)))
    tank.put(key, value, address)


def _sum(values: Iterable[Any]) -> Any:
    given = [value for value in values if value is not None]
    unread = next((value for value in given if isinstance(value, Unread)), None)
    return unread or (sum(given) if given else None)


def _shared(total: Any, tanks: list[Entry]) -> list[Any]:
    """By capacity. Rounding the running total keeps the sum exact, and no tank over its capacity."""
    if len(tanks) < 2 or not isinstance(total, int | float):
        return [total] * len(tanks)
    sizes = [size if isinstance(size := tank.values.get("capacity"), int | float) else 0 for tank in tanks]
    sizes = sizes if sum(sizes) > 0 else [1] * len(tanks)
    marks = [0, *(round(total * reached / sum(sizes), 6) for reached in accumulate(sizes))]
    return [round(after - before, 6) for before, after in pairwise(marks)]


def _without_tank(entry: Entry, key: str, groups: dict[Key, list[Entry]], findings: Findings) -> Entry:
    """The figure is kept, in a row without a capacity, where it can be mended."""
    if not groups:  # there are no capacities at all, which is told once
        return entry
    site, product = _key(entry)
    address = entry.cells.get("name") if _name(entry) else None
    if address:
        findings.error(Message("There is no tank called {name} here.", name=entry.values["name"]), address)
    elif site not in {place[0] for place in groups}:
        address = entry.cells.get("site")
    elif product not in {place[1] for place in groups}:
        address = entry.cells.get("product")
    else:
        address = entry.cells[key]
        findings.error(Message("{site} has no tank for {product}.", site=site, product=product), address)
    for column in {"site", "product", "capacity", "initial"} - entry.values.keys():
        entry.cells[column] = address or entry.cells[key]
    return entry


def _flag_unstocked(tanks: list[Entry], header: str, findings: Findings) -> None:
    for tank in tanks:
        if tank.values.get("capacity") and tank.values.get("initial") is None and "initial" not in tank.cells:
            message = Message("The file gives no stock for {tank}.", tank=_label(tank))
            findings.consequences.append(error(message, cell=header))
            tank.cells["initial"] = header
