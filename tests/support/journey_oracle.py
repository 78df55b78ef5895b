"""Random railways with times, and their journeys by a plain search on the trains of a day. Times are seconds."""

from collections import defaultdict
from heapq import heappop, heappush
from itertools import combinations, pairwise
from typing import NamedTuple

PERIOD, STATIONS = 720, "ABCDEFG"
_HOURS = 4


class Stop(NamedTuple):
    station: str
    arrival: int
    departure: int
    is_public: bool


class TimedRailway:
    """Its trains ignore each other. `onward` has the course and call numbers between which passengers stay seated."""

    def __init__(self, random):
        self._random, self._step = random, random.choice([60, 60, 30, 20])
        self.usual = random.choice([0, 60, 120, 90])
        self.own = {station: random.choice([0, 45, 180, 300]) for station in random.sample(STATIONS, 2)}
        self.courses, self.every, self.onward = {}, {}, []
        self._rows, self._runs = defaultdict(list), defaultdict(lambda: self._step * random.randint(1, 6))
        for number in range(random.randint(2, 5)):
            name, route = f"L{number}", random.sample(STATIONS, random.randint(2, 5))
            every, kind = random.choice([240, 360, 720, 720]), random.choice("ppptcrf")
            self._add(
                name, route + route[:1] * (kind == "r"), every, kind in "rf" or random.random() < 0.3, kind != "f"
            )
            calls, others = self.courses[f"{name}>"], [each for each in STATIONS if each not in route]
            stops, is_one_way = (
                [n for n in range(1, len(route) - 1) if calls[n].is_public],
                f"{name}<" not in self.every,
            )
            if kind == "r":
                self.onward.append((f"{name}>", len(route), f"{name}>", 0, 60))
            elif kind == "t" or (kind == "c" and stops):
                at, other = len(route) - 1 if kind == "t" else random.choice(stops), f"{name}x"
                self._add(other, [route[at], *others[:2]], every, is_one_way, True)
                self.onward.append((f"{name}>", at, f"{other}>", 0, 60))
                self.onward += [(f"{other}<", 2, f"{name}<", len(route) - 1 - at, 60)] * (not is_one_way)
                table, cells = ("turnarounds", "1; 20") if kind == "t" else ("couplings", "1; 1; 20")
                self._rows[table].append(f"{route[at]}; {name}; {other}; {cells}")

    def _add(self, name, route, every, is_one_way, is_public):
        random, step = self._random, self._step
        runs = [self._runs[frozenset(ends)] for ends in pairwise(route)]
        dwells = [0, *(random.choice([None, 0, step, 2 * step, every + step]) for _ in route[2:]), 0]
        self._rows["lines"].append(f"{name}; {every} s; {'yes' * is_one_way}; {'no' * (not is_public)}")
        for place, (station, run, dwell) in enumerate(zip(route, [None, *runs], dwells, strict=True)):
            is_stop = dwell is not None and 0 < place < len(route) - 1
            self._rows["stops"].append(f"{name}; {station}; {f'{run} s' * bool(run)}; {f'{dwell} s' * is_stop}")
        for direction, order in ((">", 1), ("<", -1))[: 2 - is_one_way]:
            now, calls = step * random.randrange(PERIOD // step), []
            for station, run, dwell in zip(route[::order], [0, *runs[::order]], dwells[::order], strict=True):
                calls.append(Stop(station, now + run, now := now + run + (dwell or 0), is_public and dwell is not None))
            self.courses[name + direction], self.every[name + direction] = calls, every

    def text(self):
        rows = ["[railway]", f"period = {PERIOD // 60}", f"steps_per_minute = {60 // self._step}", "min_turnaround = 1"]
        rows += [f"min_transfer = {self.usual} s", "[stations]", "id; min_transfer"]
        rows += [f"{station}; {self.own[station]} s" if station in self.own else station for station in STATIONS]
        rows += ["[sections]", "from; to; headway", *(f"{a}; {b}; 0 s" for a, b in combinations(STATIONS, 2))]
        for table, header in {
            "lines": "id; every; one_way; public",
            "stops": "line; station; min_run; min_dwell",
            "turnarounds": "station; line; to; min; max",
            "couplings": "station; train; portion; split; join; max",
        }.items():
            rows += [f"[{table}]", header, *self._rows[table]]
        return "\n".join(rows) + "\n"

    def timetable(self):
        times = {}
        for name, calls in self.courses.items():
            for number, call in enumerate(calls):
                place = call.station + "#2" * (number > 0 and call.station == calls[0].station)
                times |= {f"{name}.{place}.arr": call.arrival // self._step} if number else {}
                times |= {f"{name}.{place}.dep": call.departure // self._step} if calls[number + 1 :] else {}
        return times

    def journeys(self):
        trains = {
            (name, shift): [
                call._replace(arrival=call.arrival + shift, departure=call.departure + shift) for call in own
            ]
            for name, own in self.courses.items()
            for shift in range(0, _HOURS * 3600, self.every[name])
        }
        seated = defaultdict(list)
        for first, comes, second, goes, least in self.onward:
            for train in (train for train in trains if train[0] == first):
                ready = trains[train][comes].arrival + least
                later = (other for other in trains if other[0] == second and trains[other][goes].departure >= ready)
                seated[train, comes] += [(other, goes) for other in later][:1]
        return plain_journeys(trains, seated, lambda station: self.own.get(station, self.usual), 2 * 3600, PERIOD)


def plain_journeys(trains, seated, least_transfer, start, period):
    """By pair of stations, the figures of the journeys that set out in one period."""
    boarding = defaultdict(list)
    for train, calls in trains.items():
        for number, call in enumerate(calls[:-1]):
            if call.is_public and call.departure >= start:
                boarding[call.station].append((call.departure, train, number))
    found = defaultdict(list)
    for origin, departures in list(boarding.items()):
        for leaves, train, number in (each for each in departures if each[0] < start + 2 * period):
            for goal, (arrives, transfers) in _arrivals(
                trains, seated, least_transfer, boarding, period, train, number
            ):
                found[origin, goal].append((leaves, arrives, transfers))
    return {pair: _figures(journeys, start, period) for pair, journeys in found.items() if pair[0] != pair[1]}


def _arrivals(trains, seated, least_transfer, boarding, period, train, number):
    """Dijkstra's search by transfers over the departures in reach, and by station the best arrival that it meets."""
    waiting, seen, best = [(0, train, number)], set(), {}
    while waiting:
        transfers, train, number = heappop(waiting)
        if (train, number) in seen:
            continue
        seen.add((train, number))
        call, onward = trains[train][number + 1], list(seated.get((train, number + 1), ()))
        for each in onward + [(train, number + 1)] * (number + 2 < len(trains[train])):
            heappush(waiting, (transfers, *each))
        if call.is_public and (call.arrival, transfers) < best.get(call.station, (float("inf"),)):
            best[call.station] = call.arrival, transfers
        # Of two arrivals at a station, one that is no earlier and has no fewer transfers opens nothing new.
        if call.is_public and best[call.station] == (call.arrival, transfers):
            ready = call.arrival + least_transfer(call.station)
            for leaves, *each in boarding[call.station]:
                if ready <= leaves < ready + period:
                    heappush(waiting, (transfers + 1, *each))
    return best.items()


def _figures(journeys, start, period):
    times = {(leaves, arrives) for leaves, arrives, _ in journeys}
    unbeaten = sorted(one for one in times if not any(a >= one[0] and b <= one[1] for a, b in times - {one}))
    own = [(leaves, arrives) for leaves, arrives in unbeaten if leaves < start + period]
    seconds, transfers = min((arrives - leaves, transfers) for leaves, arrives, transfers in journeys)
    cycle = [(own[-1][0] - period, None), *own]
    with_wait = sum((b - a) * (arrives - (a + b) / 2) for (a, _), (b, arrives) in pairwise(cycle)) / period
    return {
        "minutes": seconds / 60,
        "transfers": transfers,
        "mean_minutes": sum(arrives - leaves for leaves, arrives in own) / len(own) / 60,
        "mean_with_wait": with_wait / 60,
        "per_hour": len(own) * 3600 / period,
    }
