import os
import re
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from pypdf import PdfReader

from desktopapp.domain.assessment import assess
from desktopapp.domain.plan import LineVolumes
from desktopapp.domain.problems import UserError
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import with_settings
from desktopapp.presentation.language import day_name, say
from desktopapp.presentation.sentences import violation_sentence
from desktopapp.reports.choices import Paper, PrintOptions, Section
from desktopapp.reports.pdf import write_pdf
from tests.domain.small_plan import PLAN, assessed, march, proven, small_plan
from tests.plans import with_cells
from tests.reports.printed import busy, case_plan, issue, page_texts, revised
from tests.spreadsheets.saved_examples import full_scenario

SHORT_LINE, LONG_LINE = (replace(PLAN.pipelines[0], volume=volume) for volume in (1900, 2400))


@pytest.fixture
def path(qapp, tmp_path):
    return tmp_path / "programação 1.pdf"


@pytest.fixture
def printed(path):
    def texts(assessment, *sections, **options):
        write_pdf(assessment, path, PrintOptions(frozenset(sections or Section), **options))
        return page_texts(path)

    return texts


def titles(pages):
    return [re.findall(r"(?:^|cut here )(.*?) (?:Draft|Revision \d)", page) for page in pages]


def test_the_first_page_has_the_figures_the_gantt_and_its_legend(printed):
    first = printed(assess(proven("OC - - LCO LCO LCO", 104_075)))[0]
    assert "Interfaces 1 Volume pumped 4,000 m³ Pumped at peak 750 m³ Batches 2 Proven best." in first
    bars = "OC 1,000 m³ LCO 3,000 m³ OC 1,000 m³ OC 2,000 m³ LCO 1,000 m³"
    assert f"MAIN WORKS → PORT pumps delivers {bars} 1 2 02:00" in first
    assert "a OC b LCO c GOC 1 Batch Interface made Tank switch Peak hours" in first


def test_orders_say_what_to_pump_and_when_to_switch_tanks(printed):
    [page] = printed(
        assessed("- - - LCO LCO LCO", pipelines=[SHORT_LINE], fill=[("OC", 1900)]), Section.ORDERS
    )
    assert "MAIN goes to PORT at 250 m³/h. Peak hours 18:00–21:00 (Mon)." in page
    assert "Real start Real stop Remarks Mon 1 18:00 Tue 06:00 Pump 1 MAIN LCO 3,000 " in page
    assert "Interface behind OC, arrives Tue 01:36. 750 m³ at peak." in page
    assert (
        "Mon 1 18:00 Tue 01:36 Receive 1 MAIN OC 1,900 "
        "Tue 2 01:36 06:00 Switch tank 1 MAIN LCO 1,100 OC → LCO."
    ) in page


def test_in_portuguese(printed, portuguese):
    [page] = printed(assessed("- - - LCO LCO LCO"), Section.ORDERS)
    assert page.startswith("Ordens de bombeio: WORKS Minuta")
    assert "seg 1 18:00 ter 06:00 Bombear 1 MAIN LCO 3.000" in page
    assert page.endswith("Página 1 de 1")


def test_a_batch_that_stops_at_midnight_stops_at_24(printed):
    assert "20:00 24:00 Pump" in printed(assessed("- - - - - OC", start=march(1)), Section.ORDERS)[0]


def test_outages_and_replanning_are_on_the_chart_and_in_the_orders(printed):
    outage = Outage("MAIN", march(1, 15), march(1, 19, 30), name="Pig run")
    assessment = assessed("OC", outages=[outage], replan_from=march(1, 14))
    gantt, orders = pages = printed(assessment, Section.OVERVIEW, Section.ORDERS)
    assert "Outage Replanned from here" in gantt
    assert "14:00 Replanned." in orders
    assert "15:00 19:30 Outage MAIN Out of service. Pig run" in orders
    assert all("Replanned from Mon 1 Mar 14:00" in page for page in pages)


