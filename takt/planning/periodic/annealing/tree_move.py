"""The main move: give a tree its cheapest times by dynamic programming, with noise that stands for the heat.

A block's choice is its step: how far it moves on from where it is. Indices are unsigned where it counts, since numba
tests each signed one for being negative.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numpy import uint64

from takt.planning.periodic.annealing.cost_tables import OWN, SOURCE, TABLE, TERM, Index, Terrain
from takt.planning.periodic.annealing.forest import MOST_BLOCKS, Forest
from takt.solvers.jit import inlined_jit, inner_jit, widened
from takt.solvers.simd import (
    LANES,
    Lanes,
    Singles,
    aligned,
    at_most,
    filled,
    first_lane,
    least,
    lesser,
    load,
    plus,
    scaled,
    store,
)

single = cast(Callable[[float], float], np.float32)
NOISE = 1 << 12
# Odd and large, so that the blocks of a tree get noise from places far apart.
_STRIDE = 1237
HUGE = 1e30


class Scratch(NamedTuple):
    """Room for a move, with a row for each block of a tree.

    `subtree` is the least cost by the block's step, and repeats after a period. `stretch` is the cost of its inner
    ends by its step less its parent's. `noise` is Gumbel's, under which the least of some costs is a draw from their
    Boltzmann distribution. `beyond` is huge at the lanes past the period.
    """

    subtree: Singles
    stretch: Singles
    steps: Index
    noise: Singles
    beyond: Singles


def empty_scratch(period: int, rng: np.random.Generator) -> Scratch:
    width = -(-period // LANES) * LANES
    return Scratch(
        subtree=aligned(MOST_BLOCKS, 2 * width),
        stretch=aligned(MOST_BLOCKS, width),
        steps=np.zeros(MOST_BLOCKS, dtype=np.int32),
        noise=-rng.gumbel(size=NOISE + width).astype(np.float32),
        beyond=np.where(np.arange(width) < period, 0, HUGE).astype(np.float32),
    )


@inlined_jit
def wrapped(time: int, period: int) -> int:
    """A time below twice the period, on the clock."""
    return time - period if time >= period else time


@inlined_jit
def move_block(forest: Forest, times: Index, block: int, step: int, period: int) -> None:
    for member in range(uint64(forest.first_member[block]), uint64(forest.first_member[block + 1])):
        node = uint64(forest.members[member])
        own = uint64(2) * node + uint64(forest.way[node] == 1)
        times[own] = wrapped(times[own] + step, period)
        times[own ^ uint64(1)] = wrapped(period - times[own], period)


@inlined_jit
def _priced(tables: Singles, weights: Singles, times: Index, ends: Index, first: int, last: int, lane: int) -> Lanes:
    """What some ends cost, for the steps from `lane` on."""
    total = filled(0)
    for end in range(uint64(first), uint64(last)):
        at = ends[end, TABLE] + times[uint64(ends[end, SOURCE])] + times[uint64(ends[end, OWN])] + lane
        total = plus(total, scaled(load(tables, at), weights[uint64(ends[end, TERM])]))
    return total


@inlined_jit
def draw(cost: Singles, at: int, extra: Singles, noise: Singles, heat: float, dice: int) -> int:
    """The step at which `cost[at + step] + extra[step]` is least, with noise."""
    chosen, lowest = 0, single(HUGE)
    for lane in range(0, len(extra), LANES):
        noisy = plus(plus(scaled(load(noise, dice + lane), heat), load(extra, lane)), load(cost, at + lane))
        own = least(noisy)
        chosen = lane + first_lane(at_most(noisy, own)) if own < lowest else chosen
        lowest = min(own, lowest)
    return chosen


@inlined_jit
def _pass_up(subtree: Singles, stretch: Singles, above: Singles, limit: float, period: int) -> None:
    """Add to the parent's cost at each step the least that this subtree then costs, stretching at most to `limit`."""
    for lane in range(0, len(stretch), LANES):
        store(subtree, period + lane, load(subtree, lane))
    for lane in range(0, len(stretch), LANES):
        best = filled(HUGE)
        for first in range(0, len(stretch), LANES):
            bits = at_most(load(stretch, first), limit) | (first == 0)
            while bits:
                gap = first + first_lane(bits)
                bits &= bits - 1
                best = lesser(best, plus(load(subtree, gap + lane), filled(stretch[uint64(gap)])))
        store(above, lane, plus(load(above, lane), best))


@inner_jit
def retime(
    terrain: Terrain,
    forest: Forest,
    scratch: Scratch,
    weights: Singles,
    times: Index,
    tree: int,
    reach: float,
    heat: float,
    inner_heat: float,
) -> None:
    """Move a tree: its root at `heat`, the rest at `inner_heat`. No gap is tried that costs `reach` over the least."""
    period, tables, width = terrain.period, terrain.tables, len(scratch.beyond)
    root, count = widened(forest.first_block[tree]), forest.first_block[tree + 1] - forest.first_block[tree]
    for row in range(uint64(count)):
        block = uint64(root) + row
        first, last = forest.first_outer[block], forest.first_outer[block + uint64(1)]
        for lane in range(0, width, LANES):
            store(scratch.subtree[row], lane, _priced(tables, weights, times, forest.outer, first, last, lane))
    for back in range(1, count):
        child = uint64(count - back)
        block, stretch, cheapest = uint64(root) + child, scratch.stretch[child], filled(HUGE)
        first, last = forest.first_inner[block], forest.first_inner[block + uint64(1)]
        for lane in range(0, width, LANES):
            cost = plus(_priced(tables, weights, times, forest.inner, first, last, lane), load(scratch.beyond, lane))
            store(stretch, lane, cost)
            cheapest = lesser(cheapest, cost)
        parent = scratch.subtree[uint64(forest.parent[block] - root)]
        _pass_up(scratch.subtree[child], stretch, parent, least(cheapest) + single(reach), period)

    dice = np.random.randint(NOISE)
    scratch.steps[0] = draw(scratch.subtree[0], widened(0), scratch.beyond, scratch.noise, heat, dice)
    move_block(forest, times, root, widened(scratch.steps[0]), period)
    for row in range(uint64(1), uint64(count)):
        dice = (dice + _STRIDE) & (NOISE - 1)
        above = widened(scratch.steps[uint64(forest.parent[uint64(root) + row] - root)])
        step = wrapped(
            above + draw(scratch.subtree[row], above, scratch.stretch[row], scratch.noise, inner_heat, dice), period
        )
        scratch.steps[row] = step
        move_block(forest, times, root + widened(row), step, period)
