"""Station tracks, where a feed names platforms or the source states them: the fewest on which the trains fit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count, islice, product
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints
from takt.model.railway.concept import SectionStandard, StationStandard, TrainSeries
from takt.model.railway.service_day import DayTrain, ServiceDay
from takt.planning.periodizing.sections import on_one_track
from takt.planning.periodizing.vehicles import Workings


class _ConceptStay(NamedTuple):
    """`calls` are those of the trains that stand there as one. Stays that `may_be_instant` hold a track for a step."""

    start: int
    seconds: int
    every: int
    may_be_instant: bool
    calls: tuple[tuple[TrainSeries, int], ...]


class StationFitting:
    """`day_times` has an arrival and a departure for each call of the day's `trains`.

    Trains that are cut at the `boundary` of a region hold no track there until they come back.
    """

    def __init__(
        self,
        day: ServiceDay,
        trains: Sequence[DayTrain],
        day_times: Ints,
        series: Sequence[TrainSeries],
        workings: Workings,
        step: int,
    ) -> None:
        self._day, self._step = day, step
        rows = defaultdict(list)
        for row, station in enumerate(station for train in trains for station in train.path):
            rows[station].append(2 * row)
        self._day_stays = {name: (day_times[own], day_times[np.array(own) + 1]) for name, own in rows.items()}
        self._stays = {sidings: _stays(series, workings, sidings) for sidings in (False, True)}
        self.boundary = {each.path[0] for each in series if each.train.enters}
        self.boundary |= {each.path[-1] for each in series if each.train.leaves}

    def standards(self, sections: Mapping[frozenset[str], SectionStandard]) -> dict[str, StationStandard | None]:
        """For each station with a limit. None where no number of tracks will do, as a line is in its own way."""
        widths = defaultdict(list)
        for ends, section in sections.items():
            for name in ends:
                widths[name].append(section.tracks)
        found = {}
        for name, station in self._day.infrastructure.stations.items():
            named = station.platforms if station.tracks else tuple(self._day.platforms.get(name, ()))
            if named and name in self._day_stays:
                # The tracks of the open line run through a station on it.
                through = min(widths[name]) if widths[name][1:] and not station.tracks else 1
                found[name] = self._standard(name, named, max(len(named), through))
        return found

    def _standard(self, name: str, named: tuple[str, ...], fewest: int) -> StationStandard | None:
        station, given = self._day.infrastructure.stations[name], self._day.given.get(name, ())
        gaps = dict.fromkeys([station.track_gap, *[0] * ("track_gap" not in given)])
        has_sidings = station.sidings or (name in self.boundary and "sidings" not in given)
        sidings = dict.fromkeys([has_sidings, *[True] * ("sidings" not in given)])
        found = {
            (gap, may_leave): tracks
            for gap, may_leave in product(gaps, sidings)
            if (tracks := self._tracks_needed(name, gap, may_leave, fewest)) is not None
        }
        best = min(found, key=found.__getitem__, default=None)
        if "tracks" in given and (best is None or found[best] > fewest):
            return StationStandard(named, station.track_gap, has_sidings)
        if best is None:
            return None
        is_numbered = station.tracks and named == tuple(map(str, range(1, len(named) + 1)))
        more = (name for at in count(1) if (name := str(at) if is_numbered else f"extra{at}") not in named)
        return StationStandard((*named, *islice(more, found[best] - len(named))), *best)

    def _tracks_needed(self, name: str, gap: int, sidings: bool, fewest: int) -> int | None:
        stays = self._stays[sidings].get(name, [])
        if (clashes := self._clashes(stays, gap)) is None:
            return None
        arrivals, departures = self._day_stays[name]
        gone = np.searchsorted(np.sort(departures + max(gap, 1)), np.sort(arrivals), side="right")
        at_once = int((np.arange(1, len(arrivals) + 1) - gone).max())
        return next(at for at in count(max(fewest, at_once)) if not on_one_track(clashes, [range(at)] * len(stays)))

    def _clashes(self, stays: Sequence[_ConceptStay], gap: int) -> list[list[int]] | None:
        """The pairs that cannot share a track. None if the next train of a line comes before its track is free."""
        start, seconds, every, is_instant = np.array([stay[:4] for stay in stays], dtype=np.int64).reshape(-1, 4).T
        holds = seconds + np.maximum(-(-gap // self._step), is_instant) * self._step
        if (holds > every).any():
            return None
        common = np.gcd.outer(every, every)
        lead = (start[None] - start[:, None]) % common
        pairs: list[list[int]] = np.argwhere(np.triu((lead < holds[:, None]) | (common - lead < holds), 1)).tolist()
        return pairs

    def pin(self, name: str, standard: StationStandard) -> int:
        """Give lines the platforms that they take today. Returns how many stays are left free, as those do not fit."""
        stays = self._stays[standard.sidings].get(name, [])
        pins = {number: used for number, stay in enumerate(stays) if (used := _used(stay, standard.tracks))}
        wanted, everywhere = len(pins), range(len(standard.tracks))
        if (clashes := self._clashes(stays, standard.track_gap)) is None:
            return wanted
        while pins and (sharing := on_one_track(clashes, [pins.get(at, everywhere) for at in range(len(stays))])):
            rivals = (pair for pair in clashes if not set(pair).isdisjoint(sharing[0]))
            del pins[next(each for each in chain(sharing[0], *rivals, pins) if each in pins)]
        for number, used in pins.items() if standard.tracks[1:] else ():
            for series, row in stays[number].calls:
                series.platforms[row] = tuple(standard.tracks[at] for at in used)
        return wanted - len(pins)


def _used(stay: _ConceptStay, tracks: Sequence[str]) -> list[int]:
    """The tracks that its trains take; none unless that is known for all."""
    names = set()
    for series, row in stay.calls:
        if row not in series.train.stop_rows:
            return []
        number = series.train.stop_rows.index(row)
        names |= {train.calls[train.stop_rows[number]].platform for train in series.trains}
    return sorted(map(tracks.index, names)) if names.issubset(tracks) else []


def _stays(series: Sequence[TrainSeries], workings: Workings, sidings: bool) -> dict[str, list[_ConceptStay]]:
    stays = {
        (each, row): _ConceptStay(arrives, leaves - arrives, each.every, each.dwells[row].least == 0, ((each, row),))
        for each in series
        for row, (arrives, leaves) in enumerate(zip(each.times[::2], each.times[1::2], strict=True))
    }
    # A ring stays on its track.
    for turn in (each for each in workings.turns if not sidings or each.is_ring):
        end = stays.pop((turn.arriving, len(turn.arriving.path) - 1))
        calls = end.calls + stays.pop((turn.leaving, 0)).calls
        stays[calls[0]] = _ConceptStay(end.start, turn.wait, end.every, turn.least == 0, calls)
    for train, row, portion, wait, is_split in _coupled_stops(workings):
        own, end = stays[train, row], stays.pop((portion, 0 if is_split else len(portion.path) - 1))
        first = train.arrival(row) if is_split else train.departure(row) - wait
        start, until = min(own.start, first), max(own.start + own.seconds, first + wait)
        stays[train, row] = _ConceptStay(start, until - start, own.every, True, own.calls + end.calls)
    by_station = defaultdict(list)
    for (each, row), stay in stays.items():
        by_station[each.path[row]].append(stay)
    return dict(by_station)


def _coupled_stops(workings: Workings) -> Iterator[tuple[TrainSeries, int, TrainSeries, int, bool]]:
    for coupling in workings.couplings:
        yield from ((*stop, stop is coupling.split) for stop in (coupling.split, coupling.join) if stop)
