"""The story of loops that each allow some gaps between the same two events, but none in common."""

from collections.abc import Sequence

from takt.model.network import ZERO
from takt.model.words import counted, listed
from takt.report.arithmetic.gaps import Range
from takt.report.arithmetic.legs import Folded, Leg
from takt.report.arithmetic.loop import signed_sum
from takt.report.arithmetic.routes import Finding, Route
from takt.report.telling.phrases import (
    WIDE,
    Clock,
    Telling,
    at_stations,
    capitalised,
    joined,
    leg_text,
    of_lines,
    threshold_text,
)
from takt.report.wishes import event_text

_MOST_TERMS_SHOWN, _MOST_WISHES_NAMED = 8, 2


def tell_findings(folded: Folded, findings: Sequence[Finding]) -> Telling:
    clock, last = Clock(folded.core.steps_per_minute), findings[-1]
    moduli = sorted({route.gaps.modulus for finding in findings for route in finding.routes})
    opening = joined(
        "No single loop is at fault. Several chains of wishes join the same two events, and each allows only some "
        "gaps between them.",
        f"Gaps are in minutes and repeat every {' or '.join(map(clock.number, moduli))}; a minus means before.",
        f"They narrow in {len(findings)} steps." * (len(findings) > 1),
    )
    steps = [_step(finding, findings, clock) for finding in findings]
    sets = [_allowed(route, last, clock) for route in last.routes]
    brief = (
        f"For {subject_text(last)}, one chain of wishes allows {sets[0]} minutes, another "
        f"{', another '.join(sets[1:])}: no value suits {'both' if len(sets) == 2 else 'them all'}."
    )
    paragraphs = tuple(filter(None, [opening, *steps, threshold_text(folded)]))
    return Telling("gaps", _headline(folded, last.routes[0]), brief, paragraphs)


def subject_text(finding: Finding) -> str:
    """What a finding is about."""
    route = finding.routes[0]
    start, end = route.start, route.end
    if start.id == ZERO:
        return f"the clock time of {event_text(end)}"
    if route.is_mirror:
        return f"the sum of the clock times of {event_text(start)} and {event_text(end)}"
    if start.station == end.station != "" and start.kind == end.kind and "" != start.line != end.line != "":
        doing = {"dep": "leaving", "arr": "reaching"}.get(start.kind, "at")
        return f"the gap from {start.line} to {end.line} {doing} {start.station}"
    return f"the gap from {event_text(start)} to {event_text(end)}"


def centre_of(finding: Finding) -> float:
    """The value round which a finding's sets are written, so that they can be compared."""
    narrowest = min((route.gaps for route in finding.routes), key=lambda gaps: min(gaps.share, 1 - gaps.share))
    middle = narrowest.modulus / 2 if finding.routes[0].start.id == ZERO else 0
    pieces = (~narrowest if narrowest.share > WIDE else narrowest).near(middle)
    return middle or min((sum(piece) / 2 for piece in pieces), key=abs)


def _headline(folded: Folded, route: Route) -> str:
    start, end = route.start, route.end
    if start.id == ZERO:
        return f"No time for {event_text(end)} suits all wishes"
    if "" != start.line != end.line != "":
        return f"No gap between {start.line} and {end.line}{at_stations([start.station, end.station])} suits all wishes"
    return f"Several loops{of_lines(folded)} leave no gap in common"


def _step(finding: Finding, findings: Sequence[Finding], clock: Clock) -> str:
    lead = f"Step {findings.index(finding) + 1}: " * (len(findings) > 1)
    routes = [
        f"{capitalised(_name(route, findings))} allows {_worked(route, finding, clock)}." for route in finding.routes
    ]
    if finding.gaps:
        written = " or ".join(map(clock.span, _pieces(finding)))
        outcome = f"That leaves {_restated(written, clock.gaps(finding.gaps, centre_of(finding)))}."
    else:
        outcome = f"No value suits {'both' if len(routes) == 2 else f'all {len(routes)}'}."
    return joined(capitalised(f"{lead}take {subject_text(finding)}."), *routes, outcome)


def _name(route: Route, findings: Sequence[Finding]) -> str:
    """A chain goes by the wishes and steps that it passes, since the journeys between them follow from those."""
    steps = [f"step {findings.index(part) + 1}" for _, part in route.terms if isinstance(part, Finding)]
    ties = [leg for leg in route.legs if not leg.is_journey] or ([] if steps else route.legs)
    if len(route.terms) == 1:
        return steps[0] if steps else leg_text(ties[0])
    names = [leg_text(leg) for leg in dict.fromkeys(ties)]
    if len(names) > _MOST_WISHES_NAMED + 1:
        names[_MOST_WISHES_NAMED:] = [counted(len(names) - _MOST_WISHES_NAMED, "more wish", "more wishes")]
    return f"the chain through {listed(steps + names)}"


def _allowed(route: Route, finding: Finding, clock: Clock) -> str:
    every = f" (every {clock.number(route.gaps.modulus)})" * (route.gaps.modulus != finding.gaps.modulus)
    return clock.gaps(route.gaps, centre_of(finding)) + every


def _worked(route: Route, finding: Finding, clock: Clock) -> str:
    """What a route allows, with the sum that shows it where that is short and each term is one range."""
    allowed = _allowed(route, finding, clock)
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


def _pieces(finding: Finding) -> list[Range]:
    """A finding's gaps as they enter a later sum."""
    return finding.gaps.near(finding.gaps.modulus / 2 if finding.gaps.share > WIDE else centre_of(finding))


def _restated(written: str, allowed: str) -> str:
    return written if written == allowed else f"{written}, that is {allowed}"


def _bracketed(text: str) -> str:
    return f"({text})" if " " in text or text.startswith("-") else text
