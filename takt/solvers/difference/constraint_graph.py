"""The theory: each true literal is an edge, and the times are kept so that they meet all edges.

A new edge pushes times along the others. If the push comes back to where it began, the edges on the way form a
negative cycle, and their literals cannot all be true (Cotton and Maler, "Fast and flexible difference constraint
propagation for DPLL(T)"). Taking an edge back moves no time.

Edge 2e + 1 is edge 2e reversed: along it, times are pushed later instead of earlier. With sums, each literal has a
second copy of both, between the mirrored points (Miné, "The octagon abstract domain").
"""

import numpy as np

from takt.model.links import NONE
from takt.solvers.difference.state import SolverState
from takt.solvers.jit import jit_part

EDGES_A_LITERAL = 4
_TOO_FAR = -1
# A push gives up after so many points, and the other direction gets so many times as many.
_FIRST_REACH, _REACH_GROWTH = 16, 3


@jit_part
def define(state: SolverState, literal: int, source: int, target: int, weight: int) -> None:
    """Let a literal mean that the time at `target` is at most that at `source` plus `weight`."""
    for copy in range(2):
        for direction in range(2):
            edge = state.edges[EDGES_A_LITERAL * literal + 2 * copy + direction]
            edge.source = (target if copy != direction else source) ^ copy
            edge.target = (source if copy != direction else target) ^ copy
            edge.weight = weight


@jit_part
def excess(state: SolverState, literal: int) -> int:
    """By how much the times miss a literal, summed over its copies."""
    total = 0
    for copy in range(state.counts[0].copies):
        edge = state.edges[EDGES_A_LITERAL * literal + 2 * copy]
        total += state.points[edge.target].time - state.points[edge.source].time - edge.weight
    return total


@jit_part
def _edge_on_trail(state: SolverState, position: int) -> int:
    shift = state.counts[0].copies - 1
    return int(EDGES_A_LITERAL * state.trail[position >> shift] + 2 * (position & shift))


@jit_part
def _push(state: SolverState, first: int, reach: int) -> int:
    """Move times, breadth first, until they meet edge `first` too.

    Return 0, or else move nothing and return the length of a `conflict`, or _TOO_FAR after `reach` points.
    """
    counts, points, edges, direction = state.counts[0], state.points, state.edges, first & 1
    sign, origin, ring = 1 - 2 * direction, edges[first].source, len(state.queue) - 1
    point, number, moved, taken, queued, work = origin, first, 0, 0, 0, 0
    edges[first].next = NONE
    while True:
        time = sign * points[np.uint32(point)].time
        while number != NONE:
            edge = edges[np.uint32(number)]
            target = points[np.uint32(edge.target)]
            work += 1
            if sign * target.time > time + edge.weight:
                if edge.target == origin:
                    break
                if target.parent == NONE:
                    target.old_time, state.moved[moved] = target.time, edge.target
                    moved += 1
                target.time, target.parent = sign * (time + edge.weight), number
                if not target.is_queued:
                    target.is_queued, state.queue[queued & ring] = True, edge.target
                    queued += 1
            number = edge.next
        if number != NONE or taken == min(queued, reach):
            break
        point = state.queue[taken & ring]
        taken += 1
        points[np.uint32(point)].is_queued = False
        number = state.first_edge[np.uint32(2 * point + direction)]
    counts.work += work

    size = _TOO_FAR if number == NONE and taken < queued else 0
    while number != NONE:
        state.conflict[size] = (number // EDGES_A_LITERAL) ^ 1
        size += 1
        number = points[edges[number].source].parent
    for place in range(moved):
        target = points[np.uint32(state.moved[place])]
        target.parent, target.is_queued = NONE, False
        if size:
            target.time = target.old_time
        elif not target.is_unchecked:
            target.is_unchecked, state.unchecked[counts.unchecked] = True, state.moved[place]
            counts.unchecked += 1
    return size


@jit_part
def add_edges(state: SolverState) -> int:
    """Add the edges of the new literals on the trail. Return 0, or the length of a `conflict`, which stops that."""
    counts = state.counts[0]
    while counts.edges < counts.assigned * counts.copies:
        number = _edge_on_trail(state, counts.edges)
        edge = state.edges[number]
        if state.points[edge.target].time > state.points[edge.source].time + edge.weight:
            # One direction often moves a few points where the other would move all the rest.
            literal, size, reach = number // EDGES_A_LITERAL, _TOO_FAR, _FIRST_REACH
            variable = state.variables[literal >> 1]
            while size == _TOO_FAR:
                size = _push(state, number + (variable.directions >> (literal & 1) & 1), reach)
                variable.directions ^= (size == _TOO_FAR) << (literal & 1)
                reach *= _REACH_GROWTH
            if size:
                return size
        for direction in range(2):
            edge = state.edges[number + direction]
            edge.next = state.first_edge[2 * edge.source + direction]
            state.first_edge[2 * edge.source + direction] = number + direction
        counts.edges += 1
    return 0


@jit_part
def remove_edges(state: SolverState, kept: int) -> None:
    """Leave only the edges of the first `kept` literals on the trail."""
    counts = state.counts[0]
    while counts.edges > kept * counts.copies:
        counts.edges -= 1
        number = _edge_on_trail(state, counts.edges)
        for direction in range(2):
            edge = state.edges[number + direction]
            state.first_edge[2 * edge.source + direction] = edge.next
