"""The two moves of the local search. Each gives a cluster the times at which its broken links weigh least.

`retime` is free to stretch every link, by dynamic programming, and is exact on a tree. `shift` keeps all gaps, and is
exact however the cluster is meshed.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.links import LOWER, MODULUS, NONE, SIGN, SPAN, TAIL
from takt.model.network import Ints
from takt.mus.local_search.cluster import Cluster
from takt.solvers.adjacency import ROW, Ends
from takt.solvers.jit import inner_jit

Costs = NDArray[np.float32]
Weights = NDArray[np.int32]
_NOISE = 4096
# A piece is a range of gaps from a parent to its child, at which the links between them cost the same.
_FIRST, _LENGTH, _COST = range(3)


class MoveTables(NamedTuple):
    """Room for one move."""

    cost: Costs  # By place and time: the least cost of the subtree.
    least: Costs  # By place: the least of these.
    pieces: Weights  # By place: the pieces that cost less than `dearest`.
    piece_count: Ints
    dearest: Ints
    minima: Costs  # By level and time: the least cost of the next 2 ** level times.
    best: Costs
    steps: Weights  # Two rows of costs by time, stored as their differences until they are summed up.
    noise: Costs
    on_tracks: Costs  # What guarded links add, as `price_tracks` leaves it. It has no rows if there are none.


def empty_tables(period: int, size: int, *, has_tracks: bool = False) -> MoveTables:
    return MoveTables(
        cost=np.empty((size, period), dtype=np.float32),
        least=np.empty(size, dtype=np.float32),
        pieces=np.empty((size, period, 3), dtype=np.int32),
        piece_count=np.empty(size, dtype=np.int64),
        dearest=np.empty(size, dtype=np.int64),
        minima=np.empty((period.bit_length(), 2 * period), dtype=np.float32),
        best=np.empty(period, dtype=np.float32),
        steps=np.empty((2, period + 1), dtype=np.int32),
        noise=_noise(period),
        on_tracks=np.zeros((size * has_tracks, period), dtype=np.float32),
    )


@lru_cache(maxsize=4)
def _noise(period: int) -> Costs:
    return np.random.default_rng(0).random(period + _NOISE, dtype=np.float32)


@inner_jit
def _clear(steps: Weights) -> None:
    for time in range(len(steps)):
        steps[time] = 0


@inner_jit
def charge(steps: Weights, first: int, span: int, modulus: int, weight: int) -> None:
    """Add `weight` at all times outside `first` to `first + span`, modulo `modulus`. `first` is not negative."""
    period = len(steps) - 1
    steps[0] += weight
    # Dividing is much of a move's cost, and is quickest on short unsigned numbers.
    time = int(np.int64(np.uint32(first) % np.uint32(modulus)))
    while time < period:
        after = time + span + 1
        wraps = after > period
        steps[0] -= weight * wraps
        steps[time] -= weight
        steps[after - period * wraps] += weight
        time += modulus


@inner_jit
def _sum_up(steps: Weights) -> None:
    total = 0
    for time in range(len(steps) - 1):
        total += steps[time]
        steps[time] = total


@inner_jit
def _price(
    cluster: Cluster,
    tables: MoveTables,
    start: Ints,
    ends: Ends,
    weights: Weights,
    times: Ints,
    place: int,
    heat: float,
) -> None:
    """Fill in what a node's times cost towards the present times of others, and what its links to its parent cost."""
    node, steps, cost = cluster.node[place], tables.steps[0], tables.cost[place]
    first_tie, ties = 0, 0
    _clear(steps)
    for end in range(start[node], start[node + 1]):
        other, weight = ends[end, TAIL], weights[ends[end, ROW]]
        near = cluster.place[other]
        if near == NONE or (other != node and near != cluster.parent[place] and cluster.parent[near] != place):
            first = ends[end, LOWER] + ends[end, SIGN] * times[other] + len(cost)
            charge(steps, first, ends[end, SPAN], ends[end, MODULUS], weight)
        elif other == node:
            for time in range(len(cost)):
                if ((1 - ends[end, SIGN]) * time - ends[end, LOWER]) % ends[end, MODULUS] > ends[end, SPAN]:
                    steps[time] += weight
                    steps[time + 1] -= weight
        elif near < place:
            first_tie, ties = end - ties, ties + 1
    _sum_up(steps)
    noise, scale = tables.noise[np.random.randint(_NOISE) :], np.float32(heat)
    for time in range(len(cost)):
        cost[time] = np.float32(steps[time]) + scale * noise[time]
    if len(tables.on_tracks):
        for time in range(len(cost)):
            cost[time] += tables.on_tracks[place, time]
    if ties:
        _cut_pieces(tables, place, ends[first_tie : first_tie + ties], weights)


@inner_jit
def _cut_pieces(tables: MoveTables, place: int, ties: Ends, weights: Weights) -> None:
    pieces, steps, period = tables.pieces[place], tables.steps[1], len(tables.best)
    if len(ties) == 1 and ties[0, MODULUS] == period:
        pieces[0, _FIRST], pieces[0, _LENGTH], pieces[0, _COST] = ties[0, LOWER], ties[0, SPAN] + 1, 0
        tables.piece_count[place], tables.dearest[place] = 1, weights[ties[0, ROW]]
        return
    _clear(steps)
    for tie in range(len(ties)):
        charge(steps, int(np.int64(ties[tie, LOWER])), ties[tie, SPAN], ties[tie, MODULUS], weights[ties[tie, ROW]])
    _sum_up(steps)
    dearest, count, first = 0, 0, 0
    for gap in range(period):
        dearest = max(dearest, steps[gap])
    for after in range(1, period + 1):
        if after == period or steps[after] != steps[first]:
            pieces[count, _FIRST], pieces[count, _LENGTH], pieces[count, _COST] = first, after - first, steps[first]
            count += steps[first] < dearest
            first = after
    tables.piece_count[place], tables.dearest[place] = count, dearest


