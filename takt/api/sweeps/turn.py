"""One turn of searching for one row, wherever it runs, and when it ends.

Its time counts from the worker's first answer, since on a busy machine starting takes long.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from takt.model.network import Ints, Network, Texts
from takt.model.progress import COMPILING, Progress
from takt.model.results.sweep import SweepRowRecord
from takt.mus.extraction import ConflictExtractor
from takt.solvers.clock import monotonic
from takt.solvers.runners import JobContext
from takt.solvers.settings import Settings

# Ending a turn costs its worker, so a turn searches at least this many times as long as a worker takes to start.
SEARCH_PER_STARTUP = 2
# A worker that has been silent for so many seconds is taken to be searching.
_LONGEST_STARTUP = 30.0


class TurnLimits(NamedTuple):
    """Seconds of searching: spans and no deadlines, since a cluster's machines share no clock.

    A turn ends when it has made no progress for its `patience`, or has lasted its `length`. The `allowance` is what
    is left of the user's limit for the row, and ends it even before it has made up for its start.
    """

    patience: float = inf
    length: float = inf
    allowance: float = inf


class Timing(NamedTuple):
    """The seconds until a worker answered, those of `searching` after that, and whether the search had `stalled`."""

    startup: float = 0
    searching: float = 0
    stalled: bool = False


class TurnTimer:
    """Progress is a new stage, a new conflict, or a timetable that breaks fewer arcs than any before in its stage."""

    def __init__(self, limits: TurnLimits, clock: Callable[[], float]) -> None:
        self._limits, self._clock, self._began = limits, clock, clock()
        self._searching_from = self._began + _LONGEST_STARTUP
        self._progressed_at = self._began
        self._stage: str | None = None
        self._conflicts, self._fewest_broken = 0, inf

    def hear(self, progress: Progress) -> None:
        if progress.stage == COMPILING:  # The clock stands still meanwhile.
            return
        now = self._clock()
        if progress.stage != self._stage:  # The parent announces a stage; only later news is a worker's.
            self._stage, self._conflicts, self._fewest_broken, self._progressed_at = progress.stage, 0, inf, now
        elif progress.broken_arcs is not None:
            self._searching_from = min(self._searching_from, now)
            if progress.done > self._conflicts or progress.broken_arcs < self._fewest_broken:
                self._progressed_at = now
            self._conflicts = max(self._conflicts, progress.done)
            self._fewest_broken = min(self._fewest_broken, progress.broken_arcs)

    def timing(self) -> Timing:
        now = self._clock()
        if now < self._searching_from:
            return Timing(startup=now - self._began)
        progressed_at = max(self._progressed_at, self._searching_from)
        # The last conflicts are the hardest, so a search may be quiet for as long as it took to get there.
        stalled = now - progressed_at >= max(self._limits.patience, progressed_at - self._searching_from)
        return Timing(self._searching_from - self._began, now - self._searching_from, stalled)

    def is_over(self) -> bool:
        (startup, searching, stalled), limits = self.timing(), self._limits
        if searching >= limits.allowance:
            return True
        return searching > SEARCH_PER_STARTUP * startup and (stalled or searching >= limits.length)


@dataclass(frozen=True, kw_only=True)
class Turn:
    """It keeps the conflicts that the row had `before`, and goes on from the times in `start`."""

    network: Network
    before: SweepRowRecord
    settings: Settings
    start: Ints | None
    hints: list[Texts]
    limits: TurnLimits


def take_turn(turn: Turn, context: JobContext) -> tuple[SweepRowRecord, Timing]:
    began, timer = monotonic(), TurnTimer(turn.limits, monotonic)

    def hear(progress: Progress) -> None:
        timer.hear(progress)
        context.tell(progress)

    settings = replace(turn.settings, deadline=None, stopped=lambda: timer.is_over() or context.stopped())
    old = turn.before.extraction
    steps = ConflictExtractor(turn.network, old.thresholds, old.group_by, old.remainder)
    new = steps.run(settings, None, hear, start=turn.start, hints=turn.hints, earlier=old)
    seconds = turn.before.seconds + monotonic() - began
    return replace(turn.before, extraction=new, seconds=seconds, resumed=False), timer.timing()
