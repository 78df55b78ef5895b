"""The shortest period as a linear program, and delays by rolling out; both from rules stated plainly, in minutes.

A rule is (earlier, later, least, kind). Each end is an event with one train's time, which may pass the period.
"""

from collections import defaultdict
from itertools import pairwise, permutations, product

import highspy

import takt


def shortest_period(rules, period):
    model = highspy.Highs()
    model.silent()
    shortest, times = model.addVariable(lb=0), defaultdict(lambda: model.addVariable(lb=-highspy.kHighsInf))
    for (one, at), (other, then), least, _ in rules:
        periods = then // period - at // period
        model.addConstr(times[other, then % period] - times[one, at % period] + periods * shortest >= least)
    model.minimize(shortest)
    return model.val(shortest) if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def rolled_out_delays(rules, period, given, periods, max_wait=None):
    """By event and time. Only for rules that lead forwards, since a connection is judged once."""
    late = dict(given)
    steps = sorted(
        (then + shift, other, at + shift, one, least, kind)
        for (one, at), (other, then), least, kind in rules
        for shift in range(-3 * period, periods * period, period)
        if 0 <= then + shift < periods * period
    )
    while True:
        before = dict(late)
        for then, other, at, one, least, kind in steps:
            needed = at + late.get((one, at), 0) + least - then
            if needed > late.get((other, then), 0) + 1e-9 and (
                kind != "transfer" or max_wait is None or needed <= max_wait
            ):
                late[other, then] = needed
        if late == before:
            return late


def random_network(random, *, forwards=False):
    """A network around a random timetable, and its rules. Some events repeat within the period of 24."""
    builder, count = takt.NetworkBuilder(24), random.randint(2, 7)
    every = {str(event): random.choice([24, 24, 24, 12, 8]) for event in range(count)}
    times = {event: random.randrange(period) for event, period in every.items()}
    for event, period in every.items():
        builder.add_event(event, period=period)
    rules = []
    for _ in range(random.randint(count, 3 * count)):
        one, other = random.sample(sorted(every), 2)
        kind = random.choice(["run", "stop", "transfer", "turnaround", "headway", "headway", "interval", "other"])
        common = min(every[one], every[other]) if every[one] * every[other] != 96 else 4
        lasts = (times[other] - times[one]) % common
        trains = list(product(range(times[one], 24, every[one]), range(times[other] - 48, 96, every[other])))
        if kind == "headway":
            if lasts:
                lower, upper = random.randint(0, lasts), random.randint(lasts, common)
                builder.add_arc(kind, one, other, lower, upper)
                rules += [((one, at), (other, then), lower, kind) for at, then in trains if 0 < then - at < 48]
                rules += [((other, then), (one, at), common - upper, kind) for at, then in trains if 0 < at - then < 48]
                for event in (event for event in (one, other) if every[event] < 24):
                    own = range(times[event], 24, every[event])
                    rules += [((event, at), (event, at + every[event]), 0, "order") for at in own]
            continue
        lasts += common * random.choice([0, 0, 1] if lasts or not forwards else [1])
        lower = lasts - random.randint(0, 3)
        builder.add_arc(kind, one, other, lower, lasts + random.randint(0, 2))
        if kind not in ("interval", "other"):
            rules += [((one, at), (other, then), lower, kind) for at, then in trains if then - at == lasts]
    return builder.build(), times, rules


