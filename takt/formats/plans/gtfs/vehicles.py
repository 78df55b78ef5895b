"""Which trip a vehicle runs next: transfers.txt may link the two, or else they follow each other in a block."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from takt.formats.plans.gtfs.feed import source_of
from takt.formats.plans.gtfs.trips import Trip
from takt.formats.plans.imports.continuations import meeting_rows
from takt.formats.plans.imports.outline import Continuation, ImportedTrain
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.model.railway.calendar import DAY, seen_from
from takt.model.railway.source import Source
from takt.model.table import Table
from takt.model.words import counted

_UNTIED = RemarkKind(
    "untied_trips",
    "Could not tie",
    "trip",
    "to the one whose vehicle it takes over",
    "Deconflicting moves each of them freely",
)
_SAME_VEHICLE = ("4", "5")
# A block is one day's work, but its vehicle surely goes on as the next day's trip if that leaves so soon.
_OVERNIGHT_WAIT = 3_600


def continuations(
    trains: Sequence[ImportedTrain],
    trips: Mapping[str, Trip],
    repeated: Collection[str],
    transfers: Table,
    stations: Mapping[str, str],
    remarks: Remarks,
) -> list[Continuation]:
    """The `repeated` trips have frequencies, and `stations` are by the id of a stop."""
    runs = {name: run for run in trains if (name := run.extra["trip_id"]) not in repeated}
    linked = list(_linked(runs, transfers, stations, remarks))
    # A link goes before a block.
    stated = defaultdict[ImportedTrain, int](int)
    for first, second, _, lag in linked:
        stated[first] |= seen_from(second.days, lag)
    blocks = defaultdict(list)
    for name, trip in trips.items():
        if trip.block and name in runs:
            blocks[trip.block].append(runs[name])
        elif trip.block and name in repeated:
            remarks.add(_UNTIED, f"{name} has frequencies, so its block stands for many vehicles", trip.source)
    found = (each for block in blocks.values() for each in _in_block(block, stated))
    return linked + [each for each in found if _is_possible(each, trips[each.second.extra["trip_id"]].source, remarks)]


def _linked(
    runs: Mapping[str, ImportedTrain], table: Table, stations: Mapping[str, str], remarks: Remarks
) -> Iterator[Continuation]:
    columns = map(table.texts, ("transfer_type", "from_trip_id", "to_trip_id", "from_stop_id", "to_stop_id"))
    unused = 0
    for row, (kind, one, other, *stops) in enumerate(zip(*columns, strict=True)):
        if kind not in _SAME_VEHICLE or one not in runs or other not in runs:
            unused += 1
            continue
        first, second = runs[one], runs[other]
        # A portion may also join or leave a train on its way.
        places = [*filter(None, map(stations.get, stops)), first.visits[-1].station, second.visits[0].station]
        choices = [Continuation(first, second, station, 0) for station in places]
        link = next((each for each in choices if min(meeting_rows(each)) >= 0), choices[0])
        if (wait := _wait(link)) is not None and wait < 0:
            link = link._replace(lag=max(round(-wait / DAY), 0))
        if _is_possible(link, source_of(table, row), remarks):
            yield link
    if unused:
        problem = f"Did not use {counted(unused, 'row')} of transfers.txt, so no train waits for those connections"
        remarks.say(problem, of_plan=True)


def _in_block(block: Sequence[ImportedTrain], stated: Mapping[ImportedTrain, int]) -> Iterator[Continuation]:
    """On each day, a trip is followed by the block's next that runs on that day."""
    block = sorted(block, key=lambda run: (run.visits[0].departure, run.visits[-1].arrival))
    for position, first in enumerate(block):
        days, end = first.days & ~stated.get(first, 0), first.visits[-1]
        for second in map(block.__getitem__, range(position + 1, len(block))):
            if not days:
                break
            if days & second.days and second.visits != first.visits:
                yield Continuation(first, second, end.station, 0)
                days &= ~second.days
        for second in block:
            start = second.visits[0]
            if not days or (wait := start.departure + DAY - end.arrival) > _OVERNIGHT_WAIT:
                break
            if wait >= 0 and start.station == end.station and days & seen_from(second.days, 1):
                yield Continuation(first, second, end.station, 1)
                days &= ~seen_from(second.days, 1)


def _wait(link: Continuation) -> int | None:
    """The seconds from arrival to departure; None if the two trips do not meet there."""
    comes, goes = meeting_rows(link)
    if comes < 0 or goes < 0:
        return None
    arrives, leaves = link.first.visits[comes], link.second.visits[goes]
    return leaves.departure + link.lag * DAY - arrives.arrival if arrives.is_timed and leaves.is_timed else None


def _is_possible(link: Continuation, source: Source, remarks: Remarks) -> bool:
    if (wait := _wait(link)) is not None and wait >= 0:
        return True
    fault = "starts away from the end of" if wait is None else "leaves before the arrival of"
    remarks.add(_UNTIED, f"{link.second.id} {fault} {link.first.id}", source)
    return False
