"""Regions: the neighbourhoods of some links in which a conflict is likely."""

import heapq

import numpy as np

from takt.model.links import HEAD, TAIL
from takt.model.network import Floats, Ints
from takt.mus.local_search.breakout import BreakoutSearch
from takt.solvers.adjacency import ROW, Ends, adjacency
from takt.solvers.jit import jit

_FEWEST_NODES = 4
_STAY_PULL = 10.0


class Regions:
    """With an `rng`, each link's pull is drawn at random round its own."""

    def __init__(self, breakout: BreakoutSearch, rng: np.random.Generator | None = None) -> None:
        self._links, self._adjacency = breakout.kernel.links, breakout.adjacency
        tightness = breakout.tightness()
        self._pull = (breakout.strain() + tightness) * np.sqrt(tightness) / breakout.sizes
        if rng is not None:
            self._pull *= rng.exponential(size=len(self._pull))
        if breakout.kernel.guards is not None:
            # A stay is of no use without its last event, which must come in to bring its own links.
            graph = breakout.kernel.with_stays()
            stays = len(graph.links) - len(self._links)
            self._adjacency, self._pull = adjacency(graph), np.pad(self._pull, (0, stays), constant_values=_STAY_PULL)

    def around(self, links: Ints, largest: int) -> list[Ints]:
        """The kernel links among ever more nodes. The next is the one that strained, tight, short links pull most."""
        among, counts = _grow(*self._adjacency, self._pull, self._links[links][:, [TAIL, HEAD]].ravel(), largest)
        sizes = [_FEWEST_NODES << doublings for doublings in range((len(counts) // _FEWEST_NODES).bit_length())]
        nested = (among[:count] for count in sorted({*(counts[size - 1] for size in sizes), len(among)}))
        return [rows[rows < len(self._links)] for rows in nested]


@jit
def _grow(start: Ints, ends: Ends, pulls: Floats, seeds: Ints, largest: int) -> tuple[Ints, Ints]:
    """The links in the order in which they come to lie inside, and their number after each node."""
    pull = np.zeros(len(start))  # Negative inside the region.
    among, counts = np.empty(len(ends), np.int64), np.empty(largest, np.int64)
    waiting = [(-1e30, seed) for seed in seeds]
    heapq.heapify(waiting)
    links = nodes = 0
    while waiting and nodes < largest:
        node = heapq.heappop(waiting)[1]
        if pull[node] < 0:
            continue
        pull[node] = -1
        for end in range(start[node], start[node + 1]):
            other = np.int64(ends[end, TAIL])
            if pull[other] < 0:
                among[links] = ends[end, ROW]
                links += 1
            else:
                pull[other] += pulls[ends[end, ROW]]
                heapq.heappush(waiting, (-pull[other], other))
        counts[nodes] = links
        nodes += 1
    return among[:links], counts[:nodes]
