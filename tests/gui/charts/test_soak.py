import gc
import weakref

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from desktopapp.domain.scenario import Scenario
from desktopapp.gui.charts.schedule_view import ScheduleView
from desktopapp.gui.focus import Selection
from tests.benchmark.charts import random_schedule, read_case


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def test_a_thousand_repaints_neither_crash_nor_pile_up_items(open_desk):
    """PySide6 6.12.0 aborted after about 300."""
    plan = read_case("rules-1")
    schedules = [random_schedule(plan, seed) for seed in range(7)]
    desk = open_desk(Scenario(plan, schedules[0]), size=(700, 400))
    counter, sizes = PaintCounter(), []
    desk.gantt.viewport().installEventFilter(counter)
    for turn in range(1000):
        if turn % 4 == 0:
            desk.document.preview(schedules[turn % 7])
        if turn % 50 == 0:
            desk.tab(turn // 50 % 3)
            desk.view.time.zoom(2 if turn % 100 else 0.5, 20)
            sizes.append(
                sum(len(chart.scene().items()) for chart in (desk.gantt, desk.tanks, desk.view.distance))
            )
        desk.focus.move_cursor(turn % 42 + 0.5)
        QApplication.processEvents()
    assert counter.count >= 1000
    assert sizes[-1] == sizes[len(sizes) // 2]


def test_a_discarded_view_lets_go_of_the_document(desk):
    """Switching language builds a new view on the same document."""
    view = ScheduleView(desk.document, desk.focus)
    view.show()
    view.steering.select_at("UP", 2)
    QApplication.processEvents()
    gone = weakref.ref(view)
    view.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    del view
    gc.collect()
    desk.drag(desk.at(3.5), desk.at(1.5))
    desk.focus.select(Selection(site="HUB"))
    desk.focus.move_cursor(3.0)
    assert (desk.row(), gone()) == ("AAA....BB...", None)
