"""What the optimiser is asked, and what it answers."""

from dataclasses import dataclass, replace

from desktopapp.domain.assessment import Status
from desktopapp.domain.problems import Problem
from desktopapp.domain.scenario import Scenario
from desktopapp.optimiser.tuning.run import USUAL_EFFORT

SOLVERS = ("cbc", "highs")
MODELS = ("two-level", "paper")
MOST_SEED = 2**30


class _Unchosen(float):
    """The time limit when nobody has set one. The run is then limited by its effort."""


DEFAULT_TIME_LIMIT: float = _Unchosen(60)


@dataclass(frozen=True, eq=False)
class Options:
    """With no time limit, the same plan, seed and effort give the same schedule on any run."""

    time_limit: float = DEFAULT_TIME_LIMIT  # seconds
    solver: str = SOLVERS[0]
    model: str = MODELS[0]
    repair: bool = False  # change the fewest issued orders, and only then mind the cost
    seed: int = 0
    effort: float | None = None  # seconds of work, which take longer on a slow or busy machine

    @property
    def has_time_limit(self) -> bool:
        return not isinstance(self.time_limit, _Unchosen)

    @property
    def ends_by_itself(self) -> bool:
        """Once more work has stopped paying. A limit that is given is spent."""
        return self.effort is None and not self.has_time_limit

    @property
    def most_effort(self) -> float | None:
        """None if the run goes by real time alone."""
        return USUAL_EFFORT if self.ends_by_itself else self.effort

    def after(self, seconds: float, least: float = 0.0) -> "Options":
        """With what is left of the time limit, and at least `least`."""
        return (
            replace(self, time_limit=max(least, self.time_limit - seconds)) if self.has_time_limit else self
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Options) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)

    @property
    def _meaning(self) -> tuple[object, ...]:
        """A limit of 60 s that was chosen is not the default, though both read 60."""
        return (*vars(self).values(), self.has_time_limit)


@dataclass(frozen=True)
class Result:
    """The best so far while the optimiser runs, and its answer when it ends."""

    scenario: Scenario  # the one given, with the schedule found and its proof
    status: Status
    cost: float  # of the schedule, from the replay
    bound: float | None  # None when no valid schedule exists
    seconds: float
    first_schedule_seconds: float | None  # when the first valid schedule was found
    problems: tuple[Problem, ...] = ()  # a solver that failed on the way, say
    effort: float | None = None  # the seconds of work done, in a run that counts them
