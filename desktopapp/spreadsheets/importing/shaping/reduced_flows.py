"""A row among the outages may hint that its line is only slowed. It is then asked about, and never a stop."""

import re
from collections.abc import Iterator, Mapping

from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.tables import PIPELINES, UnitOfMeasure
from desktopapp.spreadsheets.cells.values import Convention, as_text, read_value
from desktopapp.spreadsheets.importing.entries import Entry, Part, entries_of
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.surveying.found import Found, Said
from desktopapp.spreadsheets.importing.words import alarms, captions, looks, vocabulary

_FLOW = PIPELINES.column("flow")
_A_FLOW = re.compile(r"\d(?:[\d.,]*\d)? ?m[3³] ?/ ?(?:h|dia|day|d)\b", re.IGNORECASE)
_A_SHARE = re.compile(r"(\d+(?:[.,]\d+)?) ?%")
_FULL_STOP = {"0": Message("It is a full stop")}
_STOP = re.compile(r"\b(?:paradas?|outages?|stops?|shutdowns?)\b")


def mark_reduced_flows(found: Found, rows: Mapping[Entry, int], findings: Findings) -> None:
    """The hint stands in the flow's place, unread."""
    if found.table is not OUTAGES:
        return
    for entry, row in rows.items():
        if entry.values.get("flow") is None and (said := next(_hints(found, row), None)):
            flow: object = Unread(said.text)
            if not alarms.is_of_flow(said.text):  # such as "Equipe reduzida"
                message = Message(
                    "This row is read as a full stop. If “{text}” means a reduced flow, give the flow.",
                    text=said.text,
                )
                answer = findings.doubt(
                    f"flow {row}", said.cell, message, _FULL_STOP, figure=UnitOfMeasure.PER_HOUR.value
                )
                flow = float(answer or 0) or None
            entry.put("flow", flow, said.cell)
    for note in found.notes:
        if alarms.may_slow(note.text) and note not in found.headings.values():
            message = Message("This note may mean a reduced flow, but a row with no flow is a full stop.")
            findings.warn(message, note.cell)


def _hints(found: Found, row: int) -> Iterator[Said]:
    for at, cell in found.sheet.rows[row].items():
        header = found.header(at)
        if at not in found.columns and cell.value not in ("-", 0) and captions.is_flow(header):
            share = cell.percent and isinstance(cell.value, int | float)
            text = f"{cell.value:.0%}" if share else as_text(cell.value) + "%" * ("%" in header)
            if looks.is_figure(cell.value) or vocabulary.words(text) in alarms.YES:
                yield Said(f"{header}: {text}", found.sheet.address(row, at))
    yield from (said for _, said in found.remarks(row) if alarms.may_slow(said.text))
    # A title such as "Paradas e restrições" leaves it to each row.
    for label in filter(None, (found.headings.get(row), *found.labels)):
        if _STOP.search(vocabulary.words(label.text)):
            break
        if alarms.may_slow(label.text) and (captions.is_flow(label.text) or label is found.headings.get(row)):
            yield Said(label.text, found.start_of(row))


def ask_reduced_flows(part: Part, parts: list[Part], base: Plan, findings: Findings) -> None:
    if part.table is not OUTAGES:
        return
    lines = [*entries_of(base, PIPELINES), *(e for p in parts if p.table is PIPELINES for e in p.entries)]
    flows = {line.values.get("name"): line.values["flow"] for line in lines if "flow" in line.values}
    for entry in part.entries:
        said, cell = entry.values.get("flow"), entry.cells.get("flow", "")
        if type(said) is not Unread or any(problem.cell == cell for problem in findings.problems):
            continue
        readings = _readings(said.text, flows.get(entry.values.get("pipeline")))
        options = {repr(flow): Message("It runs at {flow} m³/h", flow=flow) for flow in readings}
        options |= _FULL_STOP
        message = Message(
            "“{text}” suggests that the line is slowed, "
            "not stopped. Give its flow in m³/h in a column {column}.",
            text=said.text,
            column=_FLOW.label,
        )
        answer = findings.doubt(
            "flow", cell, message, options, grave=True, figure=UnitOfMeasure.PER_HOUR.value
        )
        if answer is not None:
            entry.values["flow"] = float(answer) or None


def _readings(text: str, full: object) -> list[float]:
    """A figure in the text may be what is left of the flow, or what is lost."""
    if not isinstance(full, int | float):
        return []
    given = [read_value(figure, _FLOW, Convention(decimal_comma=True)) for figure in _A_FLOW.findall(text)]
    given += [full * float(share.replace(",", ".")) / 100 for share in _A_SHARE.findall(text)]
    flows = (flow for flow in given if isinstance(flow, float) and 0 < flow < full)
    return [round(each, 3) for flow in flows for each in (flow, full - flow)]
