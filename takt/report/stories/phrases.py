"""Phrases that all kinds of story share."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from takt.model.nouns import line_names, noun_of, plural_of
from takt.model.words import counted, distinct, listed, minutes, span_text
from takt.report.arithmetic.gaps import GapSet, Range
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.wishes import journey_text, wish_between

# A set that holds more than this share of the period is easier to read by what it lacks.
WIDE = 0.7


class StoryText(NamedTuple):
    """`brief` is the gist of the `paragraphs`, and can be read without them."""

    kind: str
    headline: str
    brief: str
    paragraphs: tuple[str, ...]


class MinuteFormat(NamedTuple):
    """Writes steps as minutes. Text keeps the plain `minus`, which no terminal's encoding can lose."""

    steps_per_minute: int
    minus: str = "-"

    def number(self, steps: int) -> str:
        return minutes(steps, self.steps_per_minute).replace("-", self.minus)

    def span(self, span: Range, *, unit: bool = False) -> str:
        return span_text(*span, self.steps_per_minute, unit=unit).replace("-", self.minus)

    def time(self, steps: int) -> str:
        return self.span((steps, steps), unit=True)

    def between(self, span: Range) -> str:
        if span[0] == span[1]:
            return f"exactly {self.time(span[0])}"
        return f"between {self.number(span[0])} and {self.number(span[1])} minutes"

    def gaps(self, gaps: GapSet, centre: float) -> str:
        """A set by what it holds or, if it is wide, by what it lacks."""
        is_wide = WIDE < gaps.share < 1
        pieces = [self.span(piece) for piece in (~gaps if is_wide else gaps).near(centre)]
        return f"anything but {listed(pieces)}" if is_wide else " or ".join(pieces)


def leg_text(leg: Leg) -> str:
    if len(leg.arcs) > 1:
        return journey_text(leg.tail, leg.head, len(leg.arcs))
    return wish_between(leg.arcs[0], leg.tail, leg.head)


def leg_minutes(leg: Leg, clock: MinuteFormat) -> str:
    """A guarded leg may allow nothing."""
    return clock.span((leg.least, leg.most)) if leg.least <= leg.most else "none"


def lines_text(folded: FoldedConflict, most: int = 4) -> str:
    """The lines by name, or else by number; nothing if events have no line."""
    lines = line_names(folded.core)
    return listed(lines) if len(lines) <= most else counted(len(lines), "line")


def of_lines(folded: FoldedConflict) -> str:
    return f" of {lines_text(folded)}" * bool(folded.lines)


def at_stations(stations: Iterable[str], most: int = 4) -> str:
    names = distinct(stations)
    return f" at {listed(names, most)}" * bool(names)


def tally_text(legs: Sequence[Leg]) -> str:
    """The legs by type: "4 transfers and 1 headway"."""
    nouns = Counter("stretch" if leg.is_journey else noun_of(leg.arcs[0]) for leg in legs)
    return listed([counted(count, noun, plural_of(noun)) for noun, count in nouns.most_common()])


def threshold_text(folded: FoldedConflict) -> str:
    """A sentence on what the figures have conceded already, or nothing."""
    given = [arc.threshold or 0 for leg in folded.legs if leg.has_given for arc in leg.arcs if arc.threshold]
    if not given:
        return ""
    unit = folded.core.steps_per_minute
    amount = MinuteFormat(unit).span((round(min(given) * unit), round(max(given) * unit)), unit=True)
    who = "one wish has" if len(given) == 1 else f"each of {len(given):,} wishes has"
    return f"In these figures, {who} already given way by {amount}."


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
