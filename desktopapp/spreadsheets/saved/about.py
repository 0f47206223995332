"""The sheet that marks a workbook as ours: its format version, its proofs and the sheets that we wrote."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from desktopapp import __version__
from desktopapp.domain.problems import Label, Message, Problem, warning
from desktopapp.domain.proof import Proof
from desktopapp.domain.scenario import Scenario
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.layout.sheet_design import BODY, Sheet, body_cell, headers, note
from desktopapp.spreadsheets.saved.exact_values import (
    Rows,
    Sheets,
    as_whole_number,
    at,
    checksum,
    is_label,
    reference,
    spelt_out,
    storable,
)

FORMAT_VERSION = 3

ABOUT = Label("About", "Sobre")
# The sheet is known by this label, not by its name. Every later version must keep it in column A.
VERSION = Label("Bombeio format version", "Versão do formato do Bombeio")
WRITTEN_BY = Label("Written by", "Gravado por")
CONTENTS = Label("Contents", "Conteúdo")
SCHEDULE_START = Label("Schedule made for a start at", "Programação feita para início em")
SCHEDULE_PERIOD = Label("Schedule made for periods of (h)", "Programação feita para períodos de (h)")
# Each proof has a fingerprint and a bound.
PROOF = (
    Label("Proof: problem fingerprint", "Prova: identificação do problema"),
    Label("Proof: no cost is lower than", "Prova: nenhum custo é menor que"),
)
OUTLOOK_PROOF = (
    Label("Proof of the outlook: problem fingerprint", "Prova da perspectiva: identificação do problema"),
    Label("Proof of the outlook: no cost is lower than", "Prova da perspectiva: nenhum custo é menor que"),
)
NO_VALID_SCHEDULE = Label("no valid schedule", "nenhuma programação válida")
LIST_HEADERS = (Label("Sheet", "Aba"), Label("Rows", "Linhas"), Label("Checksum", "Verificação"))
FACTS = (VERSION, WRITTEN_BY, CONTENTS, SCHEDULE_START, SCHEDULE_PERIOD, *PROOF, *OUTLOOK_PROOF)

_ROWS_SEARCHED = 10
_VALUE = BODY._replace(align="left")


class Contents(Enum):
    PLAN = Label("plan", "plano")
    EXPORT = Label("export", "exportação")
    TEMPLATE = Label("template", "modelo")


@dataclass(frozen=True)
class Written:
    """A sheet as we left it."""

    rows: int
    checksum: str


@dataclass(frozen=True)
class About:
    name: str
    rows: Rows

    def row_of(self, label: Label) -> int | None:
        return next((index for index, row in enumerate(self.rows) if is_label(at(row, 0), label)), None)

    def value(self, label: Label) -> object:
        row = self.row_of(label)
        return None if row is None else at(self.rows[row], 1)

    def cell(self, label: Label) -> str:
        return reference(self.name, self.row_of(label) or 0, 1)

    @property
    def version(self) -> int | None:
        """None if the cell has been spoilt."""
        version = as_whole_number(self.value(VERSION))
        return version if version and version > 0 else None

    @property
    def contents(self) -> Contents:
        return next((kind for kind in Contents if is_label(self.value(CONTENTS), kind.value)), Contents.PLAN)

    @property
    def written(self) -> dict[str, Written]:
        header = self.row_of(LIST_HEADERS[0])
        if header is None:
            return {}
        return {
            str(row[0]): Written(count, str(row[2]))
            for row in self.rows[header + 1 :]
            if at(row, 0) and at(row, 2) and (count := as_whole_number(at(row, 1))) is not None
        }

    def untouched(self, sheets: Sheets, name: str) -> bool:
        written = self.written.get(name)
        return written is not None and name in sheets and written.checksum == checksum(sheets[name])


def find_about(sheets: Sheets) -> About | None:
    for name in sorted(sheets, key=lambda name: not is_label(name, ABOUT)):
        if any(is_label(at(row, 0), VERSION) for row in sheets[name][:_ROWS_SEARCHED]):
            return About(name, sheets[name])
    return None


def about_sheet(scenario: Scenario, contents: Contents, others: Sequence[Sheet]) -> Sheet:
    facts: dict[Label, object] = {
        VERSION: FORMAT_VERSION,
        WRITTEN_BY: f"Bombeio {__version__}",
        CONTENTS: say(contents.value),
    }
    settings = scenario.plan.settings
    scheduled = scenario.schedule or scenario.locks or scenario.outlook or scenario.revisions
    if scheduled and settings.start:
        facts[SCHEDULE_START] = storable(settings.start)
        facts[SCHEDULE_PERIOD] = storable(settings.period_hours)
    for (fingerprint, bound), proof in ((PROOF, scenario.proof), (OUTLOOK_PROOF, scenario.outlook_proof)):
        if proof:
            facts[fingerprint] = proof.fingerprint
            facts[bound] = say(NO_VALID_SCHEDULE) if proof.bound is None else storable(proof.bound)
    rows = [
        note(tr("Bombeio keeps its own records on this sheet. There is nothing to change here.")),
        *([body_cell(say(label)), body_cell(value, _VALUE)] for label, value in facts.items()),
        [],
        headers(LIST_HEADERS),
        *(
            [body_cell(sheet.name), body_cell(len(sheet.rows), _VALUE), body_cell(checksum(sheet.values))]
            for sheet in others
        ),
    ]
    return Sheet(say(ABOUT), rows, header_rows=0, tab_colour="#999999")


def read_proof(about: About, labels: tuple[Label, Label], problems: list[Problem]) -> Proof | None:
    fingerprint, bound = map(about.value, labels)
    if fingerprint is None and bound is None:
        return None
    if isinstance(bound, str) and (text := spelt_out(bound)):
        try:
            bound = float(text)
        except ValueError:
            bound = None
    if isinstance(fingerprint, str):
        if is_label(bound, NO_VALID_SCHEDULE):
            return Proof(fingerprint, None)
        if isinstance(bound, int | float) and math.isfinite(bound):
            return Proof(fingerprint, float(bound))
    message = Message("The record of the optimiser's proof cannot be read. Optimise again to renew it.")
    problems.append(warning(message, cell=about.cell(labels[isinstance(fingerprint, str)])))
    return None
