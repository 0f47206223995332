"""Scenarios to save, and ways to read and alter what was saved.

`python -m tests.spreadsheets.saved_examples` writes format_3 again, which is only for before its release.
"""

from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl

from desktopapp.domain import plan as rows
from desktopapp.domain.discretise import discretise
from desktopapp.domain.notices import notices_of
from desktopapp.domain.orders.revision import Order, Revision
from desktopapp.domain.orders.tank_moves import TankMove
from desktopapp.domain.plan import FlowKind, SiteKind
from desktopapp.domain.plan.cells import Unread, with_cell, with_rows
from desktopapp.domain.proof import Proof, fingerprint
from desktopapp.domain.rules.forbidden_interfaces import ForbiddenInterface
from desktopapp.domain.rules.held_stock import Hold
from desktopapp.domain.rules.interface_weights import PairWeight
from desktopapp.domain.rules.no_start_hours import QuietHours
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.rules.product_flows import ProductFlow
from desktopapp.domain.rules.shared_equipment import EquipmentUser
from desktopapp.domain.rules.tank_choices import TankChoice
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.domain.rules.tariff import CostBasis, Holiday
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.tables import SETTINGS, TABLES, Kind
from desktopapp.domain.validation import checked_model
from desktopapp.presentation.language import LANGUAGE_NAMES, set_language
from desktopapp.spreadsheets.exporting.writing import save_workbook
from desktopapp.spreadsheets.reading import read_workbook
from tests.plans import changed, with_cells

CASES = Path(__file__).parent.parent / "cases"

ODD_TEXT = (
    *("=1+1", "+55", "-x", "@SUM(A1)", "#N/A", "'quoted", '"a,b"', "<b>&amp;", "&P &&"),
    *("a\ufffeb", "\uffff", "bell\x07", "\x00", "two\nlines", "cr\r\nlf", "tab\there", "\ud83d", "🛢", "\x85"),
    *(" lead", "trail ", "  ", "two  spaces", "\xa0", "\u200b", "-", "–", "Total", "Site", "Produto"),
    *("007", "1e5", "1.234", "1,5", "12", "TRUE", "2027-03-01", "18h", "yes", "demanda", "refinery"),
    *("_x000D_", "_x005F_", "x005F_", "_x41_", "{U+0041}", "{U+}", "{=inf}", "{", "Bombeio format version"),
    *("SANTOS", "santos", "Santós", "OC", "x" * 300),
)
_ODD_NUMBERS = (0.0, -5.0, 0.1 + 0.2, 1 / 3, 1e-7, 1e-320, 1234.5, 2.0**53, 1e300, float("inf"), 45000.0)
_ODD_MOMENTS = (
    datetime(2027, 3, 1),
    datetime(2027, 3, 1, 6, 7, 59),
    datetime(2027, 3, 1, 6, 0, 0, 1),
    datetime(202, 3, 1, 6),
    datetime(1900, 1, 1, 23, 59),
    datetime(9999, 12, 31, 23, 59),
)


def small_scenario():
    """An invented two-day plan with every table in use. The files in format_1 hold it, so never change it."""
    plan = changed(
        settings=rows.Settings("Invented: two days", datetime(2027, 3, 1, 6), 2, 8),
        peak_end=time(21, 30),
        final_cover_hours=1.5,
        sites=(
            rows.Site("REFINARIA", SiteKind.REFINERY, 0.0, -1.5),
            rows.Site("SÃO JOÃO", SiteKind.TERMINAL),
        ),
        products=(rows.Product("OC", "=Óleo", "#0072B2"), rows.Product("007"), rows.Product("LCO", " light")),
        pipelines=(
            rows.Pipeline("IDA", "REFINARIA", "SÃO JOÃO", 100.0, 1500.0),
            rows.Pipeline("VOLTA", "SÃO JOÃO", "REFINARIA", 62.5, 500.0),
        ),
        tanks=(
            rows.Tank("REFINARIA", "OC", 9000.0, 500.0, 4000.0, 600.0, name="TQ-1"),
            rows.Tank("REFINARIA", "OC", 1000.0, None, 0.0, name="TQ-2"),
            with_cells(rows.Tank("REFINARIA", "007", 9000.0, None, 4000.0), final_maximum=8000.0),
            rows.Tank("REFINARIA", "LCO", 2000.0, None, 1000.0),
            with_cells(rows.Tank("SÃO JOÃO", "OC", 6000.0, 100.0, 1000.0, None, 900.0), final_minimum=200.0),
            rows.Tank("SÃO JOÃO", "007", 6000.0, None, 1000.0),
        ),
        line_fill=(rows.Parcel("IDA", 1, "OC", 1500.0), rows.Parcel("VOLTA", 1, "007", 500.0)),
        movements=(
            rows.Movement(
                "SÃO JOÃO", "007", FlowKind.DEMAND, datetime(2027, 3, 2), datetime(2027, 3, 2, 12), 300.0
            ),
        ),
        forecast=(rows.Forecast("REFINARIA", "007", FlowKind.PRODUCTION, ((date(2027, 3, 2), 120.5),)),),
        forecast_days=(date(2027, 3, 1), date(2027, 3, 2)),
        outages=(Outage("VOLTA", datetime(2027, 3, 2, 6), datetime(2027, 3, 2, 9)),),
        forbidden=(ForbiddenInterface("OC", "LCO"),),
        holidays=(Holiday(date(2027, 3, 2)),),
        measured=(rows.MeasuredStock("SÃO JOÃO", "OC", datetime(2027, 3, 1, 14), 1450.0),),
    )
    plan = replace(plan, settings=replace(plan.settings, replan_from=datetime(2027, 3, 1, 14)))
    schedule = Schedule.of({"IDA": ["OC", "OC", None, "007", None, None], "VOLTA": [None] * 6})
    locks = frozenset({Lock("IDA", 3, "007"), Lock("VOLTA", 1, None), Lock("VOLTA", 2, None)})
    return Scenario(plan, schedule, locks, Proof(fingerprint(checked_model(plan), schedule, locks), 102435.0))


