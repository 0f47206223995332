"""Two invented days on a reversible pipe, with a blend, a peak stop and settling. Periods are of 2 h.

OUT pumps 1,000 m³ a period, or 500 with LCO, and stands from 17:30 to 20:30, which is all of period 6.
"""

from datetime import datetime, time

from desktopapp.domain.plan import Ingredient, LineVolumes, Parcel, Pipeline, Plan, Settings, Site, Tank
from desktopapp.domain.rules.held_stock import Hold
from desktopapp.domain.rules.product_flows import ProductFlow
from desktopapp.domain.rules.shared_equipment import EquipmentUser
from desktopapp.domain.rules.tariff import CostBasis
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from tests.plans import changed, with_cells

START = datetime(2027, 3, 1, 6)  # a Monday
PLAN = changed(
    Plan(Settings("Invented", START, horizon_days=2, period_hours=2, line_volumes=LineVolumes.REAL)),
    sites=[with_cells(Site("WORKS"), stop_at_peak=True), Site("PORT"), Site("MILL")],
    pipelines=[
        with_cells(Pipeline("OUT", "WORKS", "PORT", 500, 2000), power=1000.0),
        with_cells(Pipeline("FEED", "MILL", "WORKS", 100, 500), power=100.0),
        with_cells(Pipeline("BACK", "PORT", "WORKS", 250, None), reverse_of="OUT", power=500.0),
    ],
    tanks=[
        with_cells(Tank("PORT", "OC", 20_000, 0, 5000), settling=4.0),
        *(Tank(*key, 20_000, 0, 5000) for key in (("PORT", "LCO"), ("PORT", "BUNKER"), ("MILL", "OC"))),
        *(Tank("WORKS", product, 20_000, 0, 10_000) for product in ("OC", "LCO")),
    ],
    line_fill=[Parcel("OUT", 1, "OC", 2000), Parcel("FEED", 1, "OC", 500)],
    blends=[Ingredient("MIX", "PORT", "BUNKER", 100, *each, 2.0) for each in (("OC", 80), ("LCO", 20))],
    product_flows=[ProductFlow("OUT", "LCO", 250)],
    shared_equipment=[EquipmentUser("Pump 2", "MIX"), EquipmentUser("Pump 2", "BACK")],
    held_stock=[Hold("PORT", "OC", 1000, datetime(2027, 3, 1, 12))],
    peak_start=time(17, 30),
    peak_end=time(20, 30),
    cost=CostBasis.REAIS,
    energy_price=400.0,
    interface_weight=5000.0,
    reversal_weight=800.0,
)
_PRODUCTS = {"A": "OC", "B": "LCO", "M": "BUNKER", ".": None}


def scenario(out="....AA.AA.B", back=".............AA", mix="MM", plan=PLAN):
    rows = {"OUT": out, "FEED": "", "BACK": back, "MIX": mix}
    lots = {name: [_PRODUCTS[letter] for letter in row.ljust(24, ".")] for name, row in rows.items()}
    return Scenario(plan, Schedule.of(lots))


def written(shown, name):
    letters = {product: letter for letter, product in _PRODUCTS.items()}
    return "".join(letters[product] for product in shown.schedule.lots(name, 24)).rstrip(".")
