"""Transfers that are worth suggesting."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from takt.model.railway.lines import Course, Moment


class _ServedStop(NamedTuple):
    """With the stations that the train has stopped at before an arrival, or stops at after a departure."""

    moment: Moment
    served: frozenset[str]


def useful_transfers(courses: Iterable[Course]) -> Iterator[tuple[Moment, Moment]]:
    """The transfers that open a journey which no single train offers, without going back.

    Lines that run side by side are joined only at the last stop that they share.
    """
    arrivals: defaultdict[str, list[_ServedStop]] = defaultdict(list)
    departures: defaultdict[str, list[_ServedStop]] = defaultdict(list)
    direct: defaultdict[str, set[str]] = defaultdict(set)
    for course in (course for course in courses if course.is_public):
        stops = [(position, visit.station) for position, visit in enumerate(course.visits) if visit.stops]
        names = [station for _, station in stops]
        for count, (position, station) in enumerate(stops):
            direct[station].update(names[count:])
            if count:
                arrivals[station].append(_ServedStop(Moment(course, position, "arr"), frozenset(names[:count])))
            if names[count + 1 :]:
                departures[station].append(_ServedStop(Moment(course, position, "dep"), frozenset(names[count + 1 :])))
    for station, arriving in arrivals.items():
        for arrival, origins in arriving:
            always_direct = set.intersection(*(direct[origin] for origin in origins))
            onward = _next_stop(arrival)
            for departure, destinations in departures[station]:
                is_other_line = departure.course.line != arrival.course.line
                is_new = not destinations <= always_direct and _next_stop(departure) != onward
                if is_other_line and is_new and not turns_back(arrival, departure):
                    yield arrival, departure


def turns_back(arrival: Moment, departure: Moment) -> bool:
    """Whether the departure leaves over the section that the arrival came by."""
    return (
        arrival.course.visits[arrival.position - 1].station == departure.course.visits[departure.position + 1].station
    )


def _next_stop(moment: Moment) -> str | None:
    return next((visit.station for visit in moment.course.visits[moment.position + 1 :] if visit.stops), None)
