"""What the timetables of a resolution and of an optimisation ask for: minutes, and trainsets."""

from collections.abc import Iterator
from math import ceil

from takt.model.results.scenario import Json, Scenario
from takt.model.trainsets import circulations
from takt.model.words import counted, duration, number, span_text
from takt.report.pages.phrases import place_of
from takt.report.pages.tables import Row
from takt.report.stories.phrases import capitalised
from takt.report.wishes import wish_text
from takt.verify.times import Timetable

REASONS = {"forced_in_full": "Forced in full", "forced": "Forced", "shared": "Shared"}
NO_REASON = "No conflict was found that forces it"


def relaxed_rows(scenario: Scenario) -> Iterator[Row]:
    resolved, network = scenario.resolved, scenario.network
    is_weighted = resolved is not None and is_weighted_by_cost(resolved)
    # Where the resolution found no reason, a listed conflict may be one: it stands with all arcs as written.
    listed = [*scenario.conflicts, *(scenario.listing.unmasked if scenario.listing else ())]
    conflicts = {arc: each.core.arc_columns.id for each in reversed(listed) for arc in each.core.arc_columns.id}
    for each in resolved["relaxed"] if resolved else ():
        arc, reason, kind = network.arcs[each["arc"]], each["reason"], each["reason_kind"]
        if reason is None and arc.id in conflicts:
            reason, kind = {"core": conflicts[arc.id], "given": {}}, "shared"
        words = NO_REASON
        if reason is not None:
            core = network.subnetwork(reason["core"])
            size = counted(len(core.arcs), "wish", "wishes")
            words = f"{REASONS.get(kind, 'Found')}, in a conflict of {size}: {place_of(core)}"
        yield {
            "arc": arc.id,
            "type": arc.type,
            "minutes": each["minutes"],
            "cost": each["cost"],
            "weighted": each["cost"] if is_weighted else None,
            "wish": capitalised(wish_text(network, arc.id)),
            "wished": span_text(arc.lower, arc.upper, network.steps_per_minute),
            "reason": words,
            "kind": REASONS.get(kind),
            "reason_kind": kind if reason else None,
            "reason_arcs": reason and reason["core"],
            "conflict": reason,
        }


def is_weighted_by_cost(resolution: Json) -> bool:
    return any(each["cost"] != each["minutes"] for each in resolution["relaxed"])


def trainset_rows(scenario: Scenario) -> list[Row]:
    """The trainsets, counted afresh from each timetable so that a saved figure need not be trusted."""
    network = scenario.network
    results = {part: scenario.results.get(part) for part in ("resolution", "optimization")}
    timetables = {part: result["timetable"] for part, result in results.items() if result and result["timetable"]}
    if not timetables:
        return []
    rounds = circulations(network)
    counts = {part: rounds.count(Timetable(network, times).times) for part, times in timetables.items()}
    rows: list[Row] = [
        {"line": fleet} | {part: count[fleet] for part, count in counts.items()}
        for fleet in next(iter(counts.values()))
    ]
    return rows + [{"line": fleet, "remark": f"Not counted: {why}"} for fleet, why in rounds.uncounted.items()]


def optimization_figures(result: Json, steps_per_minute: int) -> Iterator[tuple[str, str]]:
    """The labels and figures of an optimisation that has a timetable."""
    if result["travel_time"] is not None:
        yield "Travel time", f"{duration(result['travel_time'] / steps_per_minute)}, with the penalty for changing"
        yield from ((capitalised(key), number(result[key])) for key in ("passengers", "transfers") if result[key])
    if unrouted := sum(each["passengers"] for each in result["unrouted"]):
        yield "Passengers without a path", f"{number(unrouted)}, who are left out of the travel time"
    if result["weighted_slack"] or result["minimised"] == "weighted_slack":
        yield "Weighted slack", duration(result["weighted_slack"] / steps_per_minute)
    objective, bound, is_optimal = result["objective"], result["bound"], result["status"] == "optimal"
    yield "Objective", f"{number(objective)}, {'proved optimal' if is_optimal else 'the best found'}"
    if not is_optimal and bound and objective:
        # Rounded up, so that an open gap never reads as none.
        gap = ceil(10_000 * (objective - bound) / objective) / 100
        yield "Lower bound", f"{number(bound)}, so at most {number(gap)}% is left to save"
