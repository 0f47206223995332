from dataclasses import replace
from datetime import timedelta
from itertools import combinations
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFontMetricsF,
    QHelpEvent,
    QPalette,
    QTextDocument,
    QWheelEvent,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from desktopapp.domain.assessment import assess
from desktopapp.domain.next_week import empty_plan
from desktopapp.domain.plan import LineVolumes, Pipeline
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.network.panel import NetworkPanel
from desktopapp.gui.network.scene import NAME_FLAGS, Fonts
from desktopapp.gui.network.state import Alarm, Slug, state_at
from desktopapp.gui.widgets.theme import Tone
from desktopapp.presentation.colours import product_colours
from desktopapp.spreadsheets.reading import read_workbook
from tests.gui.small_network import PLAN, SCHEDULE, SCHEDULED, START
from tests.plans import changed

CASES = Path(__file__).parents[2] / "cases"
COLOURS = product_colours(PLAN)
# PORT is drawn down by 100 m³ a period, and UP takes 200 more: it is below 200 m³ from the end of period 2.
SHORT = replace(SCHEDULED, schedule=SCHEDULE.with_lots("UP", ["OC", "OC", "OC"]).with_lots("DOWN", []))


class Viewer:
    def __init__(self, qtbot, scenario):
        self.document, self.focus = Document(scenario), Focus()
        self.panel = NetworkPanel(self.document, self.focus)
        self.diagram, self.bar = self.panel.diagram, self.panel.time_bar
        qtbot.addWidget(self.panel)
        self.panel.resize(380, 500)
        with qtbot.waitExposed(self.panel):
            self.panel.show()

    def on_screen(self, scene_point):
        return self.diagram.camera.transform.map(scene_point).toPoint()

    def site(self, name):
        card = self.diagram.scene.cards[name]
        return self.on_screen(card.centre + card.heading.center())

    def gauge(self, name, product, height=0.5):
        card = self.diagram.scene.cards[name]
        rect = card.gauges[product]
        return self.on_screen(
            card.centre + QPointF(rect.center().x(), rect.bottom() - rect.height() * height)
        )

    def pipe(self, name, along=0.5):
        return self.on_screen(next(p for p in self.diagram.scene.pipes if p.name == name).axis.pointAt(along))

    def colour_at(self, point):
        return self.diagram.grab().toImage().pixelColor(point).name().upper()

    def pixels_of(self, colour, around, reach):
        image, steps = self.diagram.grab().toImage(), range(-reach, reach + 1)
        return sum(image.pixelColor(around + QPoint(x, y)) == colour for x in steps for y in steps)

    def click(self, point):
        QTest.mouseClick(self.diagram, Qt.LeftButton, pos=point)

    def drag(self, start, end, release=True):
        QTest.mousePress(self.diagram, Qt.LeftButton, pos=start)
        QTest.mouseMove(self.diagram, (start + end) / 2)
        QTest.mouseMove(self.diagram, end)
        if release:
            QTest.mouseRelease(self.diagram, Qt.LeftButton, pos=end)

    def tooltip(self, point):
        QApplication.sendEvent(
            self.diagram, QHelpEvent(QEvent.ToolTip, point, self.diagram.mapToGlobal(point))
        )
        text = QTextDocument()
        text.setHtml(QToolTip.text())
        return " ".join(text.toPlainText().split())


@pytest.fixture
def viewer(qtbot):
    yield lambda scenario=SCHEDULED: Viewer(qtbot, scenario)
    QToolTip.hideText()


def case(name):
    return read_workbook(CASES / f"{name}.xlsx").scenario


def assert_tidy(user):
    scene, page = user.diagram.scene, user.diagram.camera.visible
    shapes = [card.rect for card in scene.cards.values()] + [pipe.label for pipe in scene.pipes if pipe.label]
    assert all(page.contains(shape) for shape in shapes)
    assert not any(one.intersects(other) for one, other in combinations(shapes, 2))
    metrics = QFontMetricsF(Fonts.like(user.diagram.font()).site)
    for card in scene.cards.values():
        assert card.heading.contains(metrics.boundingRect(card.heading, NAME_FLAGS, card.name))


