"""`bombeio when`."""

import pytest

from desktopapp import api
from tests.gui.window.small_week import ISSUED


@pytest.fixture
def week(tmp_path):
    api.save(ISSUED, path := tmp_path / "week.xlsx")
    return path


def test_it_lists_each_start_and_writes_the_plan_with_the_best(bombeio, week, tmp_path):
    words = (
        "when",
        week,
        "--outage",
        "main",
        "--hours",
        "12",
        "--from",
        "tue 12:00",
        "--to",
        "2027-03-03 06:00",
    )
    status, answer = bombeio(*words, "--json", "--out", tmp_path / "best.xlsx")
    assert [(each["start"], len(each["changes"]), each["proven"]) for each in answer["starts"]] == [
        ("2027-03-02T12:00:00", 2, False),
        ("2027-03-02T18:00:00", 0, True),
    ]
    assert (status, answer["best"], answer["untried"]) == (0, answer["starts"][1], 0)
    best = api.load(tmp_path / "best.xlsx")
    assert str(api.rows(best, "outages")[0]["start"]) == "2027-03-02 18:00:00"
    assert best.revisions == ISSUED.revisions


def test_a_range_in_which_nothing_works_writes_nothing(bombeio, week, tmp_path):
    out = tmp_path / "best.xlsx"
    status, text = bombeio("when", week, "--ship", "1", "--to", "mon 12:00", "--out", out)
    assert (status, out.exists()) == (1, False)
    assert text.count("Cannot work, which is proven") == 2 and "No start in this range can work" in text


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("--outage MAIN", "Give either --outage and --hours, or --ship."),
        ("--ship 1 --hours 4", "Give either"),
        ("--outage MAIN --hours soon", "“soon” is not a number of hours"),
        ("--outage MIAN --hours 4", "no pipeline “MIAN”"),
        ("--ship Aurora", "Give its number: 1 = OC, PORT, Fri 5 Mar 06:00."),
        ("--ship 1 --from someday", "“someday” is not a moment"),
    ],
)
def test_a_wrong_question_is_refused_in_words(bombeio, week, words, complaint):
    status, text = bombeio("when", week, *words.split())
    assert status == 2 and complaint in text
