"""A graph as clauses in a SAT solver."""

from collections.abc import Iterable
from types import TracebackType
from typing import Self

import numpy as np

from takt.encodings.order import OrderEncoding
from takt.encodings.tracks import TrackEncoding
from takt.model.links import HEAD, NONE, SIGN, TAIL, Graph
from takt.model.network import Ints
from takt.solvers.effort import Effort
from takt.solvers.sat import DEFAULT_SOLVER, SatSolver


class Formula:
    """The order encoding with a selector for each link, so that any set of links can be asked about."""

    def __init__(self, graph: Graph, effort: Effort) -> None:
        self._encoding = encoding = OrderEncoding(graph.node_periods().tolist())
        self._first_selector = encoding.variables + 1
        self._solver = SatSolver(effort.solver or DEFAULT_SOLVER)
        self._effort = effort
        effort.spent += clause_count(graph) // 2
        for node in range(graph.nodes):
            self._solver.add(encoding.ladder(node))
        if (node := _node_at_zero(graph)) != NONE:
            self._solver.add([literal] for literal in encoding.at(node, 0))
        self._tracks = TrackEncoding(graph, encoding, encoding.variables + len(graph.links))
        for clauses in self._tracks.definitions():
            self._solver.add(clauses)
        for row in np.flatnonzero(graph.guarded).tolist():
            self._solver.add(self._tracks.link_clauses(row, self._selectors([row])))
        for row, (tail, head, sign, lower, span, modulus) in enumerate(graph.links.tolist()):
            self._solver.add(encoding.arc(tail, head, sign, lower, span, modulus, self._selectors([row])))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        self._solver.close()

    def feasible(self, links: Iterable[int], budget: int | None = None) -> bool | None:
        """Whether these links have a timetable; None if `budget` conflicts of the solver did not tell."""
        before = self._solver.propagations()
        with self._effort.phase("sat"):
            answer = self._solver.solve(self._selectors(links), budget)
        self._effort.spent += 100 + (self._solver.propagations() - before) // 8
        return answer

    def prefer(self, times: Ints) -> None:
        """Look near this timetable first."""
        encoding = self._encoding
        lengths = np.array(encoding.periods) - 1
        variables = np.arange(1, encoding.variables + 1)
        first_true = np.repeat(encoding.first + times % encoding.periods, lengths)
        self._solver.prefer(np.where(variables >= first_true, variables, -variables).tolist())

    def times(self) -> Ints:
        """The timetable, after a SAT answer."""
        model = self._solver.model()
        times, tracks = self._encoding.times(model), self._tracks.tracks(model) if self._tracks.takes else {}
        times[list(tracks)] = list(tracks.values())
        return times

    def core(self) -> set[int]:
        """Links that suffice for the last UNSAT answer."""
        return {selector - self._first_selector for selector in self._solver.core()}

    def keep(self, link: int) -> None:
        """Let a link count in all later calls."""
        self._solver.add([self._selectors([link])])

    def drop(self, link: int) -> None:
        """Leave a link out of all later calls."""
        self._solver.add([[-self._first_selector - link]])

    def _selectors(self, links: Iterable[int]) -> list[int]:
        return [self._first_selector + link for link in links]


def _node_at_zero(graph: Graph) -> int:
    """The anchor or, where all times can shift together, any node. Fixing it breaks that symmetry."""
    graph = graph if graph.guards is None else graph.with_stays()
    if graph.anchor != NONE or not len(graph.links) or not _is_shift_invariant(graph):
        return graph.anchor
    return int(np.bincount(graph.links[:, [TAIL, HEAD]].ravel()).argmax())


def clause_count(graph: Graph) -> int:
    """Roughly how many clauses the graph takes."""
    return (graph.nodes + 2 * len(graph.links) + 2 * int(graph.guarded.sum())) * graph.period


def _is_shift_invariant(graph: Graph) -> bool:
    """Whether all times can move together, some forwards and some backwards: no cycle has an odd number of sums."""
    if (graph.links[:, SIGN] == 1).all():
        return True
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(graph.nodes)]
    for tail, head, sign in graph.links[:, [TAIL, HEAD, SIGN]].tolist():
        neighbours[tail].append((head, sign))
        neighbours[head].append((tail, sign))
    direction = [0] * graph.nodes
    for first in range(graph.nodes):
        waiting = [] if direction[first] else [(first, 1)]
        while waiting:
            node, wanted = waiting.pop()
            if direction[node] == -wanted:
                return False
            if not direction[node]:
                direction[node] = wanted
                waiting += [(other, wanted * sign) for other, sign in neighbours[node]]
    return True
