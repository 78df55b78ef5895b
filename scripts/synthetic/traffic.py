"""The hidden timetable: train after train gets a path that keeps its distance from those before it.

A set of minutes is an integer with a bit for each minute of the period.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from random import Random

from synthetic.tracks import Section, Station

PERIOD = 120
ANY_MINUTE = (1 << PERIOD) - 1
_HEADWAY = 3
_OPPOSING_GAP = 1


@dataclass(frozen=True)
class Stop:
    """The arc type and bounds of the time that a train spends in a station."""

    type: str
    lower: int
    upper: int


@dataclass
class Run:
    """A train on one section. `stop` comes before it, and `departure` is the minute in the hidden timetable."""

    line: str
    number: int
    section: Section
    minutes: int
    stop: Stop
    departure: int = 0

    @property
    def arrival(self) -> int:
        return (self.departure + self.minutes) % PERIOD

    def event(self, kind: str) -> str:
        return f"{self.line}{self.number}{kind[0]}"


def train(line: str, route: Sequence[Section], *, long_distance: bool) -> list[Run]:
    def stop_at(station: Station) -> Stop:
        if station.is_hub:
            return Stop("stop_sync", 2, 4)
        if long_distance:
            return Stop("stop", 0, 0)
        return Stop("stop_passing" if station.can_pass else "stop", 1, 1)

    km_a_minute = 2.1 if long_distance else 1.6
    return [
        Run(line, number, section, max(1, round(section.km / km_a_minute)), stop_at(section.start))
        for number, section in enumerate(route, 1)
    ]


def minutes_between(lower: int, upper: int) -> int:
    return _later((1 << min(upper - lower + 1, PERIOD)) - 1, lower)


class Traffic:
    """The trains on each section. A stop that can be relaxed may last `give` minutes longer than wished."""

    def __init__(self, give: int, rng: Random) -> None:
        self._give, self._rng = give, rng
        self._runs: defaultdict[tuple[str, str], list[Run]] = defaultdict(list)

    def on(self, section: Section) -> list[Run]:
        return self._runs[section.start.name, section.end.name]

    def headways(self, run: Run) -> Iterator[tuple[Run, int, int]]:
        """Each other run on its track, and the least and most minutes by which `run` may leave after that one."""
        for other in self.on(run.section):
            gain = other.minutes - run.minutes
            yield other, _HEADWAY + max(gain, 0), PERIOD - _HEADWAY + min(gain, 0)
        if run.section.is_single:
            for other in self.on(run.section.reversed()):
                yield other, other.minutes + _OPPOSING_GAP, PERIOD - run.minutes - _OPPOSING_GAP

    def find_path(self, runs: Sequence[Run], arrivals: int = ANY_MINUTE) -> bool:
        """Set the departures so that the train ends at one of `arrivals`, if there is room for it."""
        possible: list[int] = []
        ready = ANY_MINUTE
        for run in runs:
            departures = 0
            for dwell in self._dwells(run.stop):
                departures |= _later(ready, dwell)
            for other, lower, upper in self.headways(run):
                departures &= minutes_between(other.departure + lower, other.departure + upper)
            possible.append(departures)
            ready = _later(departures, run.minutes)
        wanted = [minute for minute in range(PERIOD) if (ready & arrivals) >> minute & 1]
        if not wanted:
            return False
        self._rng.shuffle(wanted)
        for run, departures in zip(runs[::-1], possible[::-1], strict=True):
            leaving = ((arrival - run.minutes) % PERIOD for arrival in wanted)
            run.departure = next(minute for minute in leaving if departures >> minute & 1)
            wanted = [run.departure - dwell for dwell in self._dwells(run.stop)]
        return True

    def add(self, run: Run) -> None:
        self.on(run.section).append(run)

    def remove(self, runs: Iterable[Run]) -> None:
        for run in runs:
            self.on(run.section).remove(run)

    def _dwells(self, stop: Stop) -> range:
        return range(stop.lower, stop.upper + self._give * (stop.type != "stop") + 1)


def _later(minutes: int, by: int) -> int:
    by %= PERIOD
    return (minutes << by | minutes >> (PERIOD - by)) & ANY_MINUTE
