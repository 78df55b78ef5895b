"""Whether a set of arcs has a timetable."""

from collections.abc import Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import islice

import numpy as np
from pysat.solvers import Glucose42

from takt.model.errors import TaktError
from takt.model.network import Ints, Mask
from takt.verify.clock import CheckClock
from takt.verify.cnf import ComponentFormula
from takt.verify.elimination import ANCHOR, ContradictionError, LinkGraph
from takt.verify.headway_cliques import FEWEST_TRAINS, AllowedGaps, headway_cliques
from takt.verify.residues import Residues
from takt.verify.timetable import Rules
from takt.verify.track_formula import rival_groups
from takt.verify.track_rules import TrackRules
from takt.verify.track_search import TrackSearch
from takt.verify.train_orders import TrainOrderSearch

_FIRST_NEIGHBOURHOOD = 64
_FIRST_CONFLICTS = 2000
_CONFLICTS_BEFORE_ORDER_SEARCH = 10_000
# A step of the order search takes about as long as this many conflicts of the solver.
_CONFLICTS_A_STEP = 4
# On a track that is less full, the solver needs no help.
_LEAST_LOAD = 0.7
# Where this share of all pairs of events is linked, the order search has the first turn.
_DENSE = 0.4


def find_timetable(rules: Rules, arcs: Mask, clock: CheckClock) -> Ints | None:
    """Times by event row that meet the arcs on some allowed tracks, or None if there are none."""
    if not rules.periodic:
        return _find_aperiodic_timetable(rules, arcs, clock)
    events = len(rules.periods)
    return _retime(rules, arcs, np.ones(events, dtype=np.bool_), np.zeros(events, dtype=np.int64), clock)


def find_timetable_near(rules: Rules, arcs: Mask, hint: Ints, around: Mask, clock: CheckClock) -> Ints | None:
    """The same answer, much sooner when there are many arcs and `hint` meets all but those in `around`.

    Only a neighbourhood gets new times. It doubles until it has a timetable that fits the rest, or none even alone.
    """
    if not rules.periodic:
        return _find_aperiodic_timetable(rules, arcs, clock)
    events, guarded = rules.events, arcs & rules.guarded()
    free = np.zeros(len(hint), dtype=np.bool_)
    free[events[:, around | rules.broken(hint, arcs & ~around)]] = True
    further = _nearest_events(rules, arcs, free.copy())
    while True:
        inside = arcs & free[events].all(axis=0)
        # A train that keeps its times may still have to change its track.
        touching = guarded | (arcs & free[events].any(axis=0))
        times = _retime(rules, touching, free, hint, clock)
        if times is not None or np.array_equal(inside, touching) or find_timetable(rules, inside, clock) is None:
            return times
        free[list(islice(further, max(int(free.sum()), _FIRST_NEIGHBOURHOOD))) or slice(None)] = True


def _nearest_events(rules: Rules, arcs: Mask, reached: Mask) -> Iterator[int]:
    """The events not yet reached, by their distance in arc spans: tight arcs are the first to force a move."""
    ends = np.concatenate([rules.tail[arcs], rules.head[arcs]])
    order = np.argsort(ends)
    starts = np.searchsorted(ends[order], np.arange(len(reached) + 1))
    neighbours = np.concatenate([rules.head[arcs], rules.tail[arcs]])[order]
    spans = np.tile(np.where(rules.guarded(), rules.modulus, rules.upper - rules.lower)[arcs], 2)[order]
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
        if rules.choices is not None and (arcs & rules.choices.guarded).any():
            return _retime_with_tracks(rules, rules.choices, arcs, free, old, clock)
        graph = _as_links(rules, np.flatnonzero(arcs), free, old, clock)
        graph.eliminate()
        times = _completed(graph, {}, old, clock)
    except ContradictionError:
        return None
    _require_none(rules.broken(times, arcs))
    return times


def _retime_with_tracks(
    rules: Rules, choices: TrackRules, arcs: Mask, free: Mask, old: Ints, clock: CheckClock
) -> Ints:
    """Most places are never full, so the arcs of one are added only once the times found overfill it."""
    linked, guarded = np.flatnonzero(arcs & choices.always_bind()), arcs & choices.guarded & choices.may_bind()
    added, times = np.zeros_like(arcs), old
    while True:
        tracks = np.full(len(choices.allowed), -1)
        graph = _as_links(rules, linked, free, times, clock, rules.events[:, added].ravel())
        if added.any():
            search = TrackSearch(rules, choices, np.flatnonzero(added), graph, clock)
            found, taken = search.solve()
            tracks[list(taken)] = list(taken.values())
        else:
            graph.eliminate()
            found = {}
        times = _completed(graph, found, times, clock)
        broken = rules.broken(times, arcs, rules.tracks(times, arcs, tracks))
        if not broken.any():
            return times
        _require_none(broken & (added | ~guarded))
        crowded = set(choices.choice[broken, 0].tolist())
        groups = rival_groups(map(tuple, choices.choice[guarded].tolist()))
        members = [choice for group in groups if not crowded.isdisjoint(group) for choice in group]
        added |= guarded & np.isin(choices.choice[:, 0], members)


