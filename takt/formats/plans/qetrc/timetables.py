"""A train's timetable, cut to the stretches on which it runs along the diagram's railways."""

from collections.abc import Sequence, Set
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from takt.formats.plans.imports.outline import ImportedCall
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.qetrc.objects import Object, words
from takt.formats.plans.qetrc.railways import Railways
from takt.formats.plans.trains import parse_time
from takt.formats.rail.durations import MAX_SECONDS
from takt.model.words import clock

_OFF_LINE = RemarkKind("rows_off_the_line", "Left out", "row", "at stations that the diagram's railways lack")
_WRONG_WAY = RemarkKind("rows_against_direction", "Left out", "row", "at stations that serve only the other direction")
_ALONE = RemarkKind("lone_rows", "Left out", "row", "where a train only touches a railway")
_NO_TIME = RemarkKind("rows_without_time", "Left out", "row", "without a readable time")
_LEAVES = RemarkKind(
    "left_the_line",
    "Cut trains at",
    "place",
    "where they leave the line and come back",
    "Each part counts as a train of its own",
)
_SKIPS = RemarkKind(
    "left_the_line",
    "Took trains off the line at",
    "place",
    "where they skip more stations than max_passed_stations, as qETRC does",
    "If they do run through those, raise that option of the diagram",
)
_IMPOSSIBLE = RemarkKind("impossible_times", "Left out", "train", "whose times run backwards or are impossible")
_ELSEWHERE = RemarkKind("trains_off_the_line", "Left out", "train", "without a run between two of the stations")
# No train is faster, even if its times were rounded by a minute.
_MAX_KM_A_SECOND, _ROUNDING = 400 / 3600, 60


class _ImpossibleTimeError(Exception):
    pass


class _TimetableRow(NamedTuple):
    """`station` is None off the railways."""

    name: str
    station: str | None
    arrival: int
    departure: int


class TimetableReader:
    """Times wrap after `period` seconds. A train has left where it skips stations, or lists others, of which there are
    over `max_passed` together.
    """

    def __init__(self, railways: Railways, period: int, max_passed: int, remarks: Remarks) -> None:
        self.ways: dict[tuple[str, str], list[str]] = {}
        self._railways, self._period, self._max_passed, self._remarks = railways, period, max_passed, remarks

    def parts(self, train: str, timetable: Sequence[Object]) -> list[list[ImportedCall]]:
        """The stretches on which a train runs along the railways, each starting within the first period.

        One impossible time casts doubt on all, so then there are none.
        """
        rows = [row for data in timetable if (row := self._row(train, data))]
        listed = {self._railways.find(words(data.get("zhanming"))) for data in timetable}
        try:
            parts = self._cut(train, rows, listed - {row.station for row in rows})
        except _ImpossibleTimeError as error:
            self._remarks.add(_IMPOSSIBLE, f"{train} {error}")
            return []
        if not (whole := [part for part in parts if len(part) > 1]):
            self._remarks.add(_ELSEWHERE, train)
        for part in parts:
            if whole and len(part) == 1:
                self._remarks.add(_ALONE, f"{train} at {part[0].station}")
        return whole

    def _cut(self, train: str, rows: Sequence[_TimetableRow], untimed: Set[str | None]) -> list[list[ImportedCall]]:
        parts: list[list[ImportedCall]] = []
        last = -1
        for number, station in self._on_the_line(train, rows):
            row = rows[number]
            arrival = self._reached(train, parts[-1][-1], rows[last : number + 1], station, untimed) if parts else None
            if arrival is None:
                parts.append([])
                arrival = row.arrival
            dwell = self._step(row.arrival, row.departure, row)
            if arrival + dwell > MAX_SECONDS:
                raise _ImpossibleTimeError(f"runs past 7 days at {row.name}")
            stops = dwell > 0 or number in (0, len(rows) - 1)
            _append(parts[-1], ImportedCall(station, arrival, arrival + dwell, stops, True, True))
            last = number
        return parts

    def _row(self, train: str, data: Object) -> _TimetableRow | None:
        name, times = words(data.get("zhanming")), []
        for key in ("ddsj", "cfsj"):
            with suppress(ValueError):
                times.append(parse_time(words(data.get(key))) % self._period)
        if len(times) < max(1, sum(bool(data.get(key)) for key in ("ddsj", "cfsj"))):
            self._remarks.add(_NO_TIME, f"{train} at {name}")
            return None
        if (station := self._railways.find(name)) is None:
            self._remarks.add(_OFF_LINE, f"{train} at {name}")
        return _TimetableRow(name, station, times[0], times[-1])

    def _on_the_line(self, train: str, rows: Sequence[_TimetableRow]) -> list[tuple[int, str]]:
        """The rows on the railways, less a station that the train cannot reach if it carries on regardless."""
        found = [(number, row.station) for number, row in enumerate(rows) if row.station]
        kept, between = found[:1], self._railways.between
        for (number, station), (_, following) in pairwise([*found[1:], (0, "")]):
            last = kept[-1][1]
            if station != last and between(last, station) is None and between(last, following) is not None:
                self._remarks.add(_WRONG_WAY, f"{train} at {station}")
            else:
                kept.append((number, station))
        return kept

    def _reached(
        self, train: str, last: ImportedCall, rows: Sequence[_TimetableRow], station: str, untimed: Set[str | None]
    ) -> int | None:
        """The arrival at the last of these rows; None if the train does not get there along the line.

        It lists the `untimed` stations, so it does not skip them.
        """
        seconds = (rows[-1].arrival - rows[0].departure) % self._period
        # Rows off the line are often out of order, so they count only as proof of a very long way.
        if seconds > self._period // 2:
            for one, other in pairwise(rows):
                self._step(one.departure, other.arrival, other)
        way = [] if station == last.station else self._railways.between(last.station, station)
        aside, place = [row for row in rows[1:-1] if row.station is None], f"{train} from {last.station} to {station}"
        # Others may overtake where it stands, and a station that it misses tells of a bypass.
        stands = any(row.arrival != row.departure for row in aside)
        if way is None or (aside and (way or stands or station == last.station or len(aside) > self._max_passed)):
            self._remarks.add(_LEAVES, place)
            return None
        if len(rows) - 2 + sum(each not in untimed for each in way) > self._max_passed:
            self._remarks.add(_SKIPS, place)
            return None
        path = [last.station, *way, station] if station != last.station else []
        km = sum(self._railways.links[frozenset(ends)].km or 0 for ends in pairwise(path))
        if km > (seconds + _ROUNDING) * _MAX_KM_A_SECOND:
            raise _ImpossibleTimeError(f"takes {seconds} s for the {km:g} km to {station}")
        if path:
            self.ways[last.station, station] = way
        return last.departure + seconds

    def _step(self, start: int, end: int, row: _TimetableRow) -> int:
        """One of over half the period goes back in time, not across midnight."""
        if (seconds := (end - start) % self._period) > self._period // 2:
            raise _ImpossibleTimeError(f"goes from {clock(start)} to {clock(end)} at {row.name}")
        return seconds


def _append(visits: list[ImportedCall], visit: ImportedCall) -> None:
    """Rows at several yards of a station make one call."""
    if visits and visits[-1].station == visit.station:
        before = visits.pop()
        visit = visit._replace(arrival=before.arrival, stops=before.stops or visit.departure > before.arrival)
    visits.append(visit)
