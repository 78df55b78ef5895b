"""The greatest ratio of least time to periods over all circuits, in whole numbers and so without rounding.

For a trial period, Bellman and Ford's method looks for the earliest times. If it meets circuits that are too long for
that period, the longest gives the next trial (Dinkelbach's iteration). The first trial that holds is the answer.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from takt.model.network import Mask
from takt.model.precedences import CycleTime, PrecedenceGraph


class TimedLink(NamedTuple):
    """`head` of so many `periods` later follows `tail` by at least `least`."""

    tail: int
    head: int
    least: int
    periods: int


def cycle_time(graph: PrecedenceGraph, among: Mask) -> CycleTime:
    rows = np.flatnonzero(among)
    links = list(
        map(TimedLink, *(each[rows].tolist() for each in (graph.tail, graph.head, graph.least, graph.periods)))
    )
    # In the order of the timetable, one pass follows a whole period.
    found = greatest_ratio(np.argsort(graph.time, kind="stable").tolist(), links)
    return found._replace(circuit=rows[list(found.circuit)].tolist())


def greatest_ratio(order: Sequence[int], links: Sequence[TimedLink]) -> CycleTime:
    """The nodes are numbered from 0, and any `order` of them gives the same period."""
    period, circuit = Fraction(0), list[int]()
    while True:
        times, too_long = _earliest_times(order, links, period)
        if not too_long:
            return CycleTime(period, circuit, times)
        for rows in too_long:
            if (spans := sum(links[row].periods for row in rows)) <= 0:
                return CycleTime(None, rows, ())
            if (needs := Fraction(sum(links[row].least for row in rows), spans)) > period:
                period, circuit = needs, rows


def _earliest_times(
    order: Sequence[int], links: Sequence[TimedLink], period: Fraction
) -> tuple[list[int], list[list[int]]]:
    """Times that meet all links, multiplied by the period's denominator; or else circuits that are too long."""
    ticks, scale = period.numerator, period.denominator
    leaving: list[list[tuple[int, int, int]]] = [[] for _ in order]
    for row, (tail, head, least, periods) in enumerate(links):
        leaving[tail].append((head, scale * least - ticks * periods, row))
    times, cause, is_open = [0] * len(order), [-1] * len(order), [True] * len(order)
    while True:
        moved = []
        for node in order:
            if is_open[node]:
                is_open[node], time = False, times[node]
                for head, length, row in leaving[node]:
                    if time + length > times[head]:
                        times[head], cause[head], is_open[head] = time + length, row, True
                        moved.append(head)
        if not (waiting := [node for node in moved if is_open[node]]):
            return times, []
        if circuits := list(_circuits(waiting, cause, links)):
            return times, circuits


def _circuits(starts: Iterable[int], cause: Sequence[int], links: Sequence[TimedLink]) -> Iterator[list[int]]:
    """The circuits that are met on following the causes back."""
    reached_from: dict[int, int] = {}
    for walk, node in enumerate(starts):
        while cause[node] >= 0 and node not in reached_from:
            reached_from[node] = walk
            node = links[cause[node]].tail
        if reached_from.get(node) == walk:
            rows = [cause[node]]
            while links[rows[-1]].tail != node:
                rows.append(cause[links[rows[-1]].tail])
            yield rows[::-1]
