"""Looking for a core that no small region holds.

The links that weigh most in the local search, wherever they are, go to the solver together, which finds the hard place
among them by itself. What it learns accumulates from round to round. If it finds a timetable, or nothing for long, the
next solver gets more links, up to a limit that bounds its memory.
"""

from collections.abc import Callable, Generator
from contextlib import ExitStack

import numpy as np

from takt.model.links import HEAD, TAIL
from takt.model.network import Ints
from takt.mus.exact import ExactSolver, exact_solver
from takt.mus.local_search.breakout import BreakoutSearch
from takt.solvers.effort import Effort


class CoreAccumulator:
    """For the links of one local search. `undecided` counts the rounds that ended without an answer."""

    def __init__(self, breakout: BreakoutSearch, effort: Effort) -> None:
        self.breakout, self._effort, self._params = breakout, effort, effort.params
        self._solver: ExactSolver | None = None
        self._open = ExitStack()
        self._growth, self._work_left = 1.0, 0.0
        self.undecided = 0

    def core(self, work: int, is_wanted: Callable[[], bool]) -> Generator[None, None, Ints | None]:
        """One round, with pauses. Return infeasible rows, if any; a timetable goes into the local search instead."""
        effort, answer, until = self._effort, None, self._effort.spent + work
        if self._work_left <= 0:
            self.close()
        self._work_left -= work
        while answer is None and effort.spent < until and is_wanted():
            with effort.phase("global_cores"):
                solver = self._solver = self._solver or self._next_solver()
                answer = solver.feasible(np.ones(len(self._links), dtype=np.bool_), self._params.accumulated_step)
            effort.spent += 1000
            yield None
        if answer is None:
            self.undecided += 1
            return None
        self._work_left = 0
        if answer:
            self.breakout.adopt(
                self._nodes, solver.times(), self._links[solver.activity() > 0], self._params.hold_weight
            )
        return None if answer else self.breakout.reduction.support(self._links[solver.core()])

    def hardest(self) -> Ints:
        """After an undecided round, the rows among the nodes on which the solver works most."""
        assert self._solver is not None
        kernel, ends = self.breakout.kernel, self.breakout.kernel.links[:, [TAIL, HEAD]]
        activity = np.bincount(ends[self._links].ravel(), self._solver.activity().repeat(2), kernel.nodes)
        busiest = np.argsort(-activity, kind="stable")[: self._params.counted_nodes]
        return self.breakout.reduction.support(np.flatnonzero(np.isin(ends, busiest).all(axis=1)))

    def close(self) -> None:
        self._open.close()
        self._solver = None

    def _next_solver(self) -> ExactSolver:
        params, breakout = self._params, self.breakout
        priority = breakout.strain() + breakout.tightness() / 1000
        count = int(min(params.accumulated_links * self._growth, params.most_accumulated_links))
        self._links = np.argsort(-priority, kind="stable")[:count]
        self._work_left = params.work_a_solver * self._growth
        self._growth *= params.accumulation_growth
        part, self._nodes = breakout.kernel.part(self._links)
        times = breakout.times[self._nodes]
        return self._open.enter_context(exact_solver(part, self._effort, times, priority[self._links]))
