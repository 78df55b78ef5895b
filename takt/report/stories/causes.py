"""Why trains must be in one place together: the kinds of wish that tie them, and the gaps that these leave."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import gcd

from takt.model.handovers import JOIN, SPLIT, THROUGH
from takt.model.network import HELPER, OWN_TRACK, ZERO
from takt.model.nouns import NamedEvent
from takt.model.words import distinct, listed
from takt.report.arithmetic.gaps import GapSet, Range
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.arithmetic.timings import EventTiming
from takt.report.stories.phrases import WIDE, MinuteFormat, at_stations, leg_text, tally_text

_MOST_CAUSES, _MOST_WISHES_NAMED = 3, 2
_CONNECTIONS, _SINGLE_TRACK = "their connections", "single track"
_OF_RULES = {
    _SINGLE_TRACK: "the single track",
    SPLIT: "their coupling",
    JOIN: "their coupling",
    THROUGH: "their through workings",
    "lock": "their locked times",
    OWN_TRACK: "their turnarounds",
}
_OF_TYPES = {
    "transfer": _CONNECTIONS,
    "turnaround": "their turnarounds",
    "symmetry": "the symmetry",
    "slot": "their slots",
    "headway": "the headways",
    "interval": "their intervals",
    "frequency": "their frequencies",
    "overall": "their journey times",
}


def cause_text(folded: FoldedConflict) -> str:
    """The end of a headline's clause: " for their connections". Each cause is needed, since a conflict is minimal."""
    plain = [leg for leg in folded.legs if not leg.is_guarded]
    causes = [cause for cause, _ in Counter(_cause(leg) for leg in plain if not leg.is_journey).most_common()]
    if not causes:
        return ", given their runs and stops" * bool(plain)
    if causes == [_CONNECTIONS]:
        return f" for {_CONNECTIONS}"
    if len(causes) > _MOST_CAUSES or "" in causes:
        causes = [*list(filter(None, causes))[: _MOST_CAUSES - 1], "other wishes"]
    return f", given {listed(causes)}"


def _cause(leg: Leg) -> str:
    arc = leg.arcs[0]
    if arc.rule == OWN_TRACK and leg.tail.line == leg.head.line:
        return "their stops"
    is_clock_time = ZERO in (arc.tail, arc.head) and arc.type != "slot"
    return _OF_RULES.get(arc.rule) or ("their clock times" if is_clock_time else _OF_TYPES.get(arc.type, ""))


class TimingText:
    """Timings as clauses, such as "S1 leaves 3 to 5 minutes after RE arrives"."""

    def __init__(self, folded: FoldedConflict, events: Mapping[str, NamedEvent], station: str) -> None:
        """What happens at the `station` goes without its name."""
        self._events, self._station = events, station
        self._clock = MinuteFormat(folded.core.steps_per_minute)
        self._order = {leg: place for place, leg in enumerate(folded.legs)}

    def clause(self, timing: EventTiming) -> str:
        if timing.gaps.share <= WIDE and sum(map(sum, timing.gaps.near(0))) < 0:
            timing = timing.starting_at(timing.end)
        start, end, gaps = self.happening(timing.start), self.happening(timing.end), timing.gaps
        is_wide = gaps.share > WIDE
        when = "at any time but " * is_wide + " or ".join(map(self.relative, (~gaps if is_wide else gaps).near(0)))
        repeats = gaps.modulus != gcd(self._events[timing.start].period, self._events[timing.end].period)
        every = f", give or take a multiple of {self._clock.time(gaps.modulus)}" * repeats
        return f"{end} {when} {start}{every}{self._by(timing)}"

    def stay(self, timing: EventTiming, name: str, least: int) -> str:
        """For a timing from the first event of a stay to its last."""
        modulus = timing.gaps.modulus
        extra = GapSet.of(modulus, ((low - least, high - least) for low, high in timing.gaps.ranges))
        spans = " or ".join(self._clock.span((low + least, high + least), unit=True) for low, high in extra.ranges)
        every = f", or longer by a multiple of {self._clock.number(modulus)}" * (
            modulus != self._events[timing.start].period
        )
        return f"{name} stays {spans}{every}{self._by(timing)}"

    def happening(self, event_id: str) -> str:
        event = self._events[event_id]
        if event.kind not in ("arr", "dep", HELPER) or not (event.line and event.station):
            return f"{event.train} passes {event.id}" if event.line else f"event {event.id} happens"
        if event.kind == HELPER:
            return f"the train of {event.train} that takes part is there"
        if event.station == self._station:
            return f"{event.train} {'arrives' if event.kind == 'arr' else 'leaves'}"
        return f"{event.train} {'reaches' if event.kind == 'arr' else 'leaves'} {event.station}"

    def relative(self, span: Range) -> str:
        """To be followed by a happening."""
        (least, most), clock = span, self._clock
        if least == most == 0:
            return "just as"
        if least >= 0:
            return f"{clock.span(span, unit=True)} after"
        if most <= 0:
            return f"{clock.span((-most, -least), unit=True)} before"
        return f"between {clock.time(-least)} before and {clock.time(most)} after"

    def wishes(self, legs: Iterable[Leg]) -> str:
        """By name if they are few. Runs and stops are named only if there is nothing else."""
        ordered = sorted(legs, key=self._order.__getitem__)
        ties = [leg for leg in ordered if not leg.is_journey]
        single = [leg for leg in ties if leg.arcs[0].rule == _SINGLE_TRACK]
        stations = at_stations(end.station for leg in single for end in (leg.tail, leg.head))
        names = distinct(f"the single track{stations}" if leg in single else leg_text(leg) for leg in ties or ordered)
        text = listed(names) if len(names) <= _MOST_WISHES_NAMED else tally_text(ties or ordered)
        return text + ", with the runs and stops between" * (0 < len(ties) < len(ordered))

    def _by(self, timing: EventTiming) -> str:
        return f" (by {wishes})" if (wishes := self.wishes(timing.legs)) else ""
