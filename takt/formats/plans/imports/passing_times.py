"""A time for every train at every station of its path."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import accumulate, pairwise
from statistics import median

from takt.formats.plans.imports.outline import ImportedCall, Outline
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.trains import MAX_CALLS
from takt.model.errors import InputError

_ESTIMATED = RemarkKind("estimated_times", "Estimated the times of", "train", "at stations where the source has none")
_SPREAD = RemarkKind("zero_runs", "Spread out the times of", "train", "that would run between stations in no time")
# Times that are equal may have been rounded by this much.
_ROUNDING = 60


def complete(outline: Outline, remarks: Remarks) -> None:
    """Give each train its whole path, with an estimated time wherever it has none."""
    paths = Counter(run.path for run in outline.runs)
    calls = sum(
        count * (len(path) + sum(len(outline.ways[hop]) for hop in pairwise(path))) for path, count in paths.items()
    )
    require_size(calls, outline.file)
    usual, lengths = _usual_times(outline), {ends: link.km or 0.0 for ends, link in outline.links.items()}
    passed = {hop: list(map(ImportedCall, way)) for hop, way in outline.ways.items()}

    @cache
    def shares(path: tuple[str, ...]) -> list[tuple[float, ...]]:
        return _shares_reached(path, usual, lengths)

    for run in outline.runs:
        visits = run.visits[:1]
        for visit, hop in zip(run.visits[1:], pairwise(run.path), strict=True):
            visits += passed[hop]
            visits.append(visit)
        run.visits = visits
        timed = [row for row, visit in enumerate(visits) if visit.is_timed]
        if missing := len(visits) - len(timed):
            path = run.path
            for first, last in pairwise(timed):
                if last - first > 1:
                    _interpolate(visits, first, last, shares(path[first : last + 1]))
            remarks.add(_ESTIMATED, f"{run.id} at {missing:,} of {len(visits):,}")
        if any(one.departure == other.arrival for one, other in pairwise(visits)):
            run.visits = _spread(visits)
            remarks.add(_SPREAD, run.id)


def require_size(calls: int, file: str) -> None:
    if calls > MAX_CALLS:
        raise InputError(f"{calls:,} calls are past the limit of {MAX_CALLS:,}; take a part of the network", file)


def _usual_times(outline: Outline) -> dict[frozenset[str], float]:
    """The median running time on each section."""
    by_hop, seconds = defaultdict(list), defaultdict[frozenset[str], list[int]](list)
    for run in outline.runs:
        for one, other in pairwise(run.visits):
            if one.is_exact and other.is_exact:
                by_hop[one.station, other.station].append(other.arrival - one.departure)
    for hop, times in by_hop.items():
        if not outline.ways[hop]:
            seconds[frozenset(hop)] += times
    return {ends: median(times) for ends, times in seconds.items()}


def _interpolate(visits: list[ImportedCall], first: int, last: int, shares: Iterable[tuple[float, ...]]) -> None:
    start, seconds = visits[first].departure, visits[last].arrival - visits[first].departure
    for row, reached in zip(range(first + 1, last), shares, strict=False):
        time = start + round(seconds * sum(reached) / len(reached))
        visits[row] = ImportedCall(visits[row].station, time, time, visits[row].stops, platform=visits[row].platform)


def _shares_reached(path: Sequence[str], *measures: Mapping[frozenset[str], float]) -> list[tuple[float, ...]]:
    """Running times show slow stretches but include stops, and lengths do neither; so both count where known."""
    known = [[measure.get(frozenset(leg), 0.0) for leg in pairwise(path)] for measure in measures]
    shares = [_shares(sizes) for sizes in known if all(sizes)] or [_shares([1.0] * (len(path) - 1))]
    return list(zip(*shares, strict=True))


def _shares(sizes: Sequence[float]) -> list[float]:
    total = sum(sizes)
    return [reached / total for reached in accumulate(sizes)]


def _spread(visits: Sequence[ImportedCall]) -> list[ImportedCall]:
    """Stations that share a time are spaced evenly over the following minute, or up to the next time."""
    times = [time for visit in visits for time in (visit.arrival, visit.departure)]
    spread = list(visits)
    for time in {one.departure for one, other in pairwise(visits) if one.departure == other.arrival}:
        first, end = bisect_left(times, time), bisect_right(times, time)
        room = min(_ROUNDING, times[end] - time) if end < len(times) else _ROUNDING
        for event in range(first, end):
            later = time + room * (event // 2 - first // 2) // ((end - 1) // 2 - first // 2 + 1)
            visit = spread[event // 2]
            spread[event // 2] = visit._replace(departure=later) if event % 2 else visit._replace(arrival=later)
    return spread
