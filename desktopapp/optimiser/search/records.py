"""The memory that the annealer and its compiled kernel share. docs/search.md explains its words.

Products, units and gauges are indices. A gauge's limits are stated on what the units have moved into it, so
the kernel knows nothing of production and demand.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import Annotated, NamedTuple

from desktopapp.domain.model import TOLERANCE as TOLERANCE
from desktopapp.domain.model.sizes import (
    MOST_LINES,
    MOST_PARCELS,
    MOST_PERIODS,
    MOST_PRODUCTS,
    MOST_TANK_ROWS,
)
from desktopapp.optimiser.search.record_types import Array, Record

# A choice is a direction and a product: `way << PRODUCT_BITS | product`. Way 0 is the one that ran last.
PRODUCT_BITS = MOST_PRODUCTS.bit_length()
PRODUCTS = 1 << PRODUCT_BITS
WAYS = 2
CHOICES = WAYS * PRODUCTS
REST = -1  # in place of a choice
FREE = -1  # in `lock`: any choice, or a rest
CLOSED = -2  # in `lock`: no pumping
UNLIMITED = 1e15  # m³; infinity could not be interpolated
NO_GAUGE = 0  # a spare one, which takes the flows that nothing measures
PUMPED, DELIVERED = 0, 1  # a row's streams
UPSTREAM, DOWNSTREAM = 0, 1
LOW, HIGH = 0, 1  # the sides of a gauge
EXCESS, STRAIN, LATER_EXCESS, LATER_STRAIN = range(4)  # past a limit or a margin, in the horizon or beyond it
DRAWS = 1024  # entries in a table from which the kernel draws at random
LONGEST_CHAIN = 6  # units that one move may change
# The kernel's work is tallied by kind, so that a run can be measured without a clock.
MOVES, PERIODS_COPIED, PERIODS_PLAYED, LINKS_NOTED, STEPS_NOTED, GAUGES_CHANGED = range(TALLIES := 6)
SCORES = 10  # the fields of a Rank, and the runs

_PERIODS = MOST_PERIODS + 1
_PARCELS = 2 * (MOST_PARCELS + MOST_PERIODS)
_GAUGES = 2 * MOST_TANK_ROWS + 1


class Move(IntEnum):
    RETIME = 0
    ADD_LOTS = 1
    DROP_LOTS = 2
    SHIFT_LOTS = 3
    REPAINT = 4
    ADD_BATCH = 5
    DROP_BATCH = 6
    MOVE_BATCH = 7
    SHIFT_INTERFACE = 8
    CARRY = 9
    SLIDE = 10
    MOVE_RUN = 11
    SHIFT_ORDER = 12
    RESIZE_ORDER = 13
    RESTORE = 14


class Order(Record):
    """One choice, pumped without a rest."""

    start: int
    end: int
    choice: int
    volume: float  # from now on
    matched: int


class Row(Record):
    """A unit's schedule: when it pumps and, apart from that, what."""

    first: int  # the span of periods in which a move has changed the volume pumped
    last: int
    pumping_cost: float
    cost: float
    faults: int  # restrictions of the unit's own that it breaks in the horizon
    later_faults: int
    fault_size: float  # all of those, counted so that a nearer miss is less
    runs: int  # kept only if it minds periods, or while they have a weight
    disturbance: int  # of the issued orders; kept only while it has a weight
    crossings: int  # interfaces that arrive inside a period
    count: Annotated[Array[int], "i8", 2]  # of parcels, by stream
    before: Annotated[Array[int], "i2", _PERIODS]  # lots pumped before each boundary
    lots: Annotated[Array[int], "i2", _PARCELS]  # by batch; the first batch is the one at the pump
    choice: Annotated[
        Array[int], "i1", 2, _PARCELS
    ]  # by stream and parcel; the PUMPED parcels are the batches
    end: Annotated[Array[float], "f8", 2, _PARCELS]  # m³ pumped by the time that the parcel has passed
    volume: Annotated[Array[float], "f8", _PERIODS]  # m³ in the first so many lots
    running: Annotated[Array[int], "i1", _PERIODS]  # by period, 1 << way or 0; kept only if it is coupled
    crossing_parcel: Annotated[Array[int], "i2", _PARCELS]  # the one ahead of the interface
    crossing_period: Annotated[Array[int], "i2", _PARCELS]
    crossing_fraction: Annotated[Array[float], "f8", _PARCELS]


class Slot(Record):
    """One direction of a unit in one period."""

    rate: float  # the highest, in m³ a period
    duration: float  # the share of the period that is left by its pauses
    rate_cost: float  # a lot costs its rate times this, and then its time
    time_cost: float
    shut: int  # pumping is a fault
    no_start: int
    resumes: int  # the first period from this one on that is not all pause
    opens: float  # it runs from this fraction of the period on, apart from one pause
    pause_start: float
    pause: float


