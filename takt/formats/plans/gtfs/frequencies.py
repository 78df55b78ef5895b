"""Trips that stand for a train every so many seconds."""

from collections import defaultdict
from collections.abc import Collection

from takt.formats.plans.gtfs.feed import source_of
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.trains import parse_time
from takt.formats.rail.durations import MAX_SECONDS
from takt.model.table import Table, shown

_INEXACT = RemarkKind("inexact_frequencies", "Gave exact times to the trains of", "interval", "with only a frequency")
_EMPTY = RemarkKind("empty_frequencies", "Left out", "interval", "without any train")
# Seconds. No signalling lets trains follow so closely, and their pairs would be too many to compare.
_LEAST_HEADWAY = 30


def departures(table: Table, trips: Collection[str], remarks: Remarks) -> dict[str, list[range]]:
    """The departure times of each trip that has frequencies. No train leaves at the end of an interval."""

    def times(name: str) -> list[int]:
        def convert(text: str) -> int:
            try:
                return parse_time(text)
            except ValueError as error:
                raise ValueError(f"{name} {shown(text)} {error}") from None

        return table.converted(name, convert)

    steps = table.whole_numbers("headway_secs", 0, MAX_SECONDS, unit="second").tolist()
    intervals = zip(times("start_time"), times("end_time"), steps, strict=True)
    found = defaultdict(list)
    columns = table.texts("trip_id"), table.texts("exact_times")
    for row, ((start, end, step), trip, is_exact) in enumerate(zip(intervals, *columns, strict=True)):
        if trip in trips:
            if step < _LEAST_HEADWAY:
                problem = f"headway_secs {step} of trip {shown(trip)} is below the limit of {_LEAST_HEADWAY} seconds"
                raise table.fault(row, f"{problem} between trains; is it in minutes?" if step else problem)
            found[trip].append(interval := range(start, end, step))
            if not interval or is_exact != "1":
                remarks.add(_INEXACT if interval else _EMPTY, trip, source_of(table, row))
    return dict(found)
