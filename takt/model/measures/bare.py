"""Changes to a network without its railway. Its arcs are changed as they stand, since nothing can be built."""

from dataclasses import replace

import numpy as np

from takt.model.measures.arc_places import ArcPlaces
from takt.model.network import Network, OccupationColumns, arc_periods, take
from takt.model.railway.measures import Changes, Spot
from takt.model.track_names import with_more_tracks


def bare_obstacle(network: Network, places: ArcPlaces, spot: Spot) -> str | None:
    """Why the arcs do not tell what a change would do."""
    ends, arcs, stays = frozenset(spot.stations), network.arc_columns, network.occupation_columns
    if spot.kind == "station_track":
        is_counted = stays and any(each.name == spot.stations[0] and not each.is_section for each in stays.place)
        return None if is_counted else "the network does not count the tracks there"
    if spot.kind == "section_track":
        is_single = ends in places.opposing and not arcs.guarded[places.opposing[ends]].any()
        return None if is_single else "a network without its railway can only get a second track where it has one"
    if spot.kind == "headway":
        return None if ends in places.following else "no trains keep a headway there"
    if ends in places.following:
        return "the headways there depend on the runs, and a network without its railway cannot be built again"
    return None


def bare_with(network: Network, places: ArcPlaces, changes: Changes) -> Network:
    arcs, stays, moduli = network.arc_columns, network.occupation_columns, arc_periods(network)
    lower, upper, kept = arcs.lower.copy(), arcs.upper.copy(), np.ones(len(arcs), dtype=np.bool_)
    for kind, stations, by in changes:
        ends, steps = frozenset(stations), by * network.steps_per_minute // 60
        if kind == "section_track":
            kept[places.opposing[ends]] = False
        elif kind == "headway":
            # An empty range does not say by how much it is empty.
            rows = places.following[ends]
            rows = rows[arcs.of_type("headway")[rows] & (upper[rows] >= lower[rows])]
            # The gap that an arc forbids stays a step wide, or two trains could leave at once.
            room = (moduli[rows] - 2 - upper[rows] + lower[rows]).clip(min=0)
            lower[rows] -= np.minimum(steps, room // 2)
            upper[rows] += np.minimum(steps, room - room // 2)
        elif kind == "run":
            rows = places.runs[ends]
            rows = rows[[network.event_columns.station[tail] in ends for tail in arcs.tail[rows]]]
            lower[rows] -= steps * (lower[rows] > steps)
        elif stays is not None:
            stays = _with_tracks(stays, stations[0], by)
    changed = take(replace(arcs, lower=lower, upper=upper), np.flatnonzero(kept))
    return replace(network, arc_columns=changed, occupation_columns=stays, origin=None)


def _with_tracks(stays: OccupationColumns, station: str, more: int) -> OccupationColumns:
    """Trains that are held to some tracks stay there."""
    places, allowed = list(stays.place), list(stays.allowed)
    for row, place in enumerate(stays.place):
        if place.name == station and not place.is_section:
            places[row] = place._replace(tracks=with_more_tracks(place.tracks, more))
            if len(allowed[row]) == len(place.tracks):
                allowed[row] = tuple(range(len(place.tracks) + more))
    return replace(stays, place=tuple(places), allowed=tuple(allowed))
