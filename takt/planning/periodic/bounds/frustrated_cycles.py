"""The search for frustrated cycles: those whose pairs cannot all have a gap that is cheap by their beliefs.

From a root, a tree grows as in Dijkstra's search. Each node has a table, the least cost of its path by its gap from the
root, and the node whose table is narrowest comes next. A pair that joins two branches closes a cycle.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy import uint64

from takt.model.links import NONE
from takt.model.network import Floats, Ints, Mask
from takt.planning.periodic.bounds.message_passing import TriangleBuffers, least_sum, unroll
from takt.solvers.jit import jit, jit_part, widened
from takt.solvers.simd import LANES, Singles, filled, lesser, load, plus, single, store

# A cycle is frustrated if its least cost is this share of the `tolerance`.
_LEAST_FRUSTRATION = 0.025


class Neighbours(NamedTuple):
    """Signed node n has the entries `start[n]:start[n + 1]`. The gap to `node` is `sign` times that of `pair`."""

    start: Ints
    node: Ints
    pair: Ints
    sign: Ints


def neighbours_of(pairs: Ints, nodes: int) -> Neighbours:
    one, other = pairs.T
    tails, heads = np.concatenate([one, other, one ^ 1, other ^ 1]), np.concatenate([other, one, other ^ 1, one ^ 1])
    order = np.argsort(tails, kind="stable")
    start = np.searchsorted(tails[order], np.arange(nodes + 1))
    return Neighbours(start, heads[order], order % len(pairs), np.array([1, -1, -1, 1])[order // len(pairs)])


class _SearchTree(NamedTuple):
    """By signed node. `tables` are unrolled, and a `branch` is named by its node next to the root."""

    tables: Singles
    key: Floats
    parent: Ints
    branch: Ints
    depth: Ints
    is_settled: Mask


@jit_part
def _width(table: Singles, period: int, tolerance: float) -> float:
    """The number of gaps under the tolerance, each counted by how far under it is."""
    total = single(0.0)
    for gap in range(uint64(period)):
        total += max(single(0), tolerance - table[gap])
    return total / tolerance


@jit_part
def _list_cheap(table: Singles, period: int, tolerance: float, gaps: Ints) -> int:
    count = 0
    for gap in range(period):
        gaps[count] = gap
        count += table[uint64(gap)] < tolerance
    return count


@jit_part
def _convolve(table: Singles, gaps: Ints, sign: int, unrolled: Singles, period: int, cap: float, out: Singles) -> None:
    """`out[x]` becomes the least `table[y] + unrolled[x - sign * y]` for y in `gaps`, but at most `cap`."""
    for lane in range(0, len(out), LANES):
        best = filled(cap)
        for gap in gaps:
            best = lesser(best, plus(load(unrolled, lane + period * (sign == 1) - sign * gap), filled(table[gap])))
        store(out, lane, best)


@jit
def _cycle(tree: _SearchTree, one: int, other: int) -> Ints:
    """The nodes from the root to `one`, and from `other` back."""
    nodes = np.empty(tree.depth[one] + tree.depth[other] + 1, dtype=np.int64)
    for place in range(tree.depth[one], -1, -1):
        nodes[place], one = one, tree.parent[one]
    for place in range(len(nodes) - tree.depth[other], len(nodes)):
        nodes[place], other = other, tree.parent[other]
    return nodes


class _CheapGaps(NamedTuple):
    """By pair: its first `length` `gaps` are under the tolerance, and `width` is that of its beliefs."""

    gaps: Ints
    length: Ints
    width: Floats


@jit
def _grow(
    beliefs: Singles,
    cheap: _CheapGaps,
    near: Neighbours,
    tree: _SearchTree,
    buffers: TriangleBuffers,
    period: int,
    tolerance: float,
    root: int,
    size: int,
) -> list[tuple[float, int, int]]:
    """Settle `size` nodes. Return a heap of the frustrated cycles: minus the merit, and the two closing nodes."""
    path, gaps, closings = buffers.own[0], np.empty(period, dtype=np.int64), [(0.0, root, root)][:0]
    tree.key[:], tree.is_settled[:] = 2 * period + size, False
    tree.tables[root], tree.parent[root], tree.branch[root], tree.depth[root] = tolerance, NONE, root, 0
    tree.tables[root, 0] = tree.tables[root, period] = 0
    waiting = [(0.0, root)]
    while waiting and size:
        node = heappop(waiting)[1]
        if tree.is_settled[node]:
            continue
        tree.is_settled[node], size = True, size - 1
        table = tree.tables[node]
        count = _list_cheap(table, period, tolerance, gaps)
        for entry in range(near.start[node], near.start[node + 1]):
            other, pair, sign = near.node[entry], near.pair[entry], near.sign[entry]
            closes = tree.is_settled[other]
            if other == tree.parent[node] or (closes and tree.branch[other] == tree.branch[node]):
                continue
            if cheap.width[pair] > (period - 0.5 if closes else period / 2):
                continue
            # Unrolling costs about as much as sixteen gaps.
            if cheap.length[pair] <= count + 16:
                _convolve(beliefs[pair], cheap.gaps[pair, : cheap.length[pair]], sign, table, period, tolerance, path)
            else:
                unroll(beliefs[pair], period, sign != 1, buffers.unrolled[0])
                _convolve(table, gaps[:count], widened(1), buffers.unrolled[0], period, tolerance, path)
            if closes:
                cost = least_sum(path, tree.tables[other], buffers.beyond)
                if cost > _LEAST_FRUSTRATION * tolerance:
                    heappush(closings, (-cost / np.sqrt(tree.depth[node] + tree.depth[other]), node, other))
                continue
            width = _width(path, period, tolerance)
            key = width + tree.depth[node]
            if width <= period / 2 and key < tree.key[other]:
                tree.key[other], tree.parent[other], tree.depth[other] = key, node, tree.depth[node] + 1
                tree.branch[other] = other if node == root else tree.branch[node]
                unroll(path, period, False, tree.tables[other])
                heappush(waiting, (key, other))
    return closings


@jit
def frustrated_cycles(
    beliefs: Singles,
    near: Neighbours,
    buffers: TriangleBuffers,
    period: int,
    tolerance: float,
    roots: Ints,
    size: int,
    most: int,
) -> list[tuple[float, Ints]]:
    """The `most` best cycles through each root, in a tree of `size` nodes: the merit of each, and its signed nodes.

    A gap whose belief reaches the `tolerance` counts as ruled out. Of equally frustrated cycles the shorter is better.
    """
    nodes, pairs, cap = len(near.start) - 1, len(beliefs), single(tolerance)
    cheap = _CheapGaps(np.empty((pairs, period), dtype=np.int16), np.empty(pairs, dtype=np.int64), np.empty(pairs))
    for pair in range(pairs):
        cheap.length[pair] = _list_cheap(beliefs[pair], period, cap, cheap.gaps[pair])
        cheap.width[pair] = _width(beliefs[pair], period, cap)
    tables, numbers = np.empty((nodes, 2 * len(buffers.beyond)), dtype=np.float32), np.empty((3, nodes), dtype=np.int64)
    tables[:] = cap
    tree = _SearchTree(tables, np.empty(nodes), numbers[0], numbers[1], numbers[2], np.empty(nodes, dtype=np.bool_))
    cycles = []
    for root in roots:
        closings = _grow(beliefs, cheap, near, tree, buffers, period, cap, root, size)
        for _ in range(min(most, len(closings))):
            merit, one, other = heappop(closings)
            cycles.append((-merit, _cycle(tree, one, other)))
    return cycles
