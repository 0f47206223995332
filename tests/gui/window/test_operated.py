"""The cost in reais, and a week's round, on a network with a blend, a reversal and a peak stop."""

from datetime import timedelta

from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import issued
from desktopapp.domain.plan import Parcel
from tests.gui.operated_days import START, scenario
from tests.gui.window.user import click, pressing

HOUR = timedelta(hours=1)


def test_the_summary_gives_reais_and_opens_their_split_with_its_notes(launch):
    def read(dialog):
        rows = map(dialog.split.topLevelItem, range(dialog.split.topLevelItemCount()))
        assert [(row.text(0), row.text(1), row.text(3)) for row in rows] == [
            ("Energy at the off-peak price", "", "R$ 4,400"),  # 9 h at 1 MW and 4 h at 0.5 MW
            ("Extra at peak", "", "R$ 0"),
            ("Interfaces", "1", "R$ 5,000"),
            ("Reversals", "1", "R$ 800"),
            ("Blends", "", "R$ 800"),
            ("Total", "", "R$ 11,000"),
        ]
        assert all(words in dialog.notes.text() for words in ("Avoiding the peak saves R$", "demand", "10%"))
        dialog.reject()

    user = launch.showing(scenario())
    assert user.summary.cost_button.text() == "Cost: R$ 11,000"
    assert "Energy R$ 4,400; interfaces R$ 5,000; the rest R$ 1,600." in user.summary.detail.text()
    user.expect(read)
    click(user.summary.cost_button)
    user.choose("Questions", "What if? Open a trial")
    names = [label.text() for label in user.window.workspace.comparison._names if label.isVisible()]
    assert {"Cost (R$)", "Reversals"} <= set(names) and "Cost (points)" not in names
    click(user.window.workspace.trial_bar.discard_button)


def test_actuals_as_ordered_change_nothing_and_next_week_starts_turned_round(launch, clock):
    user = launch.showing(issued(assess(scenario()), START))
    clock(START + 27 * HOUR)
    user.expect(pressing("Record"))
    user.click_tool(user.window.commands.actuals)
    user.wait_for_answers()
    assert [(row.pipeline, row.volume, row.batch) for row in user.document.plan.actuals] == [
        ("MIX", 400, 1),
        ("OUT", 1750, 2),
        ("OUT", 1750, 2),
        ("OUT", 500, 3),
        ("BACK", 250, 4),
    ]
    assert user.document.assessment.is_issued and user.summary.cost_button.text() == "Cost: R$ 11,000"
    user.click_tool(user.window.commands.save)
    user.expect(pressing("Start next week"))
    user.choose("Schedule", "Start next week…")
    user.wait_for_answers()
    assert user.document.plan.parcels_in("BACK") == [Parcel("BACK", 1, "OC", 2000)]
    assert not user.document.plan.parcels_in("OUT") and user.document.assessment.model