@pytest.mark.parametrize(("name", "least_scale"), [("cover-1", 0.9), ("sixteen-sites-1", 0.6)])
def test_a_network_fits_a_small_panel_with_nothing_clipped_or_overlapping(viewer, name, least_scale):
    user = viewer(case(name))
    assert_tidy(user)
    assert user.diagram.camera.scale > least_scale
    assert len(user.diagram.scene.pipes) == len(user.document.plan.pipelines)


def test_the_usual_network_has_every_pipeline_named_and_grows_with_the_panel(viewer):
    user = viewer(case("cover-1"))
    assert all(pipe.label for pipe in user.diagram.scene.pipes)
    user.panel.resize(800, 1000)
    assert user.diagram.camera.scale > 1.5
    assert_tidy(user)


@pytest.mark.parametrize("name", ["TERMINAL AQUAVIÁRIO DE SÃO SEBASTIÃO NORTE", "X" * 60])
def test_a_long_name_gets_the_room_it_needs(viewer, name):
    assert_tidy(viewer(SCHEDULED.with_name_replaced("sites", "PORT", name)))


@pytest.mark.parametrize("extra", [0, 3])
def test_opposite_and_parallel_pipelines_keep_their_own_lanes(viewer, extra):
    more = tuple(Pipeline(f"P{index}", "SÃO JOÃO", "PORT", 50, 200) for index in range(extra))
    user = viewer(Scenario(replace(PLAN, pipelines=PLAN.pipelines + more)))
    lanes = [pipe for pipe in user.diagram.scene.pipes if pipe.name != "MAIN"]
    assert len(lanes) == 2 + extra
    assert all(
        one.distance_to(other.axis.center()) > 1.5 * one.width for one, other in combinations(lanes, 2)
    )


def test_a_pipe_points_from_its_origin_to_its_destination(viewer):
    user = viewer()
    cards = user.diagram.scene.cards
    for pipe, line in zip(
        sorted(user.diagram.scene.pipes, key=lambda p: p.name),
        sorted(PLAN.pipelines, key=lambda p: p.name),
        strict=True,
    ):
        assert cards[line.origin].rect.contains(pipe.axis.p1())
        assert cards[line.destination].rect.adjusted(-3, -3, 3, 3).contains(pipe.axis.p2())


def test_a_refinery_looks_different_from_a_terminal(viewer):
    user = viewer()
    cards = user.diagram.scene.cards
    works, port = (
        QColor(user.colour_at(user.on_screen(cards[name].rect.topLeft() + QPointF(5, 8))))
        for name in ("WORKS", "PORT")
    )
    assert port.lightness() - works.lightness() > 100


def test_contents_and_levels_move_smoothly_with_the_cursor():
    state = state_at(assess(SCHEDULED), 0.5)
    # The plan is in whole lots, but the line's true 1,500 m³ are shown.
    assert state.lines["MAIN"].slugs == (Slug("OC", 0, 575 / 1500), Slug("LCO", 575 / 1500, 1))
    assert (state.lines["MAIN"].pumping, state.lines["DOWN"].pumping) == ("OC", None)
    assert (state.tanks["WORKS", "OC"].level, state.tanks["SÃO JOÃO", "LCO"].level) == (3800, 1200)
    assert state_at(assess(SCHEDULED), 99).lines["MAIN"].slugs == (
        Slug("LCO", 0, 400 / 1500),
        Slug("OC", 400 / 1500, 1),
    )


