"""Small random railways, and the rules of the track and the wishes stated plainly on trains. Times are minutes."""

import csv
from dataclasses import dataclass
from itertools import count, pairwise, product
from math import gcd

from pysat.solvers import Glucose4

PERIOD = 24
STATIONS = "ABCD"


@dataclass
class Line:
    id: str
    type: str
    every: int
    stations: str
    runs: list
    dwells: list
    one_way: bool
    symmetry: tuple | None
    turnaround: tuple

    def courses(self):
        yield f"{self.id}>", self.stations, self.runs, self.dwells
        if not self.one_way:
            yield f"{self.id}<", self.stations[::-1], self.runs[::-1], self.dwells[::-1]


class RandomRailway:
    """A plan has, for each course, its departure, arrival, departure and so on."""

    def __init__(self, random, *, wishes):
        self.sections = {
            pair: (random.choice([1, 2, 2]), random.randint(1, 2), random.randint(0, 2)) for pair in pairwise(STATIONS)
        }
        self.slow_headway = random.choice([None, 3])
        self.lines = [self._line(random, f"L{number}", wishes) for number in range(random.choice([1, 2, 2, 3]))]
        self.every = {name: line.every for line in self.lines for name, *_ in line.courses()}
        self.routes = {name: stations for line in self.lines for name, stations, *_ in line.courses()}
        self.wishes = list(filter(None, (self._wish(random) for _ in range(random.randint(1, 2) * wishes))))

    def _line(self, random, name, wishes):
        first, last = sorted(random.sample(range(len(STATIONS)), 2))
        stations, every = STATIONS[first : last + 1][:: random.choice([1, -1])], random.choice([8, 12, 24, 24, 24])
        runs = [
            (least, least + random.choice([0, 0, 1, 4, every - 1]))
            for least in random.choices([1, 1, 2, 4], k=last - first)
        ]
        dwells = [(least, least + random.choice([0, 3])) for least in random.choices([0, 1], k=last - first - 1)]
        symmetry = (random.randrange(24) / 2, random.choice([0, 3, 5])) if wishes and random.random() < 0.3 else None
        turnaround = (2, random.choice([18, 40])) if wishes else (0, 60)
        one_way = random.random() < 0.5
        return Line(name, random.choice(["fast", "slow"]), every, stations, runs, dwells, one_way, symmetry, turnaround)

    def _wish(self, random):
        one, other = random.choices(list(self.routes), k=2)
        route, least = self.routes[one], random.randrange(12)
        kind = random.choice(["slots", "journeys", "connections", "intervals"])
        if kind == "slots":
            return kind, one, random.choice(route[:-1]), least, least + random.randrange(14)
        if kind == "journeys":
            return kind, one, route[0], route[-1], random.choice([0, least]), least + random.randrange(1, 6)
        if kind == "connections" and one != other and (shared := sorted(set(route[1:]) & set(self.routes[other][:-1]))):
            return kind, random.choice(shared), one, other, least, least + random.randrange(14)
        if kind == "intervals" and one != other and route[:2] in self.routes[other]:
            return kind, f"{one} + {other}", route[0], route[1], least, random.randint(2, 6)
        return None

    def text(self):
        rows = ["[railway]", f"period = {PERIOD}", "[stations]", "id", *STATIONS]
        rows += ["[sections]", "from; to; tracks; headway; opposing_gap"]
        rows += [f"{a}; {b}; {tracks}; {h} min; {gap} min" for (a, b), (tracks, h, gap) in self.sections.items()]
        if self.slow_headway and any(line.type == "slow" for line in self.lines):
            rows += ["[headways]", "leader; headway", f"slow; {self.slow_headway} min"]
        rows += ["[lines]", "id; type; every; one_way; min_turnaround; max_turnaround; symmetry; symmetry_tolerance"]
        for line in self.lines:
            cells = line.id, line.type, line.every, "yes" * line.one_way, *line.turnaround, *(line.symmetry or ())
            rows.append("; ".join(map(str, cells)))
        rows += ["[stops]", "line; station; min_run; max_run; min_dwell; max_dwell"]
        for line in self.lines:
            for station, run, dwell in zip(line.stations, [("", ""), *line.runs], [(), *line.dwells, ()], strict=True):
                rows.append("; ".join(map(str, (line.id, station, *run, *dwell))))
        for kind, header in {
            "slots": "line; station; earliest; latest",
            "journeys": "line; from; to; min; max",
            "connections": "station; from; to; min; max",
            "intervals": "lines; from; to; gap; tolerance",
        }.items():
            rows += [f"[{kind}]", header, *("; ".join(map(str, wish[1:])) for wish in self.wishes if wish[0] == kind)]
        return "\n".join(rows) + "\n"

    def random_plan(self, random):
        plan = {}
        for line in self.lines:
            for name, _, runs, dwells in line.courses():
                times = [random.randrange(line.every)]
                for least, most in [span for pair in zip([None, *dwells], runs, strict=True) for span in pair][1:]:
                    times.append(times[-1] + random.choice([least, least, most, random.randint(least, most)]))
                plan[name] = times
        return plan

    def event_times(self, plan):
        ids = {
            name: [f"{name}.{at}.{kind}" for at in route for kind in ("arr", "dep")][1:-1]
            for name, route in self.routes.items()
        }
        return {event: time for name in plan for event, time in zip(ids[name], plan[name], strict=True)}

    def is_valid(self, plan):
        times, types = self.event_times(plan), {name: line.type for line in self.lines for name, *_ in line.courses()}
        uses = [
            (start, end, times[f"{name}.{start}.dep"] + shift, times[f"{name}.{end}.arr"] + shift, types[name], name)
            for name, route in self.routes.items()
            for start, end in pairwise(route)
            for shift in range(0, 6 * PERIOD, self.every[name])
        ]
        are_met = all(self._is_met(times, *wish) for wish in self.wishes)
        return are_met and all(self._line_is_met(line, plan) for line in self.lines) and not self.clashes(uses)

    def clashes(self, uses):
        """Each use is its two stations, its two times, its type and its course."""
        uses = sorted(uses, key=lambda use: use[2])
        for first, (start, end, leaves, arrives, kind, name) in enumerate(uses):
            tracks, usual, gap = self.sections[tuple(sorted((start, end)))]
            for other_start, other_end, other_leaves, other_arrives, _, other in uses[first + 1 :]:
                if other_leaves > arrives + 3:
                    break
                if (other_start, other_end) == (start, end):
                    headway = (kind == "slow" and self.slow_headway) or usual
                    if min(other_leaves - leaves, other_arrives - arrives) < headway:
                        return True
                elif (other_end, other_start) == (start, end) and tracks == 1:
                    wait = other_leaves - arrives
                    if wait < gap and not self._turns_into(name, other, end, wait):
                        return True
        return False

    def _turns_into(self, name, other, station, wait):
        line = next(line for line in self.lines if line.id == name[:-1])
        return other[:-1] == line.id and station == self.routes[name][-1] and wait >= line.turnaround[0]

    def _line_is_met(self, line, plan):
        if line.one_way:
            return True
        out, back = plan[f"{line.id}>"], plan[f"{line.id}<"]
        turns = all(self._some(b[0] - a[-1], *line.turnaround, line.every) for a, b in ((out, back), (back, out)))
        minute, tolerance = line.symmetry or (0, PERIOD)
        sums = (one + other - 2 * minute for one, other in zip(out, back[::-1], strict=True))
        return turns and all(self._some(total, -tolerance, tolerance, line.every) for total in sums)

    def _is_met(self, times, kind, *cells):
        if kind == "slots":
            name, station, least, most = cells
            return self._some(times[f"{name}.{station}.dep"], least, most, self.every[name])
        if kind == "journeys":
            name, start, end, least, most = cells
            return least <= times[f"{name}.{end}.arr"] - times[f"{name}.{start}.dep"] <= most
        if kind == "connections":
            station, one, other, least, most = cells
            wait = times[f"{other}.{station}.dep"] - times[f"{one}.{station}.arr"]
            return self._some(wait, least, most, self.every[one], self.every[other])
        (one, other), start, end, gap, tolerance = cells[0].split(" + "), *cells[1:]
        gaps = (times[f"{other}.{at}"] - times[f"{one}.{at}"] for at in (f"{start}.dep", f"{end}.arr"))
        return all(
            self._some(each, gap - tolerance, gap + tolerance, self.every[one], self.every[other]) for each in gaps
        )

    @staticmethod
    def _some(difference, least, most, every, other=PERIOD):
        """Whether it holds for some pair of trains."""
        shifts = {a - b for a in range(0, PERIOD, every) for b in range(0, PERIOD, other)}
        return any((difference + shift - least) % PERIOD <= most - least for shift in shifts)


