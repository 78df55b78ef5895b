"""The tracks of a timetable that may be shown: those on which no train is in another's way."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from takt.model.network import OWN_TRACK, Mask, Network, OccupationColumns
from takt.model.track_choice import NO_TRACK, TimesWithTracks, named_tracks, platforms_of, section_tracks_of
from takt.verify.stated_tracks import StatedTracks
from takt.verify.times import Timetable
from takt.verify.timetable import rules_of


class PassedTracks(NamedTuple):
    """`broken` are the arcs that the timetable breaks as written. Of two trains in each other's way, one has no track
    in `timetable`. `faults` say what was wrong with the names of the given tracks; others stand in for those.
    """

    timetable: dict[str, int]
    broken: Mask
    faults: tuple[str, ...] = ()


def passed_tracks(network: Network, timetable: Mapping[str, int]) -> PassedTracks:
    """Tracks that the timetable names are kept, and the others chosen."""
    rules, times = rules_of(network, None), Timetable(network, timetable).times
    if (stays := network.occupation_columns) is None:
        return PassedTracks(dict(timetable), rules.broken(times))
    stated = StatedTracks(network, stays, timetable)
    tracks = rules.tracks(times, None, stated.tracks)
    broken, named = rules.broken(times, None, tracks), named_tracks(network, timetable, tracks)
    refused = np.isin(stays.choice_number, list(_refused(network, stays, broken, stated.tracks != NO_TRACK)))
    in_section, ids = np.array([place.is_section for place in stays.place]), network.event_columns.id
    lost = np.concatenate([stays.first[refused & ~in_section], stays.last[refused & ~in_section]])

    def without(names: Mapping[str, str], rows: list[int]) -> dict[str, str]:
        events = {ids[row] for row in rows}
        return {event: name for event, name in names.items() if event not in events}

    platforms = without(platforms_of(named), lost.tolist())
    section_tracks = without(section_tracks_of(named), stays.first[refused & in_section].tolist())
    faults = tuple(each.message for each in stated.faults)
    return PassedTracks(TimesWithTracks(timetable, platforms, section_tracks), broken, faults)


def _refused(network: Network, stays: OccupationColumns, broken: Mask, is_stated: Mask) -> set[int]:
    """Few choices without which no arc of a track is broken. Those with more clashes and more tracks go first."""
    arcs, choice = network.arc_columns, stays.choice_number.tolist()
    too_long = broken & (np.array(arcs.extra.get("rule", ("",) * len(arcs))) == OWN_TRACK)
    ends = set(zip(arcs.tail[too_long].tolist(), arcs.head[too_long].tolist(), strict=True))
    own = zip(stays.first.tolist(), stays.last.tolist(), strict=True)
    refused = {choice[row] for row, each in enumerate(own) if each in ends and not stays.place[row].is_section}
    pairs = {(one, other) for one, other in stays.choice_number[arcs.guards[broken & arcs.guarded]].tolist()}
    clashes, options = (
        Counter(each for pair in pairs for each in pair),
        [stays.allowed[r] for r in stays.first_of_choice],
    )
    for pair in sorted(pairs):
        if refused.isdisjoint(pair):
            refused.add(max(pair, key=lambda each: (clashes[each], not is_stated[each], len(options[each]), each)))
    return refused
