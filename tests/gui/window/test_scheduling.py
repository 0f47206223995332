from dataclasses import replace
from datetime import timedelta

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktopapp.domain.next_week import lacks_recommended_settings
from desktopapp.domain.rules.final_limits import FINAL_COVER
from desktopapp.domain.rules.site_tariffs import has_peak
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.presentation.language import number
from tests.gui.window.small_week import ISSUED, PLAN, SCHEDULE
from tests.gui.window.user import CASES, HeldSolver, click, pressing, rows_of
from tests.plans import changed, with_cells


def compared(user):
    return [[cell.text() for cell in row] for row in user.window.workspace.comparison.cells]


def test_next_week_warns_of_thin_cover_then_opens_with_the_closing_stocks(launch, workbook):
    def take_the_offer(dialog):
        assert "ends the plan" in dialog.warnings.item(0).text()
        pressing("Optimise with 24 h of final cover")(dialog)

    def go_on(dialog):
        assert not dialog.warnings.isVisible()
        QTest.keyClicks(dialog.name, "Second")
        QTest.keyClick(dialog.name, Qt.Key.Key_Return)

    user = launch(workbook)
    start = user.document.plan.settings.start
    user.expect(take_the_offer)
    user.choose("Schedule", "Start next week…")
    user.wait_for_run()
    closing = {key: tank.levels[-1] for key, tank in user.document.assessment.replay.tanks.items()}
    user.expect(go_on, pressing("Save"))
    user.choose("Schedule", "Start next week…")
    settings = user.document.plan.settings
    assert (settings.name, settings.start) == ("Second", start + timedelta(days=7))
    assert all(abs(tank.initial - closing[tank.key]) < 0.01 for tank in user.document.assessment.model.tanks)
    assert user.document.file is None and user.window.isWindowModified()


def test_one_action_compares_with_and_without_the_peak_tariff(launch):
    user = launch(CASES / "peak-1.xlsx")
    plan = user.document.plan
    user.choose("Questions", "Compare with and without the peak tariff")
    user.wait_for_run()
    with_peak, without = user.document.assessment.replay, user.document.baseline.replay
    assert user.document.plan == plan and with_peak.cost == 851_797
    assert user.window.workspace.comparison.headings[0].text() == "No peak tariff"
    assert without.peak_volume > with_peak.peak_volume and without.volume <= with_peak.volume
    assert compared(user)[2][2] == f"−{number(without.peak_volume - with_peak.peak_volume, 0)}"


def test_next_week_names_the_oil_that_would_vanish_and_offers_the_new_settings(launch):
    def go_on(dialog):
        assert rows_of(dialog.warnings) == [
            "WORKS ends with 800 m³ more OC than it can hold. The next week opens full, without that oil.",
            "PORT ends 13,700 m³ short of OC. The next week opens empty, and that debt is dropped.",
        ]
        click(dialog.upgrade)
        pressing("Start next week")(dialog)

    user = launch.showing(Scenario(PLAN, Schedule.of({"MAIN": ["OC"]})))
    user.expect(go_on)
    user.choose("Schedule", "Start next week…")
    assert not lacks_recommended_settings(user.document.plan)
    assert FINAL_COVER.of(user.document.plan.settings) == 0


def test_next_week_carries_the_outlook_and_the_numbers_on(launch):
    outlook = Schedule.of({"MAIN": SCHEDULE.lots("MAIN", 28) + (None, "OC", None, None) * 7})
    user = launch.showing(replace(ISSUED, plan=changed(PLAN, look_ahead_days=14), outlook=outlook))
    user.expect(pressing("Start next week"))
    user.choose("Schedule", "Start next week…")
    following = user.document.scenario
    assert following.outlook.lots("MAIN", 4) == (None, "OC", None, None) and following.revisions == ()
    user.document.edit("", replace(following, schedule=following.outlook))
    assert user.document.assessment.orders[0].number == len(ISSUED.revisions[0].orders) + 1


def test_energy_is_out_of_sight_until_it_is_priced_and_both_schedules_pay_the_sites_tariff(launch):
    def read(dialog):
        rows = [dialog.table.topLevelItem(row) for row in range(dialog.table.topLevelItemCount())]
        assert [(row.text(0).strip(), row.text(4)) for row in rows] == [
            (name, "31,500") for name in ("Whole network", "WORKS", "MAIN")
        ]
        dialog.reject()

    assert not launch.showing(ISSUED).summary.cost_button.isVisible()
    plan = changed(
        PLAN,
        sites=[with_cells(PLAN.sites[0], peak_surcharge=100.0), PLAN.sites[1]],
        pipelines=[with_cells(PLAN.pipelines[0], power=1000.0)],
        energy_price=500.0,
        peak_surcharge=0.0,
    )
    # 60 h at R$ 500. The schedule has 3 h at peak, and the heedless one 12 h.
    heedless = Scenario(plan, Schedule.of({"MAIN": [None, None, "OC", None] * 4 + [None] * 4 + ["OC"] * 6}))
    held = HeldSolver(heedless)
    held.answer_to = lambda scenario, _: Scenario(plan, SCHEDULE) if has_peak(scenario.plan) else heedless
    held.release.set()
    user = launch.showing(Scenario(plan), held)
    user.choose("Questions", "Compare with and without the peak tariff")
    user.wait_for_run()
    assert [has_peak(scenario.plan) for scenario, _ in held.asked] == [True, False]
    assert compared(user)[6:8] == [["36,000", "31,500", "−4,500"], ["6,000", "1,500", "−4,500"]]
    assert (
        user.window.workspace.comparison.answer.text()
        == "Minding the peak saves R$ 4,500 of energy in 7 days."
    )
    assert user.summary.cost_button.text() == "Energy: R$ 31,500"
    user.expect(read)
    click(user.summary.cost_button)


def test_with_look_ahead_the_two_tariffs_are_compared_over_all_the_days(launch):
    def ending(*lots):
        return Scenario(plan, SCHEDULE, outlook=Schedule.of({"MAIN": SCHEDULE.lots("MAIN", 28) + lots}))

    line = with_cells(PLAN.pipelines[0], power=1000.0)
    plan = changed(PLAN, pipelines=[line], energy_price=500.0, look_ahead_days=8)
    held = HeldSolver(None)
    held.answer_to = lambda asked, _: ending("OC") if has_peak(asked.plan) else ending(None, None, "OC")
    held.release.set()
    user = launch.showing(Scenario(plan), held)
    user.choose("Questions", "Compare with and without the peak tariff")
    user.wait_for_run()
    panel = user.window.workspace.comparison
    assert panel.close_button.text() == "In 8 days" and compared(user)[1][:2] == ["19,800", "19,800"]
    assert panel.answer.text() == "Minding the peak saves about R$ 150 of surcharge in 8 days."  # 3 h at 10%
    held.answer_to = lambda asked, _: ending("OC", "OC") if has_peak(asked.plan) else ending(None, None, "OC")
    user.choose("Questions", "Compare with and without the peak tariff")
    user.wait_for_run()
    assert panel.answer.text().endswith(
        "R$ 150 of surcharge in 8 days. The rest of the difference in energy comes from the volumes pumped."
    )