def can_be_completed(network, given):
    """Whether the other events have times with which every arc holds. One variable stands for each time."""
    periods, known = {name: event.period for name, event in network.events.items()}, {"zero": 0, **given}
    choices = {name: [known[name]] if name in known else range(period) for name, period in periods.items()}
    arcs = list(network.arcs.values())

    def broken_pairs(arc):
        modulus, sign = gcd(periods[arc.tail], periods[arc.head]), 1 if arc.type == "symmetry" else -1
        pairs = product(choices[arc.tail], choices[arc.head])
        return [
            (tail, head) for tail, head in pairs if (head + sign * tail - arc.lower) % modulus > arc.upper - arc.lower
        ]

    # An event with only one time rules out most of its neighbours' times, which keeps the formula small.
    for arc in arcs:
        for end, (name, other) in enumerate([(arc.tail, arc.head), (arc.head, arc.tail)]):
            if len(choices[other]) == 1:
                ruled_out = {pair[end] for pair in broken_pairs(arc)}
                choices[name] = [time for time in choices[name] if time not in ruled_out]
                if not choices[name]:
                    return False
    numbers = count(1)
    variables = {name: {time: next(numbers) for time in times} for name, times in choices.items()}
    clauses = [list(own.values()) for own in variables.values()]
    for arc in arcs:
        clauses += ([-variables[arc.tail][tail], -variables[arc.head][head]] for tail, head in broken_pairs(arc))
    with Glucose4(bootstrap_with=clauses) as solver:
        return solver.solve()


def rail_tables(path):
    """The tables of a .rail file that takt wrote, read without takt."""
    tables = {}
    for part in path.read_text(encoding="utf-8").split("\n[")[1:]:
        name, _, body = part.partition("]\n")
        rows = [line for line in body.strip().splitlines() if not line.startswith("#")]
        tables[name] = list(csv.DictReader(rows, delimiter=";", skipinitialspace=True))
    return tables


def seconds(clock):
    hours, minutes, rest = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + rest
