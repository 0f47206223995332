"""How a run shares its time, and what counts as a second of work."""

# Effort. A second of work is about what one core of the benchmark's machine does in a second.
USUAL_EFFORT = 40.0  # the most that a run takes when it is given no limit
BALANCE_WORK = 1.5e-5  # reading one tank for one period, for the exact method
GROUP_WORK = 1.5e-4  # working out what one group of sites needs of a part
ROW_WORK = 1.3e-4  # building one row of a programme, and writing it out
REPLAY_WORK = 1.2e-5  # replaying one line for one period
CONDITION_WORK = 2e-5  # propagating one condition
STEP_WORK = 1e-3  # any step of a method, however little it does
SOLVER_START_WORK = 0.008  # starting a solver
ROOT_WORK = 1.5e-8  # its first relaxation, times the square of the rows
NODE_WORK = 6e-7  # one node of a solver's tree, for each coefficient of the programme
ITERATION_WORK = 1.5e-7  # one simplex iteration, for each row
SOLVER_TICK = 0.01  # how far a thread that waits for CBC lets the other run ahead
SILENT_SOLVER_SECONDS = 300.0  # real ones; a solver that shows no progress for so long has hung
IDLE = 0.02  # a thread with nothing to do waits so long before it looks again

# A plain week (run/team.py).
HEAD_START = 3.0  # at most, for a first round of search, whose cost then prunes the proof
STALE_ROUNDS = 3  # fruitless ones, after which the searching thread helps to prove
EAGER_SECONDS = 1.0  # most weeks are proven this soon, so until then it helps whenever it can
HELPING_SECONDS = 5.0  # it may spend so long on the proof,
HELPING_SHARE = 0.7  # and this share of the run besides
LEAST_HELP = 1.0  # a shorter turn at the proof would be cut off before it gained anything
CLOSEST_ROUNDS = 8  # fruitless ones, after which the closest schedule is taken as found
CLOSEST_SECONDS = 0.2, 0.018  # a fixed part, and one for each cell: six seconds for the usual week
LAST_BOUND_SECONDS = 0.6  # past the time limit, for a solver to tell its bound

# A run with margins, a look-ahead or a repair (run/foresight.py).
USUAL_CELLS = 8 * 294  # lines × periods of the usual outlook; a larger one gets more time
USUAL_RUN = 11.0  # if it ends by itself; threads that take turns need about 15 real seconds for this
USUAL_REPAIR = 5.0
EXTENSION = 4.0  # a run that has gained this lately goes on for as long again
GAIN = 0.01  # the share of the cost that counts as a gain
SEARCH_FIRST = 9.0  # both cores search for this long, before one turns to the bound
LEAST_BOUND_SHARE = 0.1  # of a shorter run
WEEK_PROOF_SHARE = 0.03  # of the run, for the bound of the horizon alone
WEEK_SHARE = 0.25  # of the run at most, for margins that are hard to keep
REPAIR_SHARE = 0.5  # of the run at most, for the fewest changes
WEEK_ROUNDS = 2  # fruitless ones, after which the horizon's margins are taken as the best there are
OUTLOOK_ROUNDS = 6  # and likewise the outlook, or the repair
