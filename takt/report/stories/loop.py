"""The story of a single loop."""

from takt.model.network import ZERO
from takt.model.words import listed
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.arithmetic.loop import Loop
from takt.report.stories.phrases import (
    MinuteFormat,
    StoryText,
    at_stations,
    joined,
    leg_text,
    lines_text,
    of_lines,
    tally_text,
    threshold_text,
)
from takt.report.wishes import event_text

_MOST_LEGS_TOLD = 10


def tell_loop(folded: FoldedConflict, loop: Loop) -> StoryText:
    clock = MinuteFormat(folded.core.steps_per_minute)
    has_symmetry = any(leg.is_symmetry for leg in loop.legs)
    headway = loop.headway
    arithmetic = _parity(loop, clock) if loop.is_doubled else _sum(loop, clock)
    gist = (
        _journey_missed(loop, clock) or _minute_missed(loop, clock)
        if headway is None
        else _too_close(loop, headway, clock)
    )
    given = threshold_text(folded)
    if given and not loop.is_doubled:
        given += f" As wished, the loop adds up to {clock.between(loop.wished)}."
    paragraphs = (
        _walk(folded, loop, clock),
        joined(_rule(folded, loop, clock), _sides(loop, clock), arithmetic),
        gist,
        given,
    )
    kind = "symmetry" if has_symmetry else "loop"
    return StoryText(kind, _headline(folded, loop, headway), gist or arithmetic, tuple(filter(None, paragraphs)))


def _headline(folded: FoldedConflict, loop: Loop, headway: Leg | None) -> str:
    ties = {leg.type for leg in folded.ties}
    if "symmetry" in ties:
        return f"{lines_text(folded) or 'The timetable'} cannot be as symmetric as wished"
    if headway is not None and headway.tail.line and headway.head.line:
        tail, head = headway.tail, headway.head
        who = f"{tail.train} and {head.train}" if tail.line != head.line else f"Two trains of {tail.train}"
        return f"{who} would come too close{at_stations([tail.station, head.station])}"
    if loop.journey_time:
        return f"The journey time{of_lines(folded)} cannot be kept"
    if loop.events[0].id == ZERO:
        return f"The clock times{of_lines(folded)} cannot all be kept"
    if ties == {"turnaround"} and min(loop.signs) > 0:
        return f"The round trip{of_lines(folded)} does not fit the period"
    if ties - {"frequency"} == {"transfer"}:
        return f"The transfers{of_lines(folded)}{at_stations(folded.stations, 3)} cannot all be kept"
    return f"A loop of wishes{of_lines(folded)} does not add up"


def _walk(folded: FoldedConflict, loop: Loop, clock: MinuteFormat) -> str:
    if len(loop.legs) > _MOST_LEGS_TOLD:
        lines = f"along {listed(folded.lines, 8)} and " * bool(folded.lines)
        ties = f"{tally_text(folded.ties)}{at_stations(folded.stations, 6)}"
        return f"The wishes form one loop of {len(loop.legs):,} legs. It leads {lines}over {ties}."
    legs = [
        f"{'subtracting ' * (sign < 0)}{leg_text(leg)} ({clock.span((leg.least, leg.most), unit=not place)})"
        for place, (sign, leg) in enumerate(zip(loop.signs, loop.legs, strict=True))
    ]
    if len(legs) == 1:
        return f"One wish is a loop by itself: {legs[0]}."
    return f"The wishes form a loop: {'; '.join(legs[:-1])}; and {legs[-1]}."


def _rule(folded: FoldedConflict, loop: Loop, clock: MinuteFormat) -> str:
    period = clock.time(loop.modulus)
    if loop.modulus == folded.core.period:
        rule = f"The timetable repeats every {period}"
    else:
        rule = f"Some of these trains run more than once a period, and their pattern repeats every {period}"
    if not loop.is_doubled:
        rule += f", so a loop must make a multiple of {clock.number(loop.modulus)}"
    if any(leg.is_symmetry for leg in loop.legs):
        return (
            f"{rule}. A symmetry bounds the sum of two clock times, so after it the loop subtracts what it would add."
        )
    return f"{rule}." + " A wish that the loop follows backwards, from its end to its start, is subtracted." * (
        min(loop.signs) < 0
    )


def _sides(loop: Loop, clock: MinuteFormat) -> str:
    if len(set(loop.signs)) == 1 or len(loop.legs) == 2:
        return ""
    return f"It adds {clock.span(loop.side(1), unit=True)}, and subtracts {clock.span(loop.side(-1))}."


def _sum(loop: Loop, clock: MinuteFormat) -> str:
    target, miss = loop.nearest
    targets = " or ".join(map(clock.number, loop.targets))
    at_least = "at least " * (loop.total[0] < loop.total[1])
    return (
        f"Round this loop the wishes add up to {clock.between(loop.total)}, and must make {targets}: "
        f"they miss {clock.number(target) if len(loop.targets) > 1 else 'it'} by {at_least}{clock.time(miss)}."
    )


def _parity(loop: Loop, clock: MinuteFormat) -> str:
    grid = "minutes" if clock.steps_per_minute == 1 else f"steps of {60 / clock.steps_per_minute:.4g} seconds"
    return (
        f"Round this loop the wishes add up to {clock.between(loop.total)}. Give or take a multiple of "
        f"{clock.number(loop.modulus)}, the symmetry makes that twice the clock time of {event_text(loop.events[0])}; "
        f"but times are whole {grid}, and none is half of it."
    )


def _journey_missed(loop: Loop, clock: MinuteFormat) -> str:
    if loop.journey_time is None:
        return ""
    takes, wish = (clock.span((leg.least, leg.most), unit=True) for leg in loop.journey_time)
    return f"The runs and stops take {takes}, but the whole journey is to take {wish}."


def _minute_missed(loop: Loop, clock: MinuteFormat) -> str:
    """For a loop from one clock time to another."""
    last = loop.legs[-1]
    if loop.events[0].id != ZERO or last.tail.id != ZERO or len(loop.legs) < 3:
        return ""
    if last.modulus != loop.modulus or any(leg.is_symmetry for leg in loop.legs):
        return ""
    wished, others = (
        " or ".join(map(clock.span, route.gaps.near(loop.modulus / 2 - 0.5))) for route in loop.across(last).routes
    )
    return f"The other wishes put {event_text(last.head)} at minute {others}, but it is to be at minute {wished}."


def _too_close(loop: Loop, headway: Leg, clock: MinuteFormat) -> str:
    ((least, most),) = loop.across(headway).routes[1].gaps.near(0)
    if least == most == 0:
        when = "at the very time of"
    elif least >= 0:
        when = f"{clock.span((least, most), unit=True)} after"
    elif most <= 0:
        when = f"{clock.span((-most, -least), unit=True)} before"
    else:
        when = f"between {clock.time(-least)} before and {clock.time(most)} after"
    after, before = headway.least, headway.modulus - headway.most
    need = f"{clock.time(after)} " + ("either way" if after == before else f"after or {clock.time(before)} before")
    return (
        f"The other wishes put {event_text(headway.head)} {when} {event_text(headway.tail)}, "
        f"but the headway needs {need}."
    )
