"""Trips that are one train: a feed lists it again for another route or calendar, or for each of its portions."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, pairwise

from takt.formats.plans.imports.outline import ImportedCall, ImportedTrain, Outline
from takt.formats.plans.imports.remarks import RemarkKind, Remarks

_COPIES = RemarkKind(
    "duplicate_trains", "Merged", "trip", "into another with the very same stops and times on the same day"
)
_COUPLED = RemarkKind(
    "coupled_trains", "Took", "pair", "of trains with equal times at three stops in a row for coupled, under [accepted]"
)


def without_copies(runs: Iterable[ImportedTrain], remarks: Remarks) -> list[ImportedTrain]:
    kept, alike = [], defaultdict[tuple[ImportedCall, ...], list[ImportedTrain]](list)
    for run in runs:
        others = alike[tuple(run.visits)]
        if first := next((other for other in others if other.days & run.days), None):
            first.days |= run.days
            remarks.add(_COPIES, f"{run.id} into {first.id}")
        else:
            others.append(run)
            kept.append(run)
    return kept


def accept_coupled(outline: Outline, remarks: Remarks) -> None:
    """Accept the conflicts of coupled trips where they run together. Each must list its whole path by now."""
    sharing = defaultdict(list)
    for number, run in enumerate(outline.runs):
        for first, last in pairwise(row for row, visit in enumerate(run.visits) if visit.is_timed):
            path = tuple(visit.station for visit in run.visits[first : last + 1])
            sharing[run.visits[first].departure, run.visits[last].arrival, path].append(number)
    shared = defaultdict(list)
    for (_, _, path), numbers in sharing.items():
        for pair in combinations(numbers, 2):
            if outline.runs[pair[0]].days & outline.runs[pair[1]].days:
                shared[pair].append(path)
    for (one, other), paths in shared.items():
        # With times in whole minutes, a single equal run may be chance.
        if {path[0] for path in paths} & {path[-1] for path in paths}:
            names = outline.runs[one].id, outline.runs[other].id
            remarks.add(_COUPLED, " with ".join(names))
            stations = dict.fromkeys(station for path in paths for station in path)
            outline.accepted += [(*names, station, "", "") for station in stations]
            outline.accepted += [(*names, "", start, end) for path in paths for start, end in pairwise(path)]
