"""The conflicts of a plan as it stands, or after one train has moved."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from takt.model.json_form import json_of
from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY, each_day, ranges
from takt.model.railway.parts import part_of
from takt.model.railway.plan import PlanRecord
from takt.model.railway.rules import separations
from takt.model.railway.section_tracks import SectionTracks, on_different_tracks
from takt.model.railway.separations import Rule, Separations, day_counts, is_accepted, shared_days
from takt.model.railway.station_tracks import StationTracks
from takt.model.words import clock

STATION_TRACKS = "station tracks"


@dataclass(frozen=True, kw_only=True)
class Clash:
    """`trains` break a `rule` by so many `seconds` on each of their `days`, at one station or between two.

    `time` is in seconds after midnight, and `days` count from the plan's first; both are those of the first train.
    At an overfull station, that is the one which found it full. An `accepted` clash counts for nothing.
    """

    rule: str
    stations: tuple[str, ...]
    time: int
    trains: tuple[str, ...]
    seconds: int
    accepted: bool
    _days: int = field(repr=False)
    _calls: tuple[tuple[int, int], ...] = field(repr=False)
    # On a section with more than two tracks, the one that the trains share.
    _track: int = field(default=0, repr=False)

    @property
    def days(self) -> tuple[int, ...]:
        return tuple(each_day(self._days))

    @property
    def _first_day(self) -> int:
        return (self._days & -self._days).bit_length() - 1

    def happens_on(self, day: int) -> bool:
        return day >= 0 and bool(self._days >> day & 1)

    @property
    def day_count(self) -> int:
        return self._days.bit_count()

    @property
    def conflict_seconds(self) -> int:
        """Over all its days."""
        return 0 if self.accepted else self.seconds * self.day_count

    @property
    def place(self) -> str:
        return "–".join(self.stations)

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self, "rule place stations time trains days seconds conflict_seconds accepted", time=clock(self.time)
        )


def clashes(plan: PlanRecord, present: Mask | None = None, *, spared: Mask | None = None) -> list[Clash]:
    """The plan's conflicts, by time of day. If `present` is given, only those trains run.

    Of equally good choices of section tracks, one is taken that leaves the `spared` trains in the fewest conflicts.
    """
    present = np.ones(len(plan.trains), dtype=np.bool_) if present is None else present
    return by_time([*_between_two(plan, present, spared), *_at_stations(plan, present)])


def by_time(found: Iterable[Clash]) -> list[Clash]:
    return sorted(found, key=lambda each: (each.time % DAY, each.stations, each.trains))


def section_tracks_taken(plan: PlanRecord) -> Ints:
    """By call, the track of its run on which `clashes` finds the conflicts; 0 on a section of one or two."""
    return _tracks_taken(plan, separations(plan, plan.times, plan.times), None)


def _tracks_taken(plan: PlanRecord, table: Separations, spared: Mask | None) -> Ints:
    tracks, table = SectionTracks(plan), table[table.guard > 0]
    avoided = None if spared is None else np.asarray(spared[plan.call_columns.train[table.calls]].any(axis=1))
    return tracks.taken(tracks.choose(table, table.missing(plan.times), day_counts(plan, table), avoided))


def _between_two(plan: PlanRecord, present: Mask, spared: Mask | None) -> Iterator[Clash]:
    times, owner = plan.times, plan.call_columns.train
    table = separations(plan, times, times)
    table = table[np.flatnonzero(present[owner[table.calls]].all(axis=1))]
    tracks = _tracks_taken(plan, table, spared)
    table = table[~on_different_tracks(table, tracks)]
    columns: tuple[Ints | Mask, ...] = (table.rule, table.calls, table.lag, table.missing(times), table.is_on_section)
    is_accepted_row = is_accepted(plan, table)
    shared = tracks[table.calls[:, 0]] * (table.is_on_section & (table.closure < 0) & ~is_accepted_row)
    rows = zip(*(column.tolist() for column in (*columns, is_accepted_row, table.closure, shared)), strict=True)
    for rule, (first, second), lag, seconds, is_on_section, accepted, closure, track in rows:
        entries = (times[2 * first - is_on_section], times[2 * second - is_on_section] + lag * DAY)
        if closure >= 0:
            entries, second = (entries[0], plan.closures[closure].start + lag * DAY), first
        yield Clash(
            rule=Rule(rule).text,
            stations=tuple(plan.station_of(call).id for call in range(first - is_on_section, first + 1)),
            time=int(max(entries)),
            trains=(plan.trains[owner[first]], plan.trains[owner[second]])[: 1 + (closure < 0)],
            seconds=seconds,
            accepted=accepted,
            _days=shared_days(plan, owner[first], owner[second], lag, closure),
            _calls=((first, 0), (second, lag * (closure < 0))),
            _track=track,
        )


def _at_stations(plan: PlanRecord, present: Mask) -> Iterator[Clash]:
    tracks, owner = StationTracks(plan), plan.call_columns.train
    for overload, seconds, days in tracks.overloads(plan.times, tracks.calls[present[owner[tracks.calls]]]):
        yield Clash(
            rule=STATION_TRACKS,
            stations=(plan.station_of(overload[0].call).id,),
            time=int(plan.times[2 * overload[0].call]),
            trains=tuple(plan.trains[owner[call]] for call, _ in overload),
            seconds=seconds,
            accepted=False,
            _days=days,
            _calls=overload,
        )


def moved_train(before: PlanRecord, plan: PlanRecord) -> int | None:
    """The train whose times are the only difference between the plans, if there is such a train."""
    if plan.call_columns is not before.call_columns:
        return None
    trains = np.unique(plan.call_columns.train[np.flatnonzero(plan.times != before.times) // 2])
    return int(trains[0]) if len(trains) == 1 else None


def rechecked(before: PlanRecord, found: Sequence[Clash], plan: PlanRecord, train: int) -> list[Clash]:
    """What `clashes` would give, from those `found` before the train moved. It looks only near that train."""
    calls, first, own = plan.call_columns, plan.train_columns.first, plan.calls_of(train)
    if SectionTracks(plan).is_wide[own].any():
        # A change of track can be handed on from train to train, all through the day.
        return clashes(plan)
    reach = plan.infrastructure.largest_gap + 1
    begin = min(int(each.times[2 * own[0]]) for each in (before, plan)) - reach
    end = max(int(each.times[2 * own[-1] + 1]) for each in (before, plan)) + reach
    is_near = _overlap(plan.times[2 * first[:-1]] - reach, plan.times[2 * first[1:] - 1] + reach, begin, end)
    is_near &= np.bincount(calls.train, np.isin(calls.station, calls.station[own])) > 0
    for rule in (*plan.transfers, *plan.precedences):
        if rule.first in own or rule.second in own:
            is_near[calls.train[[rule.first, rule.second]]] = True
    near = np.flatnonzero(is_near)
    whole = ranges(first[near], np.diff(first)[near]).tolist()
    name, stations = plan.trains[train], {plan.station_of(call).id for call in own}

    def may_change(clash: Clash) -> bool:
        """An overloaded station may count other trains once this one has moved."""
        if clash.rule != STATION_TRACKS:
            return name in clash.trains
        return clash.stations[0] in stations and (clash.time - begin) % DAY <= end - begin

    fresh = (
        replace(each, _calls=tuple((whole[call], lag) for call, lag in each._calls))
        for each in filter(may_change, clashes(part_of(replace(plan, tables={}), near.tolist())))
    )
    return by_time([*(each for each in found if not may_change(each)), *fresh])


def _overlap(starts: Ints, ends: Ints, begin: int, end: int) -> Mask:
    """Which spans overlap the one from `begin` to `end`, by time of day."""
    return np.asarray(((starts - begin) % DAY <= end - begin) | ((begin - starts) % DAY <= ends - starts))
