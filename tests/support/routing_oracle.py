"""Travel time by networkx, and small networks with demand."""

from dataclasses import replace
from math import gcd

import networkx as nx

import takt

USABLE = ("run", "stop", "stop_passing", "stop_sync", "transfer")


def travel_time(network, times):
    """The total of those who have a path, and the trips that have none."""
    graph, events = nx.MultiDiGraph(), network.events
    for arc in network.arcs.values():
        if arc.type in USABLE:
            modulus = gcd(events[arc.tail].period, events[arc.head].period)
            penalty = float(network.settings.get("change_penalty", 0)) * (arc.type == "transfer")
            duration = arc.lower + (times[arc.head] - times[arc.tail] - arc.lower) % modulus
            graph.add_edge(arc.tail, arc.head, weight=duration + penalty)
    for event in events.values():
        if event.kind == "dep":
            graph.add_edge(("from", event.station), event.id, weight=0)
        elif event.kind == "arr":
            graph.add_edge(event.id, ("to", event.station), weight=0)
    total, unrouted, distances = 0, [], {}
    for origin, destination, customers in network.sections["demand"][1:]:
        if origin == destination or not float(customers):
            continue
        if origin not in distances:
            source = ("from", origin)
            distances[origin] = nx.single_source_dijkstra_path_length(graph, source) if source in graph else {}
        if ("to", destination) in distances[origin]:
            total += float(customers) * distances[origin]["to", destination]
        else:
            unrouted.append((origin, destination, float(customers)))
    return total, unrouted


def with_demand(network, trips, penalty=0):
    rows = (("origin", "destination", "customers"), *(tuple(map(str, trip)) for trip in trips))
    return replace(network, sections={"demand": rows}, settings={"change_penalty": str(penalty)})


def random_lines(chance, *, period, lines, stations, longest=4):
    """Lines between random stations, with every transfer, and demand between all stations and one that is unserved."""
    builder, calls = takt.NetworkBuilder(period), {"arr": [], "dep": []}
    for line in range(lines):
        own, last = chance.choice([period, period, period // 2]), None
        route = chance.sample(stations, chance.randint(2, longest))
        for station, kind in [(station, kind) for station in route for kind in ("arr", "dep")][1:-1]:
            event = builder.add_event(f"{line}{station}{kind}", line=str(line), kind=kind, station=station, period=own)
            calls[kind].append((event, line, station))
            if last is not None:
                lower = chance.randint(0, period + 2 if kind == "arr" else 1)
                builder.add_arc("run" if kind == "arr" else "stop", last, event, lower, lower + chance.randint(0, 1))
            last = event
    for arrival, line, station in calls["arr"]:
        for departure, other, where in calls["dep"]:
            if station == where and line != other:
                builder.add_arc("transfer", arrival, departure, 1, period)
            elif chance.random() < 0.1:
                builder.add_arc("headway", arrival, departure, 0, period - 1)
    trips = [(origin, to, chance.randint(0, 9)) for origin in [*stations, "nowhere"] for to in stations]
    return with_demand(builder.build(), trips, chance.choice([0, 2, 0.5]))
