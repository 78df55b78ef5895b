"""One vehicle that runs as one train after the other: it leaves only after it has come, and is not in its own way."""

from takt.formats.plans.imports.outline import Continuation, ImportedTrain, Outline
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.model.railway.calendar import DAY, seen_from

_TIED = RemarkKind(
    "continued_trains", "Tied", "train", "to the one whose vehicle it takes over, so that it never leaves too early"
)


def tie_continuations(outline: Outline, remarks: Remarks) -> None:
    """Each train must have its whole path and its final name by now."""
    rules = outline.rules
    for first, second, station, lag in dict.fromkeys(outline.continuations):
        if first is second or not first.days & seen_from(second.days, lag):
            continue
        comes, goes = meeting_rows(Continuation(first, second, station, lag))
        # A precedence is never traded against a conflict, but it is between departures, so it does not always fit.
        ends_there = comes == len(first.visits) - 1
        is_in_order = ends_there and first.visits[comes].departure <= second.visits[goes].departure + lag * DAY
        (rules.leave_in_order if is_in_order else rules.wait_for)(first.id, second.id, station, lag)
        rules.accept(first.id, second.id, station)
        if (before := first.visits[comes - 1].station) == second.visits[goes + 1].station:
            rules.accept(first.id, second.id, before, station)
        remarks.add(_TIED, f"{second.id} to {first.id} at {station}")


def meeting_rows(continuation: Continuation) -> tuple[int, int]:
    """The first train's last arrival at the station and the second's first departure; -1 where there is none."""
    first, second, station, _ = continuation
    arrivals, departures = _rows_at(first, station) - {0}, _rows_at(second, station) - {len(second.visits) - 1}
    return max(arrivals, default=-1), min(departures, default=-1)


def _rows_at(train: ImportedTrain, station: str) -> set[int]:
    return {row for row, visit in enumerate(train.visits) if visit.station == station}
