"""A train that comes back to a section, on its way or after a handover, keeps no gap to itself."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from takt.model.building.grid import StepGrid
from takt.model.building.passages import Passage
from takt.model.railway.lines import Course, Moment, Span
from takt.model.railway.wishes import Wish


class SameTrain:
    def __init__(self, grid: StepGrid, wishes: Iterable[Wish]) -> None:
        self._grid = grid
        self._handovers: defaultdict[tuple[Course, Course], list[tuple[Moment, Moment, Span]]] = defaultdict(list)
        for wish in wishes:
            if wish.type == "turnaround" and isinstance(wish.tail, Moment) and isinstance(wish.head, Moment):
                stay = grid.within(wish.least, wish.least + wish.tail.course.every if wish.most is None else wish.most)
                self._handovers[wish.tail.course, wish.head.course].append((wish.tail, wish.head, stay))

    def gap(self, earlier: Passage, later: Passage, steps: int) -> int:
        """The `steps` between two trains, or the least time that one vehicle takes from one passage to the other.

        That holds unless it may take so long that another train of its line could be the one at that distance.
        """
        if earlier.course is not later.course and (earlier.course, later.course) not in self._handovers:
            return steps
        for parts in self._ways(earlier.exit, later.entry):
            least = sum(part.least for part in parts)
            most = sum(min(part.most, part.least + earlier.every - 1) for part in parts)
            if earlier.start == later.start:
                least += min(earlier.run.least, later.run.least)
                most += max(earlier.run.most, later.run.most)
            if most < least + earlier.every:
                steps = min(steps, least)
        return steps

    def _ways(self, start: Moment, goal: Moment) -> Iterator[list[Span]]:
        """The stays and runs from an arrival to a departure, with one handover at most."""
        if start.course is goal.course and start.position <= goal.position:
            yield self._along(start, goal)
        for arrival, departure, stay in self._handovers.get((start.course, goal.course), ()):
            if start.position <= arrival.position and departure.position <= goal.position:
                yield [*self._along(start, arrival), stay, *self._along(departure, goal)]

    def _along(self, start: Moment, goal: Moment) -> list[Span]:
        visits = start.course.visits
        runs = visits[start.position + 1 : goal.position + 1]
        stays = visits[start.position + (start.kind == "dep") : goal.position + (goal.kind == "dep")]
        return [self._grid.within(*span) for span in (*(each.run for each in runs), *(each.dwell for each in stays))]
