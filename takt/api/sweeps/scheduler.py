"""Hands the rows of a sweep to a runner turn by turn, and books what comes back."""

import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf

from takt.api.sweeps.grid import Grid, Point
from takt.api.sweeps.sharing import SharedTimetables, answers, hints_for
from takt.api.sweeps.time_sharing import TimeSharing
from takt.api.sweeps.turn import Timing, Turn, take_turn
from takt.model.earlier_times import has_stated_times
from takt.model.interruption import interruption_put_off
from takt.model.network import Ints
from takt.model.progress import COMPILING, OnProgress, Progress
from takt.model.results.sweep import SweepRowRecord
from takt.model.words import listed
from takt.solvers.clock import monotonic
from takt.solvers.runners import PendingJob, Runner, RunnerLostError
from takt.solvers.settings import Settings
from takt.solvers.stream import StoppableSearch

_SECONDS_TO_HAND_IN = 0.8
_MOST_FAILURES = 3


class Scheduler(StoppableSearch):
    """Brings `row_states` forward, and reports each change to `on_change`. `starts` has times by network.

    `settings.jobs` bounds the searching processes. With `pooled`, the last rows may use those that are spare.
    """

    def __init__(
        self,
        grid: Grid,
        row_states: dict[Point, SweepRowRecord],
        starts: Mapping[str, Ints | None],
        settings: Settings,
        row_limit: float | None,
        on_change: Callable[[Point], None],
        progress: OnProgress,
    ) -> None:
        self._grid, self._row_states, self._settings = grid, row_states, settings
        self._on_change, self._progress = on_change, progress
        self._deadline = inf if settings.deadline is None else settings.deadline
        self._running: dict[Point, tuple[PendingJob[tuple[SweepRowRecord, Timing]], Turn]] = {}
        self._open = {point for point, row_state in row_states.items() if not row_state.finished}
        timed = [name for name, network in grid.networks.items() if has_stated_times(network)]
        self._time = TimeSharing(self._open, self._deadline - monotonic(), row_limit, upwards=timed)
        self._timetables = SharedTimetables(grid.networks, starts, row_states)
        self._failures: Counter[Point] = Counter()
        self._said_waiting = False

    def run(self, runner: Runner, *, pooled: bool) -> None:
        try:
            for point in [point for point in self._row_states if point not in self._open]:
                self._pass_on(point)
            while self._open and monotonic() < self._deadline:
                self._hand_out(runner, pooled)
                self._collect(runner)
        except KeyboardInterrupt:
            self.interrupted = True
        except RunnerLostError as error:
            self.failure = str(error)
        runner.stop()
        until = monotonic() + _SECONDS_TO_HAND_IN
        # A local turn ends as soon as its thread gets a core, and on a busy machine it has the most to lose.
        while self._running and (pooled or monotonic() < until):
            self._collect(runner)
        with interruption_put_off() as noticed:
            for point, row_state in self._timetables.for_unfinished_rows():
                self._row_states[point] = row_state
                if row_state.finished:
                    self._on_change(point)
        self.interrupted |= noticed.is_set()

    def _hand_out(self, runner: Runner, pooled: bool) -> None:
        slots = min(runner.slots(), self._settings.jobs)
        if not slots and not self._said_waiting:
            self._said_waiting = True
            warnings.warn("the cluster has no worker; waiting for one", stacklevel=2)
        free, left = slots - sum(turn.settings.jobs for _, turn in self._running.values()), self._deadline - monotonic()
        waiting = self._time.in_order(self._open - self._running.keys(), left, slots) if free > 0 else []
        for point in waiting[:free]:
            turn = Turn(
                network=self._grid.networks[point.network],
                before=self._row_states[point],
                settings=replace(
                    self._settings,
                    jobs=max(1, free // len(waiting)) if pooled else 1,
                    # With the same seed, a turn would repeat the one that stalled.
                    seed=self._settings.seed + self._time.turns[point],
                ),
                start=self._timetables.start_for(point),
                hints=hints_for(point, self._row_states),
                limits=self._time.limits(point, self._open, left, slots),
            )
            self._running[point] = runner.submit(take_turn, turn), turn
        self._report(runner.news)

    def _collect(self, runner: Runner) -> None:
        runner.ended.wait(0.05)
        runner.ended.clear()
        for point, (job, turn) in list(self._running.items()):
            if job.done():
                try:
                    row_state, timing = job.result()
                except RunnerLostError as error:
                    extraction = replace(turn.before.extraction, failure=str(error))
                    row_state, timing = replace(turn.before, extraction=extraction), Timing()
                if point in self._open:
                    self._book(point, row_state, timing)
                del self._running[point]

    def _book(self, point: Point, row_state: SweepRowRecord, timing: Timing) -> None:
        self._row_states[point] = row_state
        self._failures[point] += row_state.extraction.failure is not None
        self._time.record(point, timing, finished=row_state.finished, open_arcs=row_state.extraction.broken_arcs)
        if row_state.finished or self._time.is_used_up(point) or self._failures[point] >= _MOST_FAILURES:
            self._open.remove(point)
        self._on_change(point)
        self._pass_on(point)

    def _pass_on(self, source: Point) -> None:
        known = self._row_states[source]
        for point, row_state in self._row_states.items():
            if not row_state.finished and answers(source, known, point):
                own = row_state.extraction
                extraction = replace(known.extraction, thresholds=own.thresholds, statistics=own.statistics)
                self._row_states[point] = replace(row_state, extraction=extraction, resumed=False)
                self._open.discard(point)
                self._on_change(point)

    def _report(self, news: Progress | None) -> None:
        if self._progress is None:
            return
        at = listed([f"{minutes:g}" for minutes in sorted({point.minutes[0] for point in self._running})], 5)
        stage = f"Searching at {at}; rows finished" if at else "Waiting for a worker; rows finished"
        if news is not None and news.stage == COMPILING:
            stage = COMPILING
        done = sum(row_state.finished for row_state in self._row_states.values())
        self._progress(Progress(stage=stage, done=done, total=len(self._row_states)))
