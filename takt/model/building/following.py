"""Two trains in the same direction: a headway at both ends of the section, and no overtaking between.

An arc sees the lead of one train over the other only modulo their common period. If their running times can differ
by both headways together, the lead at the exit may look right although the order has changed. Then the section is
cut into pieces in which that cannot happen.
"""

from math import gcd

from takt.model.building.builder import RailNetworkBuilder
from takt.model.building.passages import Passage
from takt.model.railway.lines import Span
from takt.model.railway.wishes import WishTerms
from takt.model.words import duration_text


class FollowingPair:
    """`second` stays `behind` steps behind `first`, and `first` stays `ahead` steps behind `second`."""

    def __init__(self, first: Passage, second: Passage, behind: int, ahead: int, terms: WishTerms) -> None:
        self.first, self.second, self._terms = first, second, terms
        self._behind, self._ahead, self._period = behind, ahead, gcd(first.every, second.every)

    def is_exact(self, pieces: int) -> bool:
        """Whether arcs at the ends of so many pieces rule out overtaking."""
        if not (self.first.varies or self.second.varies):
            return True
        both = self._behind + self._ahead
        return all(
            most - 2 * max(least, 0) < both and -least - 2 * max(-most, 0) < both
            for least, most in self._losses(pieces)
        )

    def add_arcs(self, builder: RailNetworkBuilder, pieces: int) -> bool:
        """Add the headway arcs. Returns False if the trains cannot share the section at all."""
        first, second, leads = self.first, self.second, self._leads(pieces)
        name = f"headway.{first.start}-{first.exit.visit.station}.{first.label}.{second.label}"
        if any(least > most for least, most in leads):
            return False
        if not (first.varies or second.varies):
            builder.arc(
                name, "headway", first.rows[0], second.rows[0], *leads[0], "headway", self._with_note(builder, leads[0])
            )
            return True
        endings = ["", *(f".via{number}" for number in range(1, pieces)), ".exit"]
        for ending, lead, one, other in zip(
            endings, leads, first.waypoints(pieces), second.waypoints(pieces), strict=True
        ):
            least, most = (bound + one.offset - other.offset for bound in lead)
            rule = "no overtaking" if ending.startswith(".via") else "headway"
            terms = self._with_note(builder, lead, is_exit=ending == ".exit") if rule == "headway" else self._terms
            builder.arc(name + ending, "headway", one.row, other.row, least, most, rule, terms)
        return True

    def _with_note(self, builder: RailNetworkBuilder, lead: Span, *, is_exit: bool = False) -> WishTerms:
        """The arc's terms, with a note if it asks for more than the headway that the user gave."""
        more_behind, more_ahead = lead.least - self._behind, self._period - self._ahead - lead.most
        if not (steps := max(more_behind, more_ahead)):
            return self._terms
        slower = self.first if bool(more_behind) != is_exit else self.second
        begin = f"{self._terms.note}, and" if self._terms.note else "includes"
        note = f"{begin} {duration_text(steps * builder.grid.seconds)}, as {slower.course.line} is slower"
        return WishTerms(self._terms.source, note=note)

    def _losses(self, pieces: int) -> list[Span]:
        """In each piece, how many steps `second` falls further behind."""
        pairs = zip(self.first.spans(pieces), self.second.spans(pieces), strict=True)
        return [Span(other.least - one.most, other.most - one.least) for one, other in pairs]

    def _leads(self, pieces: int) -> list[Span]:
        """At each waypoint, the leads of `first` with which the headways can hold at the next and the last too."""
        low, high = self._behind, self._period - self._ahead
        leads = [Span(low, high)]
        for least, most in self._losses(pieces):
            leads[-1] = Span(max(leads[-1].least, low - most), min(leads[-1].most, high - least))
            leads.append(Span(max(low, low + least), min(high, high + most)))
        return leads
