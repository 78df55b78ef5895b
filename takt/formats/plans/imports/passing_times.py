"""A time for every train at every station of its path."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from statistics import median

from takt.formats.plans.imports.outline import ImportedCall, ImportedTrain, Outline
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.trains import MAX_CALLS
from takt.model.errors import InputError

_ESTIMATED = RemarkKind("estimated_times", "Estimated the times of", "train", "at stations where the source has none")
_SPREAD = RemarkKind("zero_runs", "Spread out the times of", "train", "that would run between stations in no time")
# Times that are equal may have been rounded by this much.
_ROUNDING = 60


def complete(outline: Outline, remarks: Remarks) -> None:
    """Give each train its whole path, with an estimated time wherever it has none."""
    hops = ((one.station, other.station) for run in outline.runs for one, other in pairwise(run.visits))
    require_size(len(outline.runs) + sum(1 + len(outline.ways[hop]) for hop in hops), outline.file)
    for run in outline.runs:
        visits = run.visits[:1]
        for one, other in pairwise(run.visits):
            visits += [*map(ImportedCall, outline.ways[one.station, other.station]), other]
        run.visits = visits
    usual, lengths = _usual_times(outline.runs), {ends: link.km or 0.0 for ends, link in outline.links.items()}
    for run in outline.runs:
        if missing := sum(not visit.is_timed for visit in run.visits):
            _interpolate(run.visits, usual, lengths)
            remarks.add(_ESTIMATED, f"{run.id} at {missing:,} of {len(run.visits):,}")
        if any(one.departure == other.arrival for one, other in pairwise(run.visits)):
            run.visits = _spread(run.visits)
            remarks.add(_SPREAD, run.id)


def require_size(calls: int, file: str) -> None:
    if calls > MAX_CALLS:
        raise InputError(f"{calls:,} calls are past the limit of {MAX_CALLS:,}; take a part of the network", file)


def _usual_times(runs: Iterable[ImportedTrain]) -> dict[frozenset[str], float]:
    seconds = defaultdict(list)
    for run in runs:
        for one, other in pairwise(run.visits):
            if one.is_timed and other.is_timed:
                seconds[frozenset((one.station, other.station))].append(other.arrival - one.departure)
    return {ends: median(times) for ends, times in seconds.items()}


def _interpolate(visits: list[ImportedCall], *measures: Mapping[frozenset[str], float]) -> None:
    """Running times show slow stretches but include stops, and lengths do neither; so both count where known."""
    for first, last in pairwise([row for row, visit in enumerate(visits) if visit.is_timed]):
        if last - first == 1:
            continue
        legs = [frozenset((one.station, other.station)) for one, other in pairwise(visits[first : last + 1])]
        known = [[measure.get(leg, 0.0) for leg in legs] for measure in measures]
        shares = [_shares(sizes) for sizes in known if all(sizes)] or [_shares([1.0] * len(legs))]
        start, seconds = visits[first].departure, visits[last].arrival - visits[first].departure
        for row, reached in zip(range(first + 1, last), zip(*shares, strict=True), strict=False):
            time = start + round(seconds * sum(reached) / len(reached))
            visits[row] = visits[row]._replace(arrival=time, departure=time)


def _shares(sizes: Sequence[float]) -> list[float]:
    total = sum(sizes)
    return [reached / total for reached in accumulate(sizes)]


def _spread(visits: Sequence[ImportedCall]) -> list[ImportedCall]:
    """Stations that share a time are spaced evenly over the following minute, or up to the next time."""
    times = [time for visit in visits for time in (visit.arrival, visit.departure)]
    groups = [list(events) for _, events in groupby(range(len(times)), times.__getitem__)]
    for events in groups:
        first, last = events[0], events[-1]
        room = min(_ROUNDING, times[last + 1] - times[last]) if last + 1 < len(times) else _ROUNDING
        for event in events:
            times[event] += room * (event // 2 - first // 2) // (last // 2 - first // 2 + 1)
    return [visit._replace(arrival=times[2 * row], departure=times[2 * row + 1]) for row, visit in enumerate(visits)]
