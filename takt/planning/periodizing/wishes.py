"""The wishes that today's service suggests: ranges of dwell, connections that work, and even intervals."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import gcd

from takt.model.railway.concept import ConceptLine, Connection, Interval, TrainSeries
from takt.model.railway.lines import NO_TIME_AT_ALL, Course, Span, Visit
from takt.model.railway.service_day import DayTrain
from takt.model.railway.source import Source
from takt.model.railway.transfers import useful_transfers
from takt.model.words import duration_text

_MINUTE = 60
# Seconds by which a stop may grow: at least, at least at a junction or where it is long already, and at most.
_DWELL_ROOM, _DWELL_ROOM_AT_NODES, _MOST_DWELL_ROOM = 60, 120, 180
# A connection works if it takes at most this long, or this room more than the least transfer. It may grow by the room.
_WORKING_WAIT, _TRANSFER_ROOM = 600, 300
# Lines are evenly spaced if they are off by at most this, and by at most this share of their gap.
_UNEVEN, _UNEVEN_SHARE = 180, 0.15
_MOST_LINES_IN_AN_INTERVAL = 6
# Among the many lines of a trunk, some are evenly spaced by chance. So it must last this long, or half of a journey.
_SHORTEST_INTERVAL_STRETCH = 900


def set_dwells(series: Sequence[TrainSeries], day: Sequence[DayTrain], step: int) -> None:
    """From the shortest stop that trains of the route make there in that direction, to a little more than today's."""
    seen, neighbours = defaultdict(list), defaultdict(set)
    for train in day:
        for row in train.stop_rows[1:-1]:
            seen[train.route, train.path[row - 1 : row + 2]].append(
                train.calls[row].departure - train.calls[row].arrival
            )
        for one, other in pairwise(train.path):
            neighbours[one].add(other)
            neighbours[other].add(one)
    for each in series:
        each.dwells = [NO_TIME_AT_ALL] * len(each.path)
        for row in each.train.stop_rows[1:-1]:
            today, dwells = (
                each.departure(row) - each.arrival(row),
                seen[each.train.route, each.path[row - 1 : row + 2]],
            )
            is_node = len(neighbours[each.path[row]]) > 2 or today > _MINUTE
            room = min(max(max(dwells) - today, _DWELL_ROOM_AT_NODES if is_node else _DWELL_ROOM), _MOST_DWELL_ROOM)
            # A range of a whole interval would not tell a train from the next.
            reach = (each.every - step) // 2 // step * step
            least = min(today, max(min(dwells) // step * step, _MINUTE, today - reach))
            each.dwells[row] = Span(least, today + min(room // step * step, reach))


def connections_of(
    lines: Sequence[ConceptLine], transfer_times: Mapping[str, int], usual: Span, step: int
) -> Iterator[Connection]:
    """The transfers that open a journey and are short today, where that is more than any timetable would give.

    From one arrival, a later departure counts only if it reaches stations that no earlier one does.
    """
    courses = {_course(line, each): each for line in lines for each in line.directions}
    found = defaultdict(list)
    for arrival, departure in useful_transfers(courses):
        arriving, leaving, station = courses[arrival.course], courses[departure.course], arrival.visit.station
        least, common = -(-transfer_times.get(station, usual.least) // step) * step, gcd(arriving.every, leaving.every)
        wait = least + (leaving.departure(departure.position) - arriving.arrival(arrival.position) - least) % common
        most = max(wait, min(wait + _TRANSFER_ROOM, usual.most))
        longest = min(max(_WORKING_WAIT, least + _TRANSFER_ROOM), max(usual.most, least))
        is_good = wait <= longest and 2 * (most - least) < common
        if is_good and arriving.path.count(station) == leaving.path.count(station) == 1:
            onward = {leaving.path[row] for row in leaving.train.stop_rows if row > departure.position}
            note = f"{duration_text(wait)} today"
            found[arriving].append((wait, onward, Connection(station, arriving, leaving, least, most, note)))
    for arriving, candidates in found.items():
        order = {station: row for row, station in enumerate(arriving.path)}
        # Passengers of the whole line are on board at the later station, so that one is preferred.
        candidates.sort(key=lambda each: (-order[each[2].station], each[0], -len(each[1])))
        reached = Counter(arriving.train.stops)
        for _, onward, connection in candidates:
            if 2 * sum(not reached[station] for station in onward) > len(onward):
                reached.update(onward)
                yield connection


def _course(line: ConceptLine, series: TrainSeries) -> Course:
    train, source = series.train, Source("")
    # Where a train is cut, it may only pass.
    cuts = [0] * train.enters + [len(train.calls) - 1] * train.leaves
    stops = {row for row in train.stop_rows if row not in cuts or train.calls[row].stops}
    visits = tuple(Visit(station=name, source=source, stops=row in stops) for row, name in enumerate(series.path))
    return Course(line=line.id, direction=">" if series is line.out else "<", every=series.every, visits=visits)


def intervals_of(series: Sequence[TrainSeries], step: int) -> Iterator[Interval]:
    """Lines of one interval that share it evenly, each group along the longest stretch on which they stop alike."""
    hops = defaultdict(list)
    for each in series:
        for first, last in pairwise(each.train.stop_rows):
            if each.path.count(each.path[first]) == each.path.count(each.path[last]) == 1:
                hops[each.path[first], each.path[last], each.every].append((each, first, last))
    even = defaultdict[frozenset[TrainSeries], set[str]](set)
    for (start, _, _), sharing in hops.items():
        for group in _even_groups(sharing):
            even[group].add(start)
    for group, starts in even.items():
        if interval := _interval(sorted(group, key=lambda each: each.name), starts, step):
            yield interval


def _interval(members: Sequence[TrainSeries], starts: Collection[str], step: int) -> Interval | None:
    """`starts` are the stops from which the lines are evenly spaced up to the next."""
    first, stops = members[0], members[0].train.stops
    is_even = [stop in starts for stop in stops[:-1]]
    run = max((list(run) for holds, run in groupby(range(len(is_even)), is_even.__getitem__) if holds), key=len)
    start, end = stops[run[0]], stops[run[-1] + 1]
    leaves = {each: each.departure(each.path.index(start)) for each in members}
    arrives = {each: each.arrival(each.path.index(end)) for each in members}
    journey = max(each.arrival(-1) - each.departure(0) for each in members)
    in_order = tuple(sorted(members, key=lambda each: (leaves[each] - leaves[first]) % first.every))
    off = max(_unevenness([times[each] for each in in_order], first.every) for times in (leaves, arrives))
    if arrives[first] - leaves[first] < min(_SHORTEST_INTERVAL_STRETCH, journey / 2) or off > _UNEVEN:
        return None
    return Interval(in_order, start, end, -(-off // step) * step + _MINUTE)


def _even_groups(sharing: Sequence[tuple[TrainSeries, int, int]]) -> Iterator[frozenset[TrainSeries]]:
    """Of lines on one hop, the largest groups first."""
    times = {each: (each.departure(first), each.arrival(last)) for each, first, last in sharing}
    every = sharing[0][0].every
    for count in range(min(len(times), _MOST_LINES_IN_AN_INTERVAL), 1, -1):
        gap = every // count
        for first in list(times):
            if first not in times or len(times) < count:
                continue
            targets = (times[first][0] + number * gap for number in range(count))
            group = [min(times, key=lambda each: _apart(times[each][0] - target, every)) for target in targets]
            off = max(_unevenness([times[each][side] for each in group], every) for side in (0, 1))
            if len(set(group)) == count and off <= min(_UNEVEN, _UNEVEN_SHARE * gap):
                yield frozenset(group)
                times = {each: own for each, own in times.items() if each not in group}


def _unevenness(times: Sequence[int], every: int) -> int:
    """The most by which a gap from one of these times to the next differs from an even share of the interval."""
    return max(_apart(later - earlier - every // len(times), every) for earlier, later in pairwise([*times, times[0]]))


def _apart(seconds: int, every: int) -> int:
    return min(seconds % every, -seconds % every)
