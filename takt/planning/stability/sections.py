"""The gaps between trains on the sections of a railway, from its own headways rather than from its arcs.

Those have a buffer added, are rounded up, and hold for the supplemented running times only.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from takt.model.precedences import UsedTrack, Wait
from takt.model.railway.infrastructure import Section
from takt.model.railway.lines import Course, Moment
from takt.model.railway.model import Railway
from takt.planning.stability.collector import PrecedenceCollector
from takt.planning.stability.movements import SectionRun, TimedMovement, timed_courses_of


class _EnteringTrain(NamedTuple):
    enters: int
    run: SectionRun
    course: Course
    is_forward: bool

    @property
    def leaves(self) -> int:
        return self.enters + self.run.planned


class SectionGaps:
    def __init__(self, collector: PrecedenceCollector, railway: Railway, movements: Sequence[TimedMovement]) -> None:
        self._collector, self._railway = collector, railway
        self._onward: defaultdict[int, list[TimedMovement]] = defaultdict(list)
        lines = collector.network.event_columns.line
        self._handed_over = set[tuple[str, str]]()
        for each in movements:
            if each.kind != Wait.CONNECTION:
                self._onward[each.tail].append(each)
                self._handed_over.add((lines[each.tail], lines[each.head]))
        self._longest_headway = max((each.seconds for each in railway.infrastructure.headways), default=0)

    def add(self, runs: Sequence[SectionRun], chosen: Mapping[int, str]) -> None:
        """`chosen` has, by the row of a departure, its track on a section with three or more."""
        collector, by_entry = self._collector, {run.entry: run for run in runs}
        rows, infrastructure = collector.network.event_columns.position, self._railway.infrastructure
        users: defaultdict[UsedTrack, list[_EnteringTrain]] = defaultdict(list)
        for course in timed_courses_of(self._railway, rows):
            for position, (one, other) in enumerate(pairwise(course.visits)):
                section, entry = (
                    infrastructure.section(one.station, other.station),
                    rows[Moment(course, position, "dep").id],
                )
                is_forward = one.station == section.start
                name = chosen.get(entry) or ("1" if is_forward or section.tracks == 1 else "2")
                users[UsedTrack((section.start, section.end), name)] += (
                    _EnteringTrain(time, by_entry[entry], course, is_forward)
                    for time in range(collector.times[entry], collector.period, collector.every[entry])
                )
        for track, trains in users.items():
            trains.sort(key=lambda train: (train.enters, train.leaves))
            self._keep_apart(infrastructure.section(*track.stations), track, trains)

    def _keep_apart(self, section: Section, track: UsedTrack, trains: Sequence[_EnteringTrain]) -> None:
        """Each train and the next; and later ones too, where the gaps between add up to less than their own."""
        collector, count = self._collector, len(trains)
        longest = max(section.headway, section.opposing_gap, self._longest_headway) * collector.second
        rounds = [*trains, *(each._replace(enters=each.enters + collector.period) for each in trains)]
        gaps = [self._gap(section, *pair) for pair in pairwise(rounds[: count + 1])]
        for at, leader in enumerate(trains):
            self._add(track, leader, rounds[at + 1], *gaps[at])
            between = gaps[at][1]
            for later in range(at + 2, at + count + 1):
                if (between := between + gaps[(later - 1) % count][1]) >= longest:
                    break
                if (gap := self._gap(section, leader, rounds[later]))[1] > between:
                    self._add(track, leader, rounds[later], *gap)

    def _gap(self, section: Section, leader: _EnteringTrain, follower: _EnteringTrain) -> tuple[Wait, int]:
        if follows := leader.is_forward == follower.is_forward:
            seconds, _ = self._railway.infrastructure.headway(section, leader.course.type, follower.course.type)
        gap = (seconds if follows else section.opposing_gap) * self._collector.second
        if (leader.course.name, follower.course.name) in self._handed_over:
            for least in self._own_ways(leader.run.exit, follower.run.entry, follower.enters - leader.leaves):
                return Wait.SAME_VEHICLE, min(gap, least + follows * min(leader.run.least, follower.run.least))
        return Wait.HEADWAY if follows else Wait.SINGLE_TRACK, gap

    def _own_ways(self, start: int, goal: int, planned: int) -> Iterator[int]:
        """The least times in which a vehicle gets from one event to the other, if it does so in the `planned` time."""
        open_ends, seen = [(start, planned, 0)], set[tuple[int, int]]()
        while open_ends:
            event, left, least = open_ends.pop()
            if (event, left) == (goal, 0):
                yield least
            elif left >= 0 and (event, left) not in seen:
                seen.add((event, left))
                open_ends += ((each.head, left - each.planned, least + each.least) for each in self._onward[event])

    def _add(self, track: UsedTrack, leader: _EnteringTrain, follower: _EnteringTrain, kind: Wait, gap: int) -> None:
        add, one, other = self._collector.add, leader.run, follower.run
        if leader.is_forward == follower.is_forward:
            add(kind, one.entry, other.entry, gap, follower.enters - leader.enters, track, at=leader.enters)
            add(kind, one.exit, other.exit, gap, follower.leaves - leader.leaves, track, at=leader.leaves)
        else:
            add(kind, one.exit, other.entry, gap, follower.enters - leader.leaves, track, at=leader.leaves)
