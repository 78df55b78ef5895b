"""The stories of trains on shared track: two that can pass nowhere, and many that do not fit."""

from collections import Counter

from takt.model.words import distinct, listed
from takt.report.arithmetic.legs import FoldedConflict, Leg, TrainPart
from takt.report.arithmetic.pigeonhole import Pigeonhole
from takt.report.stories.phrases import (
    MinuteFormat,
    StoryText,
    at_stations,
    joined,
    leg_text,
    tally_text,
    threshold_text,
)
from takt.report.wishes import event_text

_MOST_NAMED = 6


def tell_pigeonhole(folded: FoldedConflict, track: Pigeonhole) -> StoryText:
    clock, count = MinuteFormat(folded.core.steps_per_minute), len(track.trains)
    lines = distinct(train.train for train in track.trains)
    whose = f" of {listed(lines, _MOST_NAMED)}" * bool(lines)
    who = listed(lines) if len(lines) == count <= _MOST_NAMED else f"{count:,} trains{whose}"
    place = at_stations(end.station for tie in folded.ties if tie.type == "headway" for end in (tie.tail, tie.head))
    needs = sorted(track.needs)[: count - bool(track.anchor)]
    terms = " + ".join(f"{times} × " * (times > 1) + clock.number(need) for need, times in Counter(needs).items())
    needed = f"{terms} = {clock.time(track.needed)}"
    if track.anchor is None:
        brief = f"One after the other, {count:,} trains need {needed}, and the period has {clock.number(track.room)}."
    else:
        window = clock.span(track.window, unit=True)
        brief = (
            f"The other wishes put all {count:,} trains {window} after {event_text(track.anchor)}. From first to last "
            f"they need {needed}, and have {clock.number(track.room)}."
        )
    apart = clock.span((min(track.needs), max(track.needs)), unit=True)
    opening = f"{who} share a track{place}. In whatever order they run, each keeps the next at least {apart} away."
    if track.changes:
        times = {1: "once", 2: "twice"}.get(track.changes, f"{track.changes} times")
        opening += f" A longer gap comes at least {times}, where a train of another speed, kind or direction follows."
    outcome = (
        f"That is {clock.time(track.needed - track.room)} too few. No single loop is at fault: the trains are too many."
    )
    paragraphs = tuple(filter(None, [opening, joined(brief, outcome), threshold_text(folded)]))
    return StoryText("track", f"{who} compete for one track{place}", brief, paragraphs)


def as_passing(folded: FoldedConflict, text: StoryText) -> StoryText:
    """The same arithmetic under its usual name, if it is about two trains with several headways between them."""
    headways = [tie for tie in folded.ties if tie.type == "headway"]
    if len(folded.trains) != 2 or len(headways) < 2 or not all(train.legs and train.line for train in folded.trains):
        return text
    one, other = folded.trains
    places = [_places(tie, one, other) for tie in headways]
    meetings = sorted(place for place in places if place is not None)
    if len(meetings) < len(headways) or any(tie.is_symmetry for tie in folded.ties):
        return text
    order = [place for _, place in meetings]
    is_following = order == sorted(order)
    if is_following == (order == sorted(order, reverse=True)):
        return text
    who = f"{one.name} and {other.name}" if one.line != other.line else f"Two trains of {one.name}"
    ends = distinct([one.events[0].station, (one.events[-1] if is_following else other.events[0]).station])
    place = f" between {ends[0]} and {ends[1]}" if len(ends) == 2 else at_stations(ends)
    wishes = [tie for tie in folded.ties if tie.type != "headway"]
    asked = listed([leg_text(tie) for tie in wishes]) if len(wishes) <= 3 else tally_text(wishes)
    if is_following:
        headline = f"{who} can neither stay in order nor overtake{place}"
        how = "follow each other"
    else:
        headline = f"{who} can cross nowhere{place}"
        how = "run towards each other"
    speeds = _speeds(one, other, MinuteFormat(folded.core.steps_per_minute)) * is_following
    opening = joined(
        f"{who} {how} on shared track, kept apart by {len(headways):,} headways.",
        speeds,
        f"They must also keep {asked}." * bool(wishes),
    )
    if wishes:
        headline += f", given their {tally_text(wishes).removeprefix('1 ') if len(wishes) == 1 else 'other wishes'}"
    brief = joined(speeds, text.brief)
    return StoryText("passing", headline, brief, (opening, *text.paragraphs))


def _places(tie: Leg, one: TrainPart, other: TrainPart) -> tuple[int, int] | None:
    """How far along each train a headway lies, if it joins the two."""
    for mine, theirs in ((tie.tail, tie.head), (tie.head, tie.tail)):
        if mine in one.events and theirs in other.events:
            return one.events.index(mine), other.events.index(theirs)
    return None


def _speeds(one: TrainPart, other: TrainPart, clock: MinuteFormat) -> str:
    """Both trains' times over the longest stretch on which the conflict knows them."""
    theirs = {(event.station, event.kind): place for place, event in enumerate(other.events) if event.station}
    shared = [(place, theirs[key]) for place, at in enumerate(one.events) if (key := (at.station, at.kind)) in theirs]
    if len(shared) < 2 or shared[0][1] >= shared[-1][1]:
        return ""
    (first, their_first), (last, their_last) = shared[0], shared[-1]
    times = [
        (sum(leg.least for leg in legs), sum(leg.most for leg in legs))
        for legs in (one.legs[first:last], other.legs[their_first:their_last])
    ]
    return (
        f"From {one.events[first].station} to {one.events[last].station}, {one.name} takes "
        f"{clock.span(times[0], unit=True)} and {other.name} takes {clock.span(times[1])}."
    )
