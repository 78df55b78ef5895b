"""Several questions about one network, put to the same workers within one deadline."""

import logging
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Self

import numpy as np

from takt.model.links import Graph
from takt.model.network import Ints, Mask
from takt.model.progress import COMPILING, Progress
from takt.mus.collector import ConflictCollector
from takt.mus.task import ExtractionTask, FoundConflict
from takt.solvers.search_params import DEFAULT_PARAMS, SearchParams
from takt.solvers.settings import Settings
from takt.solvers.stream import StoppableSearch
from takt.solvers.workers import SearchFailedError, Team

_log = logging.getLogger(__name__)


class _UnansweredError(Exception):
    pass


class Session(StoppableSearch):
    """The deadline, Ctrl-C or the loss of the workers ends the `with` block quietly; collectors keep what was found.

    A `start` need have no tracks. The collectors' timetables do.
    """

    def __init__(
        self,
        graph: Graph,
        settings: Settings,
        progress: Callable[[Progress], None] | None,
        start: Ints | None = None,
        params: SearchParams = DEFAULT_PARAMS,
    ) -> None:
        self._graph, self._settings, self._progress, self._params = graph, settings, progress, params
        self._times = np.zeros(graph.nodes, dtype=np.int64) if start is None else start
        if start is None or len(start) < graph.nodes:
            self._times = graph.with_tracks(self._times)

    def __enter__(self) -> Self:
        # The plain method has nothing to share out.
        is_team_work = (
            self._settings.method == "fast" and self._graph.binding().sum() >= DEFAULT_PARAMS.links_for_a_team
        )
        self._team = Team(self._settings.jobs if is_team_work else 1)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> bool:
        self._team.close()
        self.interrupted = isinstance(error, KeyboardInterrupt)
        self.failure = str(error) if isinstance(error, SearchFailedError) else None
        return isinstance(error, KeyboardInterrupt | SearchFailedError | _UnansweredError)

    def collector(
        self, present: Mask, *, owners: Ints | None = None, first_only: bool = False, hints: Sequence[Ints] = ()
    ) -> ConflictCollector:
        """An empty collector for the conflicts of some links. Its search will start from the last timetable found."""
        method, solver, seed = self._settings.method, self._settings.solver, self._settings.seed
        return ConflictCollector(
            ExtractionTask(
                self._graph, present, owners, self._times, method, solver, seed, first_only, hints, self._params
            )
        )

    def fill(
        self, collector: ConflictCollector, stage: str, on_conflict: Callable[[FoundConflict], None] | None = None
    ) -> None:
        def on_news(kind: str) -> None:
            if self._progress is not None:
                now = COMPILING if kind == "compiling" else stage
                done = collector.count if collector.graph is self._graph else 0
                self._progress(Progress(stage=now, done=done, broken_arcs=collector.broken))

        _log.info("%s among %d arcs", stage, collector.present.sum())
        on_news("start")
        if not collector.run(self._team, self._settings.is_over, on_conflict, on_news):
            raise _UnansweredError
        if collector.complete and collector.best is not None and collector.graph is self._graph:
            self._times = collector.best
