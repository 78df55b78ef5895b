"""Conflicts, their ways out and the wishes that they share, as rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from takt.model.arc_types import RELAXABLE
from takt.model.network import Network
from takt.model.results.scenario import RankedConflict
from takt.model.words import listed, number
from takt.report.pages.phrases import enclosed, lines_of, stations_of
from takt.report.pages.tables import Row
from takt.report.stories.phrases import capitalised
from takt.report.story import story_of
from takt.report.way_text import track_change_text
from takt.report.wishes import wish_text


def conflict_row(conflict: RankedConflict, *, unmasked: bool) -> Row:
    explained, core = conflict.explained, conflict.core
    row = {
        "rank": conflict.rank,
        "unmasked": unmasked,
        "headline": story_of(conflict.core).headline,
        "story": " ".join(story_of(conflict.core).paragraphs),
        "resolvable": is_resolvable(core),
        **facts_of(core),
    }
    if explained is None:
        return row | {"threshold_text": conflict.vanishes_at and number(conflict.vanishes_at)}
    thresholds, minutes = (explained[key] or (None, None) for key in ("threshold_bounds", "minutes_bounds"))
    way_out = next((way["text"] for way in explained["ways_out"]), None)
    return row | {
        "least_threshold": thresholds[0] if thresholds[0] == thresholds[1] else None,
        "threshold_from": thresholds[0],
        "threshold_to": thresholds[1],
        "threshold_text": enclosed(thresholds) if explained["resolvable"] else "never",
        "least_minutes": minutes[0] if minutes[0] == minutes[1] else None,
        "minutes_from": minutes[0],
        "minutes_to": minutes[1],
        "minutes_text": enclosed(minutes),
        "way_out": way_out,
    }


def facts_of(core: Network) -> Row:
    arcs = core.arc_columns.id
    return {"size": len(arcs), "lines": lines_of(core), "stations": stations_of(core), "arcs": arcs}


def is_resolvable(core: Network) -> bool:
    return bool(core.arc_columns.of_type(*RELAXABLE).any())


def way_rows(conflict: RankedConflict) -> Iterator[Row]:
    """A row for each change to the tracks, and each arc that gives way."""
    for count, way in enumerate(conflict.explained["ways_out"] if conflict.explained else (), 1):
        own = {"rank": conflict.rank, "way": count, "total_minutes": way["minutes"]}
        own |= {key: way[key] for key in ("cost", "proved", "trainsets")}
        if track_change := way.get("track_change"):
            wish = track_change_text(conflict.core, track_change)
            yield own | {"wish": wish, "track_change": track_change["kind"], "place": track_change["place"]}
        for change in way["changes"]:
            yield own | {
                "arc": change["arc"],
                "minutes": change["minutes"],
                "wish": wish_text(conflict.core, change["arc"]),
            }


def shared_rows(network: Network, conflicts: Sequence[RankedConflict]) -> list[Row]:
    """The wishes that are in several conflicts: the most shared first, and among equals the flexible ones."""
    ranks = defaultdict(list)
    for conflict in conflicts:
        for arc in conflict.core.arc_columns.id:
            ranks[arc].append(conflict.rank)
    shared = [network.arcs[arc] for arc, each in ranks.items() if len(each) > 1]
    shared.sort(key=lambda arc: (-len(ranks[arc.id]), arc.type not in RELAXABLE))
    return [
        {
            "arc": arc.id,
            "type": arc.type,
            "relaxable": arc.type in RELAXABLE,
            "conflicts": len(ranks[arc.id]),
            "ranks": list(map(str, ranks[arc.id])),
            "ranks_text": listed(list(map(str, ranks[arc.id])), 6),
            "wish": capitalised(wish_text(network, arc.id)),
        }
        for arc in shared
    ]
