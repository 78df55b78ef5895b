"""The second move: shift a convoy of trees by one step, keeping all gaps inside it.

Lines that feed each other well are stuck when each moves alone. The convoy grows by the tree that a trial step hurts
most, and at each size every step is priced.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from takt.model.links import NONE
from takt.planning.periodic.annealing.cost_tables import MIRROR, OWN, SOURCE, TABLE, TERM, Index, Terrain
from takt.planning.periodic.annealing.forest import Forest
from takt.planning.periodic.annealing.tree_move import HUGE, NOISE, Scratch, draw, move_block
from takt.solvers.jit import inlined_jit, inner_jit, widened
from takt.solvers.simd import LANES, Singles, filled, load, plus, scaled, store


class Convoy(NamedTuple):
    """`near` lists the trees that the convoy holds or touches; the other arrays but `members` are by tree.

    `way` is 1 if a tree moves with the step, -1 if against it, and 0 if it stays. `pull` is the way in which it would
    join, or 0 if it is not near, and `hurt` what the trial step costs on its links to the convoy.
    """

    members: Index
    near: Index
    way: Index
    pull: Index
    hurt: Singles


def empty_convoy(terrain: Terrain) -> Convoy:
    members, near, way, pull = np.zeros((4, len(terrain.start)), dtype=np.int32)
    return Convoy(members, near, way, pull, np.zeros(len(terrain.start), dtype=np.float32))


@inlined_jit
def _origin(ends: Index, times: Index, end: int, way: int) -> int:
    """Where in the tables an end's costs begin, for steps of its tree in the given way."""
    back = way == -1
    source, own = uint64(ends[end, SOURCE] ^ back), uint64(ends[end, OWN] ^ back)
    return int((ends[end, MIRROR] if back else ends[end, TABLE]) + times[source] + times[own])


@inlined_jit
def _following(forest: Forest, source: int) -> int:
    """1 if an end keeps its gap when the other tree moves the same way as its own, else -1."""
    return int(forest.way[uint64(source >> 1)] * (1 - 2 * (source & 1)))


@inner_jit
def _join(
    terrain: Terrain, forest: Forest, convoy: Convoy, scratch: Scratch, weights: Singles, times: Index, tree: int
) -> None:
    """Add a tree, and bring the convoy's cost by step up to date."""
    tables, ends, way, cost = terrain.tables, forest.outer, convoy.pull[tree], scratch.subtree[0]
    first, last = forest.first_outer[forest.first_block[tree]], forest.first_outer[forest.first_block[tree + 1]]
    convoy.way[tree] = way
    for lane in range(0, len(scratch.beyond), LANES):
        total = load(cost, lane)
        for end in range(uint64(first), uint64(last)):
            source, weight = ends[end, SOURCE], weights[uint64(ends[end, TERM])]
            # So far the other tree's move has counted as a move of this one in the way `seen`.
            seen = -convoy.way[uint64(forest.tree_of[uint64(source >> 1)])] * _following(forest, source)
            at = _origin(ends, times, end, seen if seen else way)
            total = plus(total, scaled(load(tables, at + lane), -weight if seen else weight))
            if seen == way:
                store(cost, lane, total)
                for step in range(lane, lane + LANES):
                    cost[step] += weight * tables[at + 2 * step % terrain.period]
                total = load(cost, lane)
        store(cost, lane, total)


@inner_jit
def _feel(
    terrain: Terrain, forest: Forest, convoy: Convoy, weights: Singles, times: Index, tree: int, trial: int, near: int
) -> int:
    """Note how the trial step of a new member hurts its neighbours, and return how many trees are near now."""
    tables, ends, way = terrain.tables, forest.outer, widened(convoy.way[tree])
    first, last = forest.first_outer[forest.first_block[tree]], forest.first_outer[forest.first_block[tree + 1]]
    for end in range(uint64(first), uint64(last)):
        source, at = ends[end, SOURCE], _origin(ends, times, end, way)
        other = uint64(forest.tree_of[uint64(source >> 1)])
        hurt = weights[uint64(ends[end, TERM])] * (tables[uint64(at + trial)] - tables[uint64(at)])
        convoy.near[near] = other
        near += convoy.pull[other] == 0
        if convoy.pull[other] == 0 or hurt > convoy.hurt[other]:
            convoy.pull[other] = way * _following(forest, source)
        convoy.hurt[other] += hurt
    return near


@inner_jit
def shift(
    terrain: Terrain,
    forest: Forest,
    scratch: Scratch,
    convoy: Convoy,
    weights: Singles,
    times: Index,
    origin: int,
    most: int,
    heat: float,
    trial: int,
) -> int:
    """Grow a convoy of at most `most` trees from `origin`, make the best shift met on the way, and return its size."""
    period, cost, fixed = terrain.period, scratch.subtree[0], len(forest.tree_of) - 1
    for lane in range(0, len(scratch.beyond), LANES):
        store(cost, lane, filled(0))
    convoy.pull[fixed], convoy.hurt[fixed] = 1, -HUGE
    convoy.near[0], convoy.pull[origin] = origin, 1
    tree, size, near = widened(origin), 0, widened(1)
    best_size, best_step, lowest = 0, 0, heat * scratch.noise[np.random.randint(NOISE)]
    while tree != NONE and size < most:
        convoy.members[size], convoy.hurt[tree] = tree, -HUGE
        size += 1
        _join(terrain, forest, convoy, scratch, weights, times, tree)
        dice, present = np.random.randint(NOISE), cost[0]
        cost[0] = HUGE
        step = draw(cost, widened(0), scratch.beyond, scratch.noise, heat, dice)
        cost[0] = present
        noisy = cost[step] - present + heat * scratch.noise[dice + step]
        if noisy < lowest:
            lowest, best_size, best_step = noisy, size, step
        near = _feel(terrain, forest, convoy, weights, times, tree, trial, near)
        tree, worst = NONE, np.float32(0)
        for other in convoy.near[:near]:
            if convoy.hurt[other] > worst:
                tree, worst = other, convoy.hurt[other]
    for tree in convoy.members[:best_size]:
        for block in range(forest.first_block[tree], forest.first_block[tree + 1]):
            move_block(forest, times, widened(block), convoy.way[tree] * best_step % period, period)
    for other in convoy.near[:near]:
        convoy.way[other], convoy.pull[other], convoy.hurt[other] = 0, 0, 0
    return best_size
