"""The fast search for conflicts. A local search looks for a timetable; where it is stuck, proofs seek the reason."""

import logging
from collections.abc import Generator, Iterator
from contextlib import suppress

import numpy as np

from takt.model.network import Ints, Mask
from takt.mus.accumulator import CoreAccumulator
from takt.mus.compaction import smaller_conflicts
from takt.mus.core_pool import CorePool
from takt.mus.counting.deletion import UndecidedError, shrink_crowded
from takt.mus.counting.overfull_track import overfull_track
from takt.mus.cycles import CycleSearch
from takt.mus.limits import SearchLimits, limits_after
from takt.mus.local_cores import LocalCoreSearch
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.mus.reduction import Reduction

_log = logging.getLogger(__name__)


class ConflictSearch:
    """`known` holds every minimal conflict met so far, yielded or not. `best` is the best timetable of late.
    `size` is that of the largest conflicts that it takes by now.

    With `small_first`, a conflict waits until smaller ones have been looked for. A caller that has looked for cycles
    already says so with `skip_cycles`.
    """

    def __init__(
        self, state: SearchState, *, small_first: bool, known: list[Ints] | None = None, skip_cycles: bool = False
    ) -> None:
        self.state, self._small_first, self._skip_cycles = state, small_first, skip_cycles
        self._effort, self._params = state.effort, state.effort.params
        self.size = self._params.first_size if small_first else self._params.large_size
        self.known = [] if known is None else known
        self.best = state.times.copy()
        self._cycles: CycleSearch | None = None
        self._cores = CorePool(state, self.known)
        self._accumulator: CoreAccumulator | None = None
        self._failures = self._count_after = 0

    def resumed(self, *, size: int = 0) -> "ConflictSearch":
        """A search that knows what this one does, and to which links may have come back. It begins at this `size`."""
        search = ConflictSearch(self.state, small_first=True, known=self.known)
        search.size = max(size, search.size)
        return search

    def conflicts(self, active: Mask) -> Iterator[Ints | None]:
        """Yield minimal conflicts of `active` links, small ones first, until `best` meets all active links.

        The caller clears links between the items, and never sets one. None is a pause in which it may do so, too.
        """
        effort, params, breakout, owed = self._effort, self._params, None, 0
        while True:
            if breakout is None:
                with effort.phase("reduction"):
                    breakout = BreakoutSearch(self.state, np.flatnonzero(active))
            before = breakout.fewest
            if (yield from self._look_for_timetable(breakout, owed, active)):
                return
            start = effort.spent
            _log.debug(
                "%d links of %d are broken at best; looking for conflicts of up to %d arcs",
                *(breakout.fewest, len(breakout.kernel.links), self.size),
            )
            yield from self._look_for_conflicts(breakout, active)
            if not _is_current(breakout, active):
                breakout, owed, self._failures = None, 0, self._failures // 2
                continue
            # Unless there is proof to the contrary, a timetable may be all that is left to find.
            is_open = not (self._intact(active) or self._cores.waiting(active))
            is_hopeful = breakout.fewest < before or breakout.fewest <= params.few_broken
            owed = int((params.hopeful_share if is_hopeful else params.usual_share) * (effort.spent - start)) * is_open
            self._failures += self.size > params.large_size
            self.size = min(int(self.size * params.size_growth), max(len(active), params.large_size + 1))

    def _look_for_timetable(self, breakout: BreakoutSearch, owed: int, active: Mask) -> Generator[None, None, bool]:
        """Search for the `owed` work, and on for as long as that gains ground quickly. Return whether it is done."""
        effort, params = self._effort, self._params
        links = min(len(breakout.kernel.links), params.stint_links_a_broken_link * breakout.fewest)
        stint, until = 1000 + params.stint_moves * links, effort.spent + owed
        while True:
            before, due = breakout.fewest, min(until - effort.spent, params.pause_work) // breakout.cost_of_move
            with effort.phase("local_search"):
                solved = breakout.run(max(stint, due))
            is_due = effort.spent < until and _is_current(breakout, active)
            if solved or not (is_due or breakout.fewest < params.good_progress * before):
                break
            if breakout.fewest < before:
                self.best = breakout.best_times()
            yield None
        breakout.save()
        self.best = breakout.best_times()
        if not solved:
            yield None
        return solved

    def _look_for_conflicts(self, breakout: BreakoutSearch, active: Mask) -> Iterator[Ints | None]:
        """From the cheapest means to the dearest, until links have left."""
        limits = limits_after(self._failures, self.size, len(breakout.kernel.links), self._params)
        if not self._skip_cycles:
            yield from self._short_cycles(active)
        for means in (self._local_cores, self._waiting_core, self._global_core):
            if not _is_current(breakout, active):
                return
            yield from means(breakout, active, limits)
            yield from self._smallest_known(breakout, active)

    def _smallest_known(self, breakout: BreakoutSearch, active: Mask) -> Iterator[Ints | None]:
        """The known conflicts that are small enough for now; the large ones after a try to compact them."""
        while (intact := self._intact(active)) and len(conflict := intact[0]) <= self.size:
            if self._small_first and len(conflict) >= self._params.compacted_size:
                for smaller in smaller_conflicts(self.state, breakout, active, conflict):
                    if smaller is not None:
                        self.known.append(conflict := smaller)
                    yield None
            if active[conflict].all():
                yield conflict
                if active[conflict].all():  # The caller has kept it.
                    return

    def _short_cycles(self, active: Mask) -> Iterator[Ints]:
        graph = self.state.graph
        self._cycles = self._cycles or CycleSearch(graph, self._effort)
        for cycle in self._cycles.shortest_first(np.flatnonzero(graph.broken(self.best) & active), active, self.size):
            self.known.append(cycle)
            yield cycle

    def _local_cores(self, breakout: BreakoutSearch, active: Mask, limits: SearchLimits) -> Iterator[None]:
        looks, rest = divmod(self._failures, self._params.failures_a_local_look)
        if not looks or not rest:
            for core in LocalCoreSearch(self.state, breakout, limits).cores(self._intact(active)):
                yield from self._cores.add(core, active)
                yield None

    def _global_core(self, breakout: BreakoutSearch, active: Mask, limits: SearchLimits) -> Iterator[None]:
        # A full station ties more trains together than a region holds, so with guards this need not wait.
        is_early = self._failures < self._params.failures_before_accumulating and breakout.kernel.guards is None
        if is_early or self._intact(active):
            return
        if self._cores.waiting(active) and self._failures % 2:  # Another core may be easier, but not often.
            return
        if self._accumulator is None or self._accumulator.breakout is not breakout:
            self._accumulator, self._count_after = (
                CoreAccumulator(breakout, self._effort),
                self._params.first_counting_round,
            )
        accumulator = self._accumulator
        core = yield from accumulator.core(limits.accumulated_work, lambda: _is_current(breakout, active))
        if core is not None:
            yield from self._cores.add(core, active, turns=self._params.global_core_turns)
        elif accumulator.undecided == self._count_after and _is_current(breakout, active):
            self._count_trains(
                accumulator.hardest(),
                self._params.counting_budget * self._count_after // self._params.first_counting_round,
            )
            self._count_after *= self._params.counting_growth

    def _waiting_core(self, _: BreakoutSearch, active: Mask, __: SearchLimits) -> Iterator[None]:
        if self._failures and not self._intact(active):
            yield from self._cores.resume(active)

    def _count_trains(self, rows: Ints, budget: int) -> None:
        statistics = self._effort.statistics
        with self._effort.phase("counting"), suppress(UndecidedError):
            reduction = Reduction(self.state.graph, rows)
            if (core := overfull_track(reduction.kernel, self._params.counting)) is not None:
                statistics.cores["found"] += 1
                self.known.append(shrink_crowded(self.state, reduction.support(core), budget))
                statistics.cores["shrunk"] += 1

    def _intact(self, active: Mask) -> list[Ints]:
        return sorted((conflict for conflict in self.known if active[conflict].all()), key=len)


def _is_current(breakout: BreakoutSearch, active: Mask) -> bool:
    return int(np.count_nonzero(active)) == len(breakout.reduction.rows)
