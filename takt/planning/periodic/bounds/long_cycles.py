"""Infeasible cycles of many links. With each chain contracted into one link, the search reaches much further."""

import numpy as np

from takt.model.links import NONE, Graph
from takt.model.network import Ints
from takt.mus.cycles import CycleSearch
from takt.mus.reduction import Reduction
from takt.solvers.effort import Effort

LONGEST = 400
_PATHS_A_SECOND = 4_000_000
_FEWEST_PATHS, _MOST_PATHS = 1_000, 50_000


def affordable_paths(searches: int, seconds: float) -> int:
    """How far each search may go, for all to take about this long if none finds a cycle."""
    return int(np.clip(_PATHS_A_SECOND * seconds / max(searches, 1), _FEWEST_PATHS, _MOST_PATHS))


class LongCycles:
    """A search gives up after so many `paths`."""

    def __init__(self, graph: Graph, effort: Effort, paths: int) -> None:
        chains = Reduction(graph, np.arange(len(graph.links)), chains_only=True)
        self._search, self._active = CycleSearch(chains.kernel, effort, paths=paths), chains.kernel.binding()
        self._chain_of = chains.link_of
        self._members = np.argsort(chains.link_of, kind="stable")
        self._starts = np.searchsorted(chains.link_of[self._members], np.arange(len(self._active) + 1))
        self._answers: dict[int, Ints | None] = {NONE: None}

    def through(self, row: int) -> Ints | None:
        """The links of an infeasible cycle through this one, in no order, if one is found."""
        chain = int(self._chain_of[row])
        if chain not in self._answers:
            cycle = self._search.through(chain, self._active, LONGEST) or []
            members = [self._members[self._starts[one] : self._starts[one + 1]] for one in cycle]
            self._answers[chain] = np.concatenate(members) if cycle else None
        return self._answers[chain]