class Unit(Record):
    """A pipe, or a blend, which is like a pipe that holds nothing and has one choice."""

    row: int  # the current one; its neighbour, row ^ 1, is for trials
    lot: float  # the usual
    volume: float
    links_meet: int  # two of its links can change the same gauge
    even: int  # all its lots are alike
    minds_periods: int  # it is not even, or it matters when its runs start and stop
    slowed: int  # by some products
    calm: int  # its starts cost something, or its runs have a least length
    coupled: int
    fault_weight: float
    in_region: int
    reversal_cost: float
    least_batch: float
    most_batch: float
    least_run: int
    opening_batch: float  # m³ of the batch at the pump
    opening_long_enough: int
    opening_run: int  # periods for which it has been running
    fill_parcels: int
    locked_lots: int
    first_duty: int
    duties: int
    first_link: int
    links: int
    issued_count: int
    order_since: int  # of an order that is being pumped as the task begins; otherwise 0
    order_until: int  # 0, unless it is in a pause
    order_choice: int
    gauge_count: int
    gauges: Annotated[Array[int], "i2", 4 * PRODUCTS]  # all that its links can change
    choice_count: int
    start_cost: Annotated[Array[float], "f8", WAYS]
    choices: Annotated[Array[int], "i1", CHOICES]
    allowed: Annotated[Array[int], "i1", CHOICES]
    source: Annotated[Array[int], "i2", CHOICES]  # the gauge that limits what may be drawn
    product_rate: Annotated[Array[float], "f8", CHOICES]  # the highest, while it pumps or holds the product
    fill_choice: Annotated[Array[int], "i1", MOST_PARCELS]  # far end first
    fill_end: Annotated[Array[float], "f8", MOST_PARCELS]
    neighbour_count: Annotated[Array[int], "i8", WAYS * 2]  # by 2 * way + UPSTREAM or DOWNSTREAM
    neighbours: Annotated[Array[int], "i2", WAYS * 2, WAYS * MOST_LINES]  # as WAYS * unit + way
    barred: Annotated[Array[int], "i1", CHOICES, PRODUCTS]  # by choice, and the product that it follows
    interface_cost: Annotated[Array[float], "f8", CHOICES, PRODUCTS]
    lock: Annotated[Array[int], "i1", _PERIODS]
    locked_periods: Annotated[Array[int], "i2", _PERIODS]
    first_term: Annotated[Array[int], "i4", _PERIODS]
    lot_cost: Annotated[Array[float], "f8", _PERIODS]  # if it is even
    slots: Annotated[Array[Slot], Slot, WAYS, _PERIODS]
    ordered: Annotated[Array[int], "i1", _PERIODS]  # the issued orders, by period
    issued: Annotated[Array[Order], Order, _PERIODS]  # in order of their numbers


class Link(Record):
    """How one stream of a unit fills or drains gauges."""

    unit: int
    stream: int
    share: float  # m³ into the gauge for each that is pumped
    delay: int  # periods
    gauge: Annotated[Array[int], "i2", CHOICES]


class Duty(Record):
    first: int
    last: int
    while_mixed: int


class Coupling(Record):
    """The weights of the terms that pump should add up to no more than `most`."""

    most: float
    last: int  # period
    load: float
    lot: float  # the m³ past a limit that a load of 1 too many is priced like
    weight: float


class Term(Record):
    coupling: int
    running: int  # it counts while the row's `running` is this
    weight: float


class Knot(Record):
    """A gauge's limits at one moment. Between two knots of a period they change evenly."""

    period: int
    fraction: float
    low: float
    high: float
    low_margin: float
    high_margin: float


class Gauge(Record):
    """A quantity that has limits: a tank's level or, where receipts must settle, the part that may leave."""

    first: int  # the span of steps with a change; empty while first > last
    last: int
    in_region: int
    product: int
    penalty: float  # for missing its aims as steps end
    breaches: int
    penalty_change: float  # if the trial move is made
    breaches_change: int
    inner_penalty: float  # and inside periods
    inner_breaches: int
    swing: float  # the most by which it strays inside a period from the straight line between the ends
    first_bend: int  # knots at which it must be checked, whatever the units do
    bends: int
    later_price: float  # if not 0, the fixed weight of a period beyond the horizon
    # By side.
    excess_allowed: Annotated[Array[float], "f8", 2]  # in the horizon
    urgency: Annotated[Array[int], "i8", 2]  # not 0 if it starts out missing its wish, and is to be led out
    grace: Annotated[Array[int], "i8", 2]  # the periods that it is given for that
    recovers: Annotated[Array[int], "i8", 2]  # it has a `real_limit` again once it is back within it
    real_limit: Annotated[Array[float], "f8", 2]
    measured: int  # the figures below are up to date
    worst: Annotated[Array[float], "f8", 4, 2]  # by kind of trouble, and side
    inner_worst: Annotated[Array[float], "f8", 4, 2]
    overdrawn: float  # m³ pumped that it did not hold
    later_trouble: float
    strain: int  # as a Rank counts it
    back_at: Annotated[Array[int], "i8", 2]  # a boundary, by side
    daily_strain: Annotated[Array[float], "f8", 2, _PERIODS]
    link_count: int
    links: Annotated[Array[int], "i4", 2 * MOST_LINES]
    first_knot: Annotated[Array[int], "i4", _PERIODS]
    # By step.
    moved: Annotated[Array[float], "f8", _PERIODS]  # m³ in, less m³ out, so far
    change: Annotated[Array[float], "f8", _PERIODS]  # of the flow in this step, if the trial move is made
    aim_low: Annotated[Array[float], "f8", _PERIODS]  # limits and margins, widened by the allowances
    aim_high: Annotated[Array[float], "f8", _PERIODS]
    weight: Annotated[Array[float], "f8", _PERIODS]  # the price of a m³ past an aim
    pressed: Annotated[Array[int], "i1", _PERIODS]  # an aim is missed inside the period
    low: Annotated[Array[float], "f8", _PERIODS]
    high: Annotated[Array[float], "f8", _PERIODS]
    wished_low: Annotated[Array[float], "f8", _PERIODS]
    wished_high: Annotated[Array[float], "f8", _PERIODS]
    empty: Annotated[Array[float], "f8", _PERIODS]
    strain_allowed: Annotated[Array[float], "f8", 2, _PERIODS]  # by side too
    inner_strain: Annotated[Array[float], "f8", 2, _PERIODS]  # kept only for a side with an urgency


