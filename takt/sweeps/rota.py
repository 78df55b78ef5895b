"""Who searches when: every row gets a turn, the easy ones first, before any gets a second."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from math import inf

from takt.progress import COMPILING, Progress
from takt.solvers.clock import monotonic
from takt.solvers.runners import Job, Runner, RunnerLostError
from takt.solvers.settings import Settings
from takt.sweeps.grid import Grid, Point
from takt.sweeps.sharing import answers, loans
from takt.sweeps.turn import Standing, Turn, take_turn
from takt.words import listed

# A turn that is cut short costs its worker, so much shorter ones would mostly go on starting new ones.
_SHORTEST_TURN = 2.0
_SECONDS_TO_HAND_IN = 0.8
_MOST_FAILURES = 3


class Rota:
    """Brings `standings` forward, and reports each change to `on_change`.

    `settings.jobs` bounds the searching processes. With `pooled`, the last rows may use those that are spare.
    """

    def __init__(
        self,
        grid: Grid,
        standings: dict[Point, Standing],
        settings: Settings,
        row_limit: float | None,
        on_change: Callable[[Point], None],
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._grid, self._standings, self._settings = grid, standings, settings
        self._on_change, self._progress = on_change, progress
        self._deadline = inf if settings.deadline is None else settings.deadline
        self._allowance = dict.fromkeys(standings, inf if row_limit is None else row_limit)
        self._running: dict[Point, tuple[Job[Standing], Turn]] = {}
        self._open = {point for point, standing in standings.items() if not standing.finished}
        self._turns: Counter[Point] = Counter()
        self._failures: Counter[Point] = Counter()
        self._said_waiting = False
        self.interrupted = False
        self.failure: str | None = None

    def run(self, runner: Runner, *, pooled: bool) -> None:
        try:
            for point in [point for point in self._standings if point not in self._open]:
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
        while self._running and monotonic() < until:
            self._collect(runner)

    def _hand_out(self, runner: Runner, pooled: bool) -> None:
        slots = min(runner.slots(), self._settings.jobs)
        if not slots and not self._said_waiting:
            self._said_waiting = True
            warnings.warn("the cluster has no worker; waiting for one", stacklevel=2)
        free = slots - sum(turn.settings.jobs for _, turn in self._running.values())
        waiting = sorted(self._open - self._running.keys(), key=self._precedence) if free > 0 else []
        for point in waiting[:free]:
            start, hints = loans(point, self._standings)
            turn = Turn(
                network=self._grid.networks[point.network],
                before=self._standings[point],
                settings=replace(self._settings, jobs=max(1, free // len(waiting)) if pooled else 1),
                start=start,
                hints=hints,
                share=min(self._share(point, slots), self._allowance[point]),
            )
            self._running[point] = runner.submit(take_turn, turn), turn
        self._report(runner.news)

    def _precedence(self, point: Point) -> tuple[int, float, str, tuple[float, ...]]:
        return self._turns[point], -sum(point.minutes), point.network, point.minutes

    def _share(self, point: Point, slots: int) -> float:
        """A first turn is short, to learn which rows are easy. Later ones are long, so that some rows get finished."""
        if len(self._open) <= slots:
            return inf
        left = self._deadline - monotonic()
        even = left * slots / len(self._open)
        return max(_SHORTEST_TURN, *((even, left / 3) if self._turns[point] else (even / 3,)))

    def _collect(self, runner: Runner) -> None:
        runner.ended.wait(0.05)
        runner.ended.clear()
        for point, (job, turn) in list(self._running.items()):
            if job.done():
                try:
                    standing = job.result()
                except RunnerLostError as error:
                    standing = replace(turn.before, extraction=replace(turn.before.extraction, failure=str(error)))
                if point in self._open:
                    self._book(point, turn, standing)
                del self._running[point]

    def _book(self, point: Point, turn: Turn, standing: Standing) -> None:
        self._standings[point] = standing
        self._turns[point] += 1
        self._failures[point] += standing.extraction.failure is not None
        self._allowance[point] -= standing.seconds - turn.before.seconds
        if standing.finished or self._allowance[point] <= 0 or self._failures[point] >= _MOST_FAILURES:
            self._open.remove(point)
        self._on_change(point)
        self._pass_on(point)

    def _pass_on(self, source: Point) -> None:
        known = self._standings[source]
        for point, standing in self._standings.items():
            if not standing.finished and answers(source, known, point):
                extraction = replace(known.extraction, thresholds=standing.extraction.thresholds)
                self._standings[point] = Standing(extraction=extraction, seconds=standing.seconds)
                self._open.discard(point)
                self._on_change(point)

    def _report(self, news: Progress | None) -> None:
        if self._progress is None:
            return
        at = listed([f"{minutes:g}" for minutes in sorted({point.minutes[0] for point in self._running})], 5)
        stage = f"Searching at {at}; rows finished" if at else "Waiting for a worker; rows finished"
        if news is not None and news.stage == COMPILING:
            stage = COMPILING
        done = sum(standing.finished for standing in self._standings.values())
        self._progress(Progress(stage=stage, done=done, total=len(self._standings)))
