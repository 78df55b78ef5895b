"""The cluster move: shift several trees by the same step, keeping all gaps between them.

Lines with good transfers between them are stuck when each moves alone. The cluster grows by the tree on whose links a
trial step loses most, and at each size every step is evaluated.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from takt.model.links import NONE
from takt.planning.periodic.annealing.cost_tables import MIRROR, OWN, SOURCE, TABLE, TERM, CostTables, Index
from takt.planning.periodic.annealing.forest import BlockForest
from takt.planning.periodic.annealing.tree_move import NOISE, MoveBuffers, draw, move_block
from takt.solvers.jit import inlined_jit, inner_jit, widened
from takt.solvers.simd import HUGE, LANES, Singles, filled, load, plus, scaled, store


class TreeCluster(NamedTuple):
    """`near` lists the trees that the cluster holds or touches; the other arrays but `members` are by tree.

    `direction` is 1 if a tree moves with the step, -1 if against it, and 0 if it stays. `joining` is the direction that
    it would take, or 0 if it is not near, and `loss` what the trial step costs on its links to the cluster.
    """

    members: Index
    near: Index
    direction: Index
    joining: Index
    loss: Singles


def empty_cluster(tables: CostTables) -> TreeCluster:
    members, near, direction, joining = np.zeros((4, len(tables.start)), dtype=np.int32)
    return TreeCluster(members, near, direction, joining, np.zeros(len(tables.start), dtype=np.float32))


@inlined_jit
def _origin(ends: Index, times: Index, end: int, direction: int) -> int:
    """Where in the tables an end's costs begin, for steps of its tree in the given direction."""
    back = direction == -1
    source, own = uint64(ends[end, SOURCE] ^ back), uint64(ends[end, OWN] ^ back)
    return int((ends[end, MIRROR] if back else ends[end, TABLE]) + times[source] + times[own])


@inlined_jit
def _following(forest: BlockForest, source: int) -> int:
    """1 if an end keeps its gap when the other tree moves in the same direction as its own, else -1."""
    return int(forest.direction[uint64(source >> 1)] * (1 - 2 * (source & 1)))


@inner_jit
def _join(
    tables: CostTables,
    forest: BlockForest,
    cluster: TreeCluster,
    buffers: MoveBuffers,
    weights: Singles,
    times: Index,
    tree: int,
) -> None:
    """Add a tree, and bring the cluster's cost by step up to date."""
    entries, ends, direction, cost = tables.entries, forest.outer, cluster.joining[tree], buffers.subtree[0]
    first, last = forest.first_outer[forest.first_block[tree]], forest.first_outer[forest.first_block[tree + 1]]
    cluster.direction[tree] = direction
    for lane in range(0, len(buffers.beyond), LANES):
        total = load(cost, lane)
        for end in range(uint64(first), uint64(last)):
            source, weight = ends[end, SOURCE], weights[uint64(ends[end, TERM])]
            # So far the other tree's move has counted as a move of this one in the direction `seen`.
            seen = -cluster.direction[uint64(forest.tree_of[uint64(source >> 1)])] * _following(forest, source)
            at = _origin(ends, times, end, seen if seen else direction)
            total = plus(total, scaled(load(entries, at + lane), -weight if seen else weight))
            if seen == direction:
                store(cost, lane, total)
                for step in range(lane, lane + LANES):
                    cost[step] += weight * entries[at + 2 * step % tables.period]
                total = load(cost, lane)
        store(cost, lane, total)


@inner_jit
def _score_neighbours(
    tables: CostTables,
    forest: BlockForest,
    cluster: TreeCluster,
    weights: Singles,
    times: Index,
    tree: int,
    trial: int,
    near: int,
) -> int:
    """Add a new member's trial step to the `loss` of its neighbours, and return how many trees are near now."""
    entries, ends, direction = tables.entries, forest.outer, widened(cluster.direction[tree])
    first, last = forest.first_outer[forest.first_block[tree]], forest.first_outer[forest.first_block[tree + 1]]
    for end in range(uint64(first), uint64(last)):
        source, at = ends[end, SOURCE], _origin(ends, times, end, direction)
        other = uint64(forest.tree_of[uint64(source >> 1)])
        loss = weights[uint64(ends[end, TERM])] * (entries[uint64(at + trial)] - entries[uint64(at)])
        cluster.near[near] = other
        near += cluster.joining[other] == 0
        if cluster.joining[other] == 0 or loss > cluster.loss[other]:
            cluster.joining[other] = direction * _following(forest, source)
        cluster.loss[other] += loss
    return near


@inner_jit
def shift(
    tables: CostTables,
    forest: BlockForest,
    buffers: MoveBuffers,
    cluster: TreeCluster,
    weights: Singles,
    times: Index,
    origin: int,
    most: int,
    temperature: float,
    trial: int,
) -> int:
    """Grow a cluster of at most `most` trees from `origin`, make the best shift met on the way, and return its size."""
    period, cost, fixed = tables.period, buffers.subtree[0], len(forest.tree_of) - 1
    for lane in range(0, len(buffers.beyond), LANES):
        store(cost, lane, filled(0))
    cluster.joining[fixed], cluster.loss[fixed] = 1, -HUGE
    cluster.near[0], cluster.joining[origin] = origin, 1
    tree, size, near = widened(origin), 0, widened(1)
    best_size, best_step, lowest = 0, 0, temperature * buffers.noise[np.random.randint(NOISE)]
    while tree != NONE and size < most:
        cluster.members[size], cluster.loss[tree] = tree, -HUGE
        size += 1
        _join(tables, forest, cluster, buffers, weights, times, tree)
        noise_at, present = np.random.randint(NOISE), cost[0]
        cost[0] = HUGE
        step = draw(cost, widened(0), buffers.beyond, buffers.noise, temperature, noise_at)
        cost[0] = present
        noisy = cost[step] - present + temperature * buffers.noise[noise_at + step]
        if noisy < lowest:
            lowest, best_size, best_step = noisy, size, step
        near = _score_neighbours(tables, forest, cluster, weights, times, tree, trial, near)
        tree, worst = NONE, np.float32(0)
        for other in cluster.near[:near]:
            if cluster.loss[other] > worst:
                tree, worst = other, cluster.loss[other]
    for tree in cluster.members[:best_size]:
        for block in range(forest.first_block[tree], forest.first_block[tree + 1]):
            move_block(forest, times, widened(block), cluster.direction[tree] * best_step % period, period)
    for other in cluster.near[:near]:
        cluster.direction[other], cluster.joining[other], cluster.loss[other] = 0, 0, 0
    return best_size
