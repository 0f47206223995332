"""Takes the user guide's pictures from the real window, in each language: python docs/screenshots.py"""

import csv
import gc
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QImage, QPainter
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from desktopapp.domain.morning import issued
from desktopapp.domain.plan.cells import with_rows
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.tables import TANKS
from desktopapp.examples import EXAMPLES
from desktopapp.gui.document.preferences import Preferences
from desktopapp.gui.morning.stock_sheet import CALCULATED, READING
from desktopapp.gui.shell.main_window import MainWindow
from desktopapp.gui.widgets.theme import LIGHT
from desktopapp.locations import resource
from desktopapp.optimiser.process import SolverProcess
from desktopapp.presentation.language import LANGUAGE_NAMES, current_language, say

WINDOW_SIZE, PAGE_TOP, TIP_OFFSET = (1366, 768), (820, 760), QPoint(2, 16)
TUESDAY, WEDNESDAY, SATURDAY, DAYS_SHOWN = 6.0, 12.0, 30.0, 10  # the mornings are in periods
LATENESS, STOPPAGE = timedelta(minutes=40), timedelta(hours=16)
NOTICE_SECONDS = 6  # the toolbar still tells of the actuals
STOPPED_LINE, PRINTED_SITE = "REVAP-SCS", "REVAP"


def pause(seconds: float = 0.6) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def photograph(widget: QWidget, name: str) -> None:
    pause()
    keep(widget.grab().toImage(), name)


