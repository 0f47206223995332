"""A layout is kept, recognised, given to a colleague, and refused when it is damaged or does not fit."""

import json
import random

import pytest

from desktopapp import api
from desktopapp.cli import main
from desktopapp.domain.problems import UserError, has_errors
from desktopapp.locations import user_folder
from desktopapp.spreadsheets.reading import preview, read_workbook
from desktopapp.spreadsheets.teaching import corrections as say
from desktopapp.spreadsheets.teaching import fitting, store
from tests.spreadsheets.importing.grids import grids
from tests.spreadsheets.importing.ordinary_week import LEVELS, forecast_rows, levels, stock_rows
from tests.spreadsheets.operator_books import NETWORK, said, week, write
from tests.spreadsheets.teaching.lessons import Lesson

STOCKS = stock_rows()[1:]
HEAD = ["Onde", "O quê", "Quanto"]
ODD = {"Saldos 09": [["Posição da manhã"], HEAD, *STOCKS], "Previsão": forecast_rows()}


def lesson(sheets):
    return Lesson(grids(sheets), NETWORK)


@pytest.fixture
def taught():
    return lesson(ODD).table("Saldos 09!A2", "tanks").column("Saldos 09!C2", "initial")


def with_stocks(*rows, name="Saldos 10"):
    return {name: list(rows), "Previsão": forecast_rows()}


def test_a_kept_layout_is_recognised_until_it_is_forgotten(taught):
    kept = taught.keep("Refino / escuros")
    assert store.kept() == [kept]
    again = lesson(with_stocks(["Posição da manhã"], HEAD[::-1], *(row[::-1] for row in STOCKS)))
    assert (levels(again.plan), again.shown.reading.layout) == (LEVELS, "Refino / escuros")
    assert lesson(week()).shown.reading.layout == ""
    store.forget("Refino / escuros")
    assert lesson(ODD).told


@pytest.mark.parametrize(
    ("sheets", "change", "grave"),
    [
        (
            with_stocks(["Posição da manhã"], [*HEAD, "Meta"], *([*r, 1] for r in STOCKS)),
            "The column “Meta” is new.",
            True,
        ),
        (
            with_stocks(["Posição da manhã"], [*HEAD[:2], "Quanto (t)"], *STOCKS),
            "The column for Initial stock is no longer there.",
            True,
        ),
        (
            with_stocks(["Posição de fechamento"], HEAD, *STOCKS),
            "The title over this table was “Posição da manhã”.",
            False,
        ),
        (ODD | {"Recados": [["Ligar para a sala"]]}, "The sheet “Recados” is new.", False),
    ],
)
def test_a_changed_shape_is_said_in_words(taught, sheets, change, grave):
    taught.keep()
    changed = lesson(sheets)
    assert f"Since the layout “Semanal” was taught: {change}" in [text for _, text in changed.told]
    assert has_errors(changed.shown.reading.problems) is grave


def test_two_text_files_of_one_shape_are_not_mistaken_for_each_other():
    rows = [["Local", "Produto", "Quanto"], *STOCKS]
    lesson({"estoques.csv": rows}).table("estoques.csv!A1", "tanks").column(
        "estoques.csv!C1", "initial"
    ).keep()
    assert levels(lesson({"arquivo (2).csv": rows}).plan) == LEVELS
    assert lesson({"lastros.csv": rows}).shown.reading.layout == ""


def test_a_colleague_uses_the_file_on_the_command_line_and_from_the_api(taught, tmp_path, capsys):
    layout, network = tmp_path / f"odd{store.EXTENSION}", tmp_path / "network.xlsx"
    store.write(taught.shown.layout, layout)
    api.save(NETWORK, network)
    path = write(tmp_path / "week.xlsx", ODD)
    assert levels(api.load(path, NETWORK, layout).plan) == LEVELS
    assert main(["check", str(path), "--network", str(network), "--layout", str(layout), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["layout"], result["problems"], store.kept()) == ("odd", [], [])
    taught.keep("Mine")
    assert levels(api.load(path, NETWORK, layout="mine").plan) == LEVELS


def test_a_layout_that_does_not_fit_changes_nothing(taught, tmp_path):
    taught.keep()
    reading = read_workbook(write(tmp_path / "week.xlsx", week()), NETWORK, "Semanal")
    assert reading.scenario is None
    assert said(reading) == [
        (
            None,
            "The layout “Semanal” does not fit this file. "
            "Tanks was on the sheet “Saldos 09”, but its headers are not found in this file.",
        )
    ]


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", "is damaged"),
        (b"\xff\xfe\x00", "is damaged"),
        (b"[1]", "is damaged"),
        (b'{"bombeio_layout": 1, "blocks": [{"sheet": 3}]}', "is damaged"),
        (b'{"bombeio_layout": 99}', "newer version"),
        (None, "cannot be read"),
    ],
)
def test_a_damaged_layout_is_refused(tmp_path, data, text):
    if data is not None:
        (tmp_path / "layout").write_bytes(data)
    with pytest.raises(api.InvalidPlan) as refusal:
        api.load(write(tmp_path / "week.xlsx", week()), layout=tmp_path / "layout")
    assert text in api.describe(refusal.value.problems[0])


def test_a_damaged_kept_layout_is_told_of(taught, tmp_path):
    taught.keep()
    [path] = (user_folder() / "import-layouts").iterdir()
    path.write_bytes(path.read_bytes()[:-40])
    assert "is damaged" in said(read_workbook(write(tmp_path / "week.xlsx", ODD), NETWORK))[-1][1]


def test_a_layout_with_any_value_spoilt_is_refused_or_read_without_a_crash(taught, tmp_path):
    path, sheets, chance = tmp_path / "layout", list(grids(ODD)), random.Random(20)
    taught.correct(say.give, "Saldos 09!A2", "minimum", text="5").say(
        say.give_setting, "horizon_days", text="7"
    )
    store.write(taught.shown.layout, path)
    lines, refused = path.read_text().splitlines(), 0
    for _ in range(150):
        at = chance.choice([at for at, line in enumerate(lines) if '": ' in line and line[-1] not in "[{"])
        value = chance.choice(
            ["0", "-1", "3", "99999999999", '""', '"site"', '"tanks"', "null", "true", "[]", "{}"]
        )
        spoilt = f"{lines[at].partition(': ')[0]}: {value}{',' * lines[at].endswith(',')}"
        path.write_text("\n".join([*lines[:at], spoilt, *lines[at + 1 :]]))
        try:
            assert preview(sheets, "", NETWORK, {}, fitting.fit(store.read(path), sheets)).layout.blocks
        except UserError:
            refused += 1
    assert 50 < refused < 150
