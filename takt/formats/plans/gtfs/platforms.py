"""What a feed says of its stations beyond their names: their platforms, and the time that a transfer takes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from takt.formats.plans.imports.remarks import Remarks
from takt.model.table import Table
from takt.model.words import counted, listed

# 7a, or 7AB, is a part of platform 7.
_PART = re.compile(r"(\d+)\s*[A-Za-z][A-Za-z -]{0,4}")
_TIMED_TRANSFER = "2"
# Seconds. Feeds give such times to keep journey planners from offering a change there.
_DETERRENT = 1800
_LIMITING = ("from_trip_id", "to_trip_id", "from_route_id", "to_route_id")


def platform_names(stops: Table, stations: Mapping[str, str], served: Collection[str]) -> dict[str, tuple[str, str]]:
    """By stop, its station and platform. `stations` has the stops of trains, and `served` those of any trip.

    A stop that nothing serves counts with its parent station, but one that only buses serve does not.
    """
    rows = list(zip(*map(stops.texts, ("stop_id", "parent_station", "platform_code")), strict=True))
    by_parent = {parent or stop: stations[stop] for stop, parent, _ in rows if stop in stations}
    codes = {}
    for stop, parent, code in rows:
        station = stations.get(stop) or (None if stop in served else by_parent.get(parent))
        # A comma would part the name in a list of tracks.
        if station and any(map(str.isalnum, code)):
            codes[stop] = station, " ".join(code.replace(",", " ").split())
    whole, spellings = set(codes.values()), dict[tuple[str, str], str]()
    for stop, (station, code) in codes.items():
        name = part[1] if (part := _PART.fullmatch(code)) and (station, part[1]) in whole else code
        codes[stop] = station, spellings.setdefault((station, name.casefold()), name)
    return codes


def by_station(platforms: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """Each station's platforms, with 2 before 10."""
    names = defaultdict(set)
    for station, name in platforms:
        names[station].add(name)
    return {
        station: sorted(own, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(9), name), name))
        for station, own in names.items()
    }


def transfer_times(transfers: Table, stops: Table, stations: Mapping[str, str], remarks: Remarks) -> dict[str, int]:
    """By station, the seconds that suffice for most transfers within it. Rows for trips or routes do not count."""
    parents = dict(zip(*map(stops.texts, ("stop_id", "parent_station")), strict=True))
    known = {**{parents[stop]: station for stop, station in stations.items() if parents[stop]}, **stations}
    columns = map(transfers.texts, ("transfer_type", "from_stop_id", "to_stop_id", "min_transfer_time", *_LIMITING))
    found = defaultdict(list)
    for kind, one, other, seconds, *limits in zip(*columns, strict=True):
        is_general = kind == _TIMED_TRANSFER and seconds.isdecimal() and len(seconds) < 6 and not any(limits)
        if is_general and one in known and known[one] == known.get(other):
            found[known[one]].append(int(seconds))
    usual = {station: sorted(times)[len(times) // 2] for station, times in found.items()}
    if long := [station for station, seconds in usual.items() if seconds >= _DETERRENT]:
        problem = f"Did not use the min_transfer_time of {counted(len(long), 'station')}"
        remarks.say(f"{problem}, since {_DETERRENT // 60} minutes or more is no walk between trains: {listed(long, 4)}")
    return {station: seconds for station, seconds in usual.items() if seconds < _DETERRENT}
