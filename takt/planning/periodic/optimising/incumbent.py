"""The best timetable of an optimisation so far, whichever search found it."""

from collections.abc import Callable
from math import inf

from takt.model.network import Ints
from takt.model.progress import COMPILING, Progress
from takt.planning.periodic.granularity import meets
from takt.planning.periodic.optimising.objective import Objective, Score
from takt.solvers.clock import monotonic

# Between two calls of `on_better` lies a second, or so many times as long as the last one took.
_PAUSE_SECONDS = 1.0
_PAUSE_FACTOR = 20


class Incumbent:
    """`best` has the times and their score, which is None until the passengers are routed.

    No timetable's value is below `bound`. `notes` are sentences for the user.
    """

    def __init__(
        self, objective: Objective, progress: Callable[[Progress], None], on_better: Callable[[], None] | None
    ) -> None:
        self.objective, self._progress, self._on_better = objective, progress, on_better
        self.best: tuple[Ints, Score | None] | None = None
        self.bound = objective.least_for_trainsets
        self.notes: list[str] = []
        self._stage, self._is_unpublished, self._quiet_until = "Optimising", False, 0.0

    @property
    def times(self) -> Ints:
        assert self.best is not None
        return self.best[0]

    @property
    def value(self) -> float:
        return inf if self.best is None or self.best[1] is None else self.best[1].value

    @property
    def is_optimal(self) -> bool:
        return meets(self.value, self.bound)

    def on_timetable(self, times: Ints, _cost: float) -> None:
        """A search's `on_better`. The objective itself decides, not the cost that the search saw."""
        self.offer(times)

    def offer(self, times: Ints) -> Score:
        """Keep the times if they are better."""
        self.best = self.best or (times, None)
        score = self.objective.score(times)
        if score.value < self.value:
            self.best, self._is_unpublished = (times, score), True
            self.enter(self._stage)
            self.publish()
        return score

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.value))
        self.enter(self._stage)

    def enter(self, stage: str) -> None:
        self._stage = stage
        self._progress(Progress(stage=stage, done=0, cost=self.value if self.value < inf else None, bound=self.bound))

    def compiling(self) -> None:
        self._progress(Progress(stage=COMPILING, done=0))

    def publish(self) -> bool:
        """Call `on_better` if it is due. Searches poll this as their `stopped`, so no timetable waits long."""
        if self._is_unpublished and self._on_better is not None and (started := monotonic()) >= self._quiet_until:
            self._is_unpublished = False
            self._on_better()
            self._quiet_until = monotonic() + max(_PAUSE_SECONDS, _PAUSE_FACTOR * (monotonic() - started))
        return False
