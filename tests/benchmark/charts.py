"""How long the charts take to follow a drag, or a preview from the optimiser: replay and repaint together."""

import random
import statistics
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktopapp.domain.cells import with_settings
from desktopapp.domain.discretise import discretise
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.gui.charts.schedule_view import ScheduleView
from desktopapp.gui.document import Document
from desktopapp.gui.focus import Focus
from desktopapp.spreadsheets.reading import read_workbook

CASES = Path(__file__).parent.parent / "cases"


def read_case(name):
    return read_workbook(CASES / f"{name}.xlsx").scenario.plan


def enlarged(plan, copies, days):
    """Several copies of a plan's pipelines and tanks, side by side."""

    def copied(rows, *names):
        return tuple(
            replace(row, **{name: f"{getattr(row, name)} {copy}" for name in names})
            for copy in range(1, copies + 1)
            for row in rows
        )

    return replace(
        with_settings(plan, horizon_days=days),
        sites=(),
        pipelines=copied(plan.pipelines, "name", "origin", "destination"),
        tanks=copied(plan.tanks, "site"),
        line_fill=copied(plan.line_fill, "pipeline"),
    )


def random_schedule(plan, seed):
    """More batches, interfaces and violations than a real schedule has, so more to draw."""
    model, dice, rows = discretise(plan), random.Random(seed), {}
    for line in model.lines:
        lots = []
        while len(lots) < model.periods:
            lots += [dice.choice(line.products)] * dice.randint(1, 4) + [None] * dice.randint(0, 4)
        rows[line.name] = lots[: model.periods]
    return Schedule.of(rows)


def measure():
    _application = QApplication.instance() or QApplication([])
    week = read_case("steady-1")
    return {
        "Dragging a batch in a week, replay and repaint": _timed(week, _drag),
        "Showing a new schedule of a week": _timed(week, _previews),
        "Showing a new schedule of 70 days": _timed(enlarged(week, 1, 70), _previews),
        "Showing a new schedule of 80 lines": _timed(enlarged(week, 10, 7), _previews),
    }


def _timed(plan, steps):
    document, focus = Document(Scenario(plan, random_schedule(plan, 0))), Focus()
    view = ScheduleView(document, focus)
    view.resize(950, 520)
    view.show()
    QTest.qWaitForWindowExposed(view)
    times = []
    for step in steps(view, document):
        began = time.perf_counter()
        step()
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - began))
    view.close()
    view.deleteLater()
    return f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms"


def _previews(_view, document):
    for seed in range(1, 31):
        schedule = random_schedule(document.plan, seed)
        yield lambda schedule=schedule: document.preview(schedule)


def _drag(view, document):
    batch, row = document.assessment.replay.batches[0], view.gantt.row(0)
    viewport = view.gantt.viewport()
    points = [
        QPoint(round(row.axis.x((batch.start + batch.end) / 2 + shift)), round(row.pumped.center().y()))
        for shift in range(document.assessment.model.periods - batch.end + 1)
    ]
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=points[0])
    for point in points[1:]:
        yield lambda point=point: QTest.mouseMove(viewport, point)
    yield lambda: QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=points[-1])
    assert document.undo_stack.count() == 1, "the drag moved nothing"
