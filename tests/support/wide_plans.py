"""Tiny random drafts on sections with three or more tracks, whose conflicts are found by trying every choice."""

from collections import defaultdict
from itertools import product

from random_plans import DAY, RandomDraft

# By the number of tracks: those from A towards C, and those back.
SERVING = {1: ("1", "1"), 2: ("1", "2"), 3: ("12", "23"), 4: ("12", "34"), 5: ("123", "345")}


class WideDraft(RandomDraft):
    """Stations have no limits. `pins` has the tracks that a train may take, by its id and way."""

    def __init__(self, random, trains, *, paths=("AB", "AB", "AB", "BA", "ABC", "CBA"), slack=1):
        super().__init__(random, trains)
        self.stations = dict.fromkeys("ABC", (None, 0, False))
        self.sections = {
            "AB": (random.choice([3, 3, 4, 5]), random.randint(2, 4), random.randint(0, 2)),
            "BC": (random.randint(1, 4), random.randint(0, 3), random.randint(0, 2)),
        }
        base, self.pins = random.choice([500, DAY - 3]), {}
        for train in self.trains:
            train.path, train.slack = random.choice(paths), slack
            train.min_runs = [0, *(random.randint(1, 4) for _ in train.path[1:])]
            train.min_dwells = [0] * len(train.path)
            now = base + random.randrange(5)
            now, train.times = now % DAY if random.random() < 0.5 else now, ()
            for run in train.min_runs:
                train.times += (now := now + run,) * 2
            for way in zip(train.path, train.path[1:], strict=False):
                if random.random() < 0.25:
                    serving = self.options(train.id, way)
                    self.pins[train.id, way] = random.sample(serving, random.randint(1, min(len(serving), 2)))

    def options(self, train, way):
        return self.pins.get((train, way)) or SERVING[self.sections["".join(sorted(way))][0]][way[0] > way[1]]

    def text(self):
        head, rest = super().text().split("; fixed\n")
        rows = rest.split("\n")
        calls = [
            (each.id, tuple(each.path[place - 1 : place + 1]))
            for each in self.trains
            for place in range(len(each.path))
        ]
        for row, call in enumerate(calls):
            rows[row] += "; " + ",".join(self.pins.get(call, ""))
        return head + "; fixed; section_track\n" + "\n".join(rows)

    def lacking(self, plan):
        """By section, the seconds that two runs lack on one track, once for each day on which they meet."""
        uses, found = defaultdict(list), defaultdict(list)
        for train, _, times in self.runs(plan):
            for place, way in enumerate(zip(train.path, train.path[1:], strict=False)):
                section, (d2, a2) = "".join(sorted(way)), times[2 * place + 1 : 2 * place + 3]
                _, headway, gap = self.sections[section]
                for run, d1, a1 in uses[section]:
                    if run[1] == way:
                        seconds = headway - max(min(d2 - d1, a2 - a1), min(d1 - d2, a1 - a2))
                    else:
                        seconds = gap - max(d2 - a1, d1 - a2)
                    if seconds > 0:
                        found[section].append((run, (train.id, way), seconds))
                uses[section].append(((train.id, way), d2, a2))
        return found

    def conflicts(self, plan):
        seconds = count = 0
        for pairs in self.lacking(plan).values():
            runs = sorted({run for pair in pairs for run in pair[:2]})
            choices = (dict(zip(runs, each, strict=True)) for each in product(*(self.options(*run) for run in runs)))
            left = ([lack for one, other, lack in pairs if on[one] == on[other]] for on in choices)
            least = min((sum(each), len(each)) for each in left)
            seconds, count = seconds + least[0], count + least[1]
        return seconds, count
