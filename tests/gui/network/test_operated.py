"""A reversible pipe and a blend in the diagram."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktopapp.domain.assessment import assess
from desktopapp.domain.plan import Parcel
from desktopapp.domain.scenario import Scenario
from desktopapp.gui.document.focus import Selection
from desktopapp.gui.network.descriptions import description
from desktopapp.gui.network.state import Slug, state_at
from tests.gui.network.test_panel import Viewer
from tests.gui.operated_days import PLAN, scenario
from tests.plans import changed


def clicked(viewer, point):
    viewer.diagram.repaint()
    QTest.mouseClick(viewer.diagram, Qt.LeftButton, pos=viewer.on_screen(point))
    return viewer.focus.selection


def test_one_pipe_is_drawn_the_way_that_it_runs_at_the_cursor(qtbot):
    viewer = Viewer(qtbot, scenario())
    pipe, _ = viewer.diagram.scene.pipes
    assert pipe.names == ("OUT", "BACK")
    for time, way in ((12, "OUT"), (13.5, "BACK"), (20, "BACK")):
        viewer.focus.move_cursor(time)
        assert clicked(viewer, pipe.axis.center()) == Selection(pipeline=way)
    back = state_at(viewer.document.assessment, 13.5).lines["BACK"]
    assert (back.flow, back.slugs) == (250, (Slug("OC", 0, 0.875), Slug("LCO", 0.875, 1)))


def test_with_no_schedule_it_faces_the_way_under_which_its_fill_is_listed():
    fill = [Parcel("BACK", 1, "LCO", 500), Parcel("BACK", 2, "OC", 1500), PLAN.line_fill[1]]
    state = state_at(assess(Scenario(changed(PLAN, line_fill=fill))), 0)
    assert state.turned_away == {"OUT"}
    assert state.lines["OUT"].slugs == (Slug("OC", 0, 0.75), Slug("LCO", 0.75, 1))


def test_a_reverse_that_joins_other_sites_is_drawn_apart(qtbot):
    lines = [*PLAN.pipelines[:2], replace(PLAN.pipelines[2], destination="MILL")]
    viewer = Viewer(qtbot, Scenario(changed(PLAN, pipelines=lines)))
    assert [pipe.names for pipe in viewer.diagram.scene.pipes] == [("OUT",), ("FEED",), ("BACK",)]


def test_a_blend_stands_at_its_site_and_both_it_and_a_pause_are_described(qtbot):
    viewer = Viewer(qtbot, scenario())
    card, assessment = viewer.diagram.scene.cards["PORT"], viewer.document.assessment
    blend = clicked(viewer, card.centre + card.blends["MIX"].center())
    assert description(blend, assessment, state_at(assessment, 1)) == [
        "MIX (PORT)",
        "Mon 1 Mar 08:00",
        "Makes BUNKER from 80% OC, 20% LCO.",
        "Running at 100 m³/h.",
    ]
    assert "Stopped for the peak." in description(
        Selection(pipeline="OUT"), assessment, state_at(assessment, 6)
    )
