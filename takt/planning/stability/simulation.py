"""Days with random delays. They are worked out side by side, one level of nodes after the other."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.network import Floats, Ints, Mask
from takt.model.precedences import ON_ITS_WAY, PrecedenceGraph, Wait
from takt.model.progress import OnProgress, report_progress
from takt.planning.stability.levels import NodeLevels

PUNCTUAL_MINUTES = 3
_MOST_CELLS = 20_000_000

# Delays in ticks, by node and day. Whole ticks stay exact in them.
Delays = NDArray[np.float32]


class SimulatedDays(NamedTuple):
    """Sums over all periods and days, in ticks. By node: the `primary` delay, the `knock_on` delay that its train gains
    there from others, its whole `delay`, and how often it is `unpunctual`. `by_day` is the knock-on delay of each day.
    """

    primary: Floats
    knock_on: Floats
    delay: Floats
    unpunctual: Floats
    by_day: list[float]
    missed: int


class _Level(NamedTuple):
    """The precedences into these `nodes`, as a matrix with a row for the first into each, one for the second, and so
    on. The first row is for the train's own run or stop. Nodes with more come first, and `widths` cut off the rest."""

    nodes: Ints
    rows: Ints
    widths: list[int]


class DaySimulator:
    def __init__(self, graph: PrecedenceGraph, levels: NodeLevels, periods: int, max_wait: float) -> None:
        """A day has so many `periods`, and begins on time. Only the last few are `kept`."""
        self._graph, self._periods, self._max_wait, self._count = graph, periods, max_wait, len(graph.event)
        used = ~levels.backwards & (graph.periods < periods)
        self.kept = int(graph.periods[used].max(initial=0)) + 1
        self._connections = np.flatnonzero(used & graph.of_kind(Wait.CONNECTION))
        # The last row stands in for a run or stop where a node has none.
        self._buffer = np.append(np.maximum(graph.buffer, 0), np.inf).astype(np.float32)[:, None]
        self._tail, self._later = np.append(graph.tail, 0), np.append(graph.periods, 0)
        self._connects = np.append(graph.of_kind(Wait.CONNECTION), False)
        self._levels = list(self._grouped(levels.level, used))

    def _grouped(self, level: Ints, used: Mask) -> Iterator[_Level]:
        graph = self._graph
        entering = [[len(graph.tail)] for _ in range(self._count)]
        rows = np.flatnonzero(used)
        rows = rows[np.argsort(graph.buffer[rows], kind="stable")]
        is_own = graph.of_kind(*ON_ITS_WAY)[rows].tolist()
        for row, head, own in zip(rows.tolist(), graph.head[rows].tolist(), is_own, strict=True):
            if own and entering[head][0] == len(graph.tail):
                entering[head][0] = row
            else:
                entering[head].append(row)
        sizes = np.array(list(map(len, entering)))
        order = np.lexsort((-sizes, level))
        for nodes in np.split(order, np.flatnonzero(np.diff(level[order])) + 1):
            own_rows = [entering[node] for node in nodes.tolist()]
            widths = (sizes[nodes] > np.arange(sizes[nodes[0]])[:, None]).sum(axis=1).tolist()
            flat = [each[at] for at, width in enumerate(widths) for each in own_rows[:width]]
            yield _Level(nodes, np.array(flat), widths)

    def run(self, chance: Floats, mean: float, days: int, seed: int, progress: OnProgress = None) -> SimulatedDays:
        """With its `chance`, a node is held up by a time that is exponentially distributed around `mean` ticks."""
        rng, sums = np.random.default_rng(seed), np.zeros((4, self._count))
        by_day, missed, at_once = list[float](), 0, max(_MOST_CELLS // (self._count * (self.kept + 2)), 1)
        for done in range(0, days, at_once):
            count = min(at_once, days - done)
            delays = np.zeros((self.kept * self._count, count), dtype=np.float32)
            of_days = np.zeros(count)
            for period in range(self._periods):
                report_progress(progress, "Spreading random delays", done + count * period // self._periods, total=days)
                primary = np.zeros((self._count, count), dtype=np.float32)
                nodes = np.repeat(np.arange(self._count), rng.poisson(chance * count))
                np.add.at(primary, (nodes, rng.integers(count, size=len(nodes))), rng.exponential(mean, len(nodes)))
                own, knock_on = self.advance(delays, period, primary)
                is_late = own >= PUNCTUAL_MINUTES * self._graph.ticks_per_minute
                sums += [each.sum(axis=1) for each in (primary, knock_on, own, is_late)]
                of_days += knock_on.sum(axis=0, dtype=np.float64)
                missed += self._missed(delays, period, own)
            by_day += of_days.tolist()
        return SimulatedDays(sums[0], sums[1], sums[2], sums[3], by_day, missed)

    def advance(self, delays: Delays, period: int, primary: Delays) -> tuple[Delays, Delays]:
        """Work out a period within the `delays` of the last few. Returns its own, and what is knock-on in them."""
        start, source = period % self.kept * self._count, self._sources(period)
        own, knock_on = delays[start : start + self._count], np.empty_like(primary)
        for nodes, rows, widths in self._levels:
            passed = delays[source[rows]] - self._buffer[rows]
            if self._max_wait < np.inf:
                passed[self._connects[rows, None] & (passed > self._max_wait)] = 0
            alone = np.maximum(passed[: widths[0]], 0)
            worst, at = alone.copy(), widths[0]
            for width in widths[1:]:
                np.maximum(worst[:width], passed[at : at + width], out=worst[:width])
                at += width
            own[nodes], knock_on[nodes] = worst + primary[nodes], worst - alone
        return own, knock_on

    def _sources(self, period: int) -> Ints:
        return np.asarray((period - self._later) % self.kept * self._count + self._tail)

    def _missed(self, delays: Delays, period: int, own: Delays) -> int:
        rows = self._connections
        needed = delays[self._sources(period)[rows]] - self._buffer[rows]
        return int((needed > own[self._graph.head[rows]]).sum())
