"""The parent's part in an extraction: it accepts the workers' conflicts as long as they are disjoint."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from takt.mus.task import Found, Task
from takt.pen.network import Ints
from takt.solvers.clock import monotonic
from takt.solvers.workers import Team

# Seconds between two looks at whether the search is over.
_GLANCE = 0.04


class Ledger:
    """`present` marks the links that are left, and `best` is the timetable that breaks the fewest of them."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._shown = 0
        self.conflicts: list[Found] = []
        self.present = task.present.copy()
        self.best: Ints | None = None
        self.complete = False
        self._broken = np.flatnonzero(task.present)
        self._held: list[Found] = []
        self._heard: defaultdict[int, int] = defaultdict(int)

    @property
    def count(self) -> int:
        return len(self.conflicts) + sum(bool(self.present[conflict.links].all()) for conflict in self._held)

    @property
    def broken(self) -> int | None:
        return None if self.best is None else int(self.present[self._broken].sum())

    def run(
        self,
        team: Team,
        is_over: Callable[[], bool],
        on_conflict: Callable[[Found], None] | None,
        on_news: Callable[[str], None],
    ) -> bool:
        """Say whether the task got to its end. If not, for whatever reason, the conflicts that were held back count.

        `on_conflict` hears of each accepted conflict, and `on_news` of each message, with its kind.
        """
        if not (self._task.graph.broken(self._task.times) & self.present).any():
            return self._finish(self._task.times)
        team.start("takt.mus.worker:extract", self._task)
        try:
            while not is_over():
                if (message := team.receive(monotonic() + _GLANCE)) is None:
                    continue
                if message.kind == "done":
                    return self._finish(message.content)
                if message.kind != "compiling":
                    self._hear(message.kind, *message.content)
                    if self._task.first_only and self.conflicts:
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
        self.best, self.complete, self._broken = times, True, self._broken[:0]
        return True

    def _hear(self, kind: str, conflicts: list[Found], times: Ints | None) -> None:
        if kind == "hold":
            self._held = max(conflicts, self._held, key=len)
        else:
            self._accept(conflicts)
        if times is not None:
            broken = np.flatnonzero(self._task.graph.broken(times) & self.present)
            if self.broken is None or len(broken) < self.broken:
                self.best, self._broken = times, broken

    def _accept(self, conflicts: list[Found]) -> None:
        for conflict in conflicts:
            if self.present[conflict.links].all():
                self.present[conflict.links] = False
                self.conflicts.append(conflict)

    def _show(self, on_conflict: Callable[[Found], None] | None) -> None:
        """All are booked before any is shown, so that Ctrl-C in between loses none."""
        news, self._shown = self.conflicts[self._shown :], len(self.conflicts)
        if on_conflict is not None:
            for conflict in news:
                on_conflict(conflict)

    def _gone_since_heard(self, worker: int) -> Ints:
        news = self.conflicts[self._heard[worker] :]
        self._heard[worker] = len(self.conflicts)
        return np.concatenate([np.empty(0, dtype=np.int64), *(conflict.links for conflict in news)])