def test_every_page_says_that_it_is_a_draft_until_it_is_issued(printed):
    draft = assessed("OC - OC")
    assert all("Draft, not issued" in page for page in printed(draft))
    first = issue(draft, "Ship confirmed")
    pages = printed(first)
    assert all("Revision 1, issued Mon 1 Mar 05:00" in page and "Draft" not in page for page in pages)
    assert all("Note: Ship confirmed" in page for page in pages[:3])
    pages = printed(revised(first, "OC"))
    assert all("Draft of revision 2, not issued" in page and "Ship confirmed" not in page for page in pages)


def test_the_changes_are_marked_and_listed(printed):
    second = issue(revised(issue(assessed("OC - OC")), "OC"))
    orders, notes = printed(second, Section.ORDERS, Section.NOTES)
    assert "14:00 18:00 Pump 2 MAIN OC 1,000 CANCELLED." in orders
    assert "Rows with a black bar have changed since revision 1." in orders
    assert "Changes since revision 1 Batch 2 is cancelled" in notes


def test_the_next_24_hours_run_from_replan_from_for_every_site(printed):
    lots = "OC - - OC - - - - OC - - OC"
    [page] = printed(assessed(lots, horizon_days=2, replan_from=march(1, 14)), Section.NEXT_DAY)
    assert "From Mon 1 Mar 14:00 to Tue 2 Mar 14:00." in page
    assert re.findall(r"(WORKS|PORT) Mon 1 18:00 22:00 (\w+) 2 ", page) == [
        ("WORKS", "Pump"),
        ("PORT", "Receive"),
    ]
    assert (page.count("Pump"), page.count("Receive")) == (1, 1)
    assert printed(assessed(lots, horizon_days=2), Section.NEXT_DAY)[0].count("Pump") == 2


def test_energy_is_given_by_line_and_site_and_only_with_powers_and_a_price(printed):
    line = with_cells(PLAN.pipelines[0], power=500.0)
    week = assessed("OC - - OC", pipelines=[line], energy_price=400.0, peak_surcharge=50.0)
    overview, notes = printed(week, Section.OVERVIEW, Section.NOTES)
    assert "Energy R$ 1,900" in overview and "→ PORT R$ 1,900" in overview  # 200 an hour, for 8 + 3 / 2
    assert "Energy by site: WORKS R$ 1,900." in overview
    assert "WORKS MAIN 8.0 3.0 4.0 R$ 1,900 R$ 1,900" in notes
    assert "R$" not in " ".join(printed(assessed("OC")))


def test_a_whole_lot_schedule_that_fails_on_the_real_line_warns_the_site(printed):
    week = assessed("LCO LCO LCO", pipelines=[LONG_LINE], fill=[("OC", 2400)], port_oc={"capacity": 5200})
    overview, *orders = printed(week, Section.OVERVIEW, Section.ORDERS)
    assert "Warning: On the real lines: PORT overflows" in overview and "BREAKS LIMITS" not in overview
    assert "14:48 LIMIT BROKEN. On the real lines: PORT overflows" in " ".join(orders)


def test_nothing_beyond_the_horizon_is_ordered(printed):
    week = assess(full_scenario())
    assert week.outlook.batches[-1].start >= week.model.periods
    assert " ".join(printed(week, Section.ORDERS)).count("IDA 007 800") == 1


def test_closing_stocks_and_line_fill(printed):
    *_, stocks, fill = printed(assessed("OC - LCO", port_oc={"demand": 3000, "minimum": 500}))
    assert "PORT OC 3,000 2,000 3,500 2,000 500 10,000 PORT ends the plan with OC for only 12 h." in stocks
    assert "MAIN WORKS PORT 2,000 LCO 1,000 m³ | OC 1,000 m³" in fill


@pytest.mark.parametrize(
    ("limit", "remark"),
    [
        ({"final_minimum": 3200}, "Goes below a limit. It must close with at least 3,200 m³."),
        ({"final_maximum": 2700}, "Goes above a limit. It must close with at most 2,700 m³."),
    ],
)
def test_a_missed_closing_limit_is_given_beside_the_closing_stock(printed, limit, remark):
    assert f"3,000 0 10,000 {remark}" in printed(assessed(port_oc=limit))[-2]


