"""Variable elimination: remove the events whose times need no search, such as those of trees, chains and fixed arcs.

A link is the set of values that the difference, or the sum, of two events' times may take.
"""

from collections import defaultdict
from collections.abc import Set
from math import gcd

from takt.verify.clock import CheckClock
from takt.verify.residues import Residues

# An event that stays at time 0. Its period is 0, so that a link to it holds modulo the other event's own period.
ANCHOR = -1

# The links of an event e: under the key (other, sign), the values that `t[e] - sign * t[other]` may take.
Links = dict[tuple[int, int], Residues]


class ContradictionError(Exception):
    """The links allow no timetable."""


class LinkGraph:
    """Events and links, of which `eliminate` leaves only those that need a solver. `guess` has times to try first."""

    def __init__(self, periods: dict[int, int], clock: CheckClock, guess: dict[int, int] | None = None) -> None:
        self.periods, self.guess = periods | {ANCHOR: 0}, guess or dict.fromkeys(periods, 0)
        self.links: dict[int, Links] = {event: {} for event in periods}
        self._eliminated: list[tuple[int, Links]] = []
        self._clock = clock

    def require(self, tail: int, head: int, sign: int, allowed: Residues) -> None:
        """Demand that `t[head] - sign * t[tail]` be allowed."""
        if tail == head and (sign == 1 or head == ANCHOR):
            if not allowed.has(0):
                raise ContradictionError
        elif tail == head:
            halves = "".join("01"[allowed.has(2 * time)] for time in reversed(range(allowed.modulus)))
            self.require(ANCHOR, head, 1, Residues(int(halves, 2), allowed.modulus))
        elif head == ANCHOR:
            self.require(ANCHOR, tail, 1, allowed.signed(-sign))
        elif not allowed.is_full:
            self._link(tail, head, 1 if tail == ANCHOR else sign, allowed)

    def domain(self, event: int) -> Residues:
        """The times that its link to the anchor leaves an event."""
        period = self.periods[event]
        return self.links[event].get((ANCHOR, 1), Residues.interval(0, period, period))

    def eliminate(self, kept: Set[int] = frozenset()) -> None:
        """Remove the events that can go without loss. The `kept` ones stay, since more links may join them."""
        self._eliminate_all(kept)
        # A component with no symmetry and no anchor can be shifted as a whole, so one event may be fixed.
        for component in self.components():
            links = (link for event in component for link in self.links[event])
            if kept.isdisjoint(component) and all(other != ANCHOR and sign == 1 for other, sign in links):
                busiest = max(component, key=lambda event: len(self.links[event]))
                self.require(ANCHOR, busiest, 1, Residues(1, self.periods[busiest]).shifted(self.guess[busiest]))
        self._eliminate_all(kept)

    def components(self) -> list[list[int]]:
        """The events that are left, by connected component."""
        seen, components = {ANCHOR}, []
        for start in self.links:
            if start not in seen:
                seen.add(start)
                components.append([start])
                for event in components[-1]:
                    reached = {other for other, _ in self.links[event]} - seen
                    seen |= reached
                    components[-1] += reached
        return components

    def extend(self, times: dict[int, int]) -> dict[int, int]:
        """Extend the times of the events that are left to all events."""
        known = defaultdict(int, times)
        for event, links in reversed(self._eliminated):
            open_times = -1
            for (other, sign), allowed in links.items():
                open_times &= allowed.shifted(sign * known[other]).repeated(self.periods[event]).bits
            known[event] = (open_times & -open_times).bit_length() - 1
        return {event: known[event] for event in self.periods if event != ANCHOR}

    def _link(self, tail: int, head: int, sign: int, allowed: Residues) -> None:
        allowed = allowed.repeated(gcd(self.periods[tail], self.periods[head]))
        parallel = self.links[head].get((tail, sign), allowed)
        allowed = Residues(allowed.bits & parallel.bits, allowed.modulus)
        if not allowed.bits:
            raise ContradictionError
        self.links[head][tail, sign] = allowed
        if tail != ANCHOR:
            self.links[tail][head, sign] = allowed.signed(-sign)

    def _eliminate_all(self, kept: Set[int]) -> None:
        waiting = list(self.links)
        while waiting:
            self._clock.raise_if_expired()
            event = waiting.pop()
            links = self.links.get(event)
            if links is not None and event not in kept and (pivot := self._pivot(event, links)) is not None:
                self._eliminate_event(event, pivot)
                waiting += [other for other, _ in links]

    def _pivot(self, event: int, links: Links) -> tuple[int, int] | None:
        """A link through which the event's other links can be restated without loss, if it has one."""
        if len(links) <= 2:
            return next(iter(links), (ANCHOR, 1))
        for key, allowed in links.items():
            if allowed.bits.bit_count() == 1 and allowed.modulus == self.periods[event]:
                return key
        return None

    def _eliminate_event(self, event: int, pivot: tuple[int, int]) -> None:
        links = self.links.pop(event)
        self._eliminated.append((event, links))
        for other, sign in links:
            if other != ANCHOR:
                del self.links[other][event, sign]
        via, via_sign = pivot
        for (other, sign), allowed in links.items():
            if (other, sign) != pivot:
                # The difference of the two links leaves the event out: sign * t[other] - via_sign * t[via].
                self.require(via, other, sign * via_sign, links[pivot].plus(allowed.signed(-1)).signed(sign))
