"""From the first launch to an optimised week of one's own network."""

from datetime import datetime

from desktopapp.domain.assessment import Status
from tests.gui.importing.mouse import Mouse
from tests.gui.window.user import OPERATOR_FILES, click, naming, pressing
from tests.spreadsheets.operator_books import write

OWN = OPERATOR_FILES / "own-network.xlsx"


def test_ones_own_network_is_optimised_in_under_25_clicks(launch):
    def teach(dialog):
        mouse = Mouse(dialog).column("D", "Capacity").sheet("Oleodutos").table("Pipelines")
        mouse.column("A", "Pipeline").column("F", "Volume").column("G", "Flow")
        assert dialog.import_button.text() == "Import"
        clicks.append(mouse.click(dialog.import_button).clicks)

    user, clicks = launch(), [1, 2]  # the offer; the file and Open
    user.expect(naming(OWN), teach)
    click(user.window.workspace.welcome.import_button)
    user.wait_for_answers()
    plan = user.document.plan
    assert (len(plan.pipelines), len(plan.tanks), plan.settings.start) == (6, 19, datetime(2026, 12, 28, 7))
    assert not (user.document.invented or user.window.workspace.welcome.isVisible())
    user.click_tool(user.window.commands.optimise)
    user.wait_until(lambda: user.document.assessment.status in (Status.FEASIBLE, Status.OPTIMAL))
    user.click_tool(user.window.commands.stop)
    user.wait_for_run()
    assert not user.document.assessment.replay.violations
    assert sum(clicks) + 2 < 25


def test_the_offer_stays_until_it_is_declined(launch, tmp_path):
    user = launch()
    welcome = user.window.workspace.welcome
    unknown = write(tmp_path / "x.xlsx", {"x": [["Onde", "Item"], ["a", 1], ["b", 2]]})
    user.expect(naming(unknown), pressing("Cancel"))
    click(welcome.import_button)
    assert user.document.invented and welcome.isVisible()
    user.expect(pressing("Cancel"))  # a file with no known table is not refused: it can be taught
    user.drop(unknown)
    user.wait_for_answers()
    click(welcome.example_button)
    assert not welcome.isVisible() and not launch().window.workspace.welcome.isVisible()
