"""Ways through the infrastructure."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise

from takt.model.errors import InputError


def shortest_route(sections: Iterable[frozenset[str]], start: str, end: str) -> list[str]:
    """The stations of a way over the fewest sections, or none if there is no way."""
    # Only here, since it is slow to import.
    import networkx

    try:
        return list(networkx.shortest_path(networkx.Graph([tuple(sorted(ends)) for ends in sections]), start, end))
    except networkx.NetworkXException:
        return []


def route_through(sections: Collection[frozenset[str]], stations: Sequence[str]) -> list[str]:
    """From each of these stations to the next, over the fewest sections."""
    if len(set(stations)) < 2:
        raise InputError("a route needs two or more different stations")
    route = [stations[0]]
    for start, end in pairwise(stations):
        way = [start, end] if frozenset((start, end)) in sections else shortest_route(sections, start, end)
        if not way:
            raise InputError(f"no sections lead from {start} to {end}")
        route += way[1:]
    return route


def covering_routes(trains: Mapping[tuple[str, ...], int]) -> Iterator[tuple[str, ...]]:
    """A greedy set cover of all sections by these paths, each given with its number of trains.

    Each next path has the most traffic on sections that are not yet covered.
    """
    traffic: Counter[frozenset[str]] = Counter()
    sections = {path: set(map(frozenset, pairwise(path))) for path in trains}
    for path, count in trains.items():
        traffic.update(dict.fromkeys(sections[path], count))
    # Scores only fall, so one that is still the highest when counted again is the best.
    queue = [(-sum(map(traffic.__getitem__, sections[path])), number, path) for number, path in enumerate(trains)]
    heapify(queue)
    while traffic:
        score, number, path = heappop(queue)
        if (now := -sum(map(traffic.__getitem__, sections[path]))) > score:
            heappush(queue, (now, number, path))
            continue
        yield path
        for ends in sections[path]:
            traffic.pop(ends, None)
