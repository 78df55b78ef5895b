"""The move of the local search: give a tree of nodes its cheapest times at once, by dynamic programming."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.pen.network import Ints, Mask
from takt.search.adjacency import ROW, Adjacency, Ends
from takt.search.kernel import inner_kernel
from takt.search.links import LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph

Costs = NDArray[np.float32]
_NOISE = 4096


class Tree(NamedTuple):
    """Room for one move. The tree's nodes stand in `node`, each after its parent; `place` is the inverse."""

    node: Ints
    parent: Ints
    sign: Ints
    place: Ints
    contacts: Ints  # By node: how many of its neighbours are in the tree.
    queue: Ints
    cost: Costs  # By place and time: the least cost of the subtree.
    tie: Costs  # By place and time after the parent: the cost of the links between the two.
    minima: Costs  # By level and time: the least cost of the next 2 ** level times.
    row: Costs
    noise: Costs


@lru_cache(maxsize=4)
def _noise(period: int) -> Costs:
    return np.random.default_rng(0).random(period + _NOISE, dtype=np.float32)


def make_tree(graph: Graph, adjacency: Adjacency, size: int) -> Tree:
    nodes, period = graph.nodes, graph.period

    def ints(length: int, value: int = 0) -> Ints:
        return np.full(length, value, dtype=np.int64)

    def costs(*shape: int) -> Costs:
        return np.zeros(shape, dtype=np.float32)

    return Tree(
        node=ints(size),
        parent=ints(size),
        sign=ints(size),
        place=ints(nodes, NONE),
        contacts=ints(nodes),
        queue=ints(len(adjacency.ends) + 1),
        cost=costs(size, period),
        tie=costs(size, period + 1),
        minima=costs(period.bit_length(), 2 * period),
        row=costs(period + 1),
        noise=_noise(period),
    )


@inner_kernel
def grow(
    tree: Tree, start: Ints, ends: Ends, along: Mask, anchor: int, seed: int, size: int, spread: float, induced: bool
) -> int:
    """Grow an induced tree of at most `size` nodes from `seed`, along lines first; return its size.

    A tight link between two lines is followed with the probability `spread`.
    """
    queue, count = tree.queue, 0
    # Links along lines fill the queue from the front, others from the back.
    taken, filled, taken_back, filled_back = 0, 1, len(queue), len(queue)
    queue[0] = seed
    while count < size and (taken < filled or filled_back < taken_back):
        if taken < filled:
            node = queue[taken]
            taken += 1
        else:
            taken_back -= 1
            node = queue[taken_back]
        if tree.place[node] != NONE or (induced and tree.contacts[node] > 1) or node == anchor:
            continue
        parent, sign = NONE, 0
        for end in range(start[node], start[node + 1]):
            if tree.place[ends[end, TAIL]] != NONE:
                parent = tree.place[ends[end, TAIL]]
                sign = ends[end, SIGN] if sign == 0 or sign == ends[end, SIGN] else 2
        if not induced:
            sign, tightest = 1, len(tree.row)
            for end in range(start[node], start[node + 1]):
                if tree.place[ends[end, TAIL]] != NONE and ends[end, SPAN] < tightest:
                    sign, tightest = ends[end, SIGN] * tree.sign[tree.place[ends[end, TAIL]]], ends[end, SPAN]
        if sign == 2:  # Both a sum and a difference tie it to its parent.
            continue
        tree.node[count], tree.parent[count], tree.sign[count], tree.place[node] = node, parent, sign, count
        count += 1
        for end in range(start[node], start[node + 1]):
            other = ends[end, TAIL]
            if end == start[node] or other != ends[end - 1, TAIL]:
                tree.contacts[other] += 1
            if along[ends[end, ROW]]:
                queue[filled] = other
                filled += 1
            elif 2 * ends[end, SPAN] < ends[end, MODULUS] and np.random.random() < spread:
                filled_back -= 1
                queue[filled_back] = other
    return count


@inner_kernel
def _charge(steps: Costs, first: np.int64, span: int, modulus: int, weight: np.float32) -> None:
    """Add `weight` at all times outside `first` to `first + span`, to costs that are stored as their differences."""
    period = len(steps) - 1
    steps[0] += weight
    while first < period:
        steps[first] -= weight
        after = first + span + 1
        if after > period:
            steps[0] -= weight
            after -= period
        steps[after] += weight
        first += modulus


@inner_kernel
def _accumulate(steps: Costs) -> None:
    total = np.float32(0)
    for time in range(len(steps) - 1):
        total += steps[time]
        steps[time] = total


