"""A trainrun as a chain of sections, and the times that the editor derives along it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from takt.formats.netzgrafik.items import EditorObject, Id

HOUR = 3600
End = Literal["source", "target"]
# A node, and a section that ends there.
Port = tuple[Id, Id]
# The editor takes times to add up if they are less than a second off.
_TOLERANCE_SECONDS = 0.96


class DirectedSection(NamedTuple):
    """A section in one direction, from its end `start`. Times are seconds."""

    section: EditorObject
    start: End

    @property
    def end(self) -> End:
        return "target" if self.start == "source" else "source"

    @property
    def back(self) -> "DirectedSection":
        return DirectedSection(self.section, self.end)

    @property
    def departure(self) -> EditorObject:
        return self.section.part(f"{self.start}Departure")

    @property
    def arrival(self) -> EditorObject:
        return self.section.part(f"{self.end}Arrival")

    @property
    def travel(self) -> EditorObject:
        """Older files have one travel time for both directions."""
        is_backward = self.start == "target" and self.section.has("backwardTravelTime")
        return self.section.part("backwardTravelTime" if is_backward else "travelTime")

    @property
    def duration(self) -> int:
        """The travel time. Where it fits the departure and the arrival, it is rounded so that it still does."""
        stated, exact = self.travel.seconds("time"), 60 * self.travel.number("time")
        error = 60 * (self.arrival.number("time") - self.departure.number("time")) - exact
        if abs(_around_zero(error)) > _TOLERANCE_SECONDS:
            return stated
        return max(stated + round(_around_zero(minute_of(self.arrival) - minute_of(self.departure) - stated)), 0)

    @property
    def entry(self) -> Port:
        """The port that it leaves from."""
        return self.section.key(f"{self.start}NodeId"), self.section.key("id")


@dataclass(frozen=True, eq=False)
class TrainrunPart:
    """An unbroken part of a trainrun, in the direction of its sections. `stops` is by node, and true at both ends.

    The editor counts the hours from its left or top end: `counts_from_start` says that this is the first node. If both
    ends are at one node, the end whose port comes first there leads.

    A closed ring is cut at one of its stops. `stops_at_cut` is None for any other, and false if it never stops.

    Under the old model, a lock holds only for its own section, and the first node of a ring always leads.
    """

    name: str
    trainrun: EditorObject
    category: EditorObject
    frequency: EditorObject
    legs: tuple[DirectedSection, ...]
    nodes: tuple[EditorObject, ...]
    stops: tuple[bool, ...]
    is_whole: bool
    stops_at_cut: bool | None = None
    is_old_model: bool = False

    @property
    def back_legs(self) -> tuple[DirectedSection, ...]:
        return tuple(leg.back for leg in reversed(self.legs))

    @property
    def every(self) -> int:
        if not (seconds := self.frequency.seconds("frequency")):
            raise self.frequency.source.fault("a train cannot run every 0 minutes")
        return seconds

    @property
    def offset(self) -> int:
        return self.frequency.seconds("offset", 0)

    @property
    def is_one_way(self) -> bool:
        return self.trainrun.text("direction") == "one_way"

    @property
    def counts_from_start(self) -> bool:
        start, end = self.nodes[0], self.nodes[-1]
        if start is not end or self.is_old_model:
            return _is_left_or_top(start, end)
        return _port_order(start, self.nodes[1], self.legs[0]) <= _port_order(end, self.nodes[-2], self.legs[-1])

    def travel_locks(self, legs: Sequence[DirectedSection]) -> Iterator[bool]:
        """For each of the `legs` of one direction, whether its travel time is locked.

        The editor shows one travel time from stop to stop, and stores its lock with the left or top section only.
        """
        order = 1 if legs == self.legs else -1
        nodes, locks = self.nodes[::order], [leg.travel.flag("lock", False) for leg in legs]
        for first, last in pairwise(position for position, stops in enumerate(self.stops[::order]) if stops):
            is_first_left = _is_left_or_top(*(nodes[first], nodes[last])[::order]) == (order == 1)
            is_shared = locks[first if is_first_left else last - 1] and not self.is_old_model
            yield from (own or is_shared for own in locks[first:last])

    def consecutive_times(self, offset: int) -> tuple[list[int], list[int]]:
        """Each departure and arrival of the way out, and of the way back, as the editor counts them on loading."""
        leading, other = (self.legs, self.back_legs)[:: 1 if self.counts_from_start else -1]
        first = list(_consecutive(leading, offset))
        second = list(_consecutive(other, return_hour(first[-1], self.every)))
        return (first, second) if self.counts_from_start else (second, first)


def return_hour(arrival: int, every: int) -> int:
    """When the hour begins in which the train that arrives then is taken to start back."""
    return (every - arrival % every + arrival - arrival % every) // HOUR * HOUR


def minute_of(time: EditorObject) -> int:
    # Noise must not decide about half a second, or a time and its mirror image could be rounded the same way.
    return round(round(60 * time.number("time"), 6)) % HOUR


def _around_zero(seconds: float) -> float:
    return (seconds + HOUR / 2) % HOUR - HOUR / 2


def _way(node: EditorObject, other: EditorObject) -> tuple[float, float]:
    """How far to the right the other node is drawn, and how far down."""
    across, down = (other.number(key, 0) - node.number(key, 0) for key in ("positionX", "positionY"))
    return across, down


def _is_left_or_top(node: EditorObject, other: EditorObject) -> bool:
    across, down = _way(node, other)
    return (down if abs(across) < abs(down) else across) >= 0


def _port_order(node: EditorObject, neighbour: EditorObject, leg: DirectedSection) -> tuple[int, float, float]:
    """The editor sorts ports by their side (top, bottom, left, right), then by where they lead, then by section."""
    (across, down), section = _way(node, neighbour), leg.section.key("id")
    side, along = (int(down > 0), across) if abs(across) < abs(down) else (2 + (across > 0), down)
    return side, along, section if isinstance(section, int) else 0


def _consecutive(legs: Sequence[DirectedSection], hour: int) -> Iterator[int]:
    now = hour
    for leg in legs:
        now += (minute_of(leg.departure) - now) % HOUR
        yield now
        now += (minute_of(leg.arrival) - now) % HOUR + leg.duration // HOUR * HOUR
        yield now
