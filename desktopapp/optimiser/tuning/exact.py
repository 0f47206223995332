"""The exact method. See docs/method.md for its words."""

# Sharing the time (exact/prover.py).
HEAD_START = 1.5  # seconds for the branches alone, in which they prove a usual week
PATIENCE = 2.0  # the parts go first for this many times the seconds that their last gain took,
PARTS_SHARE = 0.5  # and after that have so many seconds for each that the branches have had
LEAST_TURN = 1.5  # seconds that the branches or the parts may keep the other waiting

# Tiny plans (exact/enumeration.py).
TINY_MOVES = 400  # the most that a tiny plan's units can do together in one period
TINY_CELLS = 48  # and its most units × periods
TINY_HEAD_START = 0.5  # seconds for the enumeration alone; after that it has as many as the branches
TINY_TURN = 0.1  # seconds
MOST_BEGINNINGS = 400_000  # that it holds, at about 300 bytes each, before it gives up
BEGINNING_WORK = 1.5e-5  # seconds of work, to extend one by one period
TANK_WORK = 1e-4  # and to replay one tank

# Branches (exact/branch.py).
SLOW = 0.25  # seconds for one solve, after which a branch settles for less than the optimum
WIDE_GAP = 0.04  # of the cost; beyond it, a slow branch that cannot go by interfaces
GAP_STEP = 0.3  # seeks only in this share of the gap
FREE_SPLITS = 4  # after these the trunk is refined by each solution too, in case they all fail alike

# The sequence model (exact/sequence/).
BATCHES_FOR_AN_OPEN_ONE = 2  # an open batch is as hard to solve as so many ordered ones
MOST_LEGS = 6  # ordered ones, for one pipe
MOST_GROUPS = 600  # of sites, that are tried for each product's cuts
MOST_REMAINDERS = 200  # with more, rounding a tank's limit gains next to nothing
MOST_EDGES = 3  # on each side of an envelope

# Timing and refinement (exact/timing/).
TIMING_SECONDS = 10.0  # for a first try at the timing model
SLICES = 4  # into which a lot is cut, where lots differ in size
MOST_CONFLICTS = 4  # sought in one solution
MOST_REMOVALS = 30  # tried, to make a conflict smaller
MOST_NEW = 6  # conditions from one conflict; a longer chain is sampled, as each makes the model slower

# Parts (exact/part.py, exact/parts.py).
RISES_IN_A_ROW = 2  # after these a part may be impossible, which only a model without a cap can show
PART_PATIENCE = 1.5  # a part is tired once it has had this many times the seconds that its floor took,
PART_LEAST_SECONDS = 0.3  # and these
PART_STEP_SECONDS = 2.0  # for one step while another part waits, beside as many as it has had so far
