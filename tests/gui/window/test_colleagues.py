from PySide6.QtCore import Qt

from desktopapp import api
from tests.gui.window.small_week import ISSUED
from tests.gui.window.user import pressing


def issue(user, *answers):
    user.expect(*answers)
    user.click_tool(user.window.commands.issue)
    user.wait_for_answers()


def test_the_second_person_is_told_who_has_it_open_and_who_issued_what(launch, monkeypatch, dialogs):
    monkeypatch.setenv("BOMBEIO_USER", "Ana")
    ana = launch.showing(ISSUED)
    path = ana.document.file.path
    monkeypatch.setenv("BOMBEIO_USER", "Rui")
    dialogs.answers.append(pressing("OK", saying="Ana has had shown-0.xlsx open"))
    rui = launch(path)
    rui.wait_for_answers()
    monkeypatch.setattr(rui.window.session.opening, "offer_reload", lambda: None)
    monkeypatch.setattr(ana.window.session.opening, "offer_reload", lambda: None)
    rui.type_in("movements", 0, "volume", "11000")
    monkeypatch.setenv("BOMBEIO_USER", "Ana")
    issue(ana, pressing("Only issue"))
    monkeypatch.setenv("BOMBEIO_USER", "Rui")
    issue(rui, pressing("OK", saying="by Ana"), pressing("Only issue"), pressing("Replace it"))
    saved = api.load(path)
    assert [(each.number, each.issued_by) for each in saved.revisions] == [(1, ""), (2, "Ana"), (3, "Rui")]
    assert saved.plan.movements[0].volume == 11_000


def test_a_movement_that_is_unticked_does_not_repeat(launch):
    def untick(dialog):
        assert dialog.movements.ticked() == [0]
        dialog.movements.topLevelItem(0).setCheckState(0, Qt.CheckState.Unchecked)
        pressing("Start next week")(dialog)

    user = launch.showing(ISSUED)
    user.expect(untick)
    user.choose("Schedule", "Start next week…")
    user.wait_for_answers()
    assert user.document.plan.movements == () and user.document.scenario.revisions == ()