def test_the_cursor_goes_on_into_the_outlook_but_the_slider_keeps_to_the_plan_until_then(viewer):
    slowed = Outage("MAIN", START + timedelta(hours=24), START + timedelta(hours=28), 40, "Pump B")
    plan = changed(PLAN, line_volumes=LineVolumes.REAL, look_ahead_days=2, outages=[slowed])
    user = viewer(Scenario(plan, SCHEDULE, outlook=Schedule.of({"MAIN": [None] * 6 + ["LCO"]})))
    user.focus.move_cursor(6.0)
    assert (user.bar.slider.maximum(), "out of service" in user.panel.legend.titles) == (96, False)
    user.focus.move_cursor(6.5)
    assert (user.bar.slider.maximum(), user.panel.caption.text()) == (192, "Outlook (tentative)")
    tip = user.tooltip(user.pipe("MAIN"))
    assert "Tue 2 Mar 08:00 Pumping LCO at 40 m³/h, and delivering OC." in tip
    assert "MAIN (Pump B) is slowed to 40 m³/h" in tip


def test_pipes_and_gauges_are_painted_as_they_are_at_the_cursor(viewer):
    user = viewer()
    user.focus.move_cursor(2.5)
    assert [user.colour_at(user.pipe("MAIN", along)) for along in (0.1, 0.75)] == [
        COLOURS["OC"],
        COLOURS["LCO"],
    ]
    assert user.colour_at(user.gauge("WORKS", "LCO", 0.6)) == COLOURS["LCO"]
    user.focus.move_cursor(5)
    assert [user.colour_at(user.pipe("MAIN", along)) for along in (0.1, 0.75)] == [
        COLOURS["LCO"],
        COLOURS["OC"],
    ]
    assert user.colour_at(user.gauge("WORKS", "LCO", 0.6)) != COLOURS["LCO"]


def test_pumping_and_outages_show(viewer):
    user = viewer()
    oil, ink = QColor(COLOURS["OC"]), user.diagram.palette().text().color()
    resting, open_line = (
        user.pixels_of(oil, user.pipe("DOWN"), 7),
        user.pixels_of(ink, user.pipe("UP", 0.42), 5),
    )
    user.focus.move_cursor(1.5)
    assert user.pixels_of(oil, user.pipe("DOWN"), 7) > resting
    user.focus.move_cursor(2.5)
    assert user.pixels_of(ink, user.pipe("UP", 0.42), 5) > open_line + 30
    assert "UP is out of service from Mon 1 Mar 14:00 to Mon 1 Mar 18:00." in user.tooltip(user.pipe("UP"))


def test_a_site_in_trouble_is_marked_and_more_so_while_it_lasts(viewer):
    user = viewer(SHORT)

    def red(site):
        return user.pixels_of(
            Tone.BAD.colour(), user.on_screen(user.diagram.scene.cards[site].rect.topRight()), 9
        )

    assert red("WORKS") == 0 < red("PORT")
    earlier = red("PORT")
    user.focus.move_cursor(3)
    assert red("PORT") > earlier + 30
    assert "PORT is below its minimum of OC" in user.tooltip(user.site("PORT"))
    troubles = [state_at(assess(SHORT), cursor).lines["UP"].trouble for cursor in (1.9, 2, 3)]
    assert troubles == [Alarm.AT_ANOTHER_TIME, Alarm.NOW, Alarm.AT_ANOTHER_TIME]


def test_tooltips_give_the_figures_and_keep_names_as_text(viewer):
    user = viewer(SCHEDULED.with_name_replaced("sites", "WORKS", "<i>R&D"))
    user.focus.move_cursor(0.5)
    tank = "<i>R&D (refinery) Mon 1 Mar 08:00 OC: 3,800 m³ (limits 500 to 5,000)"
    assert user.tooltip(user.gauge("<i>R&D", "OC")) == tank
    assert "Pumping OC at 100 m³/h, and delivering LCO." in user.tooltip(user.pipe("MAIN"))


