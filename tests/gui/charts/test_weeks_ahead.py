"""The outlook on the charts, and each product's balance."""

from dataclasses import replace
from datetime import timedelta

import pytest

from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.discretise import discretise
from desktopapp.domain.outlook.suppositions import suppositions
from desktopapp.domain.plan import FlowKind, LineVolumes, Movement, OutlookRate
from desktopapp.domain.problems import Place
from desktopapp.domain.schedule import Schedule
from desktopapp.gui.charts.balance.adoption import adopted
from desktopapp.gui.document.focus import Selection
from tests.gui.charts.small_network import PLAN, START, scenario
from tests.plans import changed

DAY = timedelta(days=1)
# MILL makes 2,400 m³ of LCO a day. PORT sells 400, and ships come for the rest.
AHEAD = changed(
    PLAN,
    line_volumes=LineVolumes.REAL,
    look_ahead_days=6,
    forecast_error=10.0,
    tanks=[
        replace(
            tank,
            **{("MILL", "LCO"): {"production": 2400}, ("PORT", "LCO"): {"demand": 400}}.get(
                (tank.site, tank.product), {}
            ),
        )
        for tank in PLAN.tanks
    ],
    movements=[Movement("PORT", "LCO", FlowKind.DEMAND, START + 2 * DAY, START + 3 * DAY, 3_000)],
)


def looking_ahead():
    outlook = Schedule.of({"UP": [None] * 14 + ["LCO"] * 3, "DOWN": [None] * 12 + ["OC"] * 3})
    return replace(scenario(down="..AAA.......", plan=AHEAD), outlook=outlook)


def texts(table):
    columns = range(table.columnCount())
    return [[table.item(row, column).text().strip() for column in columns] for row in range(table.rowCount())]


def caution(desk, topic):
    return next(each for each in desk.document.assessment.cautions if each.topic is topic)


def test_without_look_ahead_none_of_it_is_in_sight(desk):
    assert not desk.view.buttons[desk.view.zoom.weeks_ahead].isVisible()
    assert not desk.view.tabs.isTabVisible(4)


def test_the_charts_open_on_the_plan_and_one_button_shows_all_the_days(open_desk):
    desk = open_desk(looking_ahead())
    time = desk.view.time
    assert (time.start, time.end, desk.view.time_bar.isVisible()) == (0, 12, True)
    desk.press(desk.view.zoom.weeks_ahead)
    assert (time.end, desk.bars()[-1]) == (36, ("LCO", 14, 17))
    assert desk.colour(desk.at(14.2)) not in (desk.colour(desk.at(7.2)), desk.colour(desk.at(13)))
    assert desk.tip(desk.at(14.2))[-1] == "Outlook: tentative, and not to be edited."
    desk.press(desk.view.zoom.weeks_ahead)
    assert (time.start, time.end) == (0, 12)


def test_an_arrival_after_the_plan_is_given_as_tentative(open_desk):
    desk = open_desk(replace(looking_ahead(), schedule=scenario("..AAA..B....").schedule))
    assert "Would reach HUB on Wed 3 Mar 18:00" in desk.tip(desk.at(7.5))


def test_the_outlook_cannot_be_edited_and_a_drag_stops_at_it(open_desk):
    desk = open_desk(looking_ahead())
    desk.press(desk.view.zoom.weeks_ahead)
    desk.drag(desk.at(15.5), desk.at(20))
    desk.double_click(desk.at(25))
    desk.keys("Del")
    assert (desk.steps(), desk.view.steering.block) == ([], None)
    desk.drag(desk.at(8), desk.at(25))
    assert (desk.row(), desk.document.scenario.outlook) == ("..AAA.....BB", looking_ahead().outlook)


def test_a_drag_repaints_only_the_rows_that_it_changes(open_desk):
    desk = open_desk(looking_ahead())
    desk.press(desk.view.zoom.weeks_ahead)
    up, down = desk.gantt.rows.values()
    desk.hold(desk.at(8), desk.at(9))
    assert (desk.gantt.rows[0] is up, desk.gantt.rows[1] is down) == (False, True)
    desk.release(desk.at(9))


