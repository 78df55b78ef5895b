"""How given delays spread, period after period. No event is early, and a late train takes the least times."""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from takt.model.precedences import PrecedenceGraph, Wait

MAX_LATE_EVENTS, MAX_PERIODS = 200_000, 10_000
# Of a delay that never dies out, at least so many periods are shown.
_PERIODS_SHOWN = 4

# A node in a period, counted from that of the given delays.
Instant = tuple[int, int]


class Lateness(NamedTuple):
    """By so many `ticks`, through the precedence in the row `cause`; that is -1 for a given delay."""

    ticks: int
    cause: int


class Spread(NamedTuple):
    """`late` is whole for the `periods` that were followed. `missed` has the row of each connection that is not held,
    and the period of its departure. Where the delay `never` dies out, `lasting` ticks go round for ever.
    """

    late: Mapping[Instant, Lateness]
    missed: list[Instant]
    periods: int
    ends: Literal["dies_out", "never", "unknown"]
    lasting: int = 0


class DelaySpreader:
    def __init__(self, graph: PrecedenceGraph, max_wait: float) -> None:
        """A connection is held only if that makes it at most `max_wait` ticks late."""
        self._graph, self._max_wait = graph, max_wait
        self._tail, self._periods, self._time = graph.tail.tolist(), graph.periods.tolist(), graph.time.tolist()
        self._leaving: list[list[tuple[int, int, int, int, bool]]] = [[] for _ in self._time]
        columns = (graph.head, graph.periods, np.maximum(graph.buffer, 0), graph.of_kind(Wait.CONNECTION))
        for row, (head, periods, buffer, connects) in enumerate(zip(*(each.tolist() for each in columns), strict=True)):
            self._leaving[self._tail[row]].append((row, head, periods, buffer, connects))

    def spread(self, given: Mapping[int, int], rank: list[int]) -> Spread:
        """`given` has ticks by node. `rank` orders the nodes by time, and after those that they wait for."""
        late = {(0, node): Lateness(ticks, -1) for node, ticks in given.items() if ticks > 0}
        queue = sorted((0, rank[node], node, lateness.ticks) for (_, node), lateness in late.items())
        asked: defaultdict[Instant, dict[int, int]] = defaultdict(dict)
        now, lasting = 0, 0
        while queue:
            if queue[0][0] > now:
                now = min(queue[0][0], MAX_PERIODS)
                worst = max(queue, key=lambda each: each[3])
                lasting = lasting or worst[3] * self._goes_round(late, (worst[0], worst[2]))
                if (lasting and now >= _PERIODS_SHOWN) or len(late) > MAX_LATE_EVENTS or now == MAX_PERIODS:
                    break
            period, _, node, ticks = heapq.heappop(queue)
            if ticks < late[period, node].ticks:
                continue
            for row, head, periods, buffer, connects in self._leaving[node]:
                if (passed := ticks - buffer) <= 0 or (then := period + periods) < 0:
                    continue
                if connects and passed > self._max_wait:
                    asked[then, head][row] = passed
                elif (known := late.get((then, head))) is None or passed > known.ticks:
                    late[then, head] = Lateness(passed, row)
                    heapq.heappush(queue, (then, rank[head], head, passed))
        if queue:
            late = {instant: each for instant, each in late.items() if instant[0] < now}
        missed = [
            (instant[0], row)
            for instant, rows in asked.items()
            for row, ticks in rows.items()
            if (not queue or instant[0] < now) and (instant not in late or late[instant].ticks < ticks)
        ]
        if not queue:
            return Spread(late, missed, max((period + 1 for period, _ in late), default=0), "dies_out")
        return Spread(late, missed, now, "never" if lasting else "unknown", lasting)

    def _goes_round(self, late: Mapping[Instant, Lateness], instant: Instant) -> bool:
        """Whether this delay has come from the same node of an earlier period, and lost nothing on the way.

        If it is the largest, none that is larger can come and cost it a connection, so it will come round again.
        """
        ticks, seen = late[instant].ticks, dict[int, int]()
        while late[instant].ticks == ticks and (cause := late[instant].cause) >= 0:
            period, node = instant
            if node in seen:
                return seen[node] > period
            seen[node] = period
            instant = period - self._periods[cause], self._tail[cause]
        return False