def _completed(graph: LinkGraph, found: dict[int, int], old: Ints, clock: CheckClock) -> Ints:
    """Times for all events, given those `found` for some components of a graph after elimination."""
    for component in sorted(graph.components(), key=len):
        if component[0] not in found:
            found |= _solve_component(graph, component, clock)
    found = graph.extend(found)
    times = old.copy()
    times[list(found)] = list(found.values())
    return times


def _require_none(broken: Mask) -> None:
    if broken.any():
        raise TaktError("the checker found a timetable that breaks an arc; this is a bug in takt")


def _as_links(
    rules: Rules, rows: Ints, free: Mask, old: Ints, clock: CheckClock, wanted: Ints | None = None
) -> LinkGraph:
    """An event that may not move becomes the anchor, and its time becomes part of the bounds.

    The `wanted` events are in the graph whether they have links or not, and whether they may move or not.
    """
    tail, head, sign = rules.tail[rows], rules.head[rows], rules.sign[rows]
    moves = free & (np.arange(len(free)) != rules.zero)
    offset = np.where(moves[tail], 0, sign * old[tail]) - np.where(moves[head], 0, old[head])
    tail, head = np.where(moves[tail], tail, ANCHOR), np.where(moves[head], head, ANCHOR)
    events = np.setdiff1d(np.concatenate([tail, head, *([] if wanted is None else [wanted])]), [ANCHOR])
    periods, guess = (dict(zip(events.tolist(), each[events].tolist(), strict=True)) for each in (rules.periods, old))
    graph = LinkGraph(periods, clock, guess)
    for event in events[~moves[events]].tolist():
        graph.require(ANCHOR, event, 1, Residues(1, periods[event]).shifted(guess[event]))
    table = np.column_stack(
        [tail, head, sign, rules.lower[rows] + offset, rules.upper[rows] + offset, rules.modulus[rows]]
    )
    for row in table:
        clock.raise_if_expired()
        one, other, factor, lower, upper, modulus = row.tolist()
        graph.require(one, other, factor, Residues.interval(lower, upper, modulus))
    return graph


def _find_aperiodic_timetable(rules: Rules, arcs: Mask, clock: CheckClock) -> Ints | None:
    """By longest paths, with branching on the order of each headway that they break."""
    # By arc, 1 or -1 for the order in which it must hold, and 0 while that is open.
    waiting = [(np.where(arcs & ~rules.either, 1, 0), np.zeros(len(rules.periods), dtype=np.int64))]
    while waiting:
        orders, earliest = waiting.pop()
        if (times := _earliest(rules, orders, earliest, clock)) is None:
            continue
        broken = np.flatnonzero(arcs & rules.broken(times))
        if not len(broken):
            return np.asarray((times - (times[rules.zero] if rules.zero >= 0 else 0)) % rules.periods)
        for order in (-1, 1):
            waiting.append((np.where(np.arange(len(orders)) == broken[0], order, orders), times))
    return None


def _earliest(rules: Rules, orders: Ints, times: Ints, clock: CheckClock) -> Ints | None:
    """The earliest times, by Bellman-Ford. None if a cycle demands more time than it allows."""
    rows = np.flatnonzero(orders)
    first, second = np.where(
        orders[rows] > 0, [rules.tail[rows], rules.head[rows]], [rules.head[rows], rules.tail[rows]]
    )
    before, after = np.concatenate([first, second]), np.concatenate([second, first])
    least = np.concatenate([rules.lower[rows], -rules.upper[rows]])
    for _ in range(len(np.unique(before)) + 1):
        clock.raise_if_expired()
        later = times.copy()
        np.maximum.at(later, after, times[before] + least)
        if (later == times).all():
            return times
        times = later
    return None


def _solve_component(graph: LinkGraph, component: list[int], clock: CheckClock) -> dict[int, int]:
    """Times for one component, or a ContradictionError. The SAT solver and the search over train orders take turns."""
    links = [link for event in component for link in graph.links[event]]
    is_dense = len(component) >= FEWEST_TRAINS and len(links) >= _DENSE * len(component) ** 2
    with Glucose42() as solver:
        formula, conflicts = cache(lambda: ComponentFormula(solver, graph, component, clock)), _FIRST_CONFLICTS
        times = None if is_dense else formula().solve(_CONFLICTS_BEFORE_ORDER_SEARCH)
        tracks = _full_tracks(AllowedGaps(graph, component, clock), clock) if times is None else []
        while times is None:
            for track in tracks.copy():
                if (passing := track.search(conflicts // _CONFLICTS_A_STEP // len(tracks))) is None:
                    continue
                if passing.keys() >= {*component, ANCHOR} and all(sign == 1 for _, sign in links):
                    return {event: passing[event] % graph.periods[event] for event in component}
                if (times := formula().solve(conflicts, passing)) is not None:
                    return times
                tracks.remove(track)
            times = formula().solve(conflicts if tracks else None)
            conflicts *= 2
        return times


def _full_tracks(gaps: AllowedGaps, clock: CheckClock) -> list[TrainOrderSearch]:
    """A search for each heavily loaded track, the fullest first. Of cliques on the same events, the fullest is kept."""
    tracks: dict[frozenset[int], TrainOrderSearch] = {}
    for track in sorted(
        (TrainOrderSearch(gaps, trains, clock) for trains in headway_cliques(gaps, clock)), key=lambda t: -t.load
    ):
        if track.load >= _LEAST_LOAD:
            tracks.setdefault(track.events, track)
    return list(tracks.values())
