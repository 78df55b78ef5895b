"""A single-track line with some trains on it, and a request for many more."""

import random
from collections.abc import Iterator
from itertools import pairwise

from takt.model.words import clock

_DWELL = 60


def single_track_line(stations: int, existing: int, each_way: int, seed: int) -> str:
    """The existing trains cover a part of the line each, at random times; they may be in conflict with each other."""
    rng = random.Random(seed)
    names = [f"S{number}" for number in range(1, stations + 1)]
    runs = {frozenset(ends): rng.randrange(150, 331, 30) for ends in pairwise(names)}

    def calls(train: str, path: list[str], now: int, pace: float, stops_every: int) -> Iterator[str]:
        for place, station in enumerate(path):
            now += int(pace * runs[frozenset(path[place - 1 : place + 1])]) if place else 0
            dwell = _DWELL * (0 < place < len(path) - 1 and place % stops_every == 0)
            yield f"{train}; {station}; {clock(now)}; {clock(now := now + dwell)}"

    trains, rows = ["T; yes; 30; 30"], list(calls("T", names, 0, 1, 4))
    for number in range(1, existing + 1):
        length = rng.randint(stations // 4, stations)
        start = rng.randint(0, stations - length)
        trains.append(f"E{number}; no; 30; 30")
        path = names[start : start + length][:: (-1) ** number]
        rows += calls(f"E{number}", path, rng.randrange(4 * 60, 22 * 60) * 60, rng.choice([1, 1.2]), rng.choice([2, 5]))
    tables = {
        "railway": ["name = Single track"],
        "stations": ["id; tracks; track_gap; new_stops", *(f"{name}; {rng.choice([2, 3])}; 60; yes" for name in names)],
        "sections": ["from; to; tracks; headway; opposing_gap", *(f"{a}; {b}; 1; 180; 60" for a, b in pairwise(names))],
        "trains": ["id; template; braking; starting", *trains],
        "calls": ["train; station; arrival; departure", *rows],
        "requests": [
            "template; trains; every; earliest; latest; slack",
            f"T; {each_way}; 40 to 60 min; 05:00; 06:00; 120 min",
        ],
    }
    return "".join(f"[{name}]\n" + "".join(f"{row}\n" for row in table) for name, table in tables.items())
