"""The reason why a link gives way."""

from typing import NamedTuple, get_args

from takt.model.network import Ints
from takt.model.results.resolution import ReasonKind


class Reason(NamedTuple):
    """`links`, of which `row` is one, are a minimal conflict when each gives way by its steps in `given`."""

    row: int
    links: Ints
    given: Ints

    def kind(self, steps: Ints) -> ReasonKind:
        """What it proves about a timetable in which each link of the graph gives way by its `steps`."""
        is_own = self.links == self.row
        if (self.given < steps[self.links])[~is_own].any():
            return "shared"
        return "forced_in_full" if self.given[is_own][0] + 1 >= steps[self.row] else "forced"

    def strength(self, steps: Ints) -> int:
        return get_args(ReasonKind).index(self.kind(steps))
