"""Message passing on triangles of gaps: Globerson and Jaakkola's MPLP, with soft minima.

A triangle's three gaps add up to 0. It sends a message to each of its pairs: a table that is added to the pair's cost
and taken from its own. No timetable's cost changes by that, so the least entries of all pairs and triangles add up to
a lower bound, whatever the messages are. With plain minima the ascent gets stuck far below the best such bound.
"""

from math import log
from typing import NamedTuple

import numpy as np
from numpy import uint64

from takt.model.network import Floats, Ints
from takt.solvers.jit import inner_jit, jit, jit_part
from takt.solvers.simd import (
    HUGE,
    LANES,
    Lanes,
    Singles,
    aligned,
    at_most,
    filled,
    first_lane,
    from_bits,
    greater,
    least,
    lesser,
    load,
    minus,
    plus,
    scaled,
    single,
    store,
    to_bits,
)

# Beliefs are cut off here, in units of a typical rate, so that single precision can tell small costs apart.
CEILING = 1000.0
# The bits of a float are nearly linear in its logarithm (Schraudolph): those of 1, and what a factor of e adds.
_BITS_OF_ONE, _BITS_OF_E = float(127 << 23), (1 << 23) / log(2)
# Gaps that cost this many times the temperature more than a triangle's best add nothing to a soft minimum.
_NEGLIGIBLE = 10


class Triangles(NamedTuple):
    """Triangle c has the pairs `sides[c]`, whose gaps times `signs[c]` add up to 0, and sends them `messages[c]`.

    A pair's `beliefs` are its table plus its messages, with the least entry 0. Rows are padded to whole lanes.
    """

    period: int
    sides: Ints
    signs: Ints
    messages: Singles
    beliefs: Singles


class TriangleBuffers(NamedTuple):
    """By side of one triangle: its beliefs without this triangle's message, the same `unrolled`, and the least cost of
    the `others` by its gap. `new` has room for one table, and `beyond` is huge at the lanes past the period.
    """

    own: Singles
    unrolled: Singles
    others: Singles
    new: Singles
    beyond: Singles


