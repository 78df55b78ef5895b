"""A station or section whose tracks cannot hold all its trains in a period, proved by counting.

Trains that keep apart pair by pair take a share of one track's period each, so their shares must pack into the tracks.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from takt.model.guards import CHOICE, EVENT, HOLD, PERIOD
from takt.model.links import Graph
from takt.model.network import Ints

_MOST_PACKING_STEPS = 5_000


class _TrainOnTrack(NamedTuple):
    choice: int
    event: int
    repetitions: int


class _Rival(NamedTuple):
    """The link to another train, and the steps for which that must wait after this one."""

    row: int
    hold: int


def overfull_place(graph: Graph, rows: Ints) -> Ints | None:
    """Some of these guarded links that have no timetable, since they ask too much of the tracks. It may miss some."""
    assert graph.guards is not None
    rivals: defaultdict[_TrainOnTrack, dict[_TrainOnTrack, _Rival]] = defaultdict(dict)
    for row, cells in zip(rows.tolist(), graph.guards.table[rows].tolist(), strict=True):
        if cells[HOLD] and cells[CHOICE] != cells[CHOICE + 1]:
            ends = [
                _TrainOnTrack(cells[CHOICE + at], cells[EVENT + at], graph.period // cells[PERIOD + at])
                for at in (0, 1)
            ]
            for at in (0, 1):
                rivals[ends[at]].setdefault(ends[1 - at], _Rival(row, cells[HOLD + at]))
    options = {train: frozenset(graph.guards.options(train.choice)) for train in rivals}

    def shares(crowd: Sequence[_TrainOnTrack]) -> list[int]:
        return [one.repetitions * min(rivals[one][other].hold for other in crowd if other != one) for one in crowd]

    for crowd, tracks in _crowds(rivals, options):
        if _is_too_much(shares(crowd), tracks, graph.period):
            for train in reversed(crowd):
                fewer = [other for other in crowd if other != train]
                if len(fewer) > tracks and _is_too_much(shares(fewer), tracks, graph.period):
                    crowd = fewer
            return np.array([rivals[one][other].row for one, other in combinations(crowd, 2)])
    return None


def _crowds(
    rivals: dict[_TrainOnTrack, dict[_TrainOnTrack, _Rival]], options: dict[_TrainOnTrack, frozenset[int]]
) -> Iterator[tuple[list[_TrainOnTrack], int]]:
    """Trains that are all rivals, those with the largest shares first, and the number of tracks that they have."""
    share = {one: one.repetitions * max(each.hold for each in others.values()) for one, others in rivals.items()}
    seen: set[tuple[_TrainOnTrack, frozenset[int]]] = set()
    for first in sorted(rivals, key=share.__getitem__, reverse=True):
        others = sorted(rivals[first], key=share.__getitem__, reverse=True)
        for tracks in (options[first], options[first].union(*map(options.__getitem__, others))):
            if (first, tracks) not in seen:
                crowd = [first]
                for train in others:
                    if options[train] <= tracks and all(member in rivals[train] for member in crowd):
                        crowd.append(train)
                seen.update((train, tracks) for train in crowd)
                if len(crowd) > len(tracks):
                    yield crowd, len(tracks)


def _is_too_much(shares: list[int], tracks: int, period: int) -> bool:
    """Whether it is proved that the shares do not pack into so many periods."""
    shares = sorted(shares, reverse=True)
    if sum(shares) > tracks * period or any(at >= tracks * (period // share) for at, share in enumerate(shares)):
        return True
    waiting, seen = [(0, (period,) * tracks)], set[tuple[int, tuple[int, ...]]]()
    while waiting and len(seen) < _MOST_PACKING_STEPS:
        placed, free = waiting.pop()
        if placed == len(shares):
            return False
        for room in sorted({room for room in free if room >= shares[placed]}, reverse=True):
            at = free.index(room)
            if (state := (placed + 1, tuple(sorted((*free[:at], room - shares[placed], *free[at + 1 :]))))) not in seen:
                seen.add(state)
                waiting.append(state)
    return not waiting
