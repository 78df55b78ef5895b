"""The story of loops that each allow some gaps between the same two events, but none in common."""

from collections.abc import Sequence

from takt.model.network import ZERO
from takt.model.words import counted, listed
from takt.report.arithmetic.gaps import Range
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.arithmetic.loop import signed_sum
from takt.report.arithmetic.routes import Lemma, Route
from takt.report.stories.phrases import (
    WIDE,
    MinuteFormat,
    StoryText,
    at_stations,
    capitalised,
    joined,
    leg_text,
    of_lines,
    threshold_text,
)
from takt.report.wishes import event_text

_MOST_TERMS_SHOWN, _MOST_WISHES_NAMED = 8, 2


def tell_lemmas(folded: FoldedConflict, lemmas: Sequence[Lemma]) -> StoryText:
    clock, last = MinuteFormat(folded.core.steps_per_minute), lemmas[-1]
    moduli = sorted({route.gaps.modulus for lemma in lemmas for route in lemma.routes})
    opening = joined(
        "No single loop is at fault. Several chains of wishes join the same two events, and each allows only some "
        "gaps between them.",
        f"Gaps are in minutes and repeat every {' or '.join(map(clock.number, moduli))}; a minus means before.",
        f"They narrow in {len(lemmas)} steps." * (len(lemmas) > 1),
    )
    steps = [_step(lemma, lemmas, clock) for lemma in lemmas]
    sets = [_allowed(route, last, clock) for route in last.routes]
    brief = (
        f"For {subject_text(last)}, one chain of wishes allows {sets[0]} minutes, another "
        f"{', another '.join(sets[1:])}: no value suits {'both' if len(sets) == 2 else 'them all'}."
    )
    paragraphs = tuple(filter(None, [opening, *steps, threshold_text(folded)]))
    return StoryText("gaps", _headline(folded, last.routes[0]), brief, paragraphs)


def subject_text(lemma: Lemma) -> str:
    """What a lemma is about."""
    route = lemma.routes[0]
    start, end = route.start, route.end
    if start.id == ZERO:
        return f"the clock time of {event_text(end)}"
    if route.is_symmetry:
        return f"the sum of the clock times of {event_text(start)} and {event_text(end)}"
    if start.station == end.station != "" and start.kind == end.kind and "" != start.line != end.line != "":
        doing = {"dep": "leaving", "arr": "reaching"}.get(start.kind, "at")
        return f"the gap from {start.train} to {end.train} {doing} {start.station}"
    return f"the gap from {event_text(start)} to {event_text(end)}"


def centre_of(lemma: Lemma) -> float:
    """The value round which a lemma's sets are written, so that they can be compared."""
    narrowest = min((route.gaps for route in lemma.routes), key=lambda gaps: min(gaps.share, 1 - gaps.share))
    middle = narrowest.modulus / 2 if lemma.routes[0].start.id == ZERO else 0
    pieces = (~narrowest if narrowest.share > WIDE else narrowest).near(middle)
    return middle or min((sum(piece) / 2 for piece in pieces), key=abs)


def _headline(folded: FoldedConflict, route: Route) -> str:
    start, end = route.start, route.end
    if start.id == ZERO:
        return f"No time for {event_text(end)} suits all wishes"
    if "" != start.line != end.line != "":
        return (
            f"No gap between {start.train} and {end.train}{at_stations([start.station, end.station])} suits all wishes"
        )
    return f"Several loops{of_lines(folded)} leave no gap in common"


def _step(lemma: Lemma, lemmas: Sequence[Lemma], clock: MinuteFormat) -> str:
    lead = f"Step {lemmas.index(lemma) + 1}: " * (len(lemmas) > 1)
    routes = [f"{capitalised(_name(route, lemmas))} allows {_worked(route, lemma, clock)}." for route in lemma.routes]
    if lemma.gaps:
        written = " or ".join(map(clock.span, _pieces(lemma)))
        outcome = f"That leaves {_restated(written, clock.gaps(lemma.gaps, centre_of(lemma)))}."
    else:
        outcome = f"No value suits {'both' if len(routes) == 2 else f'all {len(routes)}'}."
    return joined(capitalised(f"{lead}take {subject_text(lemma)}."), *routes, outcome)


def _name(route: Route, lemmas: Sequence[Lemma]) -> str:
    """A chain goes by the wishes and steps that it passes, since the journeys between them follow from those."""
    steps = [f"step {lemmas.index(part) + 1}" for _, part in route.terms if isinstance(part, Lemma)]
    ties = [leg for leg in route.legs if not leg.is_journey] or ([] if steps else route.legs)
    if len(route.terms) == 1:
        return steps[0] if steps else leg_text(ties[0])
    names = [leg_text(leg) for leg in dict.fromkeys(ties)]
    if len(names) > _MOST_WISHES_NAMED + 1:
        names[_MOST_WISHES_NAMED:] = [counted(len(names) - _MOST_WISHES_NAMED, "more wish", "more wishes")]
    return f"the chain through {listed(steps + names)}"


def _allowed(route: Route, lemma: Lemma, clock: MinuteFormat) -> str:
    every = f" (every {clock.number(route.gaps.modulus)})" * (route.gaps.modulus != lemma.gaps.modulus)
    return clock.gaps(route.gaps, centre_of(lemma)) + every


def _worked(route: Route, lemma: Lemma, clock: MinuteFormat) -> str:
    """What a route allows, with the sum that shows it where that is short and each term is one range."""
    allowed = _allowed(route, lemma, clock)
    terms: list[tuple[int, Range]] = []
    for sign, part in route.terms:
        pieces = [(part.least, part.most)] if isinstance(part, Leg) else _pieces(part)
        if len(pieces) > 1:
            return allowed
        terms.append((sign, pieces[0]))
    worked = _restated(clock.span(signed_sum(terms)), allowed)
    if 1 < len(terms) <= _MOST_TERMS_SHOWN or (len(terms) == 1 and terms[0][0] < 0):
        signed = (f"{'+' if sign > 0 else '-'} {_bracketed(clock.span(span))}" for sign, span in terms)
        formula = " ".join(signed)
        return f"{'-' * (terms[0][0] < 0)}{formula[2:]} = {worked}"
    return worked


def _pieces(lemma: Lemma) -> list[Range]:
    """A lemma's gaps as they enter a later sum."""
    return lemma.gaps.near(lemma.gaps.modulus / 2 if lemma.gaps.share > WIDE else centre_of(lemma))


def _restated(written: str, allowed: str) -> str:
    return written if written == allowed else f"{written}, that is {allowed}"


def _bracketed(text: str) -> str:
    return f"({text})" if " " in text or text.startswith("-") else text