@inner_kernel
def _price(tree: Tree, start: Ints, ends: Ends, weights: Costs, times: Ints, place: int, heat: np.float32) -> None:
    """Fill in what a node's times cost towards the nodes that stay, and what its links to its parent cost."""
    node, row, tie, cost = tree.node[place], tree.row, tree.tie[place], tree.cost[place]
    for time in range(len(row)):
        row[time] = tie[time] = 0
    for end in range(start[node], start[node + 1]):
        other, modulus, weight = ends[end, TAIL], ends[end, MODULUS], weights[ends[end, ROW]]
        if tree.place[other] == NONE:
            first = np.uint32(ends[end, LOWER] + ends[end, SIGN] * times[other] + len(cost)) % np.uint32(modulus)
            _charge(row, np.int64(first), ends[end, SPAN], modulus, weight)
        elif other == node:
            for time in range(len(cost)):
                if ((1 - ends[end, SIGN]) * time - ends[end, LOWER]) % modulus > ends[end, SPAN]:
                    row[time] += weight
                    row[time + 1] -= weight
        elif tree.place[other] < place:
            _charge(tie, np.int64(ends[end, LOWER]), ends[end, SPAN], modulus, weight)
    _accumulate(row)
    _accumulate(tie)
    noise = tree.noise[np.random.randint(_NOISE) :]
    for time in range(len(cost)):
        cost[time] = row[time] + heat * noise[time]


@inner_kernel
def _pass_up(tree: Tree, place: int) -> None:
    """Add to the parent's cost at each time the least that this subtree then costs."""
    cost, tie, minima, best = tree.cost[place], tree.tie[place], tree.minima, tree.row
    period = len(cost)
    least, dearest = cost[0], tie[0]
    doubled, second_half = minima[0], minima[0, period:]
    for time in range(period):
        doubled[time] = second_half[time] = cost[time]
        least, dearest = min(least, cost[time]), max(dearest, tie[time])
    for time in range(period):
        best[time] = least + dearest
    built, first = 0, 0
    for after in range(1, period + 1):
        if after < period and tie[after] == tie[first]:
            continue
        if tie[first] < dearest:
            level = 0
            while 2 << level <= after - first:
                level += 1
            while built < level:
                left, right, merged = minima[built], minima[built, 1 << built :], minima[built + 1]
                for time in range(len(right)):
                    merged[time] = min(left[time], right[time])
                built += 1
            left, right, extra = minima[level, first:], minima[level, after - (1 << level) :], tie[first]
            for time in range(period):
                best[time] = min(best[time], min(left[time], right[time]) + extra)
        first = after
    above = tree.cost[tree.parent[place]]
    if tree.sign[place] == 1:
        for time in range(period):
            above[time] += best[time]
    else:
        above[0] += best[0]
        for time in range(1, period):
            above[time] += best[period - time]


@inner_kernel
def retime(tree: Tree, count: int, start: Ints, ends: Ends, weights: Costs, times: Ints, heat: float) -> None:
    """Give the tree the times at which its broken links weigh least, up to random costs of `heat` a node."""
    period = tree.cost.shape[1]
    for place in range(count):
        _price(tree, start, ends, weights, times, place, np.float32(heat))
    for place in range(count - 1, 0, -1):
        _pass_up(tree, place)
    for place in range(count):
        cost, tie, total = tree.cost[place], tree.tie[place], tree.row
        origin = tree.sign[place] * times[tree.node[tree.parent[place]]] % period if place else 0
        late_cost, late_total, wrapped = cost[origin:], total[origin:], tie[period - origin :]
        for time in range(period - origin):
            late_total[time] = late_cost[time] + tie[time]
        for time in range(origin):
            total[time] = cost[time] + wrapped[time]
        least, chosen = total[0], 0
        for time in range(period):
            if total[time] < least:
                least, chosen = total[time], time
        times[tree.node[place]] = chosen


@inner_kernel
def shift(tree: Tree, count: int, start: Ints, ends: Ends, weights: Costs, times: Ints, heat: float) -> None:
    once, twice = tree.row, tree.tie[0]
    period = len(once) - 1
    for time in range(period + 1):
        once[time] = twice[time] = 0
    for place in range(count):
        node, direction = tree.node[place], tree.sign[place]
        for end in range(start[node], start[node + 1]):
            other = tree.place[ends[end, TAIL]]
            if other != NONE and (other > place or ends[end, SIGN] * tree.sign[other] == direction):
                continue
            first = ends[end, LOWER] + ends[end, SIGN] * times[ends[end, TAIL]] - times[node]
            first = (first if direction == 1 else -first - ends[end, SPAN]) + 3 * period
            first = np.int64(np.uint32(first) % np.uint32(ends[end, MODULUS]))
            _charge(
                once if other == NONE else twice, first, ends[end, SPAN], ends[end, MODULUS], weights[ends[end, ROW]]
            )
    _accumulate(once)
    _accumulate(twice)
    noise = tree.noise[np.random.randint(_NOISE) :]
    least, chosen = np.inf, 0
    for step in range(period):
        cost = once[step] + twice[2 * step if 2 * step < period else 2 * step - period] + heat * noise[step]
        if cost < least:
            least, chosen = cost, step
    for place in range(count):
        times[tree.node[place]] = (times[tree.node[place]] + tree.sign[place] * chosen) % period