def test_a_tank_past_its_limit_when_replanned_is_shown_with_its_real_limit(printed):
    stocks = printed(assessed("OC", port_oc={"capacity": 3500}, replan_from=march(1, 14)))[-2]
    assert "OC 3,000 3,000 4,000 4,000 0 3,500 Already past a limit when replanned." in stocks


def test_every_page_carries_the_name_the_dates_the_time_of_printing_and_its_number(printed):
    before = datetime.now()
    pages = printed(assessed("OC"))
    moments = [f"{day_name(now, year=True)} {now:%H:%M}" for now in (before, datetime.now())]
    assert len(pages) == 7
    for number, page in enumerate(pages, 1):
        assert "Small plan Mon 1 Mar 2027 06:00 – Tue 2 Mar 2027 06:00" in page
        assert re.search(f"Printed by Bombeio on ({'|'.join(moments)}) Page {number} of 7$", page)
        assert "BREAKS LIMITS" not in page


@pytest.mark.parametrize(("sections", "listed_on"), [((), 2), ((Section.ORDERS,), 1), ((Section.TANKS,), 1)])
def test_a_broken_limit_is_on_every_page_and_explained_whichever_sections_print(printed, sections, listed_on):
    assessment = assessed(port_oc={"demand": 4800})
    pages = printed(assessment, *sections)
    assert all(f"THIS SCHEDULE BREAKS LIMITS. Read page {listed_on} " in page for page in pages)
    sentence = violation_sentence(assessment.replay, assessment.replay.violations[0])
    assert f"Main cause: PORT uses 4,800 m³/day of OC. {sentence}" in pages[listed_on - 1]


def test_no_pumping_at_all(printed):
    gantt, orders = printed(assessed(), Section.OVERVIEW, Section.ORDERS)
    assert "Nothing is pumped." in gantt
    assert orders.count("Nothing to pump or receive.") == 2


def test_by_default_the_overview_is_followed_by_a_page_for_each_site(path):
    write_pdf(assessed("OC - " * 6, horizon_days=2), path)
    assert titles(page_texts(path)) == [
        ["Pumping schedule"],
        ["Pumping orders: WORKS"],
        ["Pumping orders: PORT"],
    ]


def test_sites_with_little_to_do_share_a_page_to_be_cut_apart(printed):
    assert titles(printed(assessed("OC"), Section.ORDERS)) == [
        ["Pumping orders: WORKS", "Pumping orders: PORT"]
    ]


def test_the_sections_and_the_site_can_be_chosen(printed):
    assert titles(printed(assessed("OC"), Section.ORDERS, site="PORT")) == [["Pumping orders: PORT"]]
    tanks = titles(printed(assessed("OC"), Section.TANKS))
    assert tanks == [["Tank levels"], ["Closing stocks"], ["Closing line fill"]]


@pytest.mark.parametrize(("paper", "size"), [(Paper.A4, (842, 595)), (Paper.LETTER, (792, 612))])
def test_charts_lie_on_their_side_tables_stand_and_all_are_vectors(printed, path, paper, size):
    texts = printed(assessed("OC LCO", port_oc={"demand": 9000}, forecast_error=5.0), paper=paper)
    for page, text in zip(PdfReader(path).pages, texts, strict=True):
        chart = text.startswith(("Pumping schedule", "Tank levels"))
        assert (page.mediabox.width, page.mediabox.height) == (size if chart else size[::-1])
        assert not page["/Resources"].get("/XObject")
        assert not page["/Resources"].get("/Pattern")


@pytest.mark.parametrize("mode", LineVolumes)
def test_the_times_and_volumes_in_the_text_are_the_replays_on_the_real_lines(printed, mode):
    assessment = busy(with_settings(case_plan("outage-1"), line_volumes=mode))
    pages, replay = (
        printed(assessment, Section.ORDERS),
        assessment.replay.real,
    )

    def text(title):
        return " ".join(page for page in pages if page.startswith(title))

    def clock(time):
        return f"{replay.model.minute(time):%H:%M}"

    def rows(operation, site, pipeline):
        stop = r"(?:\w{3} (?:\d+ \w{3} )?)?([\d:]{5})"
        row = rf"([\d:]{{5}}) {stop} (?:{operation}) [\d, ]+ {pipeline} (\w+) (\S+)"
        return re.findall(row, text(f"Pumping orders: {site} ").replace("24:00", "00:00"))

    for name, played in replay.lines.items():
        line = played.line
        for operation, site, runs in (
            ("Pump", line.origin, played.batches),
            ("Receive|Switch tank", line.destination, played.deliveries),
        ):
            expected = [(clock(run.start), clock(run.end), run.product, f"{run.volume:,.0f}") for run in runs]
            assert rows(operation, site, name) == expected != []
        switches = [(clock(each.flows), each.product) for each in played.arrivals if each.flows is not None]
        assert [(row[0], row[2]) for row in rows("Switch tank", line.destination, name)] == switches
    assert sum(not clock(each.time).endswith(":00") for each in replay.arrivals) > 10


