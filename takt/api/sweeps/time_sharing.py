"""Which row of a sweep searches next, and for how long.

A turn that is cut short keeps its conflicts but loses its worker. So turns are few and long: one goes on while it makes
progress, and no row gets a turn too short to make up for the start of a worker.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from math import inf

from takt.api.sweeps.grid import Point
from takt.api.sweeps.turn import SEARCH_PER_STARTUP, Timing, TurnLimits

# Each row is promised a first turn if the shortest ones for all take no more than this share of the time limit.
_SHARE_FOR_FIRST_TURNS = 1 / 2
# Otherwise this last share goes to finishing the rows that were cut short while they made progress.
_SHARE_FOR_FINISHING = 1 / 3
# Of the time limit. A low row that finishes may save all others their turn.
_PATIENCE_UPWARDS = 1 / 2


class TimeSharing:
    """Learns from each turn how slow the machine is and where the hard rows lie. `seconds` is the time limit.

    The networks named in `upwards` nearly have a timetable, so one of their lowest rows soon answers all above it.
    """

    def __init__(
        self, points: Iterable[Point], seconds: float, row_limit: float | None, upwards: Collection[str] = ()
    ) -> None:
        self._seconds, self._upwards = seconds, upwards
        self._allowance = dict.fromkeys(points, inf if row_limit is None else row_limit)
        self._distance_to_hard = dict.fromkeys(self._allowance, inf)
        self._last: dict[Point, Timing] = {}
        self._open_arcs: dict[Point, float] = {}
        self._startup = self._longest_to_finish = 0.0
        self._stalls_in_a_row = 0
        self.turns: Counter[Point] = Counter()

    def record(self, point: Point, timing: Timing, *, finished: bool, open_arcs: int | None) -> None:
        self.turns[point] += 1
        self._last[point], self._open_arcs[point] = timing, inf if open_arcs is None else open_arcs
        self._allowance[point] -= timing.searching
        # A worker that finished its row is used again and answers at once, so the slowest start is the true one.
        self._startup = max(self._startup, timing.startup)
        if finished:
            self._longest_to_finish, self._stalls_in_a_row = max(self._longest_to_finish, timing.searching), 0
            return
        self._stalls_in_a_row += timing.stalled
        for other, distance in self._distance_to_hard.items():
            if other.network == point.network:
                self._distance_to_hard[other] = min(distance, point.distance(other))

    def is_used_up(self, point: Point) -> bool:
        return self._allowance[point] <= 0

    def in_order(self, waiting: Iterable[Point], left: float, slots: int) -> list[Point]:
        """New rows first, mostly from the highest down but far from hard rows; then those nearest their end."""
        is_finishing = self._is_finishing(left, slots)

        def precedence(point: Point) -> tuple[object, ...]:
            place = sum(point.minutes) * (1 if point.network in self._upwards else -1), point.network, point.minutes
            if (last := self._last.get(point)) is None:
                return 0, False, -self._distance_to_hard[point], place
            turns = -1 if is_finishing and not last.stalled else self.turns[point]
            return turns, last.stalled, self._open_arcs[point], place

        return sorted(waiting, key=precedence)

    def limits(self, point: Point, unfinished: Collection[Point], left: float, slots: int) -> TurnLimits:
        """For a turn that begins when `left` seconds remain for the `unfinished` rows, this one among them."""
        allowance = self._allowance[point]
        if left == inf or len(unfinished) <= slots:
            return TurnLimits(allowance=allowance)
        shortest, even_share = SEARCH_PER_STARTUP * self._startup, left * slots / len(unfinished)
        # While turn after turn stalls, the turns are too short for this machine.
        growth = 2 ** min(self._stalls_in_a_row // slots, 30)
        patience = growth * max(shortest, even_share / 2, self._longest_to_finish)
        if point.network in self._upwards and point not in self._last:
            return TurnLimits(max(patience, _PATIENCE_UPWARDS * self._seconds), inf, allowance)
        if (last := self._last.get(point)) is not None:
            return TurnLimits(max(patience, 2 * last.searching), inf, allowance)
        if self._is_finishing(left, slots):
            return TurnLimits(patience, inf, allowance)
        others = sum(other not in self._last for other in unfinished) - 1
        promised = self._first_turns(others, slots) if self._has_time_for_all(slots) else 0
        return TurnLimits(patience, max(shortest, (left - promised) / 2), allowance)

    def _first_turns(self, rows: int, slots: int) -> float:
        """The seconds that the shortest turns of so many rows take."""
        return rows * (1 + SEARCH_PER_STARTUP) * self._startup / slots

    def _has_time_for_all(self, slots: int) -> bool:
        return self._first_turns(len(self._allowance), slots) <= _SHARE_FOR_FIRST_TURNS * self._seconds

    def _is_finishing(self, left: float, slots: int) -> bool:
        return left < _SHARE_FOR_FINISHING * self._seconds and not self._has_time_for_all(slots)
