"""Too many trains on one track, proved by counting. A SAT solver needs exponential time for this pigeonhole problem."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from takt.pen.network import Ints
from takt.search.links import Graph

# A train is a node and an offset: it enters the track that long before the node's time.
_Train = tuple[int, int]


def overfull_track(graph: Graph) -> Ints | None:
    """Links that keep n trains at least h apart, pair by pair, where n * h exceeds the period. It may miss some."""
    bans = _Bans(graph)
    for headway in sorted({(length + 1) // 2 for _, length, _ in bans}, reverse=True):
        needed = graph.period // headway + 1
        for node in range(graph.nodes):
            if len(bans.between[node]) >= needed - 1 and (links := _crowd(bans, node, headway, needed)):
                return np.unique(links)
    return None


class _Bans:
    """`between[a][b]` lists the ranges of `t[b] - t[a]` that links forbid, as first value, length and link."""

    def __init__(self, graph: Graph) -> None:
        self.period = period = graph.period
        self.between: list[dict[int, list[tuple[int, int, int]]]] = [defaultdict(list) for _ in range(graph.nodes)]
        for row, (tail, head, sign, lower, span, modulus) in enumerate(graph.links.tolist()):
            if sign == 1 and modulus == period and tail != head and span < period - 1:
                self.between[tail][head].append((lower + span + 1, period - 1 - span, row))
                self.between[head][tail].append((1 - lower, period - 1 - span, row))

    def __iter__(self) -> Iterator[tuple[int, int, int]]:
        return (ban for by_other in self.between for bans in by_other.values() for ban in bans)

    def separating(self, one: _Train, other: _Train, headway: int) -> int | None:
        """A link that keeps the two trains at least `headway` apart."""
        earliest = other[1] - one[1] - (headway - 1)
        for first, length, row in self.between[one[0]].get(other[0], ()):
            if (earliest - first) % self.period + 2 * headway - 1 <= length:
                return row
        return None


def _crowd(bans: _Bans, node: int, headway: int, needed: int) -> list[int]:
    """The links between `needed` trains, gathered greedily round `node`; empty if there are fewer."""
    trains = [(node, 0)]
    for other, ranges in bans.between[node].items():
        for first, length, _ in ranges:
            train = (other, first + (length - 1) // 2)
            if len(trains) < needed and all(bans.separating(one, train, headway) is not None for one in trains):
                trains.append(train)
    links = [bans.separating(one, other, headway) for one, other in combinations(trains, 2)]
    return [link for link in links if link is not None] if len(trains) == needed else []