def test_a_click_selects_a_site_a_tank_a_line_or_nothing(viewer):
    user = viewer()
    for point, selection in (
        (user.site("PORT"), Selection(site="PORT")),
        (user.gauge("WORKS", "LCO"), Selection("WORKS", "LCO")),
        (user.pipe("UP"), Selection(pipeline="UP")),
        (user.pipe("DOWN"), Selection(pipeline="DOWN")),
        (QPoint(1, 1), Selection()),
    ):
        before = user.diagram.grab().toImage()
        user.click(point)
        assert user.focus.selection == selection
        assert user.diagram.grab().toImage() != before
    assert user.document.undo_stack.count() == 0


@pytest.mark.parametrize("sites", [PLAN.sites, ()])
def test_a_dragged_site_stays_where_it_is_dropped_and_is_saved_in_one_step(viewer, sites):
    scenario = replace(SCHEDULED, plan=replace(PLAN, sites=sites))
    user = viewer(scenario)
    start, town = user.site("WORKS"), user.site("SÃO JOÃO")
    end = start + QPoint(70 if start.x() < 190 else -70, 20)
    user.drag(start, end)
    assert (user.site("WORKS") - end).manhattanLength() <= 3
    assert (user.site("SÃO JOÃO") - town).manhattanLength() <= 2
    assert all(site.x is not None and site.y is not None for site in user.document.plan.sites)
    assert (user.document.undo_stack.count(), user.document.scenario.schedule) == (1, SCHEDULE)
    reopened = viewer(user.document.scenario)
    assert (reopened.site("WORKS").x() > reopened.site("SÃO JOÃO").x()) == (end.x() > town.x())
    user.document.undo_stack.undo()
    assert (user.document.scenario, user.site("WORKS")) == (scenario, start)


def test_a_site_dropped_on_another_or_outside_stays_in_sight(viewer):
    user = viewer()
    user.drag(user.site("WORKS"), user.site("PORT"))
    assert_tidy(user)
    user.drag(user.site("WORKS"), QPoint(-500, -500))
    assert_tidy(user)


def test_escape_cancels_a_drag_and_a_preview_does_not(viewer):
    user = viewer()
    start = user.site("WORKS")
    user.drag(start, start + QPoint(0, 30), release=False)
    user.document.preview(SHORT.schedule)
    assert user.site("WORKS") != start
    QTest.keyClick(user.diagram, Qt.Key_Escape)
    QTest.mouseRelease(user.diagram, Qt.LeftButton)
    assert (user.site("WORKS"), user.document.undo_stack.count()) == (start, 0)


def test_the_menu_arranges_the_sites_again(viewer):
    user = viewer()
    user.drag(user.site("WORKS"), user.site("WORKS") + QPoint(0, 30))
    QApplication.sendEvent(
        user.diagram, QContextMenuEvent(QContextMenuEvent.Mouse, QPoint(5, 5), QPoint(5, 5))
    )
    menu = user.panel.findChild(QMenu)
    QTest.mouseClick(menu, Qt.LeftButton, pos=menu.actionGeometry(menu.actions()[-1]).center())
    assert user.document.plan == PLAN


def test_the_wheel_zooms_about_the_pointer_a_drag_pans_and_fit_goes_back(viewer):
    user = viewer(case("sixteen-sites-1"))
    fitted, point = user.diagram.camera, user.site("CUBATÃO 1")
    wheel = QWheelEvent(
        point, point, QPoint(), QPoint(0, 480), Qt.NoButton, Qt.NoModifier, Qt.NoScrollPhase, False
    )
    QApplication.sendEvent(user.diagram, wheel)
    assert user.diagram.camera.scale > 2 * fitted.scale
    assert (user.site("CUBATÃO 1") - point).manhattanLength() <= 3
    beside = user.on_screen(user.diagram.scene.cards["CUBATÃO 1"].rect.topLeft()) - QPoint(4, 4)
    user.drag(beside, beside + QPoint(15, 15))
    assert (user.site("CUBATÃO 1") - point - QPoint(15, 15)).manhattanLength() <= 3
    user.focus.select(Selection(site="SANTOS 2"))
    assert QRectF(user.diagram.rect()).contains(user.site("SANTOS 2"))
    QTest.mouseClick(user.panel.fit_button, Qt.LeftButton)
    assert user.diagram.camera == fitted
    QTest.mouseClick(user.panel.zoom_in_button, Qt.LeftButton)
    assert user.diagram.camera.is_zoomed
    QTest.mouseClick(user.panel.zoom_out_button, Qt.LeftButton)
    assert not user.diagram.camera.is_zoomed


