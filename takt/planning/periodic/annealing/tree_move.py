"""The tree move: give a tree its cheapest times by dynamic programming, with noise in proportion to the temperature.

A block's choice is its step: how far it moves on from where it is. Indices are unsigned where it counts, since numba
tests each signed one for being negative.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from takt.planning.periodic.annealing.cost_tables import OWN, SOURCE, TABLE, TERM, CostTables, Index
from takt.planning.periodic.annealing.forest import MOST_BLOCKS, BlockForest
from takt.solvers.jit import inlined_jit, inner_jit, widened
from takt.solvers.simd import (
    HUGE,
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
    single,
    store,
)

NOISE = 1 << 12
# Odd and large, so that the blocks of a tree get noise from places far apart.
_STRIDE = 1237


class MoveBuffers(NamedTuple):
    """Buffers for a move, with a row for each block of a tree.

    `subtree` is the least cost by the block's step, and repeats after a period. `gap_cost` is the cost of its inner
    ends by its step less its parent's. `noise` is Gumbel's, under which the least of some costs is a draw from their
    Boltzmann distribution. `beyond` is huge at the lanes past the period.
    """

    subtree: Singles
    gap_cost: Singles
    steps: Index
    noise: Singles
    beyond: Singles


def empty_buffers(period: int, rng: np.random.Generator) -> MoveBuffers:
    width = -(-period // LANES) * LANES
    return MoveBuffers(
        subtree=aligned(MOST_BLOCKS, 2 * width),
        gap_cost=aligned(MOST_BLOCKS, width),
        steps=np.zeros(MOST_BLOCKS, dtype=np.int32),
        noise=-rng.gumbel(size=NOISE + width).astype(np.float32),
        beyond=np.where(np.arange(width) < period, 0, HUGE).astype(np.float32),
    )


@inlined_jit
def wrapped(time: int, period: int) -> int:
    """`time % period`, for a time below twice the period."""
    return time - period if time >= period else time


@inlined_jit
def move_block(forest: BlockForest, times: Index, block: int, step: int, period: int) -> None:
    for member in range(uint64(forest.first_member[block]), uint64(forest.first_member[block + 1])):
        node = uint64(forest.members[member])
        own = uint64(2) * node + uint64(forest.direction[node] == 1)
        times[own] = wrapped(times[own] + step, period)
        times[own ^ uint64(1)] = wrapped(period - times[own], period)


@inlined_jit
def _priced(entries: Singles, weights: Singles, times: Index, ends: Index, first: int, last: int, lane: int) -> Lanes:
    """What some ends cost, for the steps from `lane` on."""
    total = filled(0)
    for end in range(uint64(first), uint64(last)):
        at = ends[end, TABLE] + times[uint64(ends[end, SOURCE])] + times[uint64(ends[end, OWN])] + lane
        total = plus(total, scaled(load(entries, at), weights[uint64(ends[end, TERM])]))
    return total


@inlined_jit
def draw(cost: Singles, at: int, extra: Singles, noise: Singles, temperature: float, noise_at: int) -> int:
    """The step at which `cost[at + step] + extra[step]` is least, with noise."""
    chosen, lowest = 0, single(HUGE)
    for lane in range(0, len(extra), LANES):
        noisy = plus(plus(scaled(load(noise, noise_at + lane), temperature), load(extra, lane)), load(cost, at + lane))
        own = least(noisy)
        chosen = lane + first_lane(at_most(noisy, own)) if own < lowest else chosen
        lowest = min(own, lowest)
    return chosen


@inlined_jit
def _pass_up(subtree: Singles, gap_cost: Singles, above: Singles, limit: float, period: int) -> None:
    """Add to the parent's cost at each step this subtree's least cost, over the gaps that cost at most `limit`."""
    for lane in range(0, len(gap_cost), LANES):
        store(subtree, period + lane, load(subtree, lane))
    for lane in range(0, len(gap_cost), LANES):
        best = filled(HUGE)
        for first in range(0, len(gap_cost), LANES):
            bits = at_most(load(gap_cost, first), limit) | (first == 0)
            while bits:
                gap = first + first_lane(bits)
                bits &= bits - 1
                best = lesser(best, plus(load(subtree, gap + lane), filled(gap_cost[uint64(gap)])))
        store(above, lane, plus(load(above, lane), best))


@inner_jit
def retime(
    tables: CostTables,
    forest: BlockForest,
    buffers: MoveBuffers,
    weights: Singles,
    times: Index,
    tree: int,
    reach: float,
    temperature: float,
    inner_temperature: float,
) -> None:
    """Move a tree: its root at `temperature`, the rest at `inner_temperature`.

    No gap is tried that costs `reach` more than the cheapest.
    """
    period, entries, width = tables.period, tables.entries, len(buffers.beyond)
    root, count = widened(forest.first_block[tree]), forest.first_block[tree + 1] - forest.first_block[tree]
    for row in range(uint64(count)):
        block = uint64(root) + row
        first, last = forest.first_outer[block], forest.first_outer[block + uint64(1)]
        for lane in range(0, width, LANES):
            store(buffers.subtree[row], lane, _priced(entries, weights, times, forest.outer, first, last, lane))
    for back in range(1, count):
        child = uint64(count - back)
        block, gap_cost, cheapest = uint64(root) + child, buffers.gap_cost[child], filled(HUGE)
        first, last = forest.first_inner[block], forest.first_inner[block + uint64(1)]
        for lane in range(0, width, LANES):
            cost = plus(_priced(entries, weights, times, forest.inner, first, last, lane), load(buffers.beyond, lane))
            store(gap_cost, lane, cost)
            cheapest = lesser(cheapest, cost)
        parent = buffers.subtree[uint64(forest.parent[block] - root)]
        _pass_up(buffers.subtree[child], gap_cost, parent, least(cheapest) + single(reach), period)

    noise_at = np.random.randint(NOISE)
    buffers.steps[0] = draw(buffers.subtree[0], widened(0), buffers.beyond, buffers.noise, temperature, noise_at)
    move_block(forest, times, root, widened(buffers.steps[0]), period)
    for row in range(uint64(1), uint64(count)):
        noise_at = (noise_at + _STRIDE) & (NOISE - 1)
        above = widened(buffers.steps[uint64(forest.parent[uint64(root) + row] - root)])
        step = wrapped(
            above
            + draw(buffers.subtree[row], above, buffers.gap_cost[row], buffers.noise, inner_temperature, noise_at),
            period,
        )
        buffers.steps[row] = step
        move_block(forest, times, root + widened(row), step, period)
