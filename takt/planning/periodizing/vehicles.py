"""What becomes of each line's vehicles at its ends: turnarounds, through workings, and portions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from takt.model.railway.concept import ConceptLine, Connection, CoupledStop, Coupling, TrainSeries, VehicleTurn
from takt.model.railway.service_day import Movement
from takt.model.words import duration_text
from takt.planning.periodizing.lines import SHORTEST_TURN, wait_between

# Seconds. The least times are these unless today's are shorter, and the longest leave so much room above today's.
_LEAST_TURN, _TURN_ROOM = 300, 600
_LEAST_COUPLING, _COUPLING_ROOM = 180, 300
_MINUTE = 60


class Workings(NamedTuple):
    """`ties` stand for the couplings that [couplings] cannot state, as between lines of different intervals."""

    turns: list[VehicleTurn]
    couplings: list[Coupling]
    ties: list[Connection]


def workings_of(lines: Sequence[ConceptLine], tolerance: int) -> Workings:
    vehicles = _Vehicles(lines, tolerance)
    couplings, ties = vehicles.couplings()
    return Workings(list(vehicles.turns(couplings)), couplings, ties)


class _Vehicles:
    def __init__(self, lines: Sequence[ConceptLine], tolerance: int) -> None:
        self._lines, self._tolerance = lines, tolerance
        self._line = {each: line for line in lines for each in line.directions}
        self._opposite = {a: b for line in lines if line.back for a, b in (line.directions, line.directions[::-1])}
        self._calls = defaultdict[str, list[tuple[TrainSeries, int]]](list)
        for each in self._line:
            for row in each.train.stop_rows:
                self._calls[each.path[row]].append((each, row))

    def _matching(self, station: str, movement: Movement | None, side: int) -> Iterator[tuple[TrainSeries, int]]:
        """The calls whose arrival (`side` -1) or departure (1) is this one, or its like in another period."""
        for each, row in self._calls[station] if movement else ():
            if movement and 0 <= row + side < len(each.path) and each.path[row + side] == movement.neighbour:
                call = each.train.calls[row]
                off = (call.departure if side > 0 else call.arrival) - movement.time
                if (off + self._tolerance) % each.every <= 2 * self._tolerance:
                    yield each, row

    def couplings(self) -> tuple[list[Coupling], list[Connection]]:
        couplings, ties = [], []
        for line in self._lines:
            for leaving, coming in ((line.out, line.back), (line.back, line.out)):
                split, join = self._coupled(leaving, -1), self._coupled(coming, 1)
                if (split or join) and (coupling := self._coupling(line, split, join)):
                    couplings.append(coupling)
                else:
                    ties += [_tie(stop, stop is split) for stop in (split, join) if stop]
        return couplings, ties

    def _coupled(self, portion: TrainSeries | None, side: int) -> CoupledStop | None:
        """The train from which it splits (`side` -1), or which it joins (1)."""
        if portion is None:
            return None
        end = 0 if side < 0 else -1
        station, movement = portion.path[end], portion.train.splits_from if side < 0 else portion.train.joins
        for train, row in self._matching(station, movement, side):
            is_clear = train.path.count(station) == portion.path.count(station) == 1
            if is_clear and self._line[train] is not self._line[portion]:
                lead = (
                    portion.departure(0) - train.arrival(row)
                    if side < 0
                    else train.departure(row) - portion.arrival(-1)
                )
                return CoupledStop(train, row, portion, lead % min(train.every, portion.every))
        return None

    def _coupling(self, line: ConceptLine, split: CoupledStop | None, join: CoupledStop | None) -> Coupling | None:
        stops = [stop for stop in (split, join) if stop]
        if len(stops) != len(line.directions) or (split and join and self._opposite.get(split.train) is not join.train):
            return None
        if any(stop.train.every != line.out.every or stop.row in (0, len(stop.train.path) - 1) for stop in stops):
            return None
        train = stops[0].train if split else self._opposite.get(stops[0].train, stops[0].train)
        least_split, least_join = (stop and min(stop.wait, _LEAST_COUPLING) for stop in (split, join))
        most = _whole_minutes(max(stop.wait for stop in stops)) + _COUPLING_ROOM
        station = stops[0].train.path[stops[0].row]
        return Coupling(station, train.name, line.id, split, join, least_split, least_join, most)

    def turns(self, couplings: Sequence[Coupling]) -> Iterator[VehicleTurn]:
        """A line with two directions turns into itself, unless the source tells what becomes of both at that end."""
        arrivals, departures = set(self._line), set(self._line)
        arrivals -= {each.join.portion for each in couplings if each.join}
        departures -= {each.split.portion for each in couplings if each.split}
        links = self._closed(self._stated(arrivals, departures), arrivals, departures)
        free = departures - set(links.values())
        for arriving in (each for each in self._line if each in arrivals):
            if leaving := links.get(arriving) or self._assumed(arriving, free):
                free.discard(leaving)
                yield self._turn(arriving, leaving)

    def _onward(self, arriving: TrainSeries) -> Iterator[tuple[TrainSeries, int]]:
        """The departures that the source gives its vehicles, each with the wait."""
        for train in arriving.trains:
            for leaving, row in self._matching(train.path[-1], train.onward, 1):
                if train.onward and row == 0 and leaving.every == arriving.every:
                    yield leaving, train.onward.time - train.calls[-1].arrival

    def _stated(self, arrivals: set[TrainSeries], departures: set[TrainSeries]) -> dict[TrainSeries, TrainSeries]:
        """Only what holds for each train of a series."""
        links, taken = {}, set[TrainSeries]()
        for arriving in (each for each in self._line if each in arrivals):
            found = [leaving for leaving, _ in self._onward(arriving)]
            is_usual = len(set(found)) == 1 and len(found) == len(arriving.trains)
            if is_usual and found[0] in departures and found[0] not in taken:
                links[arriving] = found[0]
                taken.add(found[0])
        return links

    def _closed(
        self, links: dict[TrainSeries, TrainSeries], arrivals: set[TrainSeries], departures: set[TrainSeries]
    ) -> dict[TrainSeries, TrainSeries]:
        """A link holds for the way back too, if nothing else does. One that would strand a direction is dropped."""
        opposite = self._opposite
        for arriving, leaving in list(links.items()):
            if arriving in opposite and leaving in opposite:
                is_free = opposite[leaving] in arrivals - links.keys() and opposite[arriving] not in links.values()
                if is_free and opposite[arriving] in departures:
                    links[opposite[leaving]] = opposite[arriving]
        while True:
            formed = set(links.values())
            kept = {
                arriving: leaving
                for arriving, leaving in links.items()
                if opposite.get(arriving, leaving) in formed and opposite.get(leaving, arriving) in links
            }
            if len(kept) == len(links):
                return links
            links = kept

    def _assumed(self, arriving: TrainSeries, free: set[TrainSeries]) -> TrainSeries | None:
        """A ring runs on. A one-way line comes back as one of the same route, if there is one."""
        path, opposite = arriving.path, self._opposite.get(arriving)
        if path[0] == path[-1] and arriving in free and (opposite is None or path[1] != path[-2]):
            return arriving
        if opposite is not None or arriving.train.leaves or arriving.train.joins:
            return opposite if opposite in free else None
        candidates = [
            each
            for each, row in self._calls[path[-1]]
            if row == 0 and each in free and each not in self._opposite and each.every == arriving.every
            if each.path[-1] == path[0] and not (each.train.enters or each.train.splits_from)
            if self._line[each].route == self._line[arriving].route
        ]
        return min(candidates, key=lambda each: wait_between(arriving, each, SHORTEST_TURN), default=None)

    def _turn(self, arriving: TrainSeries, leaving: TrainSeries) -> VehicleTurn:
        if arriving.train.leaves or leaving.train.enters:
            return VehicleTurn(
                arriving, leaving, wait_between(arriving, leaving, 0), 0, None, "runs on beyond the region"
            )
        stated = next((wait for each, wait in self._onward(arriving) if each is leaving), None)
        runs_on = arriving is leaving and arriving.path[1] != arriving.path[-2]
        shortest = SHORTEST_TURN * (not runs_on) if stated is None else max(stated - arriving.every // 2, 0)
        wait = wait_between(arriving, leaving, shortest)
        # The arc knows a wait only up to whole intervals, so its least time must be less than one below today's.
        least = min(wait, _LEAST_TURN + max(wait - _LEAST_TURN, 0) // arriving.every * arriving.every)
        most = _whole_minutes(wait) + min(_TURN_ROOM, arriving.every // 4 // _MINUTE * _MINUTE)
        note = f"{'probably ' * (stated is None)}{duration_text(wait)} today"
        return VehicleTurn(arriving, leaving, wait, least, most if most - least < arriving.every else None, note)


def _tie(stop: CoupledStop, is_split: bool) -> Connection:
    arriving, leaving = (stop.train, stop.portion) if is_split else (stop.portion, stop.train)
    bounds = min(stop.wait, _LEAST_COUPLING), _whole_minutes(stop.wait) + _COUPLING_ROOM
    note = f"a portion {'splits off' if is_split else 'joins'}, in {duration_text(stop.wait)} today"
    return Connection(stop.train.path[stop.row], arriving, leaving, *bounds, note)


def _whole_minutes(seconds: int) -> int:
    return -(-seconds // _MINUTE) * _MINUTE