class MarginRailway:
    """Lines along A to D, with supplements, buffers, station tracks, and sections of one to four tracks."""

    def __init__(self, random):
        self.random = random
        self.sections = {
            pair: (random.randint(1, 4), random.choice([60, 90]), random.choice([0, 30])) for pair in pairwise("ABCD")
        }
        self.stations = {name: (random.choice(["", 2, 3]), random.choice([30, 60])) for name in "ABCD"}
        self.lines = {}
        for name in "XYZ"[: random.randint(2, 3)]:
            first, last = sorted(random.sample(range(4), 2))
            runs = [random.randint(1, 4) for _ in range(last - first)]
            self.lines[name] = "ABCD"[first : last + 1], runs, random.choice([30, 60, 60])

    def text(self):
        rows = ["[railway]", "period = 60", "running_time_supplement = 10%", "buffer = 20", "max_extra_run = 5"]
        rows += ["min_turnaround = 3", "max_extra_dwell = 3", "[stations]", "id; tracks; track_gap"]
        rows += [f"{name}; {tracks}; {gap}" for name, (tracks, gap) in self.stations.items()]
        rows += ["[sections]", "from; to; tracks; headway; opposing_gap"]
        rows += ["; ".join(map(str, (*ends, *cells))) for ends, cells in self.sections.items()]
        rows += ["[headways]", "leader; follower; headway", "X; X; 400", "X; Y; 280", "[lines]", "id; type; every"]
        rows += [f"{name}; {name}; {every}" for name, (_, _, every) in self.lines.items()]
        rows += ["[stops]", "line; station; min_run; min_dwell"]
        for name, (stations, runs, _) in self.lines.items():
            for at, (station, run) in enumerate(zip(stations, ["", *runs], strict=True)):
                rows.append(f"{name}; {station}; {run}; {1 if 0 < at < len(runs) else ''}")
        return "\n".join(rows)

    def courses(self):
        for name, (stations, runs, every) in self.lines.items():
            yield f"{name}>", stations, runs, every
            yield f"{name}<", stations[::-1], runs[::-1], every

    def draw(self):
        """Times that rise along each course. They may break rules between trains."""
        times = {}
        for course, stations, runs, every in self.courses():
            now = self.random.randrange(every)
            for (start, end), run in zip(pairwise(stations), runs, strict=True):
                times[f"{course}.{start}.dep"] = now
                times[f"{course}.{end}.arr"] = now = now + run + self.random.randint(1, 2)
                now += self.random.randint(1, 2)
        return times

    def rules(self, times, platforms, section_tracks):
        rules, users = [], defaultdict(list)
        for course, stations, runs, every in self.courses():
            for shift in range(0, 60, every):
                events = [
                    f"{course}.{at}.{kind}"
                    for pair in pairwise(stations)
                    for at, kind in zip(pair, ("dep", "arr"), strict=True)
                ]
                way = [(event, times[event] + shift) for event in events]
                back = f"{course[0]}{'<' if course[1] == '>' else '>'}.{stations[-1]}.dep"
                way.append((back, way[-1][1] + 3 + (times[back] - way[-1][1] - 3) % every))
                least = [*[minutes for run in runs for minutes in (run, 1)][:-1], 3]
                rules += [(*ends, minutes, "own") for ends, minutes in zip(pairwise(way), least, strict=True)]
                for at, (start, end) in enumerate(pairwise(stations)):
                    entry, exit, onward = way[2 * at : 2 * at + 3]
                    section = min(start, end), max(start, end)
                    track = section_tracks.get(entry[0], start < end or self.sections[section][0] == 1)
                    users[section, track].append((entry, exit, course))
                    if exit[0] in platforms:
                        users[end, platforms[exit[0]]].append((exit, onward, course))
        for (place, _), trains in users.items():
            for (first, last, course), (*ends, other) in [*permutations(trains, 2), *zip(trains, trains, strict=True)]:
                shift = first[1] + 1 + (ends[0][1] - first[1] - 1) % 60 - ends[0][1]
                begin, end = ((event, time + shift) for event, time in ends)
                if place in self.stations:
                    rules.append((last, begin, self.stations[place][1] / 60, "track"))
                elif course[1] == other[1]:
                    seconds = {"XX": 400, "XY": 280}.get(course[0] + other[0], self.sections[place][1])
                    rules += [(first, begin, seconds / 60, "headway"), (last, end, seconds / 60, "headway")]
                else:
                    rules.append((last, begin, self.sections[place][2] / 60, "single"))
        return rules
