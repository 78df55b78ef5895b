"""The published method: one formula for the whole network, and each core shrunk by deletion in a fresh solver.

Kümmling et al., "Extraction of significant conflicts in periodic timetabling". It is the twin that the fast method is
tested against, so it uses no reduction, local search or kernel.
"""

from collections.abc import Iterator

import numpy as np

from takt.encodings.incremental import Formula
from takt.model.links import Graph
from takt.model.network import Ints, Mask
from takt.solvers.effort import Effort


class PlainSearch:
    """The counterpart of `ConflictSearch`."""

    def __init__(self, graph: Graph, effort: Effort, times: Ints) -> None:
        self._graph, self._effort = graph, effort
        self.best = times.copy()

    def conflicts(self, active: Mask) -> Iterator[Ints | None]:
        yield None  # The first answer may take hours, and the parent must know that the search has begun.
        rows = np.flatnonzero(active)
        part, nodes = self._graph.part(rows)
        chosen = np.ones(len(rows), dtype=np.bool_)
        with Formula(part, self._effort) as formula:
            while not formula.feasible(np.flatnonzero(chosen).tolist()):
                self._effort.statistics.cores["found"] += 1
                yield self._shrink(rows[sorted(formula.core())])
                for link in np.flatnonzero(chosen & ~active[rows]).tolist():
                    formula.drop(link)
                chosen = active[rows]
            self.best[nodes] = formula.times()

    def _shrink(self, rows: Ints) -> Ints:
        with self._effort.phase("shrinking"), Formula(self._graph.part(rows)[0], self._effort) as formula:
            needed = _by_deletion(formula, list(range(len(rows))))
        self._effort.statistics.cores["shrunk"] += 1
        return rows[needed]


def _by_deletion(formula: Formula, spare: list[int]) -> list[int]:
    """Try to do without each of these infeasible links, the last first, and return those that are needed.

    This is deletion with core refinement: Marques-Silva and Lynce, "On improving MUS extraction algorithms".
    """
    needed: list[int] = []
    spare = spare.copy()
    while spare:
        link = spare.pop()
        if formula.feasible(spare):
            needed.append(link)
            formula.keep(link)
        else:
            core = formula.core()
            spare = [other for other in spare if other in core]
            formula.drop(link)
    return needed
