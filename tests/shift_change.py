"""A rule that the product does not have, registered as a new module would be, and put through the main job.

Rules are registered before the tables are composed, so test_own_rule.py runs this in a process of its own.
"""

import json
import sys
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import product
from pathlib import Path
from typing import ClassVar

from desktopapp.domain.model.restrictions import BatchSize, Breach, Choice
from desktopapp.domain.plan.columns import Kind, UnitOfMeasure, optional
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.rules import RULES
from desktopapp.domain.rules.rule import Rule

SHIFT_CHANGE = optional("shift_change", Label("Shift change", "Troca de turno"), Kind.TIME, seldom=True)
LARGEST_BATCH = optional(
    "largest_batch", Label("Largest batch", "Batelada máxima"), Kind.NUMBER, UnitOfMeasure.VOLUME, seldom=True
)


class ShiftChange(Rule):
    name = Message("no pumping at the shift change")
    breach = Breach("shift change")
    columns: ClassVar = {"settings": (SHIFT_CHANGE,)}

    def restrictions(self, plan, model):
        source, clock = self.source(Place("settings", 0, SHIFT_CHANGE.key)), SHIFT_CHANGE.of(plan.settings)
        for day in range(model.periods * model.period_hours // 24 + 1) if clock else ():
            moment = datetime.combine(model.start.date() + timedelta(days=day), clock)
            periods = model.overlapped(moment, moment + timedelta(minutes=30))
            yield from (Choice(line.name, periods, None, source=source) for line in model.lines)


class LargestBatch(Rule):
    name = Message("largest batch")
    breach = Breach("long batch")
    columns: ClassVar = {"pipelines": (LARGEST_BATCH,)}

    def restrictions(self, plan, model):
        for line in plan.pipelines:
            if most := LARGEST_BATCH.of(line):
                yield BatchSize(line.name, most=most, source=self.source())


def main(folder):
    RULES[:0] = ShiftChange(), LargestBatch()

    import openpyxl

    from desktopapp import api
    from tests.domain.small_plan import REAL, small_plan

    def solved(scenario):
        result = api.solve(scenario)
        rows = product((None, "OC", "LCO"), repeat=6)
        tried = (
            api.assess(replace(scenario, schedule=api.Schedule.of({"MAIN": row}))).replay for row in rows
        )
        return result, min(each.cost for each in tried if not each.violations)

    # The user adds the new cells to a workbook in Excel.
    path = folder / "week.xlsx"
    api.save(api.Scenario(small_plan(port_oc={"demand": 5900}, peak_surcharge=50, **REAL)), path)
    plain = api.solve(api.load(path))
    book = openpyxl.load_workbook(path)
    book["Plan"].append(["Troca de turno", time(14)])
    lines = book["Pipelines"]
    header, column = next(cell.row for cell in lines["A"] if cell.value == "Pipeline"), lines.max_column + 1
    lines.cell(header, column, "Largest batch (m³)")
    lines.cell(header + 1, column, 3000)
    book.save(path)

    week = api.load(path)
    result, exhaustive = solved(week)
    api.save(result.scenario, folder / "scheduled.xlsx")
    reopened = api.load(folder / "scheduled.xlsx")
    careless = api.assess(replace(week, schedule=api.Schedule.of({"MAIN": ["OC"] * 3})))
    try:
        api.solve(week, api.Options(model="paper"))
    except api.UserError as refusal:
        refused = api.describe(refusal)
    seen = {
        "read": [str(SHIFT_CHANGE.of(week.plan.settings)), LARGEST_BATCH.of(week.plan.pipelines[0])],
        "saved": reopened.plan == week.plan and api.assess(reopened).status,
        "replayed": [[each.kind, each.first] for each in careless.replay.violations],
        "words": api.describe(careless),
        "schedule": result.scenario.schedule.lots("MAIN", 6),
        "costs": [plain.cost, result.cost, result.bound, exhaustive],
        "refused": refused,
    }
    print(json.dumps(seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
