"""Tiny random drafts, and their rules stated plainly: every train laid out on each of its days."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, pairwise, product

DAY = 86_400
STATIONS = "ABC"


def clock(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


@dataclass
class Train:
    """`times` are arrival, departure, arrival and so on."""

    id: str
    type: str
    days: str
    slack: int
    path: str
    times: tuple
    min_runs: list
    min_dwells: list
    loss: int
    fixed: set = field(default_factory=set)


class RandomDraft:
    def __init__(self, random, trains, *, extras=False):
        self.stations = {
            name: (
                random.choice([None, 1, 1, 2]),
                random.randint(0, 2),
                random.random() < (0.7 if name == "B" else 0.15),
            )
            for name in STATIONS
        }
        self.arrival_gaps = {name: random.choice([0, 0, 2]) * extras for name in STATIONS}
        self.sections = {
            ends: (random.randint(1, 2), random.randint(0, 3), random.randint(0, 2)) for ends in ("AB", "BC")
        }
        self.slow_headway = 4 if extras and random.random() < 0.3 else None
        base = random.choice([1, 500, DAY - 4])
        self.trains = [self._train(random, f"T{number}", base, extras) for number in range(trains)]
        self.transfers, self.precedences, self.accepted = [], [], []
        one, other = random.sample(self.trains, 2)
        if extras:
            station = random.choice(sorted(set(one.path) & set(other.path)))
            rows = random.choice([self.transfers, self.precedences, self.accepted, []])
            rows.append((one, other, station, random.randint(0, 2), random.random() < 0.5))

    def _train(self, random, name, base, extras):
        path = random.choice(["AB", "BA", "BC", "CB", "ABC", "CBA"])
        min_runs = [0, *(random.randint(1, 4) for _ in path[1:])]
        min_dwells = [random.choice([0, 0, 1]) for _ in path]
        now, times = base + random.randrange(7), []
        now = now % DAY if random.random() < 0.5 else now
        for run, dwell in zip(min_runs, min_dwells, strict=True):
            now += run + (run > 0 and random.random() < 0.2)
            times += [now, now := now + dwell]
        fixed = {random.randrange(len(times))} if extras and random.random() < 0.2 else set()
        days, kind = random.choice(["111", "111", "101", "011", "100"]), random.choice(["fast", "slow"])
        loss = random.randint(0, 1) * extras
        return Train(name, kind, days, random.randint(1, 2), path, tuple(times), min_runs, min_dwells, loss, fixed)

    def text(self):
        rows = ["[railway]", "[stations]", "id; tracks; track_gap; new_stops; arrival_gap"]
        for name, (tracks, gap, stops) in self.stations.items():
            rows.append(f"{name}; {tracks or ''}; {gap}; {'yes' if stops else 'no'}; {self.arrival_gaps[name]}")
        rows += ["[sections]", "from; to; tracks; headway; opposing_gap"]
        rows += [f"{a}; {b}; {n}; {headway} s; {gap}" for (a, b), (n, headway, gap) in self.sections.items()]
        if self.slow_headway and any(each.type == "slow" for each in self.trains):
            rows += ["[headways]", "leader; headway", f"slow; {self.slow_headway} s"]
        rows += ["[trains]", "id; type; days; slack; braking; starting"]
        rows += [f"{each.id}; {each.type}; {each.days}; {each.slack}; {each.loss}; {each.loss}" for each in self.trains]
        rows += ["[calls]", "train; station; arrival; departure; min_run; min_dwell; fixed"]
        for each in self.trains:
            for place, station in enumerate(each.path):
                fixed = "arr" * (2 * place in each.fixed) + "dep" * (2 * place + 1 in each.fixed)
                times = map(clock, each.times[2 * place : 2 * place + 2])
                rows.append(
                    "; ".join(map(str, (each.id, station, *times, each.min_runs[place], each.min_dwells[place], fixed)))
                )
        rows += ["[transfers]", "from; to; station; overlap; both_ways"]
        rows += [f"{a.id}; {b.id}; {at}; {n}; {'yes' if both else 'no'}" for a, b, at, n, both in self.transfers]
        rows += ["[precedences]", "first; second; station; gap; days_later"]
        for a, b, at, n, _ in self.precedences:
            rows.append(f"{a.id}; {b.id}; {at}; {n}; {round((a.times[0] - b.times[0]) / DAY)}")
        rows += ["[accepted]", "first; second", *(f"{a.id}; {b.id}" for a, b, *_ in self.accepted)]
        return "\n".join(rows) + "\n"

    @property
    def draft(self):
        return {each.id: each.times for each in self.trains}

    def choices(self, train, slack=None, extra=99):
        """All its times."""
        slack, drawn = train.slack if slack is None else slack, train.times
        windows = [[t] if n in train.fixed else range(t - slack, t + slack + 1) for n, t in enumerate(drawn)]
        ways = [(time,) for time in windows[0]]
        for event in range(1, len(drawn)):
            place, usual = event // 2, drawn[event] - drawn[event - 1]
            least = train.min_dwells[place] if event % 2 else train.min_runs[place]
            most = 0 if event % 2 and not usual and not self.stations[train.path[place]][2] else usual + extra
            ways = [(*way, time) for way in ways for time in windows[event] if least <= time - way[-1] <= most]
        if len(train.path) == 3 and not train.min_dwells[1]:
            runs = [least + train.loss for least in train.min_runs[1:]]
            ways = [t for t in ways if t[2] == t[3] or (t[2] - t[1] >= runs[0] and t[4] - t[3] >= runs[1])]
        return ways

    def plans(self, trains=None, **limits):
        trains = self.trains if trains is None else trains
        for times in product(*(self.choices(each, **limits) for each in trains)):
            yield dict(zip((each.id for each in trains), times, strict=True))

    def deviation(self, plan):
        return sum(abs(a - b) for name in plan for a, b in zip(plan[name][1::2], self.draft[name][1::2], strict=True))

    def runs(self, plan):
        """Each train on each of its days, with its times from the first midnight."""
        return [
            (each, day, [time + day * DAY for time in plan[each.id]])
            for each in self.trains
            for day, digit in enumerate(each.days)
            if digit == "1" and each.id in plan
        ]

    def between_two(self, plan):
        """The seconds that are missing, by rule, place, trains and days; and for a section, who goes first."""
        missing, orders = {}, {}
        for (one, day, a), (other, its_day, b) in combinations(self.runs(plan), 2):
            if one is other or abs(a[0] - b[0]) > 1000:
                continue
            key = (one.id, day, other.id, its_day)
            for (i, way), (j, its_way) in product(enumerate(pairwise(one.path)), enumerate(pairwise(other.path))):
                if set(way) == set(its_way):
                    tracks, usual, gap = self.sections["".join(sorted(way))]
                    (d1, a1), (d2, a2) = a[2 * i + 1 : 2 * i + 3], b[2 * j + 1 : 2 * j + 3]
                    h1, h2 = ((each.type == "slow" and self.slow_headway) or usual for each in (one, other))
                    if way == its_way:
                        missing["headway", way, *key] = min(h1 - min(d2 - d1, a2 - a1), h2 - min(d1 - d2, a1 - a2))
                    elif tracks == 1:
                        missing["single track", way, *key] = gap - max(d2 - a1, d1 - a2)
                    orders[way, *key] = (d2 - d1, a2 - a1)
            for station in set(one.path[1:]) & set(other.path[1:]):
                apart = a[2 * one.path.index(station)] - b[2 * other.path.index(station)]
                missing["arrival gap", station, *key] = self.arrival_gaps[station] - abs(apart)
            for rule, ties in (("transfer", self.transfers), ("precedence", self.precedences)):
                for first, second, station, seconds, both_ways in ties:
                    if {first.id, second.id} == {one.id, other.id}:
                        x, y = (a, b) if first is one else (b, a)
                        x, y = x[2 * first.path.index(station) :], y[2 * second.path.index(station) :]
                        spare = (
                            min(y[1] - x[0], x[1] - y[0] if both_ways else 99) if rule == "transfer" else y[1] - x[1]
                        )
                        missing[rule, station, *key] = seconds - spare
        return {key: max(seconds, 0) for key, seconds in missing.items()}, orders

    def stays(self, plan):
        for station, (tracks, gap, _) in self.stations.items():
            there = [
                (each, day, times[2 * each.path.index(station) :])
                for each, day, times in self.runs(plan)
                if station in each.path
            ]
            if tracks:
                yield station, tracks, [((each.id, day), times[0], times[1] + gap) for each, day, times in there]

    def is_accepted(self, key):
        return key[0] != "precedence" and any({key[2], key[4]} == {a.id, b.id} for a, b, *_ in self.accepted)

    def conflicts(self, plan):
        """Their seconds and their number."""
        missing = [seconds for key, seconds in self.between_two(plan)[0].items() if not self.is_accepted(key)]
        seconds, count = sum(missing), sum(map(bool, missing))
        for _, tracks, stays in self.stays(plan):
            if not self.accepted:
                present = Counter(time for _, start, end in stays for time in range(start, end))
                seconds += sum(max(trains - tracks, 0) for trains in present.values())
            for number, stay in enumerate(stays):
                before = [each for place, each in enumerate(stays) if (each[1], place) < (stay[1], number)]
                crowds = [(stay, *others) for others in combinations(before, tracks)]
                ends = [min(each[2] for each in crowd) for crowd in crowds if self.is_crowd(crowd)]
                too_many = max([stay[1], *ends]) - stay[1]
                count += too_many > 0
                seconds += too_many * bool(self.accepted)
        return seconds, count

    def is_crowd(self, stays):
        names = {name for (name, _), _, _ in stays}
        return not any({a.id, b.id} <= names for a, b, *_ in self.accepted)

    def overlaps(self, plan):
        return {
            (station, *(name for name, _, _ in crowd)): max(
                min(each[2] for each in crowd) - max(each[1] for each in crowd), 0
            )
            for station, tracks, stays in self.stays(plan)
            for crowd in combinations(stays, tracks + 1)
            if self.is_crowd(crowd)
        }

    def is_allowed(self, plan, *, strict=False, keep_order=False):
        (missing, orders), (before, drawn) = self.between_two(plan), self.between_two(self.draft)
        for key, seconds in missing.items():
            if seconds > (0 if key[0] == "precedence" else before[key] if strict or self.is_accepted(key) else 99):
                return False
            if keep_order and key[0] in ("headway", "single track") and not before[key]:
                sign = 1 if sum(drawn[key[1:]]) > 0 else -1
                if any(
                    sign * now < min(sign * then, 1) for now, then in zip(orders[key[1:]], drawn[key[1:]], strict=True)
                ):
                    return False
        then = self.overlaps(self.draft) if strict else {}
        return not strict or all(seconds <= then[key] for key, seconds in self.overlaps(plan).items())


def times_of(plan):
    return {name: tuple(t for call in plan.calls(name) for t in (call.arrival, call.departure)) for name in plan.trains}
