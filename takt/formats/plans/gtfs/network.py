"""The sections between a feed's stations. A feed has none, and an express lists only where it stops."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, pairwise

import networkx

from takt.formats.plans.imports.outline import ImportedSection, ImportedTrain
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.model.railway.coordinates import Coordinates

_OWN_LINE = RemarkKind(
    "separate_lines",
    "Took",
    "section",
    "for a line of its own, since the way through other stations is too long or too slow",
    "Trains on the two never conflict; the column via of an --infrastructure file joins them",
)
_RING = RemarkKind(
    "rings",
    "Took",
    "section",
    "for the one that closes a ring, since a trip runs all the way round",
    "If the trip turns back instead, the column via of an --infrastructure file says so",
)
# How much longer than the straight line an express's way may be; more if some train is seen to run all of that way.
_DETOUR, _SEEN_DETOUR = 1.3, 2.0
# A trip that comes back to a station without its stops has turned back only if they lie almost straight on its way.
_RETURN_DETOUR = 1.1
# No express takes less than this share of the stopping trains' time on the same track.
_LEAST_SHARE, _ROUNDING = 0.4, 60

Ways = dict[tuple[str, str], list[str]]


def network_of(
    runs: Sequence[ImportedTrain], places: Mapping[str, Coordinates], remarks: Remarks
) -> tuple[list[ImportedSection], Ways]:
    """Short hops become sections first, and a longer one runs over them if they lead there plausibly."""
    hops, fastest = dict[frozenset[str], tuple[str, str]](), dict[frozenset[str], int]()
    for one, other in dict.fromkeys(chain.from_iterable(pairwise(run.visits) for run in runs)):
        ends = frozenset((one.station, other.station))
        hops.setdefault(ends, (one.station, other.station))
        if one.is_exact and other.is_exact:
            seconds = other.arrival - one.departure
            fastest[ends] = min(seconds, fastest.get(ends, seconds))
    distinct = {run.path for run in runs}
    patterns, rings = defaultdict(set), _rings(distinct)
    for pattern in distinct:
        for station in pattern[:-1]:
            patterns[station].add(pattern)
    lengths = {ends: places[start].km_to(places[end]) for ends, (start, end) in hops.items()}
    graph, ways = networkx.Graph(), Ways()
    graph.add_nodes_from(places)
    for ends in sorted(hops, key=lambda ends: (lengths[ends], fastest.get(ends, 0))):
        (start, end), km = hops[ends], lengths[ends]
        try:
            around, path = networkx.single_source_dijkstra(graph, start, end, km * _SEEN_DETOUR, weight="km")
        except networkx.NetworkXNoPath:
            around, path = 0, []
        stopping = sum(fastest.get(frozenset(leg), 0) for leg in pairwise(path))
        is_too_slow = fastest.get(ends, stopping) + _ROUNDING < _LEAST_SHARE * stopping
        if around > km * _RETURN_DETOUR and any(ring <= set(path) for ring in rings.get(ends, ())):
            remarks.add(_RING, f"{start}–{end}")
            path = []
        if path and (is_too_slow or (around > km * _DETOUR and not _is_run(path, patterns[start] | patterns[end]))):
            remarks.add(_OWN_LINE, f"{start}–{end}")
            path = []
        if not path:
            graph.add_edge(start, end, km=km)
        ways[start, end], ways[end, start] = path[1:-1], path[1:-1][::-1]
    return [ImportedSection(start, end, graph[start][end]["km"]) for start, end in _along_the_lines(graph)], ways


def _rings(patterns: Iterable[tuple[str, ...]]) -> dict[frozenset[str], set[frozenset[str]]]:
    """By each of their hops, the stations of the rounds on which a trip comes back to where it was."""
    rings = defaultdict(set)
    for pattern in patterns:
        seen: dict[str, int] = {}
        for row, station in enumerate(pattern):
            lap = pattern[seen.get(station, row) : row + 1]
            if len(stations := frozenset(lap)) == len(lap) - 1 > 2:
                for hop in pairwise(lap):
                    rings[frozenset(hop)].add(stations)
            seen[station] = row
    return rings


def _is_run(path: list[str], patterns: Iterable[tuple[str, ...]]) -> bool:
    ways = tuple(path), tuple(path[::-1])
    return any(each[first : first + len(path)] in ways for each in patterns for first in range(len(each)))


def _along_the_lines(graph: "networkx.Graph[str]") -> list[tuple[str, str]]:
    """The sections from a terminus on, as a reader expects them."""
    return list(networkx.edge_dfs(graph, sorted(graph, key=lambda station: graph.degree[station] != 1)))
