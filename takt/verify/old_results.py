"""Which network a saved result or timetable is held to. One without platforms may be of the old model."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from takt.model.building.old_model import old_model
from takt.model.checksum import checksum_of
from takt.model.network import ZERO, Mask, Network
from takt.model.railway.model import railway_of
from takt.model.track_choice import OLD_MODEL, TimesWithoutTracks, is_of_a_search, lacks_tracks
from takt.model.words import listed
from takt.verify.times import Timetable
from takt.verify.timetable import relaxable_arcs, rules_of

Json = Mapping[str, Any]


def network_for(network: Network, saved: object) -> Network:
    """The network itself, or its old model if that is what `saved` belongs to. A `UserWarning` says so."""
    model, note = model_and_note(network, saved)
    if note:
        warnings.warn(note, stacklevel=3)
    return model


def model_and_note(network: Network, saved: object) -> tuple[Network, str]:
    """`saved` is the JSON of a result, or the times of a file. Times that were never saved are of today's model."""
    if not isinstance(saved, Mapping) or not may_be_old(saved):
        return network, ""
    has_choices, times = network.occupation_columns is not None, _times_of(saved)
    of_a_search = saved.of_a_search if isinstance(saved, TimesWithoutTracks) else is_of_a_search(saved)
    # No release wrote this, and the old model might confirm a conflict that another choice of track ends.
    if not (of_a_search or isinstance(saved, TimesWithoutTracks)) and (saved.get("conflicts") or saved.get("conflict")):
        return network, ""
    # Without choices, today's timetable files look like earlier ones.
    if not has_choices and (railway_of(network) is None or (not of_a_search and _fits(network, saved))):
        return network, ""
    noun = "result" if of_a_search and not isinstance(saved, TimesWithoutTracks) else "timetable"
    if (old := old_model(network)) is None or _is_of_today(network, old, saved, of_a_search):
        chosen = f"the {noun} names no platforms, so takt has chosen the tracks for its times"
        return network, chosen if has_choices and times else ""
    if checksum_of(old) == checksum_of(network):
        return network, ""
    return old, old_model_note(f"the {noun} has no platforms", network, old, times)


def old_model_note(reason: str, network: Network, old: Network, times: Json | None = None) -> str:
    """`network` is of today's model."""
    railway = railway_of(network)
    note = f"{reason}, so it is taken under the old model of earlier releases, in which {OLD_MODEL}"
    note += ", and which reads no margins, couplings or through workings" * bool(railway)
    if old.steps_per_minute == network.steps_per_minute and (crowded := _overfull_stations(network, times)):
        note += f". Under today's model, {listed(crowded, 5)} would have too few tracks for it"
    return note + ". Give --set old_model=no to hold it to today's" * bool(railway)


def may_be_old(saved: Json) -> bool:
    if isinstance(saved, TimesWithoutTracks):
        return True
    if isinstance(rows := saved.get("rows"), list):
        return any(isinstance(row, Mapping) and lacks_tracks(row) for row in rows)
    is_result = any(not isinstance(saved.get(key, 0), int | float | str) for key in ("timetable", "conflicts"))
    return is_result and lacks_tracks(saved)


def _is_of_today(network: Network, old: Network, saved: Json, of_a_search: bool) -> bool:
    """A format without a place for tracks also holds today's timetables. Nothing that the old model accepts is lost."""
    if not _fits(old, saved):
        return _fits(network, saved)
    is_whole = isinstance(saved, TimesWithoutTracks) or "relaxed" in saved or "conflicts" not in saved
    if not (is_whole and (times := _times_of(saved)) and _fits(network, saved)):
        return False
    today, before = _broken(network, times), _broken(old, times)
    if (today & ~relaxable_arcs(network)).any():
        return False
    no_worse = _ids(network, today) <= _ids(old, before)
    return bool((before & ~relaxable_arcs(old)).any()) or (no_worse and not of_a_search)


def _times_of(saved: Json) -> Json | None:
    times = saved if isinstance(saved, TimesWithoutTracks) else saved.get("timetable") or saved.get("witness")
    return times if isinstance(times, Mapping) else None


def _fits(network: Network, saved: Json) -> bool:
    """Whether it has the network's events, and names no other arcs. A network with one period has further helpers."""
    if (times := _times_of(saved)) is not None:
        events, timed = network.event_columns.position.keys() - {ZERO}, set(map(str, times)) - {ZERO}
        if events - timed or not all(name.endswith(".train") for name in timed - events):
            return False
    return isinstance(saved, TimesWithoutTracks) or network.arc_columns.position.keys() >= set(_named_arcs(saved))


def _named_arcs(data: object) -> Iterator[str]:
    if isinstance(data, list):
        yield from (arc for each in data for arc in _named_arcs(each))
    elif isinstance(data, Mapping):
        yield from map(str, arcs if isinstance(arcs := data.get("arcs"), list) else ())
        yield from [str(data["arc"])] if "arc" in data else ()
        for key in ("rows", "conflicts", "conflict", "remainder_conflict", "relaxed"):
            yield from _named_arcs(data.get(key))


def _broken(network: Network, times: Json) -> Mask:
    return rules_of(network, None).broken(Timetable(network, times).times)


def _ids(network: Network, arcs: Mask) -> set[str]:
    return {network.arc_columns.id[row] for row in np.flatnonzero(arcs).tolist()}


def _overfull_stations(network: Network, times: Json | None) -> list[str]:
    """By the stays that have times. Helper events have none, so a station may be missed."""
    if (stays := network.occupation_columns) is None or not times:
        return []
    timetable, arcs = Timetable(network, times), network.arc_columns
    in_station = np.array([not place.is_section for place in stays.place])
    known = in_station & timetable.timed[stays.first] & timetable.timed[stays.last]
    broken = rules_of(network, None).broken(timetable.times, arcs.guarded & known[arcs.guards].all(axis=1))
    return list(dict.fromkeys(stays.place[row].name for row in arcs.guards[broken, 0].tolist()))
