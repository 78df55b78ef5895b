"""Every path that some timetable could make a trip's shortest. Only a small network has few enough to list them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from math import inf

import numpy as np

from takt.model.demand import PassengerNetwork
from takt.model.links import SPAN
from takt.model.network import Floats
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.path_form import PathCosts

_MOST_WAYS = 1000
_MOST_WALKS = 20_000
# Each is a binary variable of the MILP.
_MOST_CHOICES = 400
_TIE = 1e-6

# Its least length, the event where it ends, and its ways.
Walk = tuple[float, int, tuple[int, ...]]


def path_costs(journeys: PassengerNetwork, costs: Costs) -> PathCosts | None:
    """`costs` and the passengers' travel time, exactly. None if the paths are too many."""
    if len(journeys.arcs) > _MOST_WAYS:
        return None
    spans = costs.graph.links[journeys.arcs, SPAN]
    if (trips := _paths_of_trips(journeys, journeys.shortest + spans)) is None:
        return None
    least, loads = 0.0, np.zeros(len(spans))
    choosing: list[float] = []
    paths: list[tuple[int, float, list[int]]] = []
    for customers, walks in trips:
        shortest, common = min(walks)[0], set.intersection(*(set(ways) for _, _, ways in walks))
        least += customers * shortest
        loads[list(common)] += customers
        if len(walks) > 1:
            for length, _, ways in walks:
                paths.append((len(choosing), length - shortest, [w for w in ways if spans[w] and w not in common]))
            choosing.append(customers)
    if len(paths) > _MOST_CHOICES:
        return None
    return PathCosts(
        graph=costs.graph,
        first=costs.first,
        last=costs.last,
        rate=costs.rate + journeys.weights(loads),
        least=least,
        customers=np.array(choosing),
        trip=np.array([trip for trip, _, _ in paths], dtype=np.int64),
        detour=np.array([detour for _, detour, _ in paths]),
        path=np.array([path for path, (*_, ways) in enumerate(paths) for _ in ways], dtype=np.int64),
        link=journeys.arcs[np.array([way for *_, ways in paths for way in ways], dtype=np.int64)],
    )


def _paths_of_trips(journeys: PassengerNetwork, longest: Floats) -> list[tuple[float, list[Walk]]] | None:
    """The customers and the paths of each trip that has one."""
    import networkx as nx

    ways, graph = journeys.ways, nx.MultiDiGraph()
    graph.add_nodes_from(range(len(ways.arrives_at)))
    graph.add_weighted_edges_from(zip(journeys.tail.tolist(), ways.head.tolist(), longest.tolist(), strict=True))
    trips, left = [], _MOST_WALKS
    for origin in np.flatnonzero(np.diff(ways.first_trip) * np.diff(ways.first_departure)):
        boarding = ways.departures[ways.first_departure[origin] : ways.first_departure[origin + 1]].tolist()
        latest = nx.multi_source_dijkstra_path_length(graph, boarding)
        walks = list(islice(_walks(journeys, boarding, latest), left))
        if (left := left - len(walks)) == 0:
            return None
        arriving = defaultdict(list)
        for walk in walks:
            arriving[ways.arrives_at[walk[1]]].append(walk)
        for trip in range(ways.first_trip[origin], ways.first_trip[origin + 1]):
            station = ways.destination[trip]
            at_worst = min((latest[event] for _, event, _ in arriving[station]), default=inf)
            paths = [
                walk
                for walk in arriving[station]
                if walk[0] <= at_worst + _TIE and station not in ways.arrives_at[journeys.tail[list(walk[2])]]
            ]
            if paths:
                trips.append((float(ways.customers[trip]), paths))
    return trips


def _walks(journeys: PassengerNetwork, boarding: list[int], latest: dict[int, float]) -> Iterator[Walk]:
    """Those without a loop, which at best reach each of their events by its `latest`."""
    first, heads, shortest = journeys.ways.first.tolist(), journeys.ways.head.tolist(), journeys.shortest.tolist()
    waiting: list[Walk] = [(0.0, event, ()) for event in boarding]
    while waiting:
        yield (walk := waiting.pop())
        length, event, ways = walk
        seen = {*boarding, *(heads[way] for way in ways)}
        for way in range(first[event], first[event + 1]):
            if heads[way] not in seen and length + shortest[way] <= latest[heads[way]] + _TIE:
                waiting.append((length + shortest[way], heads[way], (*ways, way)))
