"""From a core to a minimal conflict: deletion with core refinement, in turns that can be taken up again.

Marques-Silva and Lynce, "On improving MUS extraction algorithms". The first pass decides the links that leave some
slack, in a kernel where fixed links cost nothing. What it proves needed stays needed in any subset, so the second pass
has only chains of fixed links to decide.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress

import numpy as np

from takt.model.network import Ints, Mask
from takt.mus.counting.deletion import UndecidedError, shrink_crowded
from takt.mus.counting.overfull_track import overfull_track
from takt.mus.exact import exact_solver
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.mus.narrowing import narrowed
from takt.mus.shortening import shortened


class Shrinker:
    """`rows` are infeasible at all times, and minimal once `is_done`. `active` is the search's, and only read."""

    def __init__(self, state: SearchState, rows: Ints, active: Mask, *, likely: Ints | None = None) -> None:
        self._whole, self._active, self._effort = state, active, state.effort
        self.rows, self.is_done, self.turns = rows, False, 0
        self._steps = self._passes(rows if likely is None else likely)

    def advance(self, work: int) -> None:
        until = self._effort.spent + work
        with self._effort.phase("shrinking"):
            for _ in self._steps:
                if self._effort.spent >= until:
                    return
        self.is_done = True

    def close(self) -> None:
        self._steps.close()

    def _passes(self, likely: Ints) -> Generator[None, None, None]:
        for rows in narrowed(self._whole, self._active, self.rows, likely):
            self.rows = rows
            yield None
        first = _Deletion(self._whole, self.rows, np.empty(0, dtype=np.int64), chains_only=False)
        yield from self._follow(first)
        if first.is_minimal:
            return
        self.rows, needed = shortened(self._whole.graph, self._active, self.rows, first.needed_rows(), self._effort)
        yield from self._follow(_Deletion(self._whole, self.rows, needed, chains_only=True))

    def _follow(self, deletion: "_Deletion") -> Iterator[None]:
        for _ in deletion.steps():
            self.rows = deletion.rows()
            yield None
        self.rows = deletion.rows()


class _Deletion:
    """One pass, on a graph of the core alone. `is_minimal` says that counting has done the work of both."""

    def __init__(self, whole: SearchState, rows: Ints, needed: Ints, *, chains_only: bool) -> None:
        self._all, self._state, self._chains_only = rows, whole.part(rows), chains_only
        self._effort, self._params = whole.effort, whole.effort.params
        self._left = np.arange(len(rows))
        self._needed = np.isin(rows, needed)
        self._tries = np.zeros(len(rows), dtype=np.int64)
        self._counted_at = self._params.tries_before_counting
        self.is_minimal = False

    def rows(self) -> Ints:
        return self._all[self._left]

    def needed_rows(self) -> Ints:
        return self._all[self._needed]

    def steps(self) -> Iterator[None]:
        is_done = False
        while not is_done:
            breakout = BreakoutSearch(self._state, self._left, chains_only=self._chains_only)
            if len(loops := breakout.impossible):
                loop = loops[[breakout.sizes[loops].argmin()]]
                self._left = breakout.reduction.support(loop)
                self._needed[breakout.reduction.members(loop)] = True
                return
            is_done = yield from self._in_kernel(breakout)

    def _in_kernel(self, breakout: BreakoutSearch) -> Generator[None, None, bool]:
        """Delete links until all are needed, and then say True, or until reducing the rest pays for a new solver."""
        params, reduction, kernel = self._params, breakout.reduction, breakout.kernel
        # Dropping any member frees its whole chain, so one needed member speaks for all.
        needed, tries = breakout.greatest(self._needed), breakout.greatest(self._tries)
        left = np.ones(len(kernel.links), dtype=np.bool_)
        if not self._chains_only and not needed.all():
            breakout.run(params.rotation_moves * kernel.nodes)
            breakout.save()
            needed[breakout.alone] = True
        if not needed.all():
            priority = breakout.priority()
            order = np.argsort(priority, kind="stable")
            with exact_solver(kernel, self._effort, breakout.times, priority) as solver:
                while len(spare := order[(left & ~needed)[order]]) and left.sum() > params.rebuild_share * len(left):
                    link = spare[tries[spare].argmin()]
                    if tries[link] >= self._counted_at and self._by_counting(reduction.support(np.flatnonzero(left))):
                        return True
                    left[link], before = False, self._effort.spent
                    answer = solver.feasible(left, params.shrink_budget * params.retry_growth ** int(tries[link]))
                    if answer is False:
                        left &= solver.core()
                    else:
                        left[link], needed[link] = True, bool(answer)
                        tries[link] += 1
                        needed[self._rotated(breakout, left, needed, solver.times() if answer else None, before)] = True
                    yield None
        breakout.spread(needed, self._needed)
        breakout.spread(tries, self._tries)
        self._left = reduction.support(np.flatnonzero(left))
        return not (left & ~needed).any()

    def _rotated(self, breakout: BreakoutSearch, left: Mask, needed: Mask, times: Ints | None, since: int) -> Ints:
        """Model rotation: links that the local search leaves as the only broken one. It gets a share of a dear call."""
        moves = int((self._effort.spent - since) * self._params.rotation_share)
        if moves < self._params.least_rotation_work:
            return np.empty(0, dtype=np.int64)
        if times is not None:
            breakout.times[:] = times
        state = SearchState(breakout.kernel, self._effort, breakout.times)
        state.weights[needed] = self._params.needed_weight
        rotation = BreakoutSearch(state, np.flatnonzero(left), chains_only=True)
        rotation.run(moves)
        return rotation.reduction.members(rotation.alone)

    def _by_counting(self, rows: Ints) -> bool:
        """No solver gets through a track with one train too many."""
        budget = self._params.shrink_budget * self._params.retry_growth**self._counted_at
        self._counted_at += 1
        with self._effort.phase("counting"), suppress(UndecidedError):
            if (core := overfull_track(self._state.graph.part(rows)[0], self._params.counting)) is not None:
                self._left, self.is_minimal = shrink_crowded(self._state, rows[core], budget), True
        return self.is_minimal
