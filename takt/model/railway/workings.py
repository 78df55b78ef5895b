"""Which train a vehicle runs next: in the periodic timetable, and among the trains of a day."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import gcd
from typing import NamedTuple

from takt.model.handovers import JOIN, SPLIT, handover_kinds
from takt.model.network import Network
from takt.model.railway.calendar import DAY
from takt.model.railway.timed import TimedCourse
from takt.model.railway.trains import TrainRun
from takt.model.trainsets import with_frequencies


class TimedHandover(NamedTuple):
    """The vehicle of the course `first` arrives with its call number `comes`. After `wait` seconds, of which it needs
    `least`, it leaves with the call `goes` of `second`. `kind` is one of those in `takt.model.handovers`.
    """

    kind: str
    first: TimedCourse
    comes: int
    second: TimedCourse
    goes: int
    least: int
    wait: int

    @property
    def station(self) -> str:
        return self.first.calls[self.comes].station

    @property
    def later(self) -> int:
        """By how much the `shift` of the second train exceeds that of the first."""
        return self.first.calls[self.comes].arrival + self.wait - self.second.calls[self.goes].departure


class TrainLink(NamedTuple):
    """A `handover` between two single trains. The day of the `second` is `lag` days later."""

    handover: TimedHandover
    first: TrainRun
    second: TrainRun
    lag: int


def timed_handovers(network: Network, courses: Sequence[TimedCourse]) -> Iterator[TimedHandover]:
    """A vehicle takes the first departure that leaves it its least time."""
    if not (kinds := handover_kinds(network.arc_columns)):
        return
    arcs, ids = with_frequencies(network).arc_columns, network.event_columns.id
    calls = [(course, number, call) for course in courses for number, call in enumerate(course.calls)]
    arrivals = {call.events[0]: (course, number) for course, number, call in calls if number}
    departures = {call.events[-1]: (course, number) for course, number, call in calls if number < len(course.calls) - 1}
    for row, kind in kinds.items():
        arrival, departure = arrivals.get(ids[arcs.tail[row]]), departures.get(ids[arcs.head[row]])
        if arrival is None or departure is None:
            continue
        comes, goes = (course.calls[number] for course, number in (arrival, departure))
        if comes.station == goes.station:
            least = round(max(int(arcs.lower[row]), 0) * 60 / network.steps_per_minute)
            slack = (goes.departure - comes.arrival - least) % gcd(arrival[0].every, departure[0].every)
            yield TimedHandover(kind, *arrival, *departure, least, least + slack)


def train_links(handovers: Sequence[TimedHandover], trains: Sequence[TrainRun], *, is_daily: bool) -> list[TrainLink]:
    """If the plan `is_daily`, a vehicle may go on as a train of the next or the last day."""
    by_course: defaultdict[int, dict[int, TrainRun]] = defaultdict(dict)
    for train in trains:
        by_course[id(train.course)][train.shift] = train
    links = []
    for handover in handovers:
        later, leaving = handover.later, by_course[id(handover.second)]
        for first in by_course[id(handover.first)].values():
            for lag in (0, 1, -1) if is_daily else (0,):
                if (second := leaving.get(first.shift + later - lag * DAY)) and second is not first:
                    links.append(TrainLink(handover, first, second, lag))
    return links


def blocks(trains: Sequence[TrainRun], links: Sequence[TrainLink]) -> dict[str, str]:
    """By train, a name for the trains that its vehicle runs within the day, such as `RE 2`.

    Trains without any link have none. A portion's vehicle keeps its block while it is coupled to another train.
    """
    onward: dict[str, TrainLink] = {}
    splits: defaultdict[str, list[TrainLink]] = defaultdict(list)
    for link in (link for link in links if not link.lag):
        if link.handover.kind == SPLIT:
            splits[link.first.id].append(link)
        elif link.handover.comes == len(link.first.course.calls) - 1:
            onward.setdefault(link.first.id, link)
    linked = {train.id for link in links for train in (link.first, link.second)}
    names, numbers = dict[str, str](), Counter[str]()
    for first in sorted(trains, key=lambda train: train.course.calls[0].departure + train.shift):
        if first.id in linked and first.id not in names:
            numbers[line := first.course.line] += 1
            train: TrainRun | None = first
            while train and train.id not in names:
                names[train.id] = f"{line} {numbers[line]}"
                train = _next_own_train(train, onward, splits)
    return names


def _next_own_train(
    train: TrainRun, onward: Mapping[str, TrainLink], splits: Mapping[str, list[TrainLink]]
) -> TrainRun | None:
    """After a join the vehicle rides along, until the split at the same station that makes its line again."""
    link, coupled = onward.get(train.id), list[tuple[str, str]]()
    passed = set[int]()
    while link and id(link) not in passed:
        passed.add(id(link))
        if link.handover.kind == JOIN:
            coupled.append((link.first.course.line, link.handover.station))
        elif link.handover.kind == SPLIT:
            coupled.pop()
        if not coupled:
            return link.second if link.handover.goes == 0 else None
        ahead = (each for each in splits.get(link.second.id, ()) if each.handover.comes > link.handover.goes)
        own = [each for each in ahead if (each.second.course.line, each.handover.station) == coupled[-1]]
        link = own[0] if own else onward.get(link.second.id)
    return None
