"""A country's tracks: hubs on a jittered grid, joined by corridors with halts, and routes across them."""

import cmath
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, sqrt, tau
from random import Random

_KM_BETWEEN_HUBS = 26
# Every so many rows and columns of the grid is a main line.
_MAIN_LINE_EVERY = 3


@dataclass(frozen=True)
class Station:
    name: str
    is_hub: bool
    can_pass: bool


@dataclass(frozen=True)
class Section:
    """The track between neighbouring stations, in one direction."""

    start: Station
    end: Station
    km: float
    is_single: bool

    def reversed(self) -> "Section":
        return Section(self.end, self.start, self.km, self.is_single)


@dataclass(frozen=True)
class _Corridor:
    to: int
    is_main: bool
    sections: list[Section]


class Tracks:
    def __init__(self, hubs: int, rng: Random) -> None:
        self._rng = rng
        width = ceil(sqrt(hubs))
        self._places = [
            complex(hub % width + rng.uniform(-0.3, 0.3), hub // width + rng.uniform(-0.3, 0.3)) for hub in range(hubs)
        ]
        self._hubs = [Station(f"Hub{hub}", is_hub=True, can_pass=True) for hub in range(hubs)]
        self._corridors: defaultdict[int, list[_Corridor]] = defaultdict(list)
        for hub in range(hubs):
            row, column = divmod(hub, width)
            # With all the columns, the main rows keep the country connected.
            if hub + width < hubs:
                self._join(hub, hub + width, is_main=column % _MAIN_LINE_EVERY == 1)
            is_main = row % _MAIN_LINE_EVERY == 1
            if column + 1 < width and hub + 1 < hubs and (is_main or rng.random() < 0.5):
                self._join(hub, hub + 1, is_main=is_main)

    def route(self, corridors: int, *, long_distance: bool) -> list[Section]:
        """A way that keeps roughly to one heading, and may end early. Long-distance trains keep to double track."""
        hub = self._rng.randrange(len(self._hubs))
        heading = cmath.rect(1, self._rng.uniform(0, tau))
        visited = [hub]
        sections: list[Section] = []

        def appeal(corridor: _Corridor) -> float:
            ahead = ((self._places[corridor.to] - self._places[hub]) / heading).real
            return ahead + 0.4 * (long_distance and corridor.is_main) + self._rng.uniform(0, 1.2)

        for _ in range(corridors):
            onward = [
                corridor
                for corridor in self._corridors[hub]
                if corridor.to not in visited and not (long_distance and corridor.sections[0].is_single)
            ]
            if not onward:
                break
            chosen = max(onward, key=appeal)
            sections += chosen.sections
            visited.append(hub := chosen.to)
        return sections

    def _join(self, first: int, second: int, *, is_main: bool) -> None:
        rng = self._rng
        km = _KM_BETWEEN_HUBS * abs(self._places[first] - self._places[second])
        is_single = not is_main and rng.random() < 0.12
        halts = [
            Station(f"Halt{first}-{second}.{number + 1}", is_hub=False, can_pass=is_single or rng.random() < 0.3)
            for number in range(max(1, round(km / rng.uniform(4.5, 8.5)) - 1))
        ]
        sections = [
            Section(start, end, km / (len(halts) + 1) * rng.uniform(0.7, 1.3), is_single)
            for start, end in pairwise([self._hubs[first], *halts, self._hubs[second]])
        ]
        self._corridors[first].append(_Corridor(second, is_main, sections))
        self._corridors[second].append(_Corridor(first, is_main, [section.reversed() for section in sections[::-1]]))
