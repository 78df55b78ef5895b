"""A periodic timetable as trains: who is where when. It needs only a network whose events name their stations."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.network import OPEN_LINE, Ints, Mask, Network, arc_periods
from takt.model.railway.model import railway_of
from takt.model.trainsets import line_of


@dataclass(frozen=True, kw_only=True)
class TimedCall:
    """Passengers board and alight only where the train `stops`. `min_run` is from the call before.

    `events` are the ids of its arrival and its departure, as far as it has them. `platform` is its station track, and
    `section_track` the one on which it comes, where such were chosen.
    """

    station: str
    arrival: int
    departure: int
    stops: bool
    min_run: int
    min_dwell: int
    events: tuple[str, ...] = ()
    platform: str = ""
    section_track: str = ""


@dataclass(frozen=True, kw_only=True)
class TimedCourse:
    """The first train after midnight of the course `name`, such as `RE1>`. Another follows `every` so many seconds.

    Its times are seconds after midnight, and never fall. At either end, arrival and departure are the same.
    """

    name: str
    line: str
    type: str
    every: int
    calls: tuple[TimedCall, ...]


def timed_courses(network: Network, timetable: Mapping[str, int]) -> tuple[TimedCourse, ...]:
    """One course for each chain of runs and stops. An arc lasts the least that its bound and its events allow."""
    railway = railway_of(network)
    types = {course.name: course.type for course in railway.courses} if railway else {}
    arcs, periods = network.arc_columns, arc_periods(network)
    lower = np.maximum(arcs.lower, 0)
    lasts = lower + _slack(network, timetable, lower) - periods * drawn_too_short(network, timetable)
    is_run = arcs.of_type("run")
    courses = (
        _course(network, timetable, zip(chain, lasts[chain].tolist(), is_run[chain].tolist(), strict=True), types)
        for chain in _chains(network)
    )
    return tuple(course for course in courses if len(course.calls) > 1)


def on_tracks(course: TimedCourse, platforms: Mapping[str, str], section_tracks: Mapping[str, str]) -> TimedCourse:
    """The tracks are by event id, as in a timetable."""
    entered = ["", *(section_tracks.get(call.events[-1], "") for call in course.calls)]
    calls = (
        replace(call, platform=platforms.get(call.events[0], ""), section_track=track)
        for call, track in zip(course.calls, entered, strict=False)
    )
    return replace(course, calls=tuple(calls))


def drawn_too_short(network: Network, timetable: Mapping[str, int]) -> Mask:
    """The runs and stops that are too short in the network's own timetable, rather than nearly a period too long."""
    arcs, periods = network.arc_columns, arc_periods(network)
    if timetable != network.timetable:
        return np.zeros(len(arcs), dtype=np.bool_)
    lasts = arcs.lower + _slack(network, timetable, arcs.lower)
    is_nearer = (lasts >= periods) & (arcs.lower - (lasts - periods) < lasts - arcs.upper)
    return np.asarray(arcs.of_type(*ALONG_LINE) & is_nearer)


def _slack(network: Network, timetable: Mapping[str, int], lower: Ints) -> Ints:
    times, arcs = np.array([timetable[name] for name in network.event_columns.id], dtype=np.int64), network.arc_columns
    return np.asarray((times[arcs.head] - times[arcs.tail] - lower) % arc_periods(network))


def _chains(network: Network) -> Iterator[list[int]]:
    """The arc rows of each course. At a fork the first arc is taken, and a ring is cut before a run."""
    arcs = network.arc_columns
    tails, heads = arcs.tail.tolist(), arcs.head.tolist()
    leaving: dict[int, int] = {}
    for row in np.flatnonzero(arcs.of_type(*ALONG_LINE)).tolist():
        leaving.setdefault(tails[row], row)
    reached, is_run = {heads[row] for row in leaving.values()}, arcs.of_type("run")
    for event in sorted(leaving, key=lambda event: (event in reached, event in reached and not is_run[leaving[event]])):
        chain = []
        while event in leaving:
            chain.append(leaving.pop(event))
            event = heads[chain[-1]]
        if chain:
            yield chain


def _course(
    network: Network, times: Mapping[str, int], links: Iterable[tuple[int, int, bool]], types: Mapping[str, str]
) -> TimedCourse:
    """Each link is the row of an arc, the steps that it lasts, and whether it is a run."""
    arcs, events, chain = network.arc_columns, network.event_columns, list(links)

    def seconds(steps: int) -> int:
        return round(steps * 60 / network.steps_per_minute)

    def call(event: int, time: int, min_run: int) -> TimedCall:
        station, time, stops = events.station[event] or events.id[event], seconds(time), bool(events.stops[event])
        return TimedCall(
            station=station,
            arrival=time,
            departure=time,
            stops=stops,
            min_run=min_run,
            min_dwell=0,
            events=(events.id[event],),
        )

    first = int(arcs.tail[chain[0][0]])
    stated = events.extra["every"][first] if "every" in events.extra else ""
    every = int(stated) if stated.isdecimal() and int(stated) else int(events.period[first])
    now, least = times[events.id[first]] % every, 0
    calls = [call(first, now, 0)]
    for row, lasts, runs in chain:
        head, now, least = int(arcs.head[row]), now + lasts, least + min(max(int(arcs.lower[row]), 0), lasts)
        if not runs:
            ids = (*calls[-1].events, events.id[head])
            calls[-1], least = replace(calls[-1], departure=seconds(now), min_dwell=seconds(least), events=ids), 0
        elif events.kind[head] != OPEN_LINE:
            calls.append(call(head, now, seconds(least)))
            least = 0
    calls[0] = replace(calls[0], arrival=calls[0].departure, min_dwell=0)
    calls[-1] = replace(calls[-1], departure=calls[-1].arrival, min_dwell=0)
    name = events.line[first] or events.id[first]
    return TimedCourse(
        name=name, line=line_of(name), type=types.get(name, ""), every=max(seconds(every), 1), calls=tuple(calls)
    )
