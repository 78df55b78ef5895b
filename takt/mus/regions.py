"""Regions: the neighbourhoods of a broken link in which a conflict is likely."""

import heapq
from collections.abc import Iterator

import numpy as np

from takt.pen.network import Ints
from takt.search.adjacency import ROW
from takt.search.links import HEAD, MODULUS, SPAN, TAIL
from takt.search.repair import Repair


class Regions:
    def __init__(self, repair: Repair) -> None:
        self._links = repair.kernel.links
        self._start, self._ends = repair.adjacency
        tightness = np.log(self._links[:, MODULUS] / (self._links[:, SPAN] + 1))
        self._pull = (repair.strain() + tightness) * np.sqrt(tightness) / repair.sizes

    def around(self, link: int, largest: int) -> Iterator[Ints]:
        """The kernel links among ever more nodes. The next is the one that strained, tight, short links pull most."""
        inside: set[int] = set()
        pull: dict[int, float] = {}
        waiting = [(-np.inf, node) for node in self._links[link, [TAIL, HEAD]].tolist()]
        links: list[int] = []
        size, yielded = 4, 0
        while waiting and len(inside) < largest:
            node = heapq.heappop(waiting)[1]
            if node in inside:
                continue
            inside.add(node)
            ends = self._ends[self._start[node] : self._start[node + 1]]
            rows = ends[:, ROW]
            for other, row, strength in zip(
                ends[:, TAIL].tolist(), rows.tolist(), self._pull[rows].tolist(), strict=True
            ):
                if other in inside:
                    links.append(row)
                else:
                    pull[other] = pull.get(other, 0) + strength
                    heapq.heappush(waiting, (-pull[other], other))
            if len(inside) == size:
                size, yielded = 2 * size, len(links)
                yield np.array(links)
        if len(links) > yielded:
            yield np.array(links)
