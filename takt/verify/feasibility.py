"""Whether a set of arcs has a timetable."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import islice

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Ints, Mask
from takt.verify.aperiodic import find_aperiodic_timetable
from takt.verify.clock import CheckClock
from takt.verify.components import solve_component
from takt.verify.elimination import ANCHOR, ContradictionError, LinkGraph
from takt.verify.residues import Residues
from takt.verify.timetable import Rules

_FIRST_NEIGHBOURHOOD = 64


def find_timetable(rules: Rules, arcs: Mask, clock: CheckClock) -> Ints | None:
    """Times by event row that meet the arcs, or None if there are none."""
    if not rules.periodic:
        return find_aperiodic_timetable(rules, arcs, clock)
    events = len(rules.periods)
    return _retime(rules, arcs, np.ones(events, dtype=np.bool_), np.zeros(events, dtype=np.int64), clock)


def find_timetable_near(rules: Rules, arcs: Mask, hint: Ints, around: Mask, clock: CheckClock) -> Ints | None:
    """The same answer, much sooner when there are many arcs and `hint` meets all but those in `around`.

    Only a neighbourhood gets new times. It doubles until it has a timetable that fits the rest, or none even alone.
    """
    if not rules.periodic:
        return find_aperiodic_timetable(rules, arcs, clock)
    seeds = around | (arcs & rules.broken(hint))
    free = np.zeros(len(hint), dtype=np.bool_)
    free[rules.tail[seeds]] = free[rules.head[seeds]] = True
    further = _nearest_events(rules, arcs, free.copy())
    while True:
        inside = arcs & free[rules.tail] & free[rules.head]
        touching = arcs & (free[rules.tail] | free[rules.head])
        times = _retime(rules, touching, free, hint, clock)
        if times is not None or np.array_equal(inside, touching) or find_timetable(rules, inside, clock) is None:
            return times
        free[list(islice(further, max(int(free.sum()), _FIRST_NEIGHBOURHOOD)))] = True


def _nearest_events(rules: Rules, arcs: Mask, reached: Mask) -> Iterator[int]:
    """The events not yet reached, by their distance in arc spans: tight arcs are the first to force a move."""
    ends = np.concatenate([rules.tail[arcs], rules.head[arcs]])
    order = np.argsort(ends)
    starts = np.searchsorted(ends[order], np.arange(len(reached) + 1))
    neighbours = np.concatenate([rules.head[arcs], rules.tail[arcs]])[order]
    spans = np.tile((rules.upper - rules.lower)[arcs], 2)[order]
    queue = [(0, event) for event in np.flatnonzero(reached).tolist()]
    settled = set()
    while queue:
        distance, event = heappop(queue)
        if event not in settled:
            settled.add(event)
            if not reached[event]:
                yield event
            own = slice(starts[event], starts[event + 1])
            for neighbour, span in zip(neighbours[own].tolist(), spans[own].tolist(), strict=True):
                heappush(queue, (distance + span, neighbour))


def _retime(rules: Rules, arcs: Mask, free: Mask, old: Ints, clock: CheckClock) -> Ints | None:
    """Times that meet the arcs, where only the free events may leave their old ones."""
    try:
        graph = _as_links(rules, np.flatnonzero(arcs), free, old, clock)
        graph.eliminate()
        found: dict[int, int] = {}
        for component in sorted(graph.components(), key=len):
            found |= solve_component(graph, component, clock)
    except ContradictionError:
        return None
    found = graph.extend(found)
    times = old.copy()
    times[list(found)] = list(found.values())
    if (arcs & rules.broken(times)).any():
        raise TaktError("the checker found a timetable that breaks an arc; this is a bug in takt")
    return times


def _as_links(rules: Rules, rows: Ints, free: Mask, old: Ints, clock: CheckClock) -> LinkGraph:
    """An event that may not move becomes the anchor, and its time becomes part of the bounds."""
    tail, head, sign = rules.tail[rows], rules.head[rows], rules.sign[rows]
    moves = free & (np.arange(len(free)) != rules.zero)
    offset = np.where(moves[tail], 0, sign * old[tail]) - np.where(moves[head], 0, old[head])
    tail, head = np.where(moves[tail], tail, ANCHOR), np.where(moves[head], head, ANCHOR)
    events = np.setdiff1d(np.concatenate([tail, head]), [ANCHOR])
    periods, guess = (dict(zip(events.tolist(), each[events].tolist(), strict=True)) for each in (rules.periods, old))
    graph = LinkGraph(periods, clock, guess)
    table = np.column_stack(
        [tail, head, sign, rules.lower[rows] + offset, rules.upper[rows] + offset, rules.modulus[rows]]
    )
    for row in table:
        clock.raise_if_expired()
        one, other, factor, lower, upper, modulus = row.tolist()
        graph.require(one, other, factor, Residues.interval(lower, upper, modulus))
    return graph
