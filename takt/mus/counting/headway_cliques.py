"""Which nodes of a graph are trains on one track. This only guides the counting, which is sound for any choice."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from takt.model.links import Graph
from takt.model.network import Ints
from takt.mus.counting.tour_bound import BARRED
from takt.solvers.search_params import CountingParams

_Table = list[dict[int, int]]


class Train(NamedTuple):
    """It enters the track `offset` steps before the node's time. A line that repeats has several trains at one node."""

    node: int
    offset: int


class ForbiddenGaps:
    """A ban is a set of gaps that cannot be, as the bits of an integer.

    Bit d of `stated[a][b]` says that a link forbids `t[b] - t[a] = d`. `implied` adds what follows over ties.
    """

    def __init__(self, graph: Graph, params: CountingParams) -> None:
        self.params, self.period, self.all = params, graph.period, (1 << graph.period) - 1
        self.stated: _Table = [{} for _ in range(graph.nodes)]
        self._ties: list[list[tuple[int, int, int, int]]] = [[] for _ in range(graph.nodes)]
        for tail, head, sign, lower, span, modulus in graph.links.tolist():
            if sign == 1 and tail != head and span < modulus - 1:
                ban = ((1 << modulus - 1 - span) - 1) * (self.all // ((1 << modulus) - 1))
                for one, other, least in ((tail, head, lower), (head, tail, -lower - span)):
                    self.stated[one][other] = self.stated[one].get(other, 0) | self.turned(ban, least + span + 1)
                    if span + 1 <= params.tie_share * modulus:
                        self._ties[one].append((other, least, span, modulus))
        self.implied = [bans.copy() for bans in self.stated]
        self._carry_over_ties(graph.nodes <= params.most_nodes_in_depth)
        self.family = cache(self._family)

    def turned(self, bits: int, steps: int) -> int:
        bits <<= steps % self.period
        return (bits | bits >> self.period) & self.all

    def _family(self, node: int) -> list[int]:
        """The node, and those that a row of ties holds near it."""
        family, least_forbidden = [node], (1 - self.params.tie_share) * self.period
        for member in family:
            for other, *_ in self._ties[member]:
                if other not in family and self.implied[node].get(other, 0).bit_count() >= least_forbidden:
                    family.append(other)
            if len(family) >= self.params.largest_family:
                break
        return family[: self.params.largest_family]

    def least_gaps(self, trains: list[Train]) -> Ints:
        """By two trains, how soon after the first the second may come."""
        gaps = np.zeros((len(trains), len(trains)), dtype=np.int64)
        for row, (node, offset) in enumerate(trains):
            bans = self.implied[node] | {node: self.all ^ 1}
            shifted = (self.turned(bans.get(other, 0), offset - at) for other, at in trains)
            gaps[row] = [(ban ^ ban + 1).bit_length() - 1 for ban in shifted]
        np.fill_diagonal(gaps, BARRED)
        return gaps

    def run_at(self, bits: int, place: int) -> int:
        """The length of the run of set bits that has this place."""
        gaps = self.all ^ self.turned(bits, -place)
        return (gaps & -gaps).bit_length() - 1 + self.period - gaps.bit_length() if gaps else self.period

    def longest_run(self, bits: int) -> tuple[int, int]:
        """The length and the middle of the longest run of set bits."""
        length = 1
        while length < self.period and (shorter := bits & self.turned(bits, -1)):
            bits, length = shorter, length + 1
        return length, (bits.bit_length() - 1 + (length - 1) // 2) % self.period

    def _carry_over_ties(self, twice: bool) -> None:
        """A gap to a third node is banned if it is so for every length of the tie."""
        for source in [self.stated, self.implied][: 1 + twice]:
            for node, ties in enumerate(self._ties):
                for via, least, span, modulus in ties:
                    for third, ban in list(source[via].items()):
                        ban, covered = self.turned(ban, least), 1
                        while ban and covered <= span:
                            step = min(covered, span + 1 - covered)
                            ban, covered = ban & self.turned(ban, step), covered + step
                        for _ in range(self.period // modulus - 1):
                            ban &= self.turned(ban, modulus)
                        if third != node and ban & ~self.implied[node].get(third, 0):
                            self.implied[node][third] = ban = ban | self.implied[node].get(third, 0)
                            self.implied[third][node] = self.turned(int(f"{ban:0{self.period}b}"[::-1], 2), 1)


def crowds(bans: ForbiddenGaps) -> Iterator[list[Train]]:
    """Sets of trains that keep apart pair by pair, and seem to take at least the `least_load` of the period.

    The stated bans show a crowd at one point of a track; the implied ones, a crowd along a single track.
    """
    for table in [bans.stated] if bans.stated == bans.implied else [bans.stated, bans.implied]:
        seen: set[int] = set()
        for seed in sorted(range(len(table)), key=lambda node: -len(table[node])):
            if seed not in seen and (trains := _crowd_round(bans, table, seed, bans.params.least_load * bans.period)):
                seen.update(train.node for train in trains)
                yield trains


def _crowd_round(bans: ForbiddenGaps, table: _Table, seed: int, least_steps: float) -> list[Train]:
    """Greedily, one train of each family, and then the further trains of lines that repeat."""
    trains, own = [Train(seed, 0)], bans.family(seed)
    # By node, the offsets at which it may coincide with at most 0, 1, 2... of the trains so far.
    most_missing = bans.params.most_missing * (len(table) <= bans.params.most_nodes_in_depth)
    near = range(len(table)) if most_missing else table[seed]
    apart = {node: [table[seed].get(node, 0), *[bans.all] * most_missing] for node in near if node not in own}
    while train := _next_train(bans, apart, min(most_missing, len(trains) // 3)):
        trains.append(train)
        for member in bans.family(train.node):
            apart.pop(member, None)
        for node, levels in list(apart.items()):
            ban = bans.turned(table[train.node].get(node, 0), train.offset)
            apart[node] = [fewer | level & ban for fewer, level in zip([0, *levels], levels, strict=False)]
            if not apart[node][-1]:
                del apart[node]
    if len(trains) < 3:
        return []
    for train in trains.copy():
        trains += _repeats(bans, train, trains)
    # Each ban holds two headways, and a tour takes one of those at each train.
    steps = sum(_widest(bans, train, trains[:3] + trains[-3:]) + 1 for train in trains) / 2
    return trains if steps >= least_steps else []


def _next_train(bans: ForbiddenGaps, apart: dict[int, list[int]], most_missing: int) -> Train | None:
    for missing in range(most_missing + 1):
        node = max(apart, key=lambda each: apart[each][missing].bit_count(), default=None)
        if node is not None and apart[node][missing]:
            return Train(node, bans.longest_run(apart[node][missing])[1])
    return None


def _widest(bans: ForbiddenGaps, train: Train, others: list[Train]) -> int:
    """The length of the longest ban that keeps one of the other trains from this one."""
    own = bans.family(train.node)
    near = ((bans.implied[train.node].get(node, 0), at - train.offset) for node, at in others if node not in own)
    return max((bans.run_at(ban, place) for ban, place in near), default=0)


def _repeats(bans: ForbiddenGaps, train: Train, trains: list[Train]) -> list[Train]:
    """Further trains of its family, which are kept from the trains of all nodes that it has a ban with."""
    found = [train]
    # Within one ban, a node of the family would only be the same train again.
    reach = _widest(bans, train, trains)

    def clear_of(other: Train, node: int, steps: int) -> int:
        """The offsets at which the node's train stays at least so many steps from the other."""
        ban = bans.all ^ 1 if other.node == node else bans.implied[other.node].get(node, 0)
        clear = bans.turned(ban, other.offset)
        for _ in range(steps - 1):
            clear &= bans.turned(clear, 1) & bans.turned(clear, -1)
        return clear

    for node in bans.family(train.node) if reach else ():
        offsets = bans.all
        for other in trains:
            if offsets and other.node in bans.implied[train.node]:
                offsets &= clear_of(other, node, 1)
        for other in found:
            offsets = offsets and offsets & clear_of(other, node, reach)
        while offsets:
            found.append(Train(node, bans.longest_run(offsets)[1]))
            offsets &= clear_of(found[-1], node, reach)
    return found[1:]
