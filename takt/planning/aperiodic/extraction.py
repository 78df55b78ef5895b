"""The significant conflicts of a draft: minimal sets of trains that no times within their windows reconcile.

Each conflict of the draft begins a suspect set. If its trains can be reconciled among all others, that is done; if not
even alone, they hold a significant conflict; and otherwise the set grows by the trains that are in its way.
"""

from collections.abc import Iterator
from contextlib import suppress
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from takt.planning.aperiodic.exact import UndecidedError, least_deviation, reconciled, within_looks
from takt.planning.aperiodic.problem import Problem, Scope
from takt.planning.aperiodic.shrinking import minimal
from takt.planning.aperiodic.worker import annealer_of
from takt.solvers.milp import Search
from takt.solvers.worker_main import Channel

# With more conflicts than this, or a larger suspect set, the compiled search clears up first.
_FEW_CONFLICTS, _SMALL_SET = 30, 8
# Work is counted, not timed, so that a seed fixes the result: batches of moves, and HiGHS's looks at the clock.
_BATCHES_A_CONFLICT, _LEAST_BATCHES, _LOOKS = 0.15, 10, 100


class _Suspect(NamedTuple):
    size: int
    rank: int
    trains: list[int]


def work(channel: Channel, job: tuple[Problem, int], _: int) -> None:
    """Hands over each `conflict`, how many conflicts of the draft are `left`, and at last the `witness`."""
    for kind, content in _Extraction(channel, *job).run():
        channel.ask(kind, content)


class _Extraction:
    def __init__(self, channel: Channel, problem: Problem, seed: int) -> None:
        self._channel, self._problem, self._rng = channel, problem, np.random.default_rng(seed)
        self._times, self._present = problem.draft.times.copy(), np.ones(problem.size, dtype=np.bool_)
        self._effort = 1

    def run(self) -> Iterator[tuple[str, object]]:
        can_move = bool((self._problem.earliest < self._problem.latest).any())
        for turn in count():
            if not (troubles := self._everything().troubles(self._times)):
                break
            if can_move and (turn or len(troubles) > _FEW_CONFLICTS):
                self._anneal(int(self._effort * max(_BATCHES_A_CONFLICT * len(troubles), _LEAST_BATCHES)))
                troubles = self._everything().troubles(self._times)
            yield "left", len(troubles)
            suspects = [_Suspect(len(set(each)), rank, list(dict.fromkeys(each))) for rank, each in enumerate(troubles)]
            heapify(suspects)
            present = self._present.sum()
            while suspects and suspects[0].size <= _SMALL_SET * self._effort:
                with suppress(UndecidedError):
                    yield from self._settle(heappop(suspects), suspects)
            self._effort *= 1 + (present == self._present.sum())
        yield "witness", self._times

    def _settle(self, suspect: _Suspect, suspects: list[_Suspect]) -> Iterator[tuple[str, object]]:
        problem, trains = self._problem, [train for train in suspect.trains if self._present[train]]
        free = problem.mask(trains)
        among_all = Scope(problem, free, self._present)
        if not any(free[each].all() for each in among_all.troubles(self._times)):
            return
        alone = reconciled(Scope(problem, free, free), self._times, self._search(), least_deviation, target=self._times)
        if alone is None:
            conflict = sorted(minimal(trains, self._is_feasible))
            self._present[conflict] = False
            yield "conflict", conflict
            return
        in_the_way = [train for each in among_all.troubles(alone) for train in each if not free[train]]
        found = reconciled(among_all, self._times, self._search(), least_deviation) if in_the_way else alone
        if found is not None:
            self._times = found
        else:
            grown = list(dict.fromkeys([*trains, *in_the_way]))
            heappush(suspects, _Suspect(len(grown), suspect.rank, grown))

    def _is_feasible(self, trains: list[int]) -> bool:
        free = self._problem.mask(trains)
        return not trains or reconciled(Scope(self._problem, free, free), self._times, Search()) is not None

    def _anneal(self, batches: int) -> None:
        """Round the conflicts that are left. The result counts only if it has fewer."""
        annealer, everything, times = (
            annealer_of(self._channel, self._problem, self._rng),
            self._everything(),
            self._times,
        )
        troubled = self._problem.mask([train for each in everything.troubles(times) for train in each])
        scope = Scope(self._problem, self._problem.near(troubled) & self._present, self._present)
        for batch in range(batches):
            times = (
                times
                if (found := annealer.batch(scope, times, 0.3 + batch / batches, self._present)) is None
                else found
            )
            if not any((score := everything.score(times))[:2]):
                break
        if score < everything.score(self._times):
            self._times = times

    def _everything(self) -> Scope:
        return Scope(self._problem, self._present, self._present)

    def _search(self) -> Search:
        """Any reconciliation will do, and one that moves little is only preferred."""
        return Search(gap=1e6, stopped=within_looks(_LOOKS * self._effort**2), seed=int(self._rng.integers(2**31)))
