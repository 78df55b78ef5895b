"""The parent's part in an extraction: it accepts the workers' conflicts as long as they are disjoint."""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from takt.model.links import Graph
from takt.model.network import Ints
from takt.model.statistics import Statistics, summed
from takt.mus.task import ExtractionTask, FoundConflict, WorkerReport
from takt.solvers.worker_log import pass_on
from takt.solvers.workers import Team

_log = logging.getLogger(__name__)


class ConflictCollector:
    """`present` marks the links that are left, and `best` is the timetable that breaks the fewest of them."""

    def __init__(self, task: ExtractionTask) -> None:
        self._task = task
        self._shown = 0
        self.conflicts: list[FoundConflict] = []
        self.present = task.present.copy()
        self.best: Ints | None = None
        self.complete = False
        self._broken = np.flatnonzero(task.present)
        self._held: list[FoundConflict] = []
        self._heard: defaultdict[int, int] = defaultdict(int)
        # By worker, its last timetable and the links that this breaks.
        self._latest: dict[int, tuple[Ints, Ints]] = {}
        self._statistics: dict[int, Statistics] = {}

    def redirect(self, **changes: Any) -> None:
        """Change fields of the task before it runs."""
        self._task = replace(self._task, **changes)

    @property
    def graph(self) -> Graph:
        return self._task.graph

    @property
    def count(self) -> int:
        return len(self.conflicts) + len(self._whole(self._held))

    @property
    def broken(self) -> int | None:
        return None if self.best is None else self._open(self._held, self._broken)

    @property
    def statistics(self) -> Statistics:
        """Of all workers, each up to its last message."""
        return summed(self._statistics.values())

    def run(
        self,
        team: Team,
        is_over: Callable[[], bool],
        on_conflict: Callable[[FoundConflict], None] | None,
        on_news: Callable[[str], None],
    ) -> bool:
        """Say whether the task got to its end. If not, for whatever reason, the conflicts that were held back count.

        `on_conflict` hears of each accepted conflict, and `on_news` of each message, with its kind.
        """
        if not (self._task.graph.broken(self._task.times) & self.present).any():
            return self._finish(self._task.times)
        team.start("takt.mus.worker:extract", self._task)
        try:
            for message in team.messages(is_over, lambda: on_news("compiling")):
                self._hear(message.worker, message.kind, message.content)
                if message.kind in ("settle", "done") and self.best is not None and not self.broken:
                    return self._finish(self.best)
                if self._task.first_only and self.conflicts:
                    return True
                if message.kind == "done" and self._task.most_work is not None:
                    return True
                team.reply(message.worker, self._gone_since_heard(message.worker))
                # Only now, so that the worker goes on while the stories are told.
                self._show(on_conflict)
                on_news(message.kind)
            return False
        finally:
            if not self.complete:
                self._accept(self._held)
            self._show(on_conflict)

    def _finish(self, times: Ints) -> bool:
        self.best, self.complete, self._broken, self._held = times, True, self._broken[:0], []
        return True

    def _hear(self, worker: int, kind: str, report: WorkerReport) -> None:
        """Conflicts on `offer` leave at once. A list on `hold` waits until a worker would `settle` for its own."""
        self._statistics[worker] = report.statistics
        pass_on(report.log, worker)
        if not (is_held := kind in ("hold", "settle")):
            self._accept(report.conflicts)
        if report.times is not None:
            self._latest[worker] = report.times, np.flatnonzero(self._task.graph.broken(report.times) & self.present)
        if worker in self._latest:
            held, (times, broken) = report.conflicts if is_held else [], self._latest[worker]
            if self.best is None or self._rank(held, broken) < self._rank(self._held, self._broken):
                self._held, self.best, self._broken = held, times, broken
        if kind == "settle":
            self._accept(self._held)

    def _rank(self, held: list[FoundConflict], broken: Ints) -> tuple[bool, float, int]:
        """How a stop would end now; less is better. Complete lists go by mean size, and others by length."""
        whole, still_open = self._whole(held), self._open(held, broken)
        if still_open:
            return True, -len(whole), still_open
        return False, sum(len(conflict.links) for conflict in whole) / max(len(whole), 1), 0

    def _whole(self, held: list[FoundConflict]) -> list[FoundConflict]:
        return [conflict for conflict in held if self.present[conflict.links].all()]

    def _open(self, held: list[FoundConflict], broken: Ints) -> int:
        left = self.present.copy()
        for conflict in self._whole(held):
            left[conflict.links] = False
        return int(left[broken].sum())

    def _accept(self, conflicts: list[FoundConflict]) -> None:
        for conflict in conflicts:
            if self.present[conflict.links].all():
                self.present[conflict.links] = False
                self.conflicts.append(conflict)
                _log.info("Conflict %d has %d arcs", len(self.conflicts), len(conflict.core))

    def _show(self, on_conflict: Callable[[FoundConflict], None] | None) -> None:
        """All are booked before any is shown, so that Ctrl-C in between loses none."""
        news, self._shown = self.conflicts[self._shown :], len(self.conflicts)
        if on_conflict is not None:
            for conflict in news:
                on_conflict(conflict)

    def _gone_since_heard(self, worker: int) -> Ints:
        news = self.conflicts[self._heard[worker] :]
        self._heard[worker] = len(self.conflicts)
        return np.concatenate([np.empty(0, dtype=np.int64), *(conflict.links for conflict in news)])
