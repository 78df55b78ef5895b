"""A part of the network, and the trains cut at its boundary."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import networkx

from takt.model.errors import InputError
from takt.model.railway.coordinates import Coordinates
from takt.model.railway.infrastructure import Infrastructure
from takt.model.railway.service_day import DayTrain


def stations_around(infrastructure: Infrastructure, centre: str, km: float) -> set[str]:
    """By the straight line; without coordinates, along the tracks."""
    places = {
        name: Coordinates(each.latitude, each.longitude)
        for name, each in infrastructure.stations.items()
        if each.latitude is not None and each.longitude is not None
    }
    if centre in places:
        inside = {name for name, place in places.items() if places[centre].km_to(place) <= km}
        # A junction that the user added may have no coordinates.
        graph = networkx.Graph(map(tuple, infrastructure.sections))
        for unplaced in networkx.connected_components(graph.subgraph(graph.nodes - places.keys())):
            inside |= unplaced if networkx.node_boundary(graph, unplaced) <= inside else set()
        return inside
    graph = networkx.Graph()
    graph.add_weighted_edges_from((e.start, e.end, e.km) for e in infrastructure.sections.values() if e.km is not None)
    if centre not in graph:
        raise InputError(f"{centre} has no coordinates, and its sections no km; list the region's stations instead")
    return set(networkx.single_source_dijkstra_path_length(graph, centre, km))


def passed_between(trains: Sequence[DayTrain], stations: Collection[str]) -> set[str]:
    """The other stations that a train passes from one of these to the next, which a planner would not think to list."""
    passed: set[str] = set()
    for train in trains:
        for first, last in pairwise(train.stop_rows):
            if rows := [row for row in range(first, last + 1) if train.path[row] in stations]:
                passed.update(train.path[rows[0] : rows[-1]])
    return passed.difference(stations)


def within(trains: Sequence[DayTrain], region: Collection[str]) -> Iterator[DayTrain]:
    """Each train from its first station in the region to its last. One that leaves and comes back is two."""
    for train in trains:
        for is_inside, group in groupby(range(len(train.calls)), key=lambda row: train.path[row] in region):
            first, *others = group
            if is_inside and others:
                yield replace(train.part(first, others[-1]), enters=first > 0, leaves=others[-1] < len(train.calls) - 1)
