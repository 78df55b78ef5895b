"""Small random railways with choices of track, and their trains laid out one by one. Times are minutes."""

from dataclasses import dataclass
from itertools import combinations, pairwise

PERIOD = 24
SECTIONS = ("AB", "BC", "BD")
ROUTES = ("ABC", "ABC", "ABD", "CBA", "CBD", "AB", "BC", "DB")


@dataclass
class Line:
    """`runs` and `dwells` are ranges. `platforms` are pins by station, and `tracks` by section."""

    id: str
    route: str
    every: int
    one_way: bool
    runs: list
    dwell: tuple
    platforms: dict
    tracks: dict

    def courses(self):
        return {f"{self.id}>": self.route} | ({} if self.one_way else {f"{self.id}<": self.route[::-1]})


class RandomStations:
    """A plan has the time of each arrival and departure of each course's first train, by event id."""

    def __init__(self, random):
        self.gap, self.turn = random.choice([0, 1, 1, 2, 3]), random.choice([2, 3])
        self.stations = {at: (random.choice([None, 2, 3]), random.random() < 0.5) for at in "ACD"}
        self.stations["B"] = random.choice([1, 2, 3, 3]), random.random() < 0.4
        self.sections = {
            ends: (random.choice([2, 3, 3, 4]), random.randint(1, 2), random.randint(0, 2)) for ends in SECTIONS
        }
        self.link, every = random.choice(["", "", "coupling", "through"]), random.choice([12, 24, 24])
        linked = {"": [random.choice(ROUTES)], "coupling": ["ABC", "BD"], "through": ["AB", "BD"]}[self.link]
        self.lines = [
            self._line(random, name, route, every, not self.link) for name, route in zip("TP", linked, strict=False)
        ]
        for name in "XY"[: random.randint(1, 2)]:
            self.lines.append(self._line(random, name, random.choice(ROUTES), random.choice([8, 12, 24, 24, 24]), True))
        self.line_of = {course: line for line in self.lines for course in line.courses()}
        self.routes = {course: route for line in self.lines for course, route in line.courses().items()}

    def _line(self, random, name, route, every, is_free):
        one_way = is_free and random.random() < 0.6
        runs = [(least, least + random.choice([0, 0, 1, 5])) for least in random.choices([1, 2, 3], k=len(route) - 1)]
        # Without a gap, a train that may pass holds its track for a step after it leaves, even if it has waited.
        least = random.choice([0, 1, 2] if self.gap or is_free else [1, 2])
        dwell = least, least + random.choice([0, 3, 3] if least or self.gap else [0])
        platforms = {
            at: random.sample(range(1, count + 1), random.randint(1, count))
            for at in route
            if (count := self.stations[at][0]) and random.random() < 0.2 and name != "P"
        }
        tracks = {
            ends: [random.choice(self.serving(*ends))]
            for ends in pairwise(route)
            if one_way and self.section(*ends)[0] > 2 and random.random() < 0.2
        }
        return Line(name, route, every, one_way, runs, dwell, platforms, tracks)

    def section(self, start, end):
        return self.sections["".join(sorted(start + end))]

    def serving(self, start, end):
        forward, backward = {2: ([1], [2]), 3: ([1, 2], [2, 3]), 4: ([1, 2], [3, 4])}[self.section(start, end)[0]]
        return forward if start < end else backward

    def text(self):
        rows = ["[railway]", f"period = {PERIOD}", f"track_gap = {self.gap} min", "[stations]", "id; tracks; sidings"]
        rows += [f"{at}; {count or ''}; {'yes' * sidings}" for at, (count, sidings) in self.stations.items()]
        rows += ["[sections]", "from; to; tracks; headway; opposing_gap"]
        rows += [f"{a}; {b}; {tracks}; {h} min; {gap} min" for (a, b), (tracks, h, gap) in self.sections.items()]
        rows += ["[lines]", "id; every; one_way; min_turnaround; max_turnaround"]
        rows += [f"{line.id}; {line.every}; {'yes' * line.one_way}; {self.turn}; 60" for line in self.lines]
        rows += ["[stops]", "line; station; min_run; max_run; min_dwell; max_dwell; platform; track"]
        for line in self.lines:
            for at, before, run in zip(line.route, " " + line.route, [("", ""), *line.runs], strict=False):
                pins = (
                    ", ".join(map(str, each))
                    for each in (line.platforms.get(at, ()), line.tracks.get((before, at), ()))
                )
                dwell = line.dwell if at in line.route[1:-1] else ("", "")
                rows.append("; ".join(map(str, (line.id, at, *run, *dwell, *pins))))
        if self.link == "coupling":
            rows += [
                "[couplings]",
                "station; train; portion; split; join; max",
                f"B; T; P; {self.turn}; {self.turn}; 10",
            ]
        if self.link == "through":
            rows += ["[turnarounds]", "station; line; to; min; max", f"B; T; P; {self.turn}; 60"]
        return "\n".join(rows) + "\n"

    def handovers(self):
        """Each arrival with the departure that its train, or a part of it, goes on as, and whether that is a turn."""
        special = {"T>.B.arr": "P>.B.dep", "P<.B.arr": "T<.B.dep"} if self.link else {}
        yield from ((*ends, self.link == "through") for ends in special.items())
        for course, route in self.routes.items():
            arrival, back = f"{course}.{route[-1]}.arr", course[:-1] + "<>"[course[-1] == "<"]
            if back in self.routes and arrival not in special:
                yield arrival, f"{back}.{route[-1]}.dep", True

    def random_plan(self, random):
        """It keeps runs, stops and couplings. Most turns are short at one end."""
        plan = {}
        for course, route in self.routes.items():
            line, now, times = self.line_of[course], 0, {}
            for (start, end), run in zip(pairwise(route), line.runs[:: 1 if course[-1] == ">" else -1], strict=True):
                times[f"{course}.{start}.dep"] = now
                times[f"{course}.{end}.arr"] = now = now + random.randint(*run)
                now += random.randint(*line.dwell)
            shift, wait = random.randrange(PERIOD), self.turn + random.randint(0, 3)
            for arrival, departure, is_turn in sorted(self.handovers(), key=lambda each: not each[2]):
                if not is_turn or random.random() < 0.8:
                    shift = plan[arrival] + wait - times[departure] if arrival in plan and departure in times else shift
                    shift = plan[departure] - wait - times[arrival] if departure in plan and arrival in times else shift
            plan |= {event: time + shift for event, time in times.items()}
        return plan

    def visits(self, plan):
        """What stands in a station with limited tracks as one train: its events, its arrival and its departure."""
        links = [
            (*ends, self.turn) for *ends, is_turn in self.handovers() if not (is_turn and self._has_sidings(ends[0]))
        ]
        links += [(f"{course}.B.arr", f"{course}.B.dep", 0) for course, route in self.routes.items() if route[1:-1]]
        trains = {event: {event: time} for event, time in plan.items() if self.stations[station_of(event)][0]}
        for arrival, departure, least in links:
            if arrival in trains:
                leaves = trains[arrival][arrival] + least
                while (leaves - plan[departure]) % self._every(departure):
                    leaves += 1
                shift = leaves - trains[departure][departure]
                joined = trains[arrival] | {event: time + shift for event, time in trains[departure].items()}
                trains |= dict.fromkeys(joined, joined)
        return sorted({(tuple(sorted(each)), min(each.values()), max(each.values())) for each in trains.values()})

    def platforms(self, events):
        """The tracks that a visit may take."""
        at = station_of(events[0])
        pins = (self.line_of[course_of(event)].platforms.get(at) for event in events)
        return sorted(set(range(1, self.stations[at][0] + 1)).intersection(*filter(None, pins)))

    def section_tracks(self):
        """By the departure that enters a section, the tracks that it may take."""
        return {
            f"{course}.{start}.dep": self.line_of[course].tracks.get((start, end)) or self.serving(start, end)
            for course, route in self.routes.items()
            for start, end in pairwise(route)
        }

    def collide_in_a_station(self, plan, platforms):
        """`platforms` are by event."""
        stays = [
            (arrives + shift, leaves + shift, events)
            for events, arrives, leaves in self.visits(plan)
            for shift in range(-arrives // PERIOD * PERIOD, 3 * PERIOD - arrives, self._every(events[0]))
        ]
        turns = {(arrival, departure) for arrival, departure, _ in self.handovers()}
        for (arrives, leaves, one), (follows, _, other) in combinations(sorted(stays), 2):
            is_same_track = (station_of(one[0]), platforms[one[0]]) == (station_of(other[0]), platforms[other[0]])
            is_back_from_siding = (*one, *other) in turns and follows - arrives >= self.turn
            if is_same_track and follows < max(leaves + self.gap, arrives + 1) and not is_back_from_siding:
                return True
        return False

    def collide_on_a_section(self, plan, tracks):
        """`tracks` are by the departure that enters the section."""
        runs = [
            (plan[entry] + shift, plan[f"{course}.{end}.arr"] + shift, start, end, tracks[entry])
            for course, route in self.routes.items()
            for start, end in pairwise(route)
            for entry in [f"{course}.{start}.dep"]
            for shift in range(-plan[entry] // PERIOD * PERIOD, 3 * PERIOD - plan[entry], self._every(entry))
        ]
        for (leaves, arrives, *way), (next_leaves, next_arrives, start, end, track) in combinations(sorted(runs), 2):
            _, headway, gap = self.section(start, end)
            if way == [start, end, track] and min(next_leaves - leaves, next_arrives - arrives) < headway:
                return True
            if way == [end, start, track] and next_leaves - arrives < gap:
                return True
        return False

    def _has_sidings(self, event):
        return self.stations[station_of(event)][1]

    def _every(self, event):
        return self.line_of[course_of(event)].every


def course_of(event):
    return event.split(".")[0]


def station_of(event):
    return event.split(".")[1]