def full_scenario():
    """The same with all that format 2 added. The files in format_2 hold it."""
    small = small_scenario()
    plan, start = small.plan, small.plan.settings.start

    def at(hours):
        return start + timedelta(hours=hours)

    plan = changed(
        plan,
        line_volumes=rows.LineVolumes.REAL,
        look_ahead_days=3,
        forecast_error=2.5,
        national_holidays=True,
        energy_price=412.5,
        sites=(
            with_cells(
                plan.sites[0],
                peak_start=time(17, 30),
                peak_end=time(20, 30),
                peak_surcharge=25.0,
                energy_price=380.0,
            ),
            plan.sites[1],
        ),
        pipelines=(
            with_cells(
                plan.pipelines[0], minimum_batch=800.0, longest_rest=40.0, resting_since=at(-3), power=900.0
            ),
            with_cells(plan.pipelines[1], power=350.0),
        ),
        movements=(replace(plan.movements[0], name="NT Inventado"),),
        outages=(*OUTAGES.rows_in(plan), Outage("IDA", at(40), at(44), 60.0, "=pump B")),
        tank_outages=(
            TankOutage("REFINARIA", "OC", at(8), at(20), tank="TQ-2"),
            TankOutage("SÃO JOÃO", "007", at(16), at(60), 1200.5),
        ),
        outlook=(rows.OutlookRate("SÃO JOÃO", "OC", FlowKind.DEMAND, at(48), 600.0),),
        actuals=(rows.Actual("IDA", "OC", at(0.25), at(7.75), 742.5, 7),),
    )
    orders = (Order(7, "IDA", "OC", at(0), at(16), 1600.0), Order(8, "IDA", "007", at(24), at(32), 800.0))
    outlook = small.schedule.with_lots("IDA", ["OC", "OC", None, "007", None, None, None, "007", None])
    return replace(
        small,
        plan=plan,
        proof=Proof(fingerprint(checked_model(plan), small.schedule, small.locks), 100_000.5),
        outlook=outlook,
        outlook_proof=Proof(
            fingerprint(discretise(plan, ahead=True), small.schedule, frozenset()), 100_000.25
        ),
        revisions=(
            Revision(1, at(-0.5), "", orders[:1]),
            Revision(2, at(8.25), "=Ship late,\nsee the log ", orders, at(8)),
        ),
        carried=(Order(6, "VOLTA", "007", at(-16), at(-8), 500.0),),
    )


