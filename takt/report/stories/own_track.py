"""The story of a train that is still on its track when the next of its line comes."""

from contextlib import suppress

from takt.model.network import OWN_TRACK
from takt.model.nouns import named_events
from takt.model.words import bare_line, bare_lines, distinct, listed
from takt.report.arithmetic.gaps import TooManyRangesError
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.arithmetic.occupations import NamedOccupation, stay_name
from takt.report.arithmetic.timings import gap_between, timings_of
from takt.report.stories.causes import TimingText
from takt.report.stories.phrases import MinuteFormat, StoryText, capitalised, joined

_RULE = "All trains of a line take the same track in a station."
_MOST_LEGS = 200


def own_track_legs(folded: FoldedConflict) -> list[Leg]:
    return [tie for tie in folded.ties if tie.arcs[0].rule == OWN_TRACK and not tie.is_guarded]


def tell_too_long(folded: FoldedConflict, stay: NamedOccupation) -> StoryText:
    """Even its least stay is too long."""
    clock = MinuteFormat(folded.core.steps_per_minute)
    brief = (
        f"{capitalised(stay.name)} stays at least {clock.time(stay.least)}"
        + f", and the track stays closed for {clock.number(stay.gap)} more" * bool(stay.gap)
        + f", but the next train comes after {clock.time(stay.first.period)}."
    )
    return StoryText("station", _headline([stay.first.line], [stay.place.name]), brief, (joined(_RULE, brief),))


def as_own_track(folded: FoldedConflict, text: StoryText) -> StoryText:
    """The same arithmetic under its cause, if a stay must end before the next train of its line comes."""
    if not (legs := own_track_legs(folded)):
        return text
    clock = MinuteFormat(folded.core.steps_per_minute)
    limits = [
        f"{stay_name(leg.tail, leg.head)} needs {clock.time(leg.least)} in {leg.tail.station}, and may stay for at "
        f"most {clock.number(leg.most)}, since the next comes after {clock.number(leg.modulus)}"
        + f" and the track must be free for {clock.number(leg.modulus - leg.most)}"
        * (leg.modulus > leg.most)
        for leg in legs
    ]
    limit = f"{capitalised('; '.join(limits))}."
    forced = _forced_stay(folded, legs[0]) if len(legs) == 1 else ""
    headline = _headline([leg.tail.line for leg in legs], [leg.tail.station for leg in legs])
    paragraphs = (joined(_RULE, limit, forced), *text.paragraphs)
    return StoryText("station", headline, joined(limit, forced or text.brief), paragraphs)


def _headline(lines: list[str], stations: list[str]) -> str:
    whose = listed(bare_lines(lines), 4).replace(" and ", " or ") if lines[1:] else bare_line(lines[0])
    place = listed(distinct(stations), 4).replace(" and ", " or ")
    return f"A train{f' of {whose}' * bool(whose)} would still hold its track in {place} when the next one comes"


def _forced_stay(folded: FoldedConflict, own: Leg) -> str:
    others = [leg for leg in folded.legs if leg is not own]
    with suppress(TooManyRangesError):
        stay = gap_between(timings_of(others), own.tail.id, own.head.id) if len(others) <= _MOST_LEGS else None
        if (
            stay
            and stay.gaps.modulus == own.modulus
            and not any(a in stay.gaps for a in range(own.least, own.most + 1))
        ):
            words = TimingText(folded, named_events(folded.core), own.tail.station)
            return f"But {words.stay(stay, 'it', own.least)}."
    return ""
