"""Hot spots: the stations, lines and arc types where conflicts gather and minutes are given."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from takt.model.arc_types import ARC_TYPES
from takt.model.network import Network
from takt.model.results.explanation import STATION_TRACK
from takt.model.results.scenario import RankedConflict, Scenario
from takt.report.pages.phrases import lines_of, stations_of
from takt.report.pages.tables import Row


def types_of(core: Network) -> list[str]:
    return [ARC_TYPES[number] for number in dict.fromkeys(core.arc_columns.type.tolist())]


_NAMES_OF: dict[str, Callable[[Network], Iterable[str]]] = {"station": stations_of, "line": lines_of, "type": types_of}


def hot_spots(scenario: Scenario) -> dict[str, list[Row]]:
    """Rows by `station`, `line` and `type`. A conflict counts once for each name in it; a relaxed arc for both ends."""
    resolved, network = scenario.resolved, scenario.network
    relaxed = [
        (network.subnetwork([each["arc"]]), each["minutes"]) for each in (resolved["relaxed"] if resolved else ())
    ]
    spots: dict[str, list[Row]] = {}
    for field, names_of in _NAMES_OF.items():
        conflicts = Counter(name for conflict in scenario.conflicts for name in names_of(conflict.core))
        given = defaultdict(list)
        for arc, minutes in relaxed:
            for name in names_of(arc):
                given[name].append(minutes)
        names = sorted(conflicts.keys() | given.keys(), key=lambda name: (-conflicts[name], -sum(given[name]), name))
        most = max(conflicts.values(), default=0)
        spots[field] = [
            {
                field: name,
                "conflicts": conflicts[name] if scenario.listing else None,
                "share": conflicts[name] / most if most else None,
                "relaxed_arcs": len(given[name]) if resolved else None,
                "relaxed_minutes": round(sum(given[name]), 9) if resolved else None,
            }
            for name in names
        ]
    helped = Counter(place for conflict in scenario.conflicts for place in _helped_by_a_track(conflict))
    spots["station"] = [{**row, "one_more_track": helped.get(row["station"])} for row in spots["station"]]
    return spots


def _helped_by_a_track(conflict: RankedConflict) -> list[str]:
    """The stations at which one more track removes it."""
    changes = (way.get("track_change") for way in (conflict.explained["ways_out"] if conflict.explained else ()))
    return [change["place"] for change in changes if change and change["kind"] == STATION_TRACK]