def keep(image: QImage, name: str) -> None:
    """In its 256 commonest colours, which makes the file a third of the size."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32)
    colours, counts = np.unique(pixels, return_counts=True)
    commonest = colours[np.argsort(-counts)]
    # One of each family of shades first, or the greys of the text would crowd out a rare colour.
    _, first_of_family = np.unique(commonest & 0xE0E0E0, return_index=True)
    table = list(dict.fromkeys([*commonest[np.sort(first_of_family)[:160]], *commonest[:256]]))[:256]
    indexed = image.convertToFormat(QImage.Format.Format_Indexed8, [int(colour) for colour in table])
    indexed.save(str(resource("help", current_language(), f"{name}.png")), quality=0)


class RepeatingSolver(SolverProcess):
    """Solves for the first tour, and gives the others the same answers, so that the guides agree."""

    def __init__(self) -> None:
        super().__init__()
        self.answers, self.asked = [], 0

    def solve(self, *arguments, **options):
        return self._answer(super().solve, arguments, options)

    def remedies(self, *arguments, **options):
        return self._answer(super().remedies, arguments, options)

    def survey(self, *arguments, **options):
        return self._answer(super().survey, arguments, options)

    def _answer(self, find, arguments, options):
        if self.asked == len(self.answers):
            self.answers.append(find(*arguments, **options))
        self.asked += 1
        return self.answers[self.asked - 1]


class Tour:
    """The week that the guide walks through."""

    def __init__(self, window: MainWindow, folder: Path) -> None:
        self.window, self.folder, self.charts = window, folder, window.workspace.pages.schedule_view
        self.session, self.commands, self.document = window.session, window.commands, window.session.document

    def take(self) -> None:
        self.monday()
        self.tuesday()
        self.wednesday()
        self.open_example("impossible-week")
        self.optimise()
        self.window.workspace.problems.show_first()
        photograph(self.window, "impossible")
        self.document.undo_stack.setClean()
        self.window.close()

    def monday(self) -> None:
        self.open_example("balanced-week")

        self.in_dialog(
            lambda: self.session.opening.open(self.weekly_file(), dropped=True), self.import_preview
        )
        self.optimise()
        self.session.focus.move_cursor(TUESDAY)
        self.charts.time.zoom(self.document.plan.settings.horizon_days / DAYS_SHOWN, 0)
        keep(self.pointing_at_interface(), "schedule")
        self.charts.time.show_all()
        photograph(self.charts, "outlook")
        self.charts.time.fit()
        self.issue()
        self.best_window()

    def best_window(self) -> None:
        self.commands.when.trigger()
        dialog = self.window.workspace.slot_dialog
        dialog.subject.setCurrentIndex(self.document.plan.routes.index(STOPPED_LINE))
        dialog.since.setCurrentIndex(round(TUESDAY))
        dialog.until.setCurrentIndex(round(SATURDAY))
        dialog.search_button.click()
        while self.session.slot_search.seeking:
            pause(0.1)
        dialog.resize(1040, 440)
        photograph(dialog, "when")
        dialog.close()

    def tuesday(self) -> None:
        self.in_dialog(self.commands.actuals.trigger, self.late_batch)

    def wednesday(self) -> None:
        self.session.focus.move_cursor(WEDNESDAY)
        self.in_dialog(self.commands.actuals.trigger, lambda dialog: dialog.accept())
        now = self.document.plan.settings.replan_from
        outage = Outage(pipeline=STOPPED_LINE, start=now, end=now + STOPPAGE)
        self.document.edit_plan("", with_rows(self.document.plan, OUTAGES, (outage,)))
        self.optimise()
        pause(NOTICE_SECONDS)
        photograph(self.window, "repair")
        self.issue()
        self.in_dialog(self.commands.print_preview.trigger, self.orders_page)

    def pointing_at_interface(self) -> QImage:
        """A tooltip is a window of its own, so it is laid over the picture."""
        gantt = self.charts.gantt
        pause()
        row, entry = next(  # the lowest, so that it hides few bars
            (row, moment)
            for row in reversed(gantt.rows.values())
            for moment, lane in row.interfaces
            if lane is row.pumped and moment < self.charts.time.horizon
        )
        point = QPoint(round(row.axis.x(entry + 0.5)), round(row.pumped.center().y()))
        hover = QHelpEvent(QHelpEvent.Type.ToolTip, point, gantt.viewport().mapToGlobal(point))
        QApplication.sendEvent(gantt.viewport(), hover)
        tip = next(w for w in QApplication.topLevelWidgets() if w.windowType() == Qt.WindowType.ToolTip)
        image, corner = self.window.grab().toImage(), gantt.viewport().mapTo(self.window, point + TIP_OFFSET)
        with QPainter(image) as painter:
            painter.drawPixmap(min(corner.x(), image.width() - tip.width() - 8), corner.y(), tip.grab())
        QToolTip.hideText()
        return image

    def import_preview(self, dialog) -> None:
        dialog.resize(1240, 560)
        photograph(dialog, "import")

    def late_batch(self, dialog) -> None:
        first, *others = dialog.draft.plan.actuals
        late = replace(first, start=first.start + LATENESS, volume=first.volume - 350)
        dialog.draft.edit_plan("", replace(dialog.draft.plan, actuals=(late, *others)))
        for row, difference in enumerate((120, -60, 40)):
            calculated = int("".join(filter(str.isdigit, dialog.stocks.cell(row, CALCULATED).text())))
            dialog.stocks.cell(row, READING).setText(str(calculated + difference))
        dialog.resize(1240, 560)
        photograph(dialog, "actuals")
        dialog.accept()

    def orders_page(self, dialog) -> None:
        dialog.panel.site.setCurrentText(PRINTED_SITE)
        report, image = dialog.pages.report, QImage(*PAGE_TOP, QImage.Format.Format_RGB32)
        size, _ = report.pages[1]
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            painter.drawRect(image.rect().adjusted(0, 0, -1, 0))
            report.paint_page(painter, 2, size * (image.width() / size.width()))
        keep(image, "orders")

    def open_example(self, stem: str) -> None:
        self.document.undo_stack.setClean()
        self.session.opening.open(next(example.path for example in EXAMPLES if example.path.stem == stem))

    def optimise(self) -> None:
        self.commands.optimise.trigger()
        while self.session.runner.running or self.session.remedy_search.seeking:
            pause(0.1)

    def issue(self) -> None:
        """Dated within the example's week, and not saved."""
        settings = self.document.plan.settings
        self.document.edit("", issued(self.document.assessment, settings.replan_from or settings.start))

    def in_dialog(self, open_it: Callable[[], None], work: Callable[[QWidget], None]) -> None:
        def visit() -> None:
            dialog = QApplication.activeModalWidget()
            try:
                work(dialog)
            finally:
                if dialog.isVisible():
                    dialog.done(0)

        QTimer.singleShot(0, visit)
        open_it()

    def weekly_file(self) -> Path:
        """An operator's list of stocks, in thousands of m³ without saying so."""
        path = self.folder / f"{say(TANKS.label)}.csv"
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, delimiter=";")
            writer.writerow(say(TANKS.column(key).header) for key in ("site", "product", "initial"))
            for tank in self.document.plan.tanks:
                writer.writerow(
                    (tank.site, tank.product, f"{0.9 * tank.initial / 1000:.1f}".replace(".", ","))
                )
        return path


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication([])
    gc.disable()  # as in the program, the optimiser's thread must not collect widgets
    solver = RepeatingSolver()
    for language in LANGUAGE_NAMES:
        with tempfile.TemporaryDirectory() as home:
            os.environ["BOMBEIO_HOME"] = home
            preferences = Preferences()
            preferences.language, preferences.theme, solver.asked = language, LIGHT, 0
            preferences.is_new = False
            window = MainWindow(preferences, solver)
            window.showNormal()
            window.resize(*WINDOW_SIZE)
            Tour(window, Path(home)).take()
    solver.close()


if __name__ == "__main__":
    main()
