"""Too many trains on one track, proved by counting. A SAT solver needs exponential time for this pigeonhole problem.

Trains that keep apart pair by pair pass in some order round the clock, and the least gaps from each to the next must
fit into the period. `headway_cliques` finds such trains, and `orders` searches their orders.
"""

from typing import NamedTuple

from takt.model.links import Graph
from takt.model.network import Ints
from takt.mus.counting.headway_cliques import ForbiddenGaps, Train, crowds
from takt.mus.counting.orders import Track
from takt.mus.counting.tour_bound import shortest_round
from takt.solvers.search_params import CountingParams


class TrainCount(NamedTuple):
    """The rows of links that are `overfull`; failing that, `times` by node with which the fullest track works."""

    overfull: Ints | None = None
    times: dict[int, int] | None = None


def overfull_track(graph: Graph, params: CountingParams) -> Ints | None:
    """Links that have no timetable, since they ask more of one track than a period holds. It may miss some."""
    return count_trains(graph, params.bounds_a_look, params).overfull


def count_trains(graph: Graph, bounds: int, params: CountingParams) -> TrainCount:
    """What the full tracks show, the fullest first, within a budget of so many bounds for them all."""
    bans, views = ForbiddenGaps(graph, params), dict[frozenset[int], dict[Train, list[int]]]()
    measured = [(shortest_round(bans.least_gaps(trains))[0], trains) for trains in crowds(bans)]
    for steps, trains in sorted(measured, reverse=True):
        families = {train: bans.family(train.node) for train in trains}
        nodes = frozenset[int]().union(*families.values())
        # Of several views of the same nodes, such as at entry and at exit, the fullest is the best to search.
        if steps >= params.least_load * graph.period and len(nodes) ** 2 * graph.period <= params.largest_table:
            views.setdefault(nodes, families)
    full, times = list(views.values())[: params.most_tracks], None
    for families in full:
        track = Track(graph, families, params)
        if track.steps_needed > graph.period:
            return TrainCount(track.fewest_overfull().rows)
        search = track.search()
        try:
            for _ in range(bounds // len(full)):
                next(search)
        except StopIteration as end:
            if end.value is None:
                return TrainCount(track.rows)
            times = times or dict(zip(track.nodes.tolist(), end.value.tolist(), strict=True))
    return TrainCount(times=times)
