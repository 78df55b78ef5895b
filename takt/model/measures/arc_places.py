"""The section or station at which each arc keeps trains apart or lets one run. Only events and arcs are looked at."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import TRACK
from takt.model.network import NO_ROOM, OPEN_LINE, OWN_TRACK, Ints, Network

Ends = frozenset[str]


class ArcPlaces(NamedTuple):
    """The rows of arcs, by section or station. `sections` has the two stations of each in the order of its first run.

    `following` are the headways of trains in one direction, and `opposing` those of trains that share a single track.
    `stays` keep trains apart in a station, and `stops` are the stops there.
    """

    sections: dict[Ends, tuple[str, str]]
    runs: dict[Ends, Ints]
    following: dict[Ends, Ints]
    opposing: dict[Ends, Ints]
    stays: dict[str, Ints]
    stops: dict[str, Ints]


def arc_places(network: Network) -> ArcPlaces:
    arcs, events = network.arc_columns, network.event_columns
    tails, heads, stations = arcs.tail.tolist(), arcs.head.tolist(), events.station
    rules = arcs.extra.get("rule", ("",) * len(arcs))
    onward = {tails[row]: row for row in np.flatnonzero(arcs.of_type("run")).tolist()}
    sections: dict[Ends, tuple[str, str]] = {}
    way_of: dict[int, tuple[str, str]] = {}
    runs, following, opposing = (defaultdict[Ends, list[int]](list) for _ in range(3))
    for first, row in onward.items():
        if events.kind[first] == OPEN_LINE:
            continue
        pieces = [row]
        while events.kind[last := heads[pieces[-1]]] == OPEN_LINE and onward.get(last, row) not in pieces:
            pieces.append(onward[last])
        if all(way := (stations[first], stations[last])) and way[0] != way[1]:
            sections.setdefault(frozenset(way), way)
            runs[frozenset(way)] += pieces
            way_of |= dict.fromkeys((first, *(heads[piece] for piece in pieces)), way)
    stays, stops = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    is_headway, is_stay = arcs.of_type("headway").tolist(), arcs.of_type(TRACK).tolist()
    for row in np.flatnonzero(arcs.of_type("headway", "other", TRACK)).tolist():
        one, other = way_of.get(tails[row]), way_of.get(heads[row])
        if is_stay[row] or rules[row] == OWN_TRACK:
            stays[stations[tails[row]]].append(row)
        elif one and (is_headway[row] or rules[row] == NO_ROOM) and other in (one, one[::-1]):
            (following if one == other else opposing)[frozenset(one)].append(row)
    for row in np.flatnonzero(arcs.of_type("stop")).tolist():
        stops[stations[tails[row]]].append(row)
    on_sections = ({ends: np.array(rows) for ends, rows in each.items()} for each in (runs, following, opposing))
    in_stations = ({name: np.array(rows) for name, rows in each.items()} for each in (stays, stops))
    return ArcPlaces(sections, *on_sections, *in_stations)  # type: ignore[arg-type]