def empty_buffers(period: int) -> TriangleBuffers:
    width = -(-period // LANES) * LANES
    beyond = np.where(np.arange(width) < period, 0, HUGE).astype(np.float32)
    return TriangleBuffers(aligned(3, width), aligned(3, 2 * width), aligned(3, width), aligned(1, width)[0], beyond)


@jit_part
def unroll(table: Singles, period: int, backwards: bool, unrolled: Singles) -> None:
    """Write two periods of a table, or of its mirror image, so that each rotation of it is a slice."""
    if backwards:
        for gap in range(uint64(1), uint64(period)):
            unrolled[gap] = table[uint64(period) - gap]
        for gap in range(uint64(1), uint64(period)):
            unrolled[uint64(period) + gap] = table[uint64(period) - gap]
        unrolled[0] = unrolled[period] = table[0]
    else:
        for start in (0, period):
            for lane in range(0, len(table), LANES):
                store(unrolled, start + lane, load(table, lane))


@jit_part
def least_sum(one: Singles, other: Singles, beyond: Singles) -> float:
    lowest = filled(HUGE)
    for lane in range(0, len(beyond), LANES):
        lowest = lesser(lowest, plus(plus(load(one, lane), load(other, lane)), load(beyond, lane)))
    return least(lowest)


@jit_part
def _term(table: Singles, unrolled: Singles, origin: int, way: int, gap: int) -> Lanes:
    return plus(load(unrolled, origin + way * gap), filled(table[uint64(gap)]))


@jit_part
def _minimum(table: Singles, unrolled: Singles, origin: int, way: int, period: int) -> Lanes:
    """The least term over all gaps. Two minima at a time keep the processor busy."""
    even = odd = _term(table, unrolled, origin, way, period - 1)
    for gap in range(0, period - 1, 2):
        even = lesser(even, _term(table, unrolled, origin, way, gap))
        odd = lesser(odd, _term(table, unrolled, origin, way, gap + 1))
    return lesser(even, odd)


@jit_part
def _soft_minimum(
    buffers: TriangleBuffers, side: int, lane: int, way: int, period: int, limit: float, temperature: float
) -> Lanes:
    """`-T * log(sum(exp(-term / T)))`, over the gaps of the next side at which the triangle can cost `limit`."""
    table, others = buffers.own[(side + 1) % 3], buffers.others[(side + 1) % 3]
    hard, total, slope = load(buffers.others[side], lane), filled(0), single(_BITS_OF_E / temperature)
    for first in range(0, len(table), LANES):
        bits = at_most(plus(plus(load(table, first), load(others, first)), load(buffers.beyond, first)), limit)
        while bits:
            term = _term(table, buffers.unrolled[side], lane + period * (way < 0), way, first + first_lane(bits))
            bits &= bits - 1
            exponent = plus(scaled(minus(hard, term), slope), filled(_BITS_OF_ONE))
            total = plus(total, from_bits(greater(exponent, filled(0))))
    return minus(hard, scaled(minus(to_bits(greater(total, filled(1))), filled(_BITS_OF_ONE)), 1 / slope))


@jit_part
def _gather(triangles: Triangles, buffers: TriangleBuffers, triangle: int) -> None:
    """Fill the buffers for a triangle."""
    period, signs, width = triangles.period, triangles.signs[triangle], len(buffers.beyond)
    for side in range(3):
        beliefs, message = triangles.beliefs[triangles.sides[triangle, side]], triangles.messages[triangle, side]
        for lane in range(0, width, LANES):
            store(buffers.own[side], lane, minus(load(beliefs, lane), load(message, lane)))
    for side in range(3):
        unroll(buffers.own[(side + 2) % 3], period, signs[side] == signs[(side + 2) % 3], buffers.unrolled[side])
    for side in range(3):
        table, way = buffers.own[(side + 1) % 3], signs[side] * signs[(side + 1) % 3]
        for lane in range(0, width, LANES):
            cheapest = _minimum(table, buffers.unrolled[side], lane + period * (way < 0), way, period)
            store(buffers.others[side], lane, cheapest)


@jit_part
def _least_entry(table: Singles, beyond: Singles) -> Lanes:
    lowest = filled(HUGE)
    for lane in range(0, len(beyond), LANES):
        lowest = lesser(lowest, plus(load(table, lane), load(beyond, lane)))
    return filled(least(lowest))


@inner_jit
def sweep(triangles: Triangles, buffers: TriangleBuffers, temperature: float, overshoot: float) -> None:
    """Each triangle in turn gives each of its sides a third of its cost by that side's gap.

    Beliefs move further than that by the share `overshoot` of their change, which speeds them up along long cycles.
    A change counts only up to the temperature, or a costly gap that became less so could end up the cheapest.
    """
    period, width, new = triangles.period, len(buffers.beyond), buffers.new
    for triangle in range(len(triangles.sides)):
        _gather(triangles, buffers, triangle)
        limit = least_sum(buffers.own[0], buffers.others[0], buffers.beyond) + single(_NEGLIGIBLE * temperature)
        for side in range(3):
            beliefs, message = triangles.beliefs[triangles.sides[triangle, side]], triangles.messages[triangle, side]
            way = triangles.signs[triangle, side] * triangles.signs[triangle, (side + 1) % 3]
            for lane in range(0, width, LANES):
                whole = plus(
                    load(buffers.own[side], lane), _soft_minimum(buffers, side, lane, way, period, limit, temperature)
                )
                store(new, lane, scaled(whole, 1 / 3))
            floor = _least_entry(new, buffers.beyond)
            for lane in range(0, width, LANES):
                aim = minus(load(new, lane), floor)
                change = greater(lesser(minus(aim, load(beliefs, lane)), filled(temperature)), filled(-temperature))
                store(new, lane, plus(aim, scaled(change, overshoot)))
            floor = _least_entry(new, buffers.beyond)
            for lane in range(0, width, LANES):
                believed = lesser(greater(minus(load(new, lane), floor), filled(0)), filled(CEILING))
                store(beliefs, lane, believed)
                store(message, lane, minus(believed, load(buffers.own[side], lane)))


@jit
def reparametrise(triangles: Triangles, tables: Floats) -> float:
    """Add all messages to the pairs' `tables`, and return the sum of the least costs that the triangles are left with.

    The bound rests on this alone, so it is in double precision and shares nothing with the sweeps.
    """
    period, total = triangles.period, 0.0
    sent, most = np.empty((3, 2 * period)), np.empty(period)
    for triangle in range(len(triangles.sides)):
        for side in range(3):
            # By x and y for the first two sides, and by x + y for the third.
            is_mirrored = (triangles.signs[triangle, side] == 1) == (side == 2)
            for gap in range(period):
                message, at = triangles.messages[triangle, side, gap], period - gap if is_mirrored and gap else gap
                tables[triangles.sides[triangle, side], gap] += message
                sent[side, at] = sent[side, at + period] = message
        most[:] = -HUGE
        for y in range(uint64(period)):
            second = sent[1, y]
            for x in range(uint64(period)):
                most[x] = max(most[x], second + sent[2, x + y])
        total -= (most + sent[0, :period]).max()
    return total
