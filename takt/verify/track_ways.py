"""Checking the timetable of a way out that changes the tracks: one more, another platform, or sidings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from math import gcd
from typing import NamedTuple

import numpy as np

from takt.model.network import OWN_TRACK, Ints, Network, OccupationColumns
from takt.model.track_choice import TimesWithTracks
from takt.verify.claims import Times
from takt.verify.result import Violation
from takt.verify.times import Timetable
from takt.verify.timetable import rules_of


class _Hold(NamedTuple):
    """A track is closed to others for `steps` from the time `start`, and again `every` so many."""

    track: str | None
    start: int
    steps: int
    every: int


def way_violations(
    network: Network, core: Network, bounds: tuple[Ints, Ints], change: Mapping[str, str] | None, times: Times
) -> list[Violation]:
    """What the `times` break of a conflict's `core` once it has these lower and upper `bounds` and the `change`."""
    core = replace(core, arc_columns=replace(core.arc_columns, lower=bounds[0], upper=bounds[1]))
    if change is None:
        return _violations(core, times)
    if change["kind"] == "sidings":
        return list(_with_sidings(network, core, change["place"], times))
    if core.occupation_columns is None or (stays := _changed(core.occupation_columns, change)) is None:
        return [_impossible(change["place"])]
    return _violations(replace(core, occupation_columns=stays), times)


def _violations(core: Network, times: Times) -> list[Violation]:
    return Timetable(core, times).violations(rules_of(core, None), np.ones(len(core.arcs), dtype=np.bool_))


def _impossible(place: str) -> Violation:
    return Violation(kind="track", message=f"The conflict has no tracks of {place} that could be changed like this.")


def _changed(stays: OccupationColumns, change: Mapping[str, str]) -> OccupationColumns | None:
    place, track = next((each for each in stays.place if each.name == change["place"]), None), change.get("track")
    if place is None or track is None:
        return None
    if change["kind"] == "platform":
        row = stays.position.get(change.get("occupation", ""))
        if row is None or stays.place[row] != place or track not in place.tracks:
            return None
        is_freed = [choice == stays.choice[row] for choice in stays.choice]
        new = (place.tracks.index(track),)
        return replace(stays, allowed=tuple(new if a else b for a, b in zip(is_freed, stays.allowed, strict=True)))
    if change["kind"] != ("section_track" if place.is_section else "station_track") or track in place.tracks:
        return None
    count = len(place.tracks)
    # By the tracks of a train that is held to none, those that it has afterwards.
    spans = [((0, count), (0, count + 1))]
    if place.is_section:
        spans = [((0, (count + 1) // 2), (0, count // 2 + 1)), ((count // 2, count), ((count + 1) // 2, count + 1))]
    wider = {tuple(range(*before)): tuple(range(*after)) for before, after in spans}
    rows, larger = list(zip(stays.place, stays.allowed, strict=True)), place._replace(tracks=(*place.tracks, track))
    return replace(
        stays,
        place=tuple(larger if at == place else at for at, _ in rows),
        allowed=tuple(wider.get(own, own) if at == place else own for at, own in rows),
    )


def _with_sidings(network: Network, core: Network, station: str, given: Times) -> Iterator[Violation]:
    """A turning train holds a track as it arrives and as it leaves. All other arcs are judged as ever."""
    stays, timetable = network.occupation_columns, Timetable(core, given)
    turns = {} if stays is None else _turns(network, stays, station)
    limits = {arc.id: turns.get((arc.tail, arc.head)) for arc in core.arcs.values() if arc.rule == OWN_TRACK}
    pairs = {arc.id: arc.guard for arc in core.arcs.values() if arc.guard and {*arc.guard} & {*turns.values()}}
    if stays is None or not isinstance(given, TimesWithTracks) or not (pairs or any(limits.values())):
        yield _impossible(station)
        return
    yield from timetable.faults
    rest = core.subnetwork(arc for arc in core.arcs if arc not in pairs and not limits.get(arc))
    times = dict(zip(core.event_columns.id, timetable.times.tolist(), strict=True))
    tracks = ({e: part[e] for e in rest.events if e in part} for part in (given.platforms, given.section_tracks))
    yield from _violations(rest, TimesWithTracks({event: times[event] for event in rest.events}, *tracks))
    names = dict.fromkeys(filter(None, [*limits.values(), *(name for pair in pairs.values() for name in pair)]))
    holds = {name: _holds(network, name, name in turns.values(), times, given.platforms) for name in names}
    for name in names:
        stay = network.occupations[name]
        ends = {
            each for other in core.occupations.values() if other.choice == stay.choice for each in _ends(core, other.id)
        }
        is_divided = name not in turns.values() and len({given.platforms.get(event) for event in ends}) > 1
        if is_divided or any(hold.track not in stay.tracks for hold in holds[name]):
            yield Violation(kind="track", message=f"Occupation {name} is not on one of its tracks.")
        if name in turns.values():
            # The train itself may come back from the siding as soon as it has turned.
            arrival, departure = holds[name]
            if _overlap(arrival._replace(steps=min(arrival.steps, stay.least)), departure):
                yield Violation(
                    kind="track", message=f"The arrival and the departure of {name} need one track at once."
                )
    for arc, (one, other) in pairs.items():
        if one != other and any(_overlap(*both) for both in product(holds[one], holds[other])):
            message = f"Even with sidings, {one} and {other} need one track at once."
            yield Violation(kind="broken_arc", message=message, arcs=(arc,))


def _turns(network: Network, stays: OccupationColumns, station: str) -> dict[tuple[str, str], str]:
    """The occupations that sidings free, by their first and last event."""
    turning = (
        network.arcs[network.arc_columns.id[row]] for row in network.arc_columns.of_type("turnaround").nonzero()[0]
    )
    ends = {(arc.tail, arc.head) for arc in turning if arc.rule in ("turnaround", "through working")}
    here = [each for each in network.occupations.values() if each.place == station]
    alone = [each for each in here if stays.choice.count(each.choice) == 1]
    return {(each.first, each.last): each.id for each in alone if (each.first, each.last) in ends}


def _ends(network: Network, name: str) -> list[str]:
    stay = network.occupations[name]
    return [stay.first, stay.last]


def _holds(
    network: Network, name: str, is_turn: bool, times: Mapping[str, int], platforms: Mapping[str, str]
) -> list[_Hold]:
    stay = network.occupations[name]
    every = network.events[stay.first].period
    if is_turn:
        return [_Hold(platforms.get(event), times[event], max(stay.gap, 1), every) for event in (stay.first, stay.last)]
    lasts = stay.least + (times[stay.last] - times[stay.first] - stay.least) % every
    return [_Hold(platforms.get(_ends(network, name)[0]), times[stay.first], lasts + stay.gap, every)]


def _overlap(one: _Hold, other: _Hold) -> bool:
    every = gcd(one.every, other.every)
    lead = (other.start - one.start) % every
    return one.track == other.track and not one.steps <= lead <= every - other.steps
