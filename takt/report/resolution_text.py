"""A resolution in a planner's terms: what gives way, by how much, and why."""

from collections import Counter
from collections.abc import Iterator

from takt.model.network import Network
from takt.model.nouns import line_names, type_noun
from takt.model.results.resolution import RelaxedArcRecord, ResolutionRecord
from takt.model.words import counted, duration, listed, precise_number, printable, stop_reason
from takt.report.lap_text import lap_warnings
from takt.report.shift_text import priced_verdict, shift_sentences
from takt.report.story import story_of
from takt.report.wishes import lock_advice, wish_text

_MOST_FLEETS = 8
_KINDS: dict[str | None, str] = {
    "forced_in_full": "forced in full by a conflict",
    "forced": "forced to give something",
    "shared": "sharing a conflict with others",
    None: "in no conflict that was found",
}


def relaxed_lines(network: Network, number: int, relaxed: RelaxedArcRecord, *, with_story: bool = False) -> list[str]:
    """What one arc gives, and then its reason: in a sentence, and if asked for as a story."""
    price = f", at a cost of {precise_number(relaxed.cost)}" * (relaxed.cost != relaxed.minutes)
    wish = wish_text(network, relaxed.arc)
    arc = network.arcs[relaxed.arc]
    origin = arc.source if arc.rule and arc.source else f"arc {arc.id}"
    lines = [f"{number}. {duration(relaxed.minutes)}{price}, {origin}: {wish}", _why(network, relaxed)]
    if with_story and relaxed.reason is not None:
        story = story_of(relaxed.reason.network)
        lines += [story.headline, *story.paragraphs]
    return [printable(line) for line in lines]


def resolution_sentences(result: ResolutionRecord) -> Iterator[str]:
    if result.timetable is not None:
        yield from timetable_summary(result)
    elif result.conflicts:
        yield from conflicts_summary(result)
    else:
        yield f"{stop_reason(result.interrupted, result.failure)}: no timetable and no conflict was found."


def timetable_summary(result: ResolutionRecord) -> Iterator[str]:
    """The sentences for a result that has a timetable."""
    assert result.minutes is not None and result.cost is not None and result.bound is not None
    within = " within the caps" * bool(result.caps)
    if not result.relaxed:
        yield "Feasible: a verified timetable meets every arc as written, so nothing has to give way."
    else:
        is_weighted = any(each.cost != each.minutes for each in result.relaxed)
        total = duration(result.minutes) + f" in all, at a cost of {precise_number(result.cost)}" * is_weighted
        yield f"Resolved: a verified timetable relaxes {counted(len(result.relaxed), 'arc')} by {total}."
        yield from lap_warnings(result._network, result.timetable or {})
        yield from _by_type(result)
        if result.objective_bound is None:
            yield _proof(result.status, result.bound, within, is_weighted)
        yield _reasons(result)
    if result.trainsets:
        fleets = [f"{count} for {printable(fleet)}" for fleet, count in result.trainsets.items()]
        if len(fleets) > _MOST_FLEETS:
            rest = list(result.trainsets.values())[_MOST_FLEETS - 1 :]
            fleets[_MOST_FLEETS - 1 :] = [f"{sum(rest):,} for {len(rest):,} other lines"]
        yield f"It takes {counted(sum(result.trainsets.values()), 'trainset')}: {listed(fleets)}."
    yield from shift_sentences(result.shift)
    if result.shift is not None and result.objective_bound is not None:
        yield priced_verdict(result.status, result.cost + result.shift.cost, result.objective_bound, within)


def _proof(status: str, bound: float, within: str, is_weighted: bool) -> str:
    if status == "optimal":
        return f"Optimal: no timetable{within} {'costs less' if is_weighted else 'needs less relaxation'}."
    if not bound:
        return "Not proved optimal, and no lower bound was found."
    least = f"costs less than {precise_number(bound)}" if is_weighted else f"needs under {duration(bound)}"
    return f"Not proved optimal. What is proved: no timetable{within} {least}."


def conflicts_summary(result: ResolutionRecord) -> Iterator[str]:
    """The sentences for a result that has conflicts instead."""
    found = counted(len(result.conflicts), "conflict")
    if result.status == "unresolvable":
        yield f"Unresolvable: {found} of arcs that cannot be relaxed, so no relaxation helps."
        yield "takt explain says which run, headway or frequency would have to change."
        yield from lock_advice(conflict.network for conflict in result.conflicts)
    else:
        yield f"No timetable within these caps: {found} left when every arc gives all that it may."
        yield "Higher caps resolve the network, since the arcs that cannot be relaxed have a timetable."


def _by_type(result: ResolutionRecord) -> Iterator[str]:
    by_type: dict[str, float] = {}
    for each in result.relaxed:
        by_type[each.type] = by_type.get(each.type, 0) + each.minutes
    if len(by_type) > 1:
        parts = [
            f"{type_noun(result._network, name)} ({duration(by_type[name])})"
            for name in sorted(by_type, key=lambda name: -by_type[name])
        ]
        yield f"By type: {listed(parts)}."


def _reasons(result: ResolutionRecord) -> str:
    counts = Counter[str | None](each.reason_kind for each in result.relaxed)
    parts = [f"{counts[kind]:,} {words}" for kind, words in _KINDS.items() if counts[kind]]
    return f"Reasons: {listed(parts)}."


def _why(network: Network, relaxed: RelaxedArcRecord) -> str:
    if (reason := relaxed.reason) is None:
        return "No conflict that forces it was found."
    conflict = f"a conflict of {counted(len(reason.arcs), 'arc')}"
    conflict += f" of {listed(line_names(reason._core_network), 4)}" * bool(reason.lines)
    conflict += f"{',' * bool(reason.lines)} at {listed(reason.stations, 4)}" * bool(reason.stations)
    if relaxed.reason_kind == "shared":
        return f"Shared: it is in {conflict}, one of which must give way."
    if relaxed.reason_kind == "forced":
        return f"Forced: as written, it leaves {conflict}."
    return f"Forced in full: one {'minute' if network.steps_per_minute == 1 else 'step'} less leaves {conflict}."
