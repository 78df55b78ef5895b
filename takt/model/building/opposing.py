"""Two trains in opposite directions on one track: each enters only some time after the other has left."""

from math import gcd

from takt.model.building.builder import RailNetworkBuilder
from takt.model.building.passages import Passage
from takt.model.railway.wishes import WishTerms

RULE = "single track"


class OpposingPair:
    """`gaps` are the steps for which the track stays empty after `first`, and after `second`."""

    def __init__(self, first: Passage, second: Passage, gaps: tuple[int, int], terms: WishTerms) -> None:
        self.first, self.second, self._terms = first, second, terms
        self._gap_after = dict(zip((first, second), gaps, strict=True))
        self._period = gcd(first.every, second.every)
        # The least time that both need, and so the width of what an arc between them forbids.
        self._busy = first.run.least + second.run.least + sum(gaps)
        self._reserve = first.run.most - first.run.least + second.run.most - second.run.least

    def is_exact(self, pieces: int) -> bool:
        """Whether no piece of a run can stretch across all that an arc forbids."""
        return all(
            most - least < self._busy for each in (self.first, self.second) for least, most in each.spans(pieces)
        )

    def add_arcs(self, builder: RailNetworkBuilder, pieces: int) -> bool:
        """Add the single-track arcs. Returns False if the trains cannot share the section and no arc expresses that."""
        spare = self._period - self._busy
        if spare < 0 and self._busy + self._reserve >= 2 * self._period:
            return False
        # Without spare time, both gaps and both runs make a loop that is too long, and that explains itself.
        orders = [(self.first, self.second), (self.second, self.first)]
        for leaving, entering in orders if self._reserve or spare < 0 else orders[:1]:
            name = f"single-track.{leaving.start}-{entering.start}.{leaving.label}.{entering.label}"
            waypoints, to_go, gap = leaving.waypoints(pieces), leaving.run.least, self._gap_after[leaving]
            for number, span in enumerate(leaving.spans(pieces)):
                if leaving.varies and self._reserve >= self._busy and spare >= 0:
                    self._add(builder, f"{name}.via{number}", waypoints[number].row, entering, to_go + gap, spare)
                to_go -= span.least
            self._add(builder, name, leaving.rows[-1], entering, gap, max(spare, 0))
        return True

    def _add(self, builder: RailNetworkBuilder, name: str, row: int, entering: Passage, least: int, spare: int) -> None:
        builder.arc(name, "headway", row, entering.rows[0], least, least + spare, RULE, self._terms)
