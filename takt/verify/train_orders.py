"""Branch and bound over the orders in which a clique of trains can pass within one period.

The least gaps between neighbours must fit into the period, so a travelling salesman bound ends most branches at once. A
SAT solver needs exponential time for the same pigeonhole argument.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints
from takt.verify.clock import CheckClock
from takt.verify.elimination import ANCHOR, ContradictionError
from takt.verify.headway_cliques import AllowedGaps, TrackTrain, lead
from takt.verify.residues import Residues
from takt.verify.tsp_bound import NEVER, tour_bound

# A step is one bound. Trying a time for an event takes far less.
_STEPS_A_TIMING = 0.05

Times = dict[int, int]


class _BudgetSpentError(Exception):
    pass


class _PartialOrder(NamedTuple):
    """`domains` has a field of one period's bits for each event: the times that it may still take."""

    domains: int
    times: Times
    waiting: tuple[int, ...]


class TrainOrderSearch:
    """Finds times for the events of some trains and those tied to them. A train is known by its index in the list."""

    def __init__(self, gaps: AllowedGaps, trains: list[TrackTrain], clock: CheckClock) -> None:
        self._gaps, self._trains, self._clock, self._period = gaps, trains, clock, gaps.period
        self._tied = [gaps.tied_events(train.event) for train in trains]
        self.events = frozenset(event for tied_events in self._tied for event in tied_events)
        events = sorted(self.events)
        self._field = {event: number * gaps.period for number, event in enumerate(events)}
        self._full, self._everything = (1 << gaps.period) - 1, (1 << len(events) * gaps.period) - 1
        self._least = np.array([[lead(gaps, one, other).least() for other in trains] for one in trains])
        np.fill_diagonal(self._least, NEVER)
        self._compatible, self._not_before = cache(self._compatible_of), cache(self._not_before_of)
        self._are_alike = cache(self._can_swap)
        # Trains that may coincide make the bound weak. So each case that one directly follows the other is searched
        # by itself, from that pair on, and the last case is that none does.
        self._cases: list[tuple[int, int | None]] = [
            (one, other) for one, other in np.argwhere(self._least == 0).tolist()
        ]
        self._cases.append((int(np.sort(self._least)[:, :-1].sum(axis=1).argmax()), None))
        self._failed: dict[tuple[int, tuple[int, ...]], list[int]] = defaultdict(list)
        self._steps_left = 0.0
        # At least this share of the period is taken.
        self.load = tour_bound(self._least, self._period)[0] / self._period

    def search(self, steps: int) -> Times | None:
        """Go on for about so many steps. None if undecided, and a ContradictionError if there are no times."""
        if self.load > 1:
            raise ContradictionError
        for first, second in self._cases.copy():
            if second is None and len(self._cases) > 1:
                return None
            self._steps_left = max(steps // len(self._cases), 2 * len(self._trains))
            try:
                times = self._from(first, second)
            except _BudgetSpentError:
                continue
            if times is not None:
                return {event: (time - times.get(ANCHOR, 0)) % self._period for event, time in times.items()}
            self._cases.remove((first, second))
            if second is not None:
                self._least[first, second] = NEVER
        if not self._cases:
            raise ContradictionError
        return None

    def _from(self, first: int, second: int | None) -> Times | None:
        for state in self._placed(_PartialOrder(self._everything, {}, tuple(range(len(self._trains)))), first, 0):
            if (times := self._complete(state, first, first, 0, second)) is not None:
                return times
        return None

    def _complete(self, state: _PartialOrder, first: int, last: int, now: int, only: int | None = None) -> Times | None:
        """Place the waiting trains from `now`, the time of the `last`, up to the period's end, when `first` returns."""
        if not state.waiting:
            return state.times
        failed = self._failed[first, state.waiting]
        if any(state.domains | wider == wider for wider in failed):
            return None
        self._spend(1)
        for _, time, train in sorted(self._choices(state, first, last, now, only)):
            for following in self._placed(state, train, time):
                if (times := self._complete(following, first, train, time)) is not None:
                    return times
        if only is None:
            failed.append(state.domains)
        return None

    def _choices(
        self, state: _PartialOrder, first: int, last: int, now: int, only: int | None
    ) -> Iterator[tuple[int, ...]]:
        """The trains and times that can come next, as (increase of the bound, time, train)."""
        waiting, period = state.waiting, self._period
        windows = []
        for train in waiting:
            event, offset = self._trains[train]
            bits = self._domain(state.domains, event).shifted(offset).bits
            windows.append((bits | (bits & 1) << period) >> now << now)
        if not all(windows):
            return
        # City 0 stands for the placed trains: the tour leaves it now, and is back at the period's end.
        costs = self._least[np.ix_([last, *waiting], [first, *waiting])]
        costs[0, 0] = NEVER
        _lengthen(costs, [1 << now, *windows], [1 << period, *windows])
        bound, extra = tour_bound(costs, period - now)
        deadline = min(windows).bit_length() - 1
        tried: list[int] = []
        for city, (train, window) in enumerate(zip(waiting, windows, strict=True), 1):
            soonest, added = now + int(costs[0, city]), int(extra[0, city])
            times = range(soonest, min(soonest + period - now - bound - added, deadline) + 1)
            if not times or only not in (None, train):
                continue
            if state.times.keys().isdisjoint(self._tied[train]):
                if any(self._are_alike(other, train) for other in tried):
                    continue
                tried.append(train)
            yield from ((added + time - soonest, time, train) for time in times if window >> time & 1)

    def _placed(self, state: _PartialOrder, train: int, time: int) -> Iterator[_PartialOrder]:
        """The states with the train at this time: one for each timing of those tied events that are no trains."""
        event, offset = self._trains[train]
        waiting = tuple(other for other in state.waiting if other != train)
        own = (time - offset) % self._period
        domains = state.domains & self._compatible(event, own)
        for other in waiting:
            domains &= self._not_before(other, time)
        pending = {self._trains[other].event for other in waiting}
        times = state.times | {event: own}
        others = [member for member in self._tied[train] if member not in times and member not in pending]
        # Forget the times of events that are done with, so that states with the same future look the same.
        keep = sum(self._full << at for e, at in self._field.items() if e in pending or not (e in times or e in others))
        for left, timed in self._timed(domains, times, others):
            yield _PartialOrder(left & keep, timed, waiting)

    def _timed(self, domains: int, times: Times, events: list[int]) -> Iterator[tuple[int, Times]]:
        if not events:
            yield domains, times
            return
        event = events[0]
        for start, end in self._domain(domains, event).cyclic_intervals():
            for time in range(start, end):
                self._spend(_STEPS_A_TIMING)
                yield from self._timed(domains & self._compatible(event, time), times | {event: time}, events[1:])

    def _spend(self, steps: float) -> None:
        self._clock.raise_if_expired()
        self._steps_left -= steps
        if self._steps_left < 0:
            raise _BudgetSpentError

    def _domain(self, domains: int, event: int) -> Residues:
        return Residues(domains >> self._field[event] & self._full, self._period)

    def _compatible_of(self, event: int, time: int) -> int:
        """The domains that an event at this time leaves."""
        return sum(self._gaps.between(event, other).shifted(time).bits << at for other, at in self._field.items())

    def _not_before_of(self, train: int, time: int) -> int:
        """The domains in which a train comes at this time or later."""
        event, offset = self._trains[train]
        window = Residues.interval(time - offset, self._period - offset, self._period)
        ruled_out = (
            window.plus(self._gaps.between(event, member)).complement().bits << self._field[member]
            for member in self._tied[train]
        )
        return self._everything ^ sum(ruled_out)

    def _can_swap(self, one: int, other: int) -> bool:
        """Whether two trains are symmetric: swapping them, with their tied events, keeps any timetable valid."""
        gaps, period = self._gaps, self._period
        mine, theirs = self._relative_times(one), self._relative_times(other)
        if len(mine) != len(theirs):
            return False
        # By event, the event that takes its part, and how much later.
        image = {event: (event, 0) for event in self._field}
        for source, target in ((theirs, mine), (mine, theirs)):
            image |= {event: (twin, there - here) for (event, here), (twin, there) in zip(source, target, strict=True)}
        moved = {(image[event][0], (offset - image[event][1]) % period) for event, offset in self._trains}
        if moved != set(self._trains) or len({twin for twin, _ in image.values()}) < len(image):
            return False
        return all(
            gaps.between(event, third).shifted(image[third][1] - image[event][1])
            == gaps.between(image[event][0], image[third][0])
            for event, _ in mine + theirs
            for third in self._field
        )

    def _relative_times(self, train: int) -> list[tuple[int, int]]:
        """The train's tied events, each with its earliest time when the train is at 0."""
        event, offset = self._trains[train]
        ties = {member: self._gaps.between(event, member) for member in self._tied[train]}
        order = sorted(ties, key=lambda member: (member != event, ties[member].bits.bit_count()))
        return [(member, min(ties[member].cyclic_intervals(), default=(0, 0))[0] - offset) for member in order]


def _lengthen(costs: Ints, leaving: list[int], entering: list[int]) -> None:
    """Raise the cost of each leg from or to a train with a fixed time, to the nearest time that the other may take."""
    for city, (start, end) in enumerate(zip(leaving, entering, strict=True)):
        if start.bit_count() == 1:
            later = [window // start for window in entering]
            waits = [(window & -window).bit_length() - 1 if window else NEVER for window in later]
            costs[city] = np.maximum(costs[city], waits)
        if end.bit_count() == 1:
            earlier = [window % (2 * end) for window in leaving]
            waits = [end.bit_length() - window.bit_length() if window else NEVER for window in earlier]
            costs[:, city] = np.maximum(costs[:, city], waits)