def test_the_slider_the_buttons_and_the_keys_move_the_shared_cursor(viewer):
    user = viewer()
    QTest.mouseClick(user.bar.slider, Qt.LeftButton, pos=user.bar.slider.rect().center())
    assert user.focus.cursor == pytest.approx(3, abs=0.15)
    user.focus.move_cursor(1.25)
    assert (user.bar.slider.value(), user.bar.clock.text()) == (20, "Mon 1 Mar 11:00")
    QTest.mouseClick(user.bar.forward_button, Qt.LeftButton)
    QTest.keyClick(user.diagram, Qt.Key_Right)
    assert user.focus.cursor == 3
    QTest.mouseClick(user.bar.back_button, Qt.LeftButton)
    QTest.keyClick(user.bar.slider, Qt.Key_Left)
    assert user.focus.cursor == 1.75


def test_play_runs_to_the_end_starts_again_and_pauses(viewer, qtbot):
    user = viewer()
    user.focus.move_cursor(5.7)
    QTest.mouseClick(user.bar.play_button, Qt.LeftButton)
    qtbot.waitUntil(lambda: not user.bar.is_playing)
    assert user.focus.cursor == 6
    QTest.keyClick(user.diagram, Qt.Key_Space)
    assert (user.focus.cursor, user.bar.is_playing) == (0, True)
    qtbot.waitUntil(lambda: user.focus.cursor > 0)
    QTest.mouseClick(user.bar.play_button, Qt.LeftButton)
    assert not user.bar.is_playing


@pytest.mark.parametrize(
    ("plan", "caption"),
    [
        (PLAN, "Opening state: no schedule yet"),
        (
            replace(PLAN, pipelines=(*PLAN.pipelines, Pipeline("ODD", "PORT", "NOWHERE"), Pipeline())),
            "Opening state: the plan has errors",
        ),
    ],
)
def test_without_a_replay_the_opening_state_is_shown(viewer, plan, caption):
    user = viewer()
    user.focus.move_cursor(5)
    QTest.mouseClick(user.bar.play_button, Qt.LeftButton)
    user.document.edit("edit", Scenario(plan))
    assert (user.panel.caption.text(), user.bar.clock.text()) == (caption, "Mon 1 Mar 06:00")
    assert not user.bar.slider.isEnabled() and not user.bar.is_playing
    assert user.colour_at(user.pipe("MAIN", 0.6)) == COLOURS["LCO"]
    assert "OC: 4,000 m³" in user.tooltip(user.site("WORKS"))


def test_an_empty_plan_shows_a_hint_until_another_is_opened(viewer):
    user = viewer(Scenario(empty_plan(START)))
    user.click(QPoint(100, 100))
    assert (user.diagram.scene.cards, user.panel.legend.titles) == ({}, [])
    user.document.open(SCHEDULED)
    assert user.panel.legend.titles[:5] == ["OCE", "OC", "LCO", "refinery", "terminal"]
    assert_tidy(user)


def test_the_diagram_follows_the_palette(viewer):
    user = viewer()
    palette = user.panel.palette()
    palette.setColor(QPalette.Base, QColor("#101010"))
    user.panel.setPalette(palette)
    assert user.colour_at(QPoint(1, 1)) == "#101010"


def test_the_diagram_is_repainted_only_for_a_schedule_that_changes_it(viewer, monkeypatch):
    user, updates = viewer(SCHEDULED), []
    user.diagram.repaint()
    monkeypatch.setattr(user.diagram, "update", lambda: updates.append(True))
    user.document.preview(SCHEDULE)
    assert not updates
    user.document.preview(SHORT.schedule)
    assert updates
