"""The plan of a picture of lanes: each train runs along a lane, and each tie crosses in a row of its own.

A tie is level if both its trains can be at its events at once. Otherwise it leaves in one row, runs down a lane of its
own, and arrives in a later row. So every network has a plan; a short local search looks for a tidy one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import NamedTuple

from takt.model.nouns import NamedEvent
from takt.report.arithmetic.legs import FoldedConflict, Leg, TrainPart

# The search's effort, in ties squared: some tenths of a second at most.
_EFFORT, _MOST_TRIES = 300_000, 200


class LaneRow(NamedTuple):
    """The ends of a tie that lie in this row. An event that no tie touches has a row without one."""

    tie: Leg | None
    events: tuple[NamedEvent, ...]


@dataclass(frozen=True)
class LanePlan:
    """`lanes` has the column of each train, and of each tie that takes two rows."""

    rows: tuple[LaneRow, ...]
    lanes: dict[TrainPart | Leg, int]

    @property
    def width(self) -> int:
        return 1 + max(self.lanes.values())


def plan_lanes(folded: FoldedConflict) -> LanePlan:
    random = Random(0)
    train_of = {event.id: train for train in folded.trains for event in train.events}
    long_trains = [train for train in folded.trains if train.legs]
    ties, upwards = list(folded.ties), frozenset[TrainPart]()
    best = _plan(folded, ties, upwards, train_of)
    least = _clutter(best, upwards, train_of)
    for _ in range(min(_MOST_TRIES, 6 * len(ties), _EFFORT // max(len(ties), 1) ** 2)):
        order, turned = list(ties), upwards
        if long_trains and random.random() < 0.5:
            turned ^= {random.choice(long_trains)}
        else:
            order.insert(0, order.pop(random.randrange(len(order))))
        plan = _plan(folded, order, turned, train_of)
        if (clutter := _clutter(plan, turned, train_of)) <= least:
            best, least, ties, upwards = plan, clutter, order, turned
    return best


def _plan(
    folded: FoldedConflict, ties: Sequence[Leg], upwards: frozenset[TrainPart], train_of: dict[str, TrainPart]
) -> LanePlan:
    rows = tuple(_RowPlanner(folded, ties, upwards, train_of).rows())
    return LanePlan(rows, _lanes(rows, train_of))


class _RowPlanner:
    """Takes the ties in an order in which every train passes its events from top to bottom, or bottom to top."""

    def __init__(
        self, folded: FoldedConflict, ties: Sequence[Leg], upwards: frozenset[TrainPart], train_of: dict[str, TrainPart]
    ) -> None:
        self._train_of = train_of
        # The event at which a train is now comes last.
        self._ahead = {train: list(train.events[:: 1 if train in upwards else -1]) for train in folded.trains}
        self._rank = {tie: rank for rank, tie in enumerate(ties)}
        self._ends = {tie: [tie.tail, tie.head] for tie in ties}
        self._waiting: defaultdict[str, list[Leg]] = defaultdict(list)
        for tie in ties:
            self._waiting[tie.tail.id].append(tie)
            self._waiting[tie.head.id].append(tie)
        self._begun: dict[TrainPart, None] = {}
        self._station = ""

    def rows(self) -> Iterator[LaneRow]:
        for train, ahead in self._ahead.items():
            while ahead and not self._waiting[ahead[-1].id]:
                self._begun[train] = None
                yield LaneRow(None, (ahead.pop(),))
        while self._ends:
            row = self._next_row()
            yield row
            self._station = row.events[0].station
            for event in row.events:
                yield from self._pass(row.tie, event)

    def _next_row(self) -> LaneRow:
        rows = []
        for tie, ends in self._ends.items():
            ready = [end for end in ends if self._ahead[self._train_of[end.id]][-1].id == end.id]
            if ready:
                is_level = len(ready) == len(ends) and (len(ends) == 1 or tie.tail.id != tie.head.id)
                events = tuple(ready if is_level else ready[:1])
                fresh = sum(self._train_of[event.id] not in self._begun for event in events)
                # Carry on with the trains that have begun, even at the price of a detour.
                cost = 2 * (fresh == len(events)) + (not is_level), fresh, events[0].station != self._station
                rows.append((cost, self._rank[tie], LaneRow(tie, events)))
        return min(rows)[2]

    def _pass(self, tie: Leg | None, event: NamedEvent) -> Iterator[LaneRow]:
        assert tie is not None
        train = self._train_of[event.id]
        self._begun[train] = None
        self._waiting[event.id].remove(tie)
        self._ends[tie].remove(event)
        if not self._ends[tie]:
            del self._ends[tie]
        ahead = self._ahead[train]
        if not self._waiting[event.id]:
            ahead.pop()
            while ahead and not self._waiting[ahead[-1].id]:
                yield LaneRow(None, (ahead.pop(),))


def _lanes(rows: Sequence[LaneRow], train_of: dict[str, TrainPart]) -> dict[TrainPart | Leg, int]:
    """The lane of each train and long tie: the free one nearest to what it is tied to."""
    members = [_members(row, train_of) for row in rows]
    last = {member: index for index, row in enumerate(members) for member in row}
    lanes: dict[TrainPart | Leg, int] = {}
    busy_until: dict[int, int] = {}
    for index, row in enumerate(members):
        for member in row:
            if member not in lanes:
                near = next((lanes[other] for other in row if other in lanes), 0)
                free = [lane for lane, until in busy_until.items() if until < index]
                edges = [max(busy_until, default=-1) + 1, min(busy_until, default=1) - 1]
                lanes[member] = min(free or edges, key=lambda lane: abs(lane - near))
                busy_until[lanes[member]] = last[member]
    return {member: lane - min(busy_until) for member, lane in lanes.items()}


def _members(row: LaneRow, train_of: dict[str, TrainPart]) -> list[TrainPart | Leg]:
    detour = [row.tie] if row.tie is not None and len(row.events) == 1 else []
    return [*(train_of[event.id] for event in row.events), *detour]


def _clutter(plan: LanePlan, upwards: frozenset[TrainPart], train_of: dict[str, TrainPart]) -> float:
    columns = [[plan.lanes[member] for member in _members(row, train_of)] for row in plan.rows]
    reach = sum(max(row) - min(row) for row in columns)
    moves = sum(one.events[0].station != other.events[0].station for one, other in pairwise(plan.rows))
    return 4 * len(plan.rows) + 4 * plan.width + 0.4 * reach + moves + 0.5 * len(upwards)
