"""The operating rules, one to a module. Each is given the model as the rules before it have left it."""

from desktopapp.domain.rules.blends import Blends
from desktopapp.domain.rules.buffer import Buffer
from desktopapp.domain.rules.carries import Carries
from desktopapp.domain.rules.energy import Energy
from desktopapp.domain.rules.final_limits import FinalLimits
from desktopapp.domain.rules.forbidden_interfaces import ForbiddenInterfaces
from desktopapp.domain.rules.held_stock import HeldStock
from desktopapp.domain.rules.interface_weights import InterfaceWeights
from desktopapp.domain.rules.keep_moving import KeepMoving
from desktopapp.domain.rules.locks import Locks
from desktopapp.domain.rules.longest_rest import LongestRest
from desktopapp.domain.rules.low_opening import LowOpening
from desktopapp.domain.rules.margins import Margins
from desktopapp.domain.rules.minimum_batch import MinimumBatch
from desktopapp.domain.rules.minimum_run import MinimumRun
from desktopapp.domain.rules.national_holidays import NationalHolidays
from desktopapp.domain.rules.no_start_hours import NoStartHours
from desktopapp.domain.rules.outages import Outages
from desktopapp.domain.rules.product_flows import ProductFlows
from desktopapp.domain.rules.reduced_flow import ReducedFlow
from desktopapp.domain.rules.reversal import Reversal
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.settling import SettlingTime
from desktopapp.domain.rules.shared_equipment import SharedEquipment
from desktopapp.domain.rules.site_tariffs import SiteTariffs
from desktopapp.domain.rules.start_weight import StartWeight
from desktopapp.domain.rules.stop_at_peak import StopAtPeak
from desktopapp.domain.rules.tank_changes import TankChanges
from desktopapp.domain.rules.tank_choices import TankChoices
from desktopapp.domain.rules.tank_gauges import TankGauges
from desktopapp.domain.rules.tank_outages import TankOutages
from desktopapp.domain.rules.tariff import Tariff

RULES: list[Rule] = [
    Margins(),
    Buffer(),
    LowOpening(),
    FinalLimits(),
    Outages(),
    ReducedFlow(),
    Reversal(),
    ProductFlows(),
    Carries(),
    Blends(),
    SharedEquipment(),
    TankOutages(),
    TankChanges(),
    TankChoices(),
    TankGauges(),
    SettlingTime(),
    HeldStock(),
    ForbiddenInterfaces(),
    InterfaceWeights(),
    MinimumBatch(),
    MinimumRun(),
    StartWeight(),
    NoStartHours(),
    KeepMoving(),
    LongestRest(),
    Tariff(),
    SiteTariffs(),
    NationalHolidays(),
    StopAtPeak(),
    Energy(),
    Locks(),
]


def rule_named(key: str) -> Rule:
    return next(rule for rule in RULES if rule.key == key)
