"""A national network: lines on the tracks, and wishes that the hidden timetable misses by at most `give` minutes."""

from collections import defaultdict
from itertools import pairwise
from random import Random

import takt
from synthetic.tracks import Tracks
from synthetic.traffic import PERIOD, Run, Traffic, minutes_between, train

# At scale 1.
_HUBS = 300
_LINES = 430
_TRANSFERS = 960
_INTERVALS = 290

_LONG_DISTANCE_SHARE = 0.27
_SYMMETRY_LEEWAY = 2
_TRANSFER_MINUTES = (5, 10)
_INTERVAL_MINUTES = ((27, 33), (57, 63))
# Where tracks are full or partners rare, there may be fewer lines or wishes than planned.
_TRIES_EACH = 50


def country(scale: float, give: int, seed: int) -> tuple[takt.Network, dict[str, int]]:
    """The network, and a timetable that meets it at the threshold `give`."""
    plan = _Plan(f"Synthetic country, scale {scale:g}, seed {seed}", max(4, round(_HUBS * scale)), give, Random(seed))
    for add, at_scale_1 in ((plan.add_line, _LINES), (plan.add_transfer, _TRANSFERS), (plan.add_interval, _INTERVALS)):
        missing = max(1, round(at_scale_1 * scale))
        for _ in range(_TRIES_EACH * missing):
            missing -= add()
            if not missing:
                break
    return plan.builder.build(), plan.timetable


class _Plan:
    """Each `add_` method makes one random try, and says whether it worked."""

    def __init__(self, name: str, hubs: int, give: int, rng: Random) -> None:
        self.builder = takt.NetworkBuilder(PERIOD, name=name)
        self.timetable: dict[str, int] = {}
        self._give, self._rng = give, rng
        self._tracks, self._traffic = Tracks(hubs, rng), Traffic(give, rng)
        self._lines = 0
        self._to_hubs: list[Run] = []
        self._from_hub: defaultdict[str, list[Run]] = defaultdict(list)
        self._wished: set[frozenset[str]] = set()

    def add_line(self) -> bool:
        long_distance = self._rng.random() < _LONG_DISTANCE_SHARE
        corridors = self._rng.randint(6, 11) if long_distance else self._rng.randint(3, 5)
        route = self._tracks.route(corridors, long_distance=long_distance)
        name = f"{'IC' if long_distance else 'R'}{self._lines + 1}"
        out = train(f"{name}>", route, long_distance=long_distance)
        back = train(f"{name}<", [section.reversed() for section in route[::-1]], long_distance=long_distance)
        if not route or not self._traffic.find_path(out):
            return False
        for run in out:
            self._traffic.add(run)
        mirror, leeway = -out[0].departure, _SYMMETRY_LEEWAY + self._give
        fits = self._traffic.find_path(back, minutes_between(mirror - leeway, mirror + leeway))
        self._traffic.remove(out)
        if fits:
            self._add_train(out)
            self._add_train(back)
            ends = out[0].event("dep"), back[-1].event("arr")
            self.builder.add_arc("symmetry", *ends, -_SYMMETRY_LEEWAY, _SYMMETRY_LEEWAY)
            self._lines += 1
        return fits

    def add_transfer(self) -> bool:
        feeder = self._rng.choice(self._to_hubs)
        onward = self._rng.choice(self._from_hub[feeder.section.end.name])
        lower, upper = _TRANSFER_MINUTES
        goes_on = onward.line != feeder.line and onward.section.end != feeder.section.start
        is_near = lower <= (onward.departure - feeder.arrival) % PERIOD <= upper + self._give
        return goes_on and is_near and self._wish("transfer", feeder.event("arr"), onward.event("dep"), lower, upper)

    def add_interval(self) -> bool:
        first = self._rng.choice(self._to_hubs)
        second = self._rng.choice(self._traffic.on(first.section))
        lower, upper = self._rng.choice(_INTERVAL_MINUTES)
        is_near = lower - self._give <= (second.arrival - first.arrival) % PERIOD <= upper + self._give
        is_pair = second is not first
        return is_pair and is_near and self._wish("interval", first.event("arr"), second.event("arr"), lower, upper)

    def _wish(self, type: str, tail: str, head: str, lower: int, upper: int) -> bool:
        if (pair := frozenset((tail, head))) in self._wished:
            return False
        self._wished.add(pair)
        self.builder.add_arc(type, tail, head, lower, upper, weight=self._rng.randint(10, 200))
        return True

    def _add_train(self, runs: list[Run]) -> None:
        for run in runs:
            start, end = run.section.start, run.section.end
            for kind, station, time in (("dep", start, run.departure), ("arr", end, run.arrival)):
                event = self.builder.add_event(run.event(kind), line=run.line, kind=kind, station=station.name)
                self.timetable[event] = time
            self.builder.add_arc("run", run.event("dep"), run.event("arr"), run.minutes, run.minutes)
            for other, lower, upper in self._traffic.headways(run):
                self.builder.add_arc("headway", other.event("dep"), run.event("dep"), lower, upper)
            self._traffic.add(run)
            if start.is_hub:
                self._from_hub[start.name].append(run)
            if end.is_hub:
                self._to_hubs.append(run)
        for before, run in pairwise(runs):
            self.builder.add_arc(run.stop.type, before.event("arr"), run.event("dep"), run.stop.lower, run.stop.upper)