@inner_jit
def _pass_up(cluster: Cluster, tables: MoveTables, place: int) -> None:
    """Add to the parent's cost at each time the least that this subtree then costs."""
    cost, pieces, minima, best = tables.cost[place], tables.pieces[place], tables.minima, tables.best
    period, built = len(cost), 0
    # Costs are not negative, so their bits sort as they do; a minimum of integers compiles to vector code.
    bits, least_bits = cost.view(np.int32), np.int32(2**31 - 1)
    for time in range(period):
        least_bits = min(least_bits, bits[time])
    tables.least.view(np.int32)[place] = least_bits
    first_half, second_half = minima[0], minima[0, period:]
    anywhere = tables.least[place] + np.float32(tables.dearest[place])
    for time in range(period):
        first_half[time] = second_half[time] = cost[time]
    for time in range(period):
        best[time] = anywhere
    for piece in range(tables.piece_count[place]):
        first, length, level = pieces[piece, _FIRST], pieces[piece, _LENGTH], 0
        while 2 << level <= length:
            level += 1
        while built < level:
            left, right = minima[built], minima[built, 1 << built :]
            first_half, second_half = minima[built + 1], minima[built + 1, period:]
            for time in range(period):
                first_half[time] = second_half[time] = min(left[time], right[time])
            built += 1
        left, right = minima[level, first:], minima[level, (first + length - (1 << level)) % period :]
        extra = np.float32(pieces[piece, _COST])
        for time in range(period):
            best[time] = min(best[time], min(left[time], right[time]) + extra)
    above = tables.cost[cluster.parent[place]]
    if cluster.sign[place] == 1:
        for time in range(period):
            above[time] += best[time]
    else:
        above[0] += best[0]
        for time in range(1, period):
            above[time] += best[period - time]


@inner_jit
def _cheapest(cost: Costs, first: int, length: int) -> int:
    """The cheapest of `length` times from `first` on, round the clock."""
    chosen = first
    least = cost[first]
    for time in range(first + 1, first + length):
        wrapped = time - len(cost) * (time >= len(cost))
        if cost[wrapped] < least:
            least, chosen = cost[wrapped], wrapped
    return chosen


@inner_jit
def retime(
    cluster: Cluster, size: int, tables: MoveTables, start: Ints, ends: Ends, weights: Weights, times: Ints, heat: float
) -> None:
    """Give a cluster its cheapest times, up to random costs of `heat` a node.

    A link that is not between parent and child is priced at each end as if the other stayed. That can break it, but
    lets a move run through lines that share a track, which is worth far more.
    """
    period = len(tables.best)
    for place in range(size):
        _price(cluster, tables, start, ends, weights, times, place, heat)
    for place in range(size - 1, 0, -1):
        _pass_up(cluster, tables, place)
    for place in range(size):
        cost, pieces, chosen = tables.cost[place], tables.pieces[place], NONE
        if place:
            origin = cluster.sign[place] * times[cluster.node[cluster.parent[place]]] + period
            least = tables.least[place] + tables.dearest[place]
            for piece in range(tables.piece_count[place]):
                time = _cheapest(cost, (origin + pieces[piece, _FIRST]) % period, pieces[piece, _LENGTH])
                if cost[time] + pieces[piece, _COST] <= least:
                    least, chosen = cost[time] + pieces[piece, _COST], time
        times[cluster.node[place]] = _cheapest(cost, 0, period) if chosen == NONE else chosen


@inner_jit
def shift(
    cluster: Cluster, size: int, tables: MoveTables, start: Ints, ends: Ends, weights: Weights, times: Ints, heat: float
) -> None:
    """Move all nodes of a cluster by the cheapest step; beyond a symmetry link, they move the other way."""
    period, directions = len(tables.best), cluster.sign
    for place in range(1, size):
        directions[place] *= directions[cluster.parent[place]]
    # A link inside the cluster changes by twice the step, if at all.
    once, twice = tables.steps[0], tables.steps[1]
    _clear(once)
    _clear(twice)
    for place in range(size):
        node = cluster.node[place]
        for end in range(start[node], start[node + 1]):
            other, span = cluster.place[ends[end, TAIL]], ends[end, SPAN]
            if other == NONE or (other <= place and ends[end, SIGN] * directions[other] != directions[place]):
                first = ends[end, LOWER] + ends[end, SIGN] * times[ends[end, TAIL]] - times[node]
                first = (first if directions[place] == 1 else -first - span) + 3 * period
                charge(once if other == NONE else twice, first, span, ends[end, MODULUS], weights[ends[end, ROW]])
    _sum_up(once)
    _sum_up(twice)
    noise = tables.noise[np.random.randint(_NOISE) :]
    for step in range(period):
        tables.best[step] = once[step] + twice[2 * step - period * (2 * step >= period)] + heat * noise[step]
    if len(tables.on_tracks):
        for step in range(period):
            tables.best[step] += tables.on_tracks[0, step]
    chosen = _cheapest(tables.best, 0, period)
    for place in range(size):
        times[cluster.node[place]] = (times[cluster.node[place]] + directions[place] * chosen) % period
