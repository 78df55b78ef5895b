"""A trainrun as a chain of sections, and the times that the editor derives along it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from takt.formats.netzgrafik.items import EditorObject

HOUR = 3600
End = Literal["source", "target"]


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
    def entry(self) -> tuple[int | str, int | str]:
        """The ids of the node and the port that it leaves from."""
        return self.section.key(f"{self.start}NodeId"), self.section.key(f"{self.start}PortId")


@dataclass(frozen=True, eq=False)
class TrainrunPart:
    """An unbroken part of a trainrun, in the direction of its sections. `stops` is by node, and true at both ends.

    The editor counts the hours from its left or top end: `counts_from_start` says that this is the first node.
    """

    name: str
    trainrun: EditorObject
    category: EditorObject
    frequency: EditorObject
    legs: tuple[DirectedSection, ...]
    nodes: tuple[EditorObject, ...]
    stops: tuple[bool, ...]
    is_whole: bool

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
        across, down = (
            self.nodes[-1].number(key, 0) - self.nodes[0].number(key, 0) for key in ("positionX", "positionY")
        )
        return (down if abs(across) < abs(down) else across) >= 0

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
    return round(60 * time.number("time")) % HOUR


def _consecutive(legs: Sequence[DirectedSection], hour: int) -> Iterator[int]:
    now = hour
    for leg in legs:
        now += (minute_of(leg.departure) - now) % HOUR
        yield now
        now += (minute_of(leg.arrival) - now) % HOUR + leg.travel.seconds("time") // HOUR * HOUR
        yield now
