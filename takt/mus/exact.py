"""The solver that decides sets of links: the difference solver, or else the PySAT back end that the user named."""

from contextlib import closing
from typing import Protocol

import numpy as np

from takt.encodings.incremental import Formula, clause_count
from takt.model.links import Graph
from takt.model.network import Floats, Ints, Mask
from takt.mus.track_solver import TrackSolver
from takt.solvers.difference.solver import DifferenceSolver
from takt.solvers.effort import Effort


class ExactSolver(Protocol):
    """See `DifferenceSolver`."""

    def feasible(self, links: Mask, budget: int | None = None) -> bool | None: ...

    def times(self) -> Ints: ...

    def core(self) -> Mask: ...

    def activity(self) -> Floats: ...

    def close(self) -> None: ...


def exact_solver(graph: Graph, effort: Effort, times: Ints, priority: Floats) -> closing[ExactSolver]:
    """It starts from these `times`, and from the links with the highest `priority`."""
    own = DifferenceSolver if graph.guards is None else TrackSolver
    return closing((own if effort.solver is None else _OrderSolver)(graph, effort, times, priority))


class _OrderSolver:
    def __init__(self, graph: Graph, effort: Effort, times: Ints, priority: Floats) -> None:
        self._graph, self._effort, self._times, self._priority = graph, effort, times, priority
        self._formula: Formula | None = None

    def feasible(self, links: Mask, budget: int | None = None) -> bool | None:
        params = self._effort.params
        budget = None if budget is None else budget * params.sat_conflicts_a_conflict
        if self._formula is None:
            if budget is not None and clause_count(self._graph) > self._most_clauses():
                self._effort.spent += params.pause_work
                return None
            self._formula = Formula(self._graph, self._effort)
            self._formula.prefer(self._times)
        order = np.argsort(-self._priority, kind="stable")
        return self._formula.feasible(order[links[order]].tolist(), budget)

    def _most_clauses(self) -> int:
        """It rises with the work spent: soon to what a small conflict needs at a long period, and then slowly."""
        params, spent = self._effort.params, self._effort.spent
        for_a_small_conflict = min(spent, params.sat_clauses_a_step * self._graph.period)
        return max(params.most_sat_clauses, for_a_small_conflict, spent // params.work_a_sat_clause)

    def times(self) -> Ints:
        assert self._formula is not None
        return self._formula.times()

    def core(self) -> Mask:
        assert self._formula is not None
        return np.isin(np.arange(len(self._priority)), list(self._formula.core()))

    def activity(self) -> Floats:
        return self._priority / (self._priority.max(initial=0) or 1)

    def close(self) -> None:
        if self._formula is not None:
            self._formula.close()
