"""A worker's part in an extraction: find conflicts, offer them to the parent, and hear of the other workers' ones."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from takt.model.links import Graph
from takt.model.network import Ints
from takt.mus.groups import minimal_groups
from takt.mus.plain import PlainSearch
from takt.mus.task import ExtractionTask, FoundConflict, WorkerReport
from takt.solvers.effort import Effort
from takt.solvers.worker_log import WorkerLog, worker_log
from takt.solvers.worker_main import Channel

if TYPE_CHECKING:
    from takt.mus.search import ConflictSearch


def extract(channel: Channel, task: ExtractionTask, number: int) -> WorkerReport:
    """The last report has a timetable of all links that are left."""
    effort = Effort(np.random.default_rng([task.seed, number]), task.solver, params=task.params)
    step = 1
    if task.method == "fast":
        graph, step = task.graph.coarsened()
        task = replace(task, graph=graph, times=task.times // step)
    with worker_log(task.log_level) as log:
        times = _ExtractionWorker(channel, task, effort, step, log).run()
        return WorkerReport([], times, effort.statistics, log.taken())


class _ExtractionWorker:
    def __init__(self, channel: Channel, task: ExtractionTask, effort: Effort, step: int, log: WorkerLog) -> None:
        self._channel, self._task, self._effort, self._step, self._log = channel, task, effort, step, log
        self._present = task.present.copy()
        self._active = task.present & task.graph.binding()
        self._told: Ints | None = None

    def run(self) -> Ints:
        task = self._task
        search = self._search(task.graph, task.times, small_first=True)
        for hint in task.hints:
            if self._present[hint].all() and (core := self._conflict_among(hint)) is not None:
                self._offer([self._in_groups(core)], search.best)
        if task.owners is None and not task.first_only and not isinstance(search, PlainSearch):
            search = self._with_exchanges(search)
        for core in search.conflicts(self._active):
            self._offer([] if core is None else [self._in_groups(core)], search.best)
            if task.most_work is not None and self._effort.spent > task.most_work:
                break
        return search.best * self._step

    def _search(self, graph: Graph, times: Ints, *, small_first: bool) -> "ConflictSearch | PlainSearch":
        if self._task.method == "plain":
            return PlainSearch(graph, self._effort, times)
        # Only here, since numba is slow to import and the plain method does without it.
        from takt.mus.local_search.breakout import SearchState
        from takt.mus.search import ConflictSearch

        return ConflictSearch(SearchState(graph, self._effort, times), small_first=small_first)

    def _with_exchanges(self, search: "ConflictSearch") -> "ConflictSearch":
        """Make a list of conflicts alone, and offer it whole. Return the search that goes on from there."""
        from takt.mus.packing import packings

        params = self._effort.params
        if self._active.sum() > params.links_for_prompt_conflicts:
            for core in search.conflicts(self._active):
                if search.size > params.prompt_size:  # A conflict that is not offered now stays known.
                    break
                self._offer([] if core is None else [FoundConflict(core, core)], search.best)
        until = self._effort.spent + params.first_packing_work
        while self._effort.spent < until:
            held: list[FoundConflict] = []
            times = search.best
            for packing, times in packings(search, self._active.copy()):
                held = [FoundConflict(conflict, conflict) for conflict in sorted(packing, key=len)]
                if self._offer(held, times, kind="hold"):
                    break  # Another worker's conflicts have left, and this list may overlap them.
            else:
                self._offer(held, times, kind="settle")
                return search.resumed(size=search.size)
            search = search.resumed()
        return search

    def _in_groups(self, core: Ints) -> FoundConflict:
        if self._task.owners is None:
            return FoundConflict(core, core)
        return minimal_groups(core, self._task.owners, self._present, self._conflict_among)

    def _conflict_among(self, rows: Ints) -> Ints | None:
        part, nodes = self._task.graph.part(rows)
        for conflict in self._search(part, self._task.times[nodes], small_first=False).conflicts(part.binding()):
            if conflict is not None:
                return rows[conflict]
        return None

    def _offer(self, conflicts: list[FoundConflict], best: Ints, kind: str = "offer") -> bool:
        """Tell the parent of conflicts and of a new timetable, and say whether links have left since the last time."""
        times = None if best is self._told else best * self._step
        self._told = best
        gone = self._channel.ask(kind, WorkerReport(conflicts, times, self._effort.statistics, self._log.taken()))
        self._present[gone] = self._active[gone] = False
        return bool(len(gone))
