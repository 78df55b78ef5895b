"""The capacity of stations. A train holds a track from its arrival until some time after its departure.

An overload is a train that arrives at a full station, with the trains that fill it. It lasts until the first of them
leaves. Two trains whose conflicts are accepted there may share a track, so no overload has both; each still counts
against all others.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY, overlapping, seen_from
from takt.model.railway.plan import UNLIMITED, PlanRecord


class Stay(NamedTuple):
    """A call, on the day that is `lag` days after that of the overload's arriving train."""

    call: int
    lag: int


# An arriving train, then as many others as the station has tracks.
Overload = tuple[Stay, ...]


class StationTracks:
    """`calls` are those that take one of a limited number of `tracks`, which is by call."""

    def __init__(self, plan: PlanRecord) -> None:
        self._plan, columns = plan, plan.call_columns
        self.tracks = np.array([each.tracks or UNLIMITED for each in plan.stations])[columns.station]
        self.calls = np.flatnonzero(self.tracks < UNLIMITED)
        self._sharing = set(self._accepted_calls()) if len(self.calls) else set()

    @cached_property
    def gap(self) -> Ints:
        """By call, how long its track stays taken. A train that comes straight back is not in its own way."""
        calls, stations = self._plan.call_columns, self._plan.stations
        gap = np.array([each.track_gap for each in stations])[calls.station]
        order = np.lexsort((calls.station, calls.train))
        returns = (np.diff(calls.station[order]) == 0) & (np.diff(calls.train[order]) == 0)
        left, back, elapsed = order[:-1][returns], order[1:][returns], np.cumsum(calls.min_run + calls.min_dwell)
        gap[left] = np.minimum(gap[left], elapsed[back] - calls.min_dwell[back] - elapsed[left])
        return np.asarray(gap)

    def meeting(self, earliest: Ints, latest: Ints, calls: Ints) -> tuple[Ints, Ints, Ints]:
        """The pairs of `together` that may not share a track."""
        first, second, lag = self.together(earliest, latest, calls)
        apart = ~self.share(first, second)
        return first[apart], second[apart], lag[apart]

    def share(self, first: Ints, second: Ints) -> Mask:
        """Which of these pairs of calls may be on one track."""
        return np.isin(first * len(self.tracks) + second, self._sharing_keys)

    def covered(self, among: Mask) -> Mask:
        """By call, whether the draft has it share another call's track for its whole stay on all its days.

        Both calls must be `among` these.
        """
        times, days, covered = self._plan.times, self._calendars, np.zeros(len(self.tracks), dtype=np.bool_)
        hosts = set()
        for host, guest in sorted(self._sharing):
            is_within = times[2 * host] <= times[2 * guest] and (
                self._end(Stay(guest, 0), times) <= self._end(Stay(host, 0), times)
            )
            is_open = among[host] and among[guest] and not covered[host] and guest not in hosts
            if is_within and is_open and not days[guest] & ~days[host]:
                covered[guest] = True
                hosts.add(host)
        return covered

    def together(self, earliest: Ints, latest: Ints, calls: Ints) -> tuple[Ints, Ints, Ints]:
        """The pairs of these calls that may be at a station together, and the lag of the second's day."""
        ends = latest[2 * calls + 1] + self.gap[calls]
        first, second, lag = overlapping(self._plan.call_columns.station[calls], earliest[2 * calls], ends)
        return calls[first], calls[second], lag

    def overloads(self, times: Ints, calls: Ints) -> Iterator[tuple[Overload, int, int]]:
        """Each overload with its seconds and days. On each day an arrival has one: with those that stay longest."""
        for arrival, present in self._arrivals_at_full_stations(times, calls):
            present.sort(key=lambda stay: -self._end(stay, times))
            growing: list[tuple[Overload, int]] = [((arrival,), self.days((arrival,)))]
            open_days = -1
            for place, stay in enumerate(present):
                runs, may_yield = self.days((stay,)), self._may_keep_out_two(stay, present, place)
                joined, others = [], []
                for overload, days in growing:
                    joins = days & runs if self._fits(stay, overload) else 0
                    if joins:
                        joined.append(((*overload, stay), joins))
                    if without := (days if may_yield else days & ~joins) & open_days:
                        others.append((overload, without))
                growing = others
                for overload, days in joined:
                    if len(overload) <= self.tracks[arrival.call]:
                        growing.append((overload, days))
                    elif days := days & open_days:
                        open_days &= ~days
                        yield (arrival, *sorted(overload[1:])), self.overlap(overload, times), days

    def all_overloads(self, times: Ints, calls: Ints) -> Iterator[Overload]:
        """All overloads, not only the longest of each arrival."""
        for arrival, present in self._arrivals_at_full_stations(times, calls):
            yield from self.completions((arrival,), sorted(present))

    def completions(self, overload: Overload, others: Sequence[Stay]) -> Iterator[Overload]:
        """The ways to complete an overload from the `others`, such that all run on some common day."""
        if (wanted := self.tracks[overload[0].call] + 1 - len(overload)) == 0:
            yield overload
        for place in range(len(others) - wanted + 1 if wanted else 0):
            if self.days(larger := (*overload, others[place])) and self._fits(others[place], overload):
                yield from self.completions(larger, others[place + 1 :])

    def days(self, overload: Overload) -> int:
        days = -1
        for call, lag in overload:
            days &= seen_from(self._calendars[call], lag)
        return days

    def overlap(self, overload: Overload, times: Ints) -> int:
        """For how many seconds all its trains are at the station together."""
        last = max(int(times[2 * call]) + lag * DAY for call, lag in overload)
        return max(min(self._end(stay, times) for stay in overload) - last, 0)

    def _fits(self, stay: Stay, overload: Overload) -> bool:
        return not self._sharing or all((stay.call, other.call) not in self._sharing for other in overload)

    def _may_keep_out_two(self, stay: Stay, present: Sequence[Stay], place: int) -> bool:
        """Whether a set may be larger without this stay: two later ones can share its track, but not each other's."""
        if not self._sharing:
            return False
        partners = [other.call for other in present[place + 1 :] if (stay.call, other.call) in self._sharing]
        return any(pair not in self._sharing for pair in combinations(partners, 2))

    def _accepted_calls(self) -> Iterator[tuple[int, int]]:
        """The pairs of calls that may share a track, in both orders."""
        plan, station = self._plan, self._plan.call_columns.station
        for each in (each for each in plan.accepted if each.section < 0):
            ones, others = np.array(plan.calls_of(each.first)), np.array(plan.calls_of(each.second))
            ones = ones[(self.tracks[ones] < UNLIMITED) & ((station[ones] == each.station) | (each.station < 0))]
            rows, columns = np.nonzero(station[ones, None] == station[others])
            for one, other in zip(ones[rows].tolist(), others[columns].tolist(), strict=True):
                yield from ((one, other), (other, one))

    @cached_property
    def _sharing_keys(self) -> Ints:
        return np.array([one * len(self.tracks) + other for one, other in self._sharing], dtype=np.int64)

    def _end(self, stay: Stay, times: Ints) -> int:
        return int(times[2 * stay.call + 1] + self.gap[stay.call]) + stay.lag * DAY

    def _arrivals_at_full_stations(self, times: Ints, calls: Ints) -> Iterator[tuple[Stay, list[Stay]]]:
        """Each arrival with the stays that fill its station, ignoring calendars. In a tie the lower call is first."""
        first, second, lag = self.meeting(times, times, calls)
        is_full = np.bincount(second, minlength=len(self.tracks))[second] >= self.tracks[second]
        present = defaultdict(list)
        for there, arriving, behind in zip(*(each[is_full].tolist() for each in (first, second, lag)), strict=True):
            present[Stay(arriving, 0)].append(Stay(there, -behind))
        return iter(present.items())

    @cached_property
    def _calendars(self) -> list[int]:
        return [self._plan.train_columns.days[train] for train in self._plan.call_columns.train.tolist()]
