"""The story of a train that is still on its track when the next of its line comes."""

from contextlib import suppress

from takt.model.network import OWN_TRACK
from takt.model.nouns import named_events
from takt.model.words import bare_line, bare_lines, distinct, listed
from takt.report.arithmetic.gaps import GapSet, TooManyRangesError
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.arithmetic.occupations import NamedOccupation, stay_name
from takt.report.arithmetic.timings import EventTiming, gap_between, timings_of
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
    return StoryText("station", _still_there(stay.first.line, stay.place.name), brief, (joined(_RULE, brief),))


def as_own_track(folded: FoldedConflict, text: StoryText) -> StoryText:
    """The same arithmetic under its cause, if a stay must end before the next train of its line comes.

    On the clock, a stay that is a minute too short is also one that is nearly a period long. The nearer miss is told.
    """
    if not (legs := own_track_legs(folded)):
        return text
    clock, first = MinuteFormat(folded.core.steps_per_minute), legs[0]
    limits = [
        f"{stay_name(leg.tail, leg.head)} needs {clock.time(leg.least)} in {leg.tail.station}, and may stay for at "
        f"most {clock.number(leg.most)}, since the next comes after {clock.number(leg.modulus)}"
        + f" and the track must be free for {clock.number(leg.modulus - leg.most)}"
        * (leg.modulus > leg.most)
        for leg in legs
    ]
    limit, forced = f"{capitalised('; '.join(limits))}.", ""
    lines, stations = bare_lines(leg.tail.line for leg in legs), distinct(leg.tail.station for leg in legs)
    headline = (
        f"No {'stays' if legs[1:] else 'stay'} of {listed(lines, 4)} in {listed(stations, 4)} "
        f"{'are' if legs[1:] else 'is'} long enough and yet over before the next train comes"
    )
    if len(legs) == 1 and (stay := _forced_stay(folded, first)):
        words = TimingText(folded, named_events(folded.core), first.tail.station)
        # By how many steps each stay that is left exceeds the most.
        over = GapSet.of(
            first.modulus, ((low - first.most, high - first.most) for low, high in stay.gaps.ranges)
        ).ranges
        if over[0][0] <= first.modulus - first.most + first.least - over[-1][1]:
            headline = _still_there(first.tail.line, first.tail.station)
            forced = f"But {words.stay(stay, 'it', first.least)}."
        else:
            headline = f"{stay_name(first.tail, first.head)} has too little time in {first.tail.station}"
            forced = f"But {words.clause(stay)}."
    if not forced and text.kind == "web":
        # The stay is then one of many wishes, and no more the cause than the others.
        return text._replace(paragraphs=(*text.paragraphs, joined(_RULE, limit)))
    paragraphs = (joined(_RULE, limit, forced), *text.paragraphs)
    return StoryText("station", headline, joined(limit, forced or text.brief), paragraphs)


def _still_there(line: str, station: str) -> str:
    whose = f" of {bare_line(line)}" * bool(line)
    return f"A train{whose} would still hold its track in {station} when the next one comes"


def _forced_stay(folded: FoldedConflict, own: Leg) -> EventTiming | None:
    """What the other legs leave of the stay, if that is enough to rule out all that its own leg allows."""
    others = [leg for leg in folded.legs if leg is not own]
    with suppress(TooManyRangesError):
        stay = gap_between(timings_of(others), own.tail.id, own.head.id) if len(others) <= _MOST_LEGS else None
        if stay and stay.gaps and not stay.gaps & GapSet.of(own.modulus, [(own.least, own.most)]):
            return stay if stay.gaps.modulus == own.modulus else None
    return None
