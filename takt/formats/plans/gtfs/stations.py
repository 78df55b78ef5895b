"""Stations from stops: platforms go by their parent station, or else by their name and place."""

from collections import defaultdict
from collections.abc import Iterable

from takt.formats.plans.gtfs.feed import rows_by, source_of
from takt.formats.plans.imports.outline import distinct
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.rail.rows import RailRow
from takt.model.numerals import decimal_marks
from takt.model.railway.coordinates import Coordinates
from takt.model.table import Table, shown

_MERGED = RemarkKind("merged_platforms", "Merged the platforms of", "station", "")
_NAMESAKES = RemarkKind("renamed_stations", "Numbered", "station", "whose name another has, far away")
_NEAR_KM = 0.5


class Stops:
    """`served` are those at which any trip calls, a bus too, once the stop times are read."""

    def __init__(self, table: Table) -> None:
        self.served: set[str] = set()
        self._table, self._rows = table, rows_by(table, "stop_id")
        self._marks = {name: decimal_marks(set(table.texts(name))) for name in ("stop_lat", "stop_lon")}

    def __contains__(self, stop: str) -> bool:
        return stop in self._rows

    def stations(self, served: Iterable[str], remarks: Remarks) -> tuple[dict[str, str], dict[str, Coordinates]]:
        """The station of each of these stops, and where each station lies."""
        groups: list[tuple[str, Coordinates, list[str]]] = []
        by_name, by_parent = defaultdict[str, list[int]](list), dict[str, int]()
        for stop in sorted(served, key=self._rows.__getitem__):
            parent = self._row(stop).text("parent_station") or stop
            if parent not in by_parent:
                row = self._row(parent if parent in self else stop)
                name, place = " ".join(row.text("stop_name").split()) or parent, self._place(row, self._row(stop))
                near = (group for group in by_name[name.casefold()] if groups[group][1].km_to(place) <= _NEAR_KM)
                by_parent[parent] = next(near, len(groups))
                if by_parent[parent] == len(groups):
                    by_name[name.casefold()].append(len(groups))
                    groups.append((name, place, []))
            groups[by_parent[parent]][2].append(stop)
        stations, places = dict[str, str](), dict[str, Coordinates]()
        for (written, place, stops), name in zip(groups, distinct(group[0] for group in groups), strict=True):
            places[name] = place
            stations |= dict.fromkeys(stops, name)
            if len(stops) > 1:
                remarks.add(_MERGED, f"{name} [{' '.join(stops)}]")
            if name != written:
                remarks.add(_NAMESAKES, name, source_of(self._table, self._rows[stops[0]]))
        return stations, places

    def _row(self, stop: str) -> RailRow:
        return RailRow(self._table, self._rows[stop], self._marks, ())

    def _place(self, *rows: RailRow) -> Coordinates:
        """The coordinates in the first of the rows that has any. Feeds write 0, 0 for none."""
        for row in rows:
            latitude, longitude = row.number("stop_lat", -90, 90), row.number("stop_lon", -180, 180)
            if latitude is not None and longitude is not None and (latitude or longitude):
                return Coordinates(latitude, longitude)
        name = shown(rows[-1].text("stop_id"))
        raise rows[-1].fault(f"stop {name} has no coordinates, which takt needs to find the order of the stations")
