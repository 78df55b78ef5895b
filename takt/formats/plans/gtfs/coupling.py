"""Trips that are one train: a feed lists it again for another route or calendar, or for each of its portions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from takt.formats.plans.imports.outline import Continuation, ImportedCall, ImportedTrain, Outline
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.model.railway.calendar import DAY, MAX_DAYS

_COPIES = RemarkKind(
    "duplicate_trains", "Merged", "trip", "into another with the very same stops and times on the same day"
)
_COUPLED = RemarkKind(
    "coupled_trains", "Took", "pair", "of trains with equal times at two stops in a row for coupled, under [accepted]"
)


def without_copies(
    runs: Sequence[ImportedTrain], links: Sequence[Continuation], remarks: Remarks
) -> tuple[list[ImportedTrain], list[Continuation]]:
    """Monday's 24:05 is Tuesday's 0:05. Of such copies, the one with the earlier clock stays."""
    alike = defaultdict[tuple[ImportedCall, ...], list[ImportedTrain]](list)
    for run in sorted(runs, key=_days_late):
        alike[tuple(shifted(run.visits, -_days_late(run) * DAY))].append(run)
    merged: dict[ImportedTrain, tuple[ImportedTrain, int]] = {}
    for kept, *copies in (group for same in alike.values() if len(same) > 1 for group in _sharing_days(same)):
        for copy in copies:
            merged[copy] = kept, (later := _days_late(copy) - _days_late(kept))
            kept.days |= copy.days << later & (1 << MAX_DAYS) - 1
            remarks.add(_COPIES, f"{copy.id} into {kept.id}")

    def redirected(link: Continuation) -> Continuation:
        (first, early), (second, late) = (merged.get(run, (run, 0)) for run in (link.first, link.second))
        return Continuation(first, second, link.station, link.lag + late - early)

    return [run for run in runs if run not in merged], list(map(redirected, links))


def shifted(visits: list[ImportedCall], seconds: int) -> list[ImportedCall]:
    if not seconds:
        return visits
    return [
        each._replace(arrival=max(each.arrival + seconds, 0), departure=each.departure + seconds)
        if each.is_timed
        else each
        for each in visits
    ]


def _days_late(run: ImportedTrain) -> int:
    return run.visits[0].arrival // DAY


def _sharing_days(runs: Sequence[ImportedTrain]) -> list[list[ImportedTrain]]:
    """Groups that have no day in common with each other. One calendar may join two that have none."""
    groups: dict[int, list[int]] = {}
    for number, run in enumerate(runs):
        days, members = run.days << _days_late(run), [number]
        for other in [other for other in groups if other & days]:
            days, members = days | other, groups.pop(other) + members
        groups[days] = members
    return [[runs[number] for number in sorted(members)] for members in groups.values()]


class _SharedStretch(NamedTuple):
    """Its calls, and the rows at which it begins in each of two trains."""

    visits: list[ImportedCall]
    rows: tuple[int, int]


class _SameTimes(list[tuple[ImportedTrain, int, int]]):
    """The trains on a stretch at one time of day, each with its row and the midnights passed; and all their `days`."""

    days = 0


def couple_portions(outline: Outline, remarks: Remarks) -> None:
    """Coupled trips do not conflict where they run together, and leave together. Each must list its whole path."""
    rules = outline.rules
    for (one, other, lag), stretches in _shared_stretches(outline.runs).items():
        start, end = min(each.rows for each in stretches), max(_end_rows(each) for each in stretches)
        # Trains that join or part without a stop only run side by side, and for a single stretch that may be chance.
        can_couple = all(
            _stands(run, row) for rows in (start, end) for run, row in zip((one, other), rows, strict=True)
        )
        if not can_couple and len(stretches) == 1:
            continue
        remarks.add(_COUPLED, f"{one.id} with {other.id}")
        for visits, rows in stretches:
            for visit in visits:
                rules.accept(one.id, other.id, visit.station)
            for before, after in pairwise(visits):
                rules.accept(one.id, other.id, before.station, after.station)
            # An estimate may yet be moved for only one of them.
            if can_couple and one.visits[rows[0]].is_exact and other.visits[rows[1]].is_exact:
                rules.leave_in_order(one.id, other.id, visits[0].station, lag)
                rules.leave_in_order(other.id, one.id, visits[0].station, -lag)


def _end_rows(stretch: _SharedStretch) -> tuple[int, ...]:
    return tuple(row + len(stretch.visits) - 1 for row in stretch.rows)


def _stands(run: ImportedTrain, row: int) -> bool:
    return run.visits[row].stops or row in (0, len(run.visits) - 1)


def _shared_stretches(
    runs: Sequence[ImportedTrain],
) -> dict[tuple[ImportedTrain, ImportedTrain, int], list[_SharedStretch]]:
    """By two trains and the lag of the second's day, the stretches that they run at the same times."""
    sharing, shared = defaultdict[object, _SameTimes](_SameTimes), defaultdict(list)
    for run in runs:
        visits, stations = run.visits, run.path
        for first, last in _stretches(visits):
            day, start = divmod(departure := visits[first].departure, DAY)
            same, days = sharing[start, visits[last].arrival - departure, stations[first : last + 1]], run.days << day
            # Mostly the others are this train's trips for other days.
            if same.days & days:
                for other, row, other_day in same:
                    if other is not run and other.days << other_day & days:
                        shared[other, run, other_day - day].append(
                            _SharedStretch(visits[first : last + 1], (row, first))
                        )
            same.append((run, first, day))
            same.days |= days
    return shared


def _stretches(visits: Sequence[ImportedCall]) -> Iterator[tuple[int, int]]:
    """From each time to the next; and from exact to exact, since two portions' estimates may differ."""
    timed = [row for row, visit in enumerate(visits) if visit.is_timed]
    exact = [row for row in timed if visits[row].is_exact]
    return pairwise(timed) if exact == timed else iter(dict.fromkeys([*pairwise(timed), *pairwise(exact)]))
