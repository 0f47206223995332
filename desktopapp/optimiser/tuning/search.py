"""The quick search's numbers. docs/search.md explains the method; those compiled into it are in `kernel`."""

# Which schedule is better (problem/ranking.py).
STRAIN_SHARE = 0.1  # beyond the horizon, a m³ inside a margin counts as so much of one past a limit
GRAIN_LOTS = 0.1  # margins that are missed by amounts closer than this are missed alike
LOT_DAYS_PER_INTERFACE = 3  # later trouble that is worth an interface: a lot past a limit, for so long
LOTS_PER_INTERFACE = 40  # where a plan gives no weight to interfaces
HASTE = 0.5  # the share by which an interface at once counts for more than one on the last day
PROVABLE_CELLS = 8 * 84  # units × periods of an outlook that is searched and proven like a week
# A tank that starts in trouble: the hours that it is given, and what each later day's miss is multiplied by.
LEADING_BACK = 24, 10  # from past a limit
LEADING_OUT = 72, 1  # of its margin

# How often each kind of move is tried.
LOT_MOVES = {
    "RETIME": 22,
    "ADD_LOTS": 16,
    "DROP_LOTS": 16,
    "SHIFT_LOTS": 5,
    "SHIFT_INTERFACE": 3,
    "REPAINT": 11,
    "ADD_BATCH": 8,
    "DROP_BATCH": 5,
    "MOVE_BATCH": 6,
    "CARRY": 6,
    "SLIDE": 2,
}
RUN_MOVES = {"MOVE_RUN": 10, "SLIDE": 8}  # added where starts cost something, or runs have a least length
CAMPAIGN_MOVES = {"CARRY": 30, "SHIFT_INTERFACE": 10}
REPAIR_MOVES = {"SHIFT_ORDER": 20, "RESIZE_ORDER": 30, "RESTORE": 15}
CHAIN_SHARE = 20  # the percentage of moves that go on to a neighbouring unit
CARRY_SHARE = 60  # and of those that CARRY or SLIDE

# A round.
MOVES_PER_CELL = 500
LEAST_CELLS = 40  # a tiny plan gets the moves of one of this size
LONGEST_ROUND = 8  # times the usual, reached as rounds stop paying
TIME_SHARE = 0.6  # of what is left: a run that the time limit cuts short ends hot, and is wasted
FRESH_STARTS = 0.4  # the share of rounds, in a small plan
FINISH_SHARE = 1 / 8  # of a round's moves, made cold and with no weight falling
OFFER_INTERVAL = 0.05  # seconds between replays of the kernel's best, for a week

# A region of a large plan.
SMALL_CELLS = 12 * 42  # a plan up to this size is always searched whole
REGION_UNITS = 8
REGION_PERIODS = 42
REGION_WEEKS = 1, 2, 4
NEAR_VIOLATION = 0.8  # the share of regions

# Temperatures. The usual is a share of an interface's cost, and at least that of so many lots.
HOT = 0.1, 2
REHEATS = 0.1, 0.3, 1, 1, 3  # times the usual
COLDS = 0.03, 0.01  # times a lot's cost

# Weights of a m³ past an aim, as multiples of what it costs to pump one.
FIRST_WEIGHT, MOST_WEIGHT = 2, 1e4
WEIGHT_RISE, WEIGHT_FALL = 1.1, 0.995  # at each review
REVIEWS_PER_CELL = 2.0  # in as many moves as the region has cells
LEAST_REVIEW_INTERVAL = 20  # moves
BREACH_LOTS = 1 / 3  # added to any breach
FORBIDDING = 1e3  # a weight that no move can pay, as a multiple of the usual temperature

# Short runs from nothing, while no valid schedule is known.
RESTART_MOVES_PER_CELL = 200
RESTART_SPREAD = 1.04  # at each review, for every weight of a gauge that misses an aim at any time
RESTART_FOCUS = 30  # the percentage of moves that are made near a missed aim

# Seeking the closest schedule, in three kinds of round.
EXCESS_WEIGHTS = 300, 100, 1
EXCESS_HEAT = 10  # times the usual

# The last touches (run/steadiness.py).
TIDY_MOVES_PER_CELL = 300
TIDY_RUN_COST = 1e-4  # of a lot's
TIDY_SECONDS = 0.3
RESTORE_SECONDS = 0.15
MOST_RESTORED_AT_ONCE = 3  # units that feed one another can often go back only together
WORTHWHILE = 0.003, 0.05  # the share of the cost that pays for the least change, and for a reshuffle
RESHUFFLED = 0.15  # the share of the horizon's cells

# Many weeks (search/long_rounds.py).
LONG_MOVES_PER_CELL = 200
LONG_REGION_WEEKS = 7
CAMPAIGN_STEP_HOURS = 24  # between checks of the tanks beyond the horizon
CAMPAIGN_STRIDE = 3  # lots
CAMPAIGN_FOCUS, TIMING_FOCUS = 20, 30  # the percentage of moves that are made near a missed aim
CAMPAIGN_TIME = 0.55  # of what is left, at most
CAMPAIGN_HOT, TIMING_HOT = 1.5, 0.15  # times the usual temperature
REBUILDS = 4  # in a round, each after wiping out some campaigns
REBUILD_SHARE = 0.4  # of a round's moves, for each
REBUILD_RISES = 1.22, 1.01  # in place of WEIGHT_RISE and WEIGHT_SPREAD, since there are fewer reviews
REBUILD_SLACK = 0.005  # the share by which they may cost more than the best, and still be timed
WIPE_PRODUCT = 0.5  # the share that wipe out a product, and not a site
LONG_LEAST_WEIGHT = 0.3  # times the usual
WEIGHT_SPREAD = 1.005
TIMING_SHARE = 0.3  # of a round's moves
TIMING_WEIGHT = 5  # times the usual first weight
MORE_FINISHES = 3  # while the times still miss an aim

# The least repair (search/repair_rounds.py).
CHANGE_INTERFACES = 10  # what a changed order weighs while searching
REPAIR_HEATS, REPAIR_COLD = (0.15, 0.3, 0.6), 0.05  # times that weight
REPAIR_WEIGHTS = 0.02, 100  # the least and most for a lot past a limit for a period, likewise
REPAIR_TURNS = 3  # of which the last is for the wishes and the cost

# Work: the seconds that these take on the benchmark's machine.
CALL_SECONDS = 0.01  # in the kernel at a time, so that a stop is noticed at once
FIRST_MOVE_WORK = 2e-6  # a guess, until some have been made
SURE_WORK = 0.95  # the share of a call's likely work that is counted before it, while the other thread runs
WORK = 5e-8, 1.2e-9, 2e-9, 2.5e-7, 7e-9, 1.7e-7  # of each kind that search/records.py tallies
