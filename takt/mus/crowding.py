"""Too many trains on one track, proved by counting. A SAT solver needs exponential time for this pigeonhole problem.

Trains that keep apart pair by pair pass in some order round the clock, and the least gaps from each to the next must
fit into the period. `crowd_bans` finds such trains, and `crowd_orders` searches their orders.
"""

from typing import NamedTuple

from takt.mus.crowd_bans import Bans, crowds
from takt.mus.crowd_orders import Track
from takt.pen.network import Ints
from takt.search.links import Graph

# On a track that is less full, the solver needs no help.
_LEAST_LOAD = 0.75
# Bounds that one look for an overfull track may compute; each takes about half a millisecond.
_BOUNDS_A_LOOK = 3000
# Entries in a track's table of allowed gaps, at a byte each.
_LARGEST_TABLE = 100_000_000


class Count(NamedTuple):
    """The rows of links that are `overfull`; failing that, `times` by node with which the fullest track works."""

    overfull: Ints | None = None
    times: dict[int, int] | None = None


def overfull_track(graph: Graph) -> Ints | None:
    """Links that have no timetable, since they ask more of one track than a period holds. It may miss some."""
    return count_trains(graph, _BOUNDS_A_LOOK).overfull


def count_trains(graph: Graph, bounds: int) -> Count:
    """What the full tracks show, the fullest first, within a budget of so many bounds for them all."""
    bans, tracks = Bans(graph), list[Track]()
    for trains in crowds(bans, _LEAST_LOAD):
        families = {train: bans.family(train.node) for train in trains}
        if len(set().union(*families.values())) ** 2 * graph.period <= _LARGEST_TABLE:
            track = Track(graph, families)
            if track.steps_needed > graph.period:
                return Count(track.fewest_overfull().rows)
            tracks.append(track)
    # Of several views of the same nodes, such as at entry and at exit, the fullest is the best to search.
    views = {tuple(track.nodes): track for track in sorted(tracks, key=lambda track: track.steps_needed)}
    full = [track for track in views.values() if track.steps_needed >= _LEAST_LOAD * graph.period]
    times = None
    for track in sorted(full, key=lambda track: -track.steps_needed):
        search = track.search()
        try:
            for _ in range(bounds // len(full)):
                next(search)
        except StopIteration as end:
            if end.value is None:
                return Count(track.rows)
            times = times or dict(zip(track.nodes.tolist(), end.value.tolist(), strict=True))
    return Count(times=times)