def test_tanks_show_their_true_extremes_their_margins_and_a_capacity_that_steps(printed):
    outage = TankOutage("PORT", "OC", march(1, 14), march(1, 22), 3000.0)
    changes = {"port_oc": {"demand": 2400}, "forecast_error": 5.0, "tank_outages": [outage]}
    week = assessed("LCO LCO LCO", pipelines=[LONG_LINE], fill=[("OC", 2400)], **changes)
    curves, stocks, _ = printed(week, Section.TANKS)
    assert re.search(r"PORT · OC .*? 10,000 0 7,000 ", curves) and "Safety margin" in curves
    assert "PORT OC 3,000 3,000 4,440 3,000" in stocks  # it is highest as the interface arrives, at 15:36


@pytest.mark.parametrize(
    ("scenario", "words"), [(Scenario(PLAN), "no schedule"), (Scenario(small_plan(start=None)), "has errors")]
)
def test_with_nothing_to_print_the_old_file_stays(path, scenario, words):
    path.write_bytes(b"last week")
    with pytest.raises(UserError) as refusal:
        write_pdf(assess(scenario), path)
    assert words in say(refusal.value.message)
    assert [(each, each.read_bytes()) for each in path.parent.iterdir()] == [(path, b"last week")]


def test_a_missing_folder_is_named(path):
    with pytest.raises(UserError) as refusal:
        write_pdf(assessed("OC"), path.parent / "gone" / "week.pdf")
    assert "gone does not exist" in say(refusal.value.message)


def run_without_screen_or_fonts(folder, script):
    (folder / "fonts.conf").write_text("<fontconfig></fontconfig>")
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment |= {"FONTCONFIG_FILE": str(folder / "fonts.conf"), "QT_QPA_PLATFORMTHEME": "gtk3"}
    prelude = (
        "import sys; from pathlib import Path; from desktopapp.reports.pdf import write_pdf\n"
        "from tests.domain.small_plan import assessed; folder = Path(sys.argv[1])\n"
    )
    command = [sys.executable, "-c", prelude + script, folder]
    return subprocess.run(
        command, cwd=Path(__file__).parents[2], env=environment, capture_output=True, text=True
    )


def test_it_needs_no_screen_and_no_installed_font_and_leaves_no_application_behind(tmp_path):
    script = (
        "write_pdf(assessed('OC'), folder / 'first.pdf'); write_pdf(assessed('LCO'), folder / 'second.pdf')\n"
        "from PySide6.QtGui import QGuiApplication; assert QGuiApplication.instance() is None"
    )
    run = run_without_screen_or_fonts(tmp_path, script)
    assert (run.returncode, run.stderr) == (0, "")
    assert "06:00 10:00 Pump 1 MAIN OC 1,000" in page_texts(tmp_path / "first.pdf")[1]
    assert "06:00 10:00 Pump 1 MAIN LCO 1,000" in page_texts(tmp_path / "second.pdf")[1]


def test_without_its_own_font_it_refuses_rather_than_print_blank_pages(tmp_path):
    script = (
        "from desktopapp.reports.drawing import typeface; typeface.resource = folder.joinpath\n"
        "write_pdf(assessed('OC'), folder / 'week.pdf')"
    )
    run = run_without_screen_or_fonts(tmp_path, script)
    assert run.returncode == 1
    assert "UserError" in run.stderr and "The font for printing is missing" in run.stderr
    assert not (tmp_path / "week.pdf").exists()