def test_the_margin_is_a_band_that_widens_from_nothing(open_desk):
    desk = open_desk(looking_ahead(), size=(950, 800))
    assert (desk.tanks.order[0], "Margin" in desk.legend()) == (("PORT", "OC"), True)
    early, late, below = (
        desk.colour(desk.on_curve(time, level), desk.tanks)
        for time, level in ((0.5, 3850), (11.5, 3850), (11.5, 3500))
    )
    assert early == below != late
    assert "Margin: 150 m³ from each limit" in desk.tip(desk.on_curve(6, 3000), desk.tanks)


def test_later_trouble_is_revealed_on_its_tanks_curve(open_desk):
    desk = open_desk(looking_ahead(), tab=0)
    desk.view.reveal_caution(caution(desk, Topic.LATER))
    assert (desk.tanks.isVisible(), desk.focus.selection) == (True, Selection("PORT", "OC"))
    assert desk.view.time.start < desk.focus.cursor == 28 < desk.view.time.end
    assert desk.tip(desk.on_curve(30, 2000), desk.tanks)[-2].startswith("After this plan: PORT is out of OC")


def test_the_balance_gives_each_product_and_all_that_was_supposed(open_desk):
    desk = open_desk(looking_ahead())
    desk.view.reveal_caution(desk.document.assessment.examined.cautions[0])
    balance = desk.view.balance
    assert (balance.isVisible(), desk.gantt.isVisible(), balance.products.currentRow()) == (True, False, 0)
    assert [row[:4] + row[5:7] for row in texts(balance.products)[:2]] == [
        ["OC", "0", "9,000", "–", "-1,500", "empty on Sun 28 Mar 2027"],
        ["LCO", "14,400", "11,400", "6,000 out", "0", "within their limits"],
    ]
    assert balance.products.isColumnHidden(4)  # no blends
    assert [(row[1], row[3], row[5], row[6]) for row in texts(balance.supposed)] == [
        ("PORT", "Wed 3 Mar 06:00", "1,500", "The daily rate goes on"),
        ("PORT", "Thu 4 Mar 06:00", "2,000", "Ships not yet named"),
        ("MILL", "Wed 3 Mar 06:00", "2,400", "The daily rate goes on"),
        ("PORT", "Wed 3 Mar 06:00", "400", "The daily rate goes on"),
    ]
    desk.document.edit_plan("", changed(AHEAD, look_ahead_days=0))
    assert (balance.isVisible(), desk.gantt.isVisible()) == (False, True)


def test_one_click_turns_a_supposition_into_an_outlook_row_and_goes_to_it(open_desk):
    desk, places = open_desk(looking_ahead(), tab=4), []
    desk.view.place_chosen.connect(places.append)
    table = desk.view.balance.supposed
    desk.click(table.visualItemRect(table.item(1, 7)).center(), table)
    # The row overrules the daily rate too, so it takes that in.
    assert desk.document.plan.outlook == (OutlookRate("PORT", "LCO", FlowKind.DEMAND, START + 3 * DAY, 2400),)
    table.selectRow([row[7] for row in texts(table)].index("Go to its row"))
    desk.keys("Return", chart=table)
    assert (places, desk.steps()) == ([Place("outlook", 0, "rate")] * 2, ["Add to Outlook"])
    desk.document.undo_stack.undo()
    assert (desk.document.plan, texts(table)[1][6]) == (AHEAD, "Ships not yet named")


@pytest.mark.parametrize("span", suppositions(AHEAD))
def test_adopting_a_supposition_changes_no_tanks_level(span):
    before, after = (discretise(plan, ahead=True) for plan in (AHEAD, adopted(AHEAD, span)))
    for old, new in zip(before.tanks, after.tanks, strict=True):
        assert new.net == pytest.approx(old.net)