class State(Record):
    units: int
    gauges: int
    couplings: int
    periods: int
    horizon: int
    day: int  # periods
    soon: float  # a change to the orders before this time weighs more
    soon_weight: int
    same_volume: float  # an order whose volume changes by no more than this is not resized
    grain: float  # the figures of a Rank
    trouble_price: float
    strain_share: float
    steps: int
    exact_until: int  # limits are checked inside the periods before this one
    edge: Annotated[Array[int], "i2", _PERIODS]  # the boundary at which each step starts
    step_of: Annotated[Array[int], "i2", _PERIODS]  # by period; `steps` for the one after the last
    # How to search.
    moves: int
    temperature: float
    cooling: float  # the temperature's factor at each review of the weights
    review_interval: int
    weight_rise: float
    weight_fall: float
    least_weight: float
    most_weight: float
    breach_step: float  # m³ added to any breach, so that a small one still matters
    limit_factor: float  # what a m³ past a limit adds to its price as a m³ past a margin
    run_weight: float  # of each run, beside the plan's own cost of a start
    haste: float  # what an interface costs the more for each period by which it is earlier
    weight_spread: float  # in place of the fall, in a gauge that misses an aim at some other time
    focus_share: int  # the percentage of moves that are made near a missed aim
    change_weight: float  # of any disturbance beyond what is allowed
    allowed_disturbance: int
    seek_closest: int  # a schedule that misses its aims may count as the best
    excess_weight: float
    kinds: Annotated[Array[int], "i1", DRAWS]  # of move, each as often as it is to be tried
    stride: int  # the most lots that a small move takes
    chain_share: int  # the percentage of moves that go on to a neighbouring unit
    carry_share: int  # and of those that CARRY or SLIDE
    region_size: int  # moves start only on these units, in these periods
    region_units: Annotated[Array[int], "i8", MOST_LINES]
    region_start: int
    region_periods: int
    random: int
    thresholds: Annotated[Array[float], "f8", DRAWS]  # exponential variates, which spare it a maths library
    # The move being tried.
    chain: Annotated[Array[int], "i8", LONGEST_CHAIN]
    cargo: int  # the choice that a CARRY takes from one period to another
    cargo_volume: float
    move_from: int  # those periods, where -1 is nowhere; or the span that a SLIDE shifts
    move_to: int
    slide_by: int
    touched_count: int
    touched: Annotated[Array[int], "i4", _GAUGES]
    # Room to work in.
    periods_found: Annotated[Array[int], "i2", _PERIODS]
    mixed_until: Annotated[Array[float], "f8", _PARCELS]  # by batch, in m³ pumped
    orders: Annotated[Array[Order], Order, _PERIODS]
    # The current schedule.
    cost: float
    faults: int
    coupling_faults: int  # those of the faults that are couplings of the horizon
    coupling_penalty: float
    breaches: int
    penalty: float  # the gauges'
    disturbance: int
    score: Annotated[Array[float], "f8", SCORES]
    best: Annotated[Array[float], "f8", SCORES]
    improved: int
    tally: Annotated[Array[int], "i8", TALLIES]


class Memory(NamedTuple):
    """In the order of the kernel's arguments."""

    states: Sequence[State]  # one
    units: Sequence[Unit]
    rows: Sequence[Row]  # two for each unit, and then each unit's best
    links: Sequence[Link]
    gauges: Sequence[Gauge]
    knots: Sequence[Knot]
    duties: Sequence[Duty]
    couplings: Sequence[Coupling]
    terms: Sequence[Term]


DTYPES = tuple(each.dtype for each in (State, Unit, Row, Link, Gauge, Knot, Duty, Coupling, Term))
