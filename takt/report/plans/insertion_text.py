"""What saturating and scheduling have found, in a manager's words."""

from collections.abc import Iterator

from takt.model.railway.clashes import Clash
from takt.model.railway.requests import MAX_TRAINS
from takt.model.results.insertion import Capacity, InsertionRecord, RequestOutcome, SaturationRecord, ScheduleRecord
from takt.model.words import counted, duration_text, listed
from takt.report.plans.clash_text import totals_text
from takt.report.plans.result_text import moves_text
from takt.report.timetables.times import time_text

_MOST_OBSTACLES = 3
_VERDICTS = {
    "complete": f"No more were tried; the count or the limit of {MAX_TRAINS} is reached.",
    "full": "It is proved that no further one does, if they keep their order.",
    "undecided": "The search ended before the next one was placed or ruled out.",
}
_REMEDIES = {
    "window": "a window {} wider at each end",
    "frequency": "a frequency {} looser either way",
    "slack": "{} more slack",
}


def saturation_sentences(result: SaturationRecord) -> Iterator[str]:
    start, end = (time_text(each, counts_on=True) for each in result.window)
    yield f"{counted(len(result.added), 'more train')} can set out from {start} to {end}."
    for each in result.capacities:
        fit = (
            f"{counted(each.copies, 'copy', 'copies')} fit{'s' * (each.copies == 1)}"
            if each.copies
            else "no copy was placed"
        )
        verdict = _VERDICTS[each.status] if each.copies or each.status != "full" else "It is proved that none fits."
        yield " ".join([f"{each.template}: {fit}.", verdict, *_bottleneck_sentences(each)])
    yield from _flaws(result)


def _bottleneck_sentences(capacity: Capacity) -> Iterator[str]:
    if capacity.status == "complete":
        return
    if not (places := capacity.bottleneck):
        yield "What stops it was not found in time." if places is None else "No single track or station is the cause."
    elif len(places) == 1:
        yield f"The bottleneck is {places[0]}; one more track there fits {_more(capacity.joint_gain)}."
    else:
        gains = [f"{_more(gain)} at {place}" for place, gain in capacity.gains.items() if gain]
        yield f"The bottleneck is {listed(places)} together."
        alone = listed(gains) or "no more at any one of them"
        yield f"One more track fits {alone}; one at each fits {_more(capacity.joint_gain)}."


def _more(count: int | None) -> str:
    return f"{count or 'no'} more"


def schedule_sentences(result: ScheduleRecord) -> Iterator[str]:
    met = sum(each.status == "met" for each in result.requests)
    yield f"{met} of {counted(len(result.requests), 'request')} met, with {counted(len(result.added), 'new train')}."
    yield from (" ".join(_refusal_sentences(each, result.mode)) for each in result.requests if each.status != "met")
    if result.added:
        cost, bound = (
            counted(each, "technical stop") if result.objective == "stops" else duration_text(each)
            for each in (result.cost, result.bound)
        )
        lead = {"journey": "The journeys lose", "stop_time": "The trains wait", "stops": "The trains make"}
        proof = f"Not proved optimal: no plan does with less than {bound}, a gap of {result.gap:.1%}."
        yield f"{lead[result.objective]} {cost}, weighted by priority. " + (
            proof if result.bound < result.cost else "That is optimal for these trains."
        )
    if result.changes:
        yield f"Of the existing ones, {moves_text(result.changes, result.draft.train_count)}"
    yield from _flaws(result)


def _refusal_sentences(request: RequestOutcome, mode: str) -> Iterator[str]:
    if request.status == "undecided":
        how = "on one path that repeats; another mode may decide it" if mode == "iterative" else "in the time"
        yield f"{request.id} is not ruled out, but was not placed {how}."
        yield _obstacle_text(request) or "No train or section was found in its way."
        return
    yield f"{request.id} cannot be met."
    if trains := request.in_conflict:
        why = " within the window, the frequency and the slack, even on an empty line"
        if request.rules:
            why = f", because of the rule{'s' * (len(request.rules) > 1)} {listed(request.rules)}"
            why += f" at {listed(request.places, 6)}"
        yield f"{listed(trains)} cannot {('', 'both ', 'all ')[min(len(trains), 3) - 1]}run{why}."
        yield from ["Fewer may already be in conflict."] * (not request.minimal)
    if not request.minimal and request.in_the_way:
        yield _obstacle_text(request)
    remedies = [
        _REMEDIES[term].format(duration_text(seconds)) + " (perhaps less)" * (term not in request.least)
        for term, seconds in request.remedies.items()
    ]
    yield f"It fits with {', or '.join(remedies)}." if remedies else "No change to it was found that lets it through."


def _obstacle_text(request: RequestOutcome) -> str:
    """The first conflict with each set of trains."""
    first: dict[frozenset[str], Clash] = {}
    for each in request.in_the_way:
        first.setdefault(frozenset(each.trains), each)
    told = [
        f"{listed(each.trains)} at {each.place} ({each.rule}, {time_text(each.time)})"
        for each in list(first.values())[:_MOST_OBSTACLES]
    ]
    return f"At its earliest departure, the first conflicts would be: {'; '.join(told)}." * bool(told)


def _flaws(result: InsertionRecord) -> Iterator[str]:
    if result.conflicts:
        yield f"The plan already had {totals_text(result.conflicts)}. No new train is in one."
    if result.trackless:
        yield " ".join([*result.trackless, "Give it, or its template, a track there in [calls], and run again."])