def operated_scenario():
    """The same with all that format 3 added. The files in format_3 hold it."""
    earlier = full_scenario()
    plan, start = earlier.plan, earlier.plan.settings.start

    def at(hours):
        return start + timedelta(hours=hours)

    plan = changed(
        plan,
        cost=CostBasis.REAIS,
        peak_price=1250.0,
        reversal_weight=5000.0,
        start_weight=150.0,
        buffer=2.0,
        stop_at_peak=True,
        sites=(with_cells(plan.sites[0], peak_price=1100.0, stop_at_peak=False), plan.sites[1]),
        pipelines=(
            with_cells(plan.pipelines[0], carries="OC, 007", minimum_run=12.0, last_pumped=at(-30)),
            with_cells(plan.pipelines[1], minimum_run=16.0, pumping_since=at(-16)),
            with_cells(rows.Pipeline("RÉ", "SÃO JOÃO", "REFINARIA", 80.0, None, "IDA"), power=700.0),
        ),
        tanks=(
            with_cells(plan.tanks[0], settling_until=at(3)),
            *plan.tanks[1:3],
            replace(plan.tanks[3], name="TQ-3"),
            plan.tanks[4],
            with_cells(plan.tanks[5], settling=8.0),
        ),
        tank_changes=(rows.TankChange("REFINARIA", "TQ-2", "LCO", at(20)),),
        tank_choices=(
            TankChoice("REFINARIA", "OC", "TQ-1", False, at(0), at(8), "IDA"),
            TankChoice("REFINARIA", "OC", "TQ-1", True, at(0), at(8), ship="=Maré"),
        ),
        measured=(*plan.measured, rows.MeasuredStock("REFINARIA", "LCO", at(8), 990.0, "TQ-3")),
        blends=(
            rows.Ingredient("MIX", "REFINARIA", "OC", 50.0, "007", 80.0, 2.5),
            rows.Ingredient("MIX", "REFINARIA", "OC", 50.0, "LCO", 20.0),
        ),
        product_flows=(ProductFlow("IDA", "007", 90.0),),
        shared_equipment=(EquipmentUser("=P-1", "IDA", 1, at(0), at(8)), EquipmentUser("=P-1", "MIX")),
        held_stock=(Hold("SÃO JOÃO", "007", 200.0, at(6)),),
        interface_weights=(PairWeight("OC", "007", 40_000.0),),
        no_start_hours=(
            QuietHours("", time(21, 30), time(22, 30)),
            QuietHours("SÃO JOÃO", time(23), time(5)),
        ),
    )
    schedule = earlier.schedule.with_lots("MIX", [None, None, "OC", None, None, None]).with_lots(
        "RÉ", [None] * 6
    )
    locks = earlier.locks | {Lock("MIX", 2, "OC")}
    proof = Proof(fingerprint(checked_model(plan), schedule, locks), 40_000.5)
    moves = (TankMove("REFINARIA", "OC", "TQ-1", "IDA", "", at(0), at(7.9925), -799.25),)
    revisions = (*earlier.revisions[:-1], replace(earlier.revisions[-1], tank_moves=moves))
    revisions = (*revisions[:-1], replace(revisions[-1], issued_by="=joão", notices=notices_of(plan)))
    return replace(earlier, plan=plan, schedule=schedule, locks=locks, proof=proof, revisions=revisions)


def case(name):
    return read_workbook(CASES / f"{name}.xlsx").scenario


def spoilt_scenario(chance):
    """The full scenario with anything that the editors could leave in it."""
    scenario = operated_scenario()
    plan = scenario.plan
    for table in chance.sample(list(TABLES.values()), chance.randint(1, len(TABLES))):
        kept = list(table.rows_in(plan))
        if table is not SETTINGS:
            kept = chance.choices([*kept, table.row_type()], k=chance.randint(0, 5))
        for _ in range(3 * len(kept)):
            index, column = chance.randrange(len(kept)), chance.choice(table.columns_in(plan))
            kept[index] = with_cell(kept[index], column, _odd_value(chance, column))
        plan = with_rows(plan, table, kept)
    names, products = [*chance.sample(ODD_TEXT, 2), "IDA", ""], [*chance.sample(ODD_TEXT, 3), "OC", "", None]
    lots = {name: chance.choices(products, k=chance.randint(0, 9)) for name in names if chance.random() < 0.7}
    locks = {
        Lock(n, k, chance.choice(products[-3:])) for n in names for k in range(9) if chance.random() < 0.2
    }
    order = replace(scenario.carried[0], pipeline=chance.choice(names), product=chance.choice(ODD_TEXT))
    order = replace(order, end=chance.choice(_ODD_MOMENTS), volume=chance.choice(_ODD_NUMBERS))
    revision = Revision(
        3, chance.choice(_ODD_MOMENTS), chance.choice(ODD_TEXT), (order,) * chance.randint(0, 2)
    )
    return Scenario(
        plan,
        chance.choice([None, scenario.schedule, Schedule.of(lots)]),
        chance.choice([frozenset(), frozenset(locks)]),
        chance.choice([None, Proof("1" * 24, None), Proof("12e4" * 6, chance.choice([0.0, 1e6 / 3, 1e17]))]),
        chance.choice([None, scenario.outlook, Schedule.of(lots)]),
        chance.choice([None, scenario.outlook_proof]),
        chance.choice([(), (revision,), (*scenario.revisions, revision)]),
        chance.choice([(), (order,)]),
    )


def _odd_value(chance, column):
    if column.kind in (Kind.TEXT, Kind.COLOUR):
        return chance.choice([*ODD_TEXT, None, "#00ff00"])
    moment = chance.choice(_ODD_MOMENTS)
    values = {
        Kind.NUMBER: _ODD_NUMBERS,
        Kind.INTEGER: (0, -1, 5, 24, 10**20),
        Kind.DATE: [moment.date()],
        Kind.TIME: [moment.time()],
        Kind.MOMENT: [moment],
        Kind.CHOICE: [choice for choice, _ in column.choices],
    }[column.kind]
    return chance.choice(
        [chance.choice(values), chance.choice(values), Unread(chance.choice(ODD_TEXT)), None]
    )


@contextmanager
def by_hand(path):
    """The workbook, to be altered as an operator would in Excel."""
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)


if __name__ == "__main__":
    for language in LANGUAGE_NAMES:
        set_language(language)
        save_workbook(operated_scenario(), Path(__file__).parent / "format_3" / f"{language}.xlsx")
