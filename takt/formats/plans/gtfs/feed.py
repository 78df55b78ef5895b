"""The tables of a feed, from a folder or a zip archive."""

import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath

from takt.formats.archives import ZIP_ERRORS, unpacked
from takt.formats.lines import split_lines
from takt.formats.tables import Layout, read_table
from takt.formats.text import names_in, read_text, text_of
from takt.model.errors import InputError
from takt.model.railway.source import Source
from takt.model.table import Table
from takt.model.words import listed

WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _layout(item: str, required: str, optional: str = "") -> Layout:
    names = (*required.split(), *optional.split())
    endings = ("day", "date", "_type", "sequence", "timepoint", "exact_times", "platform_code")
    numbered = tuple(name for name in names if name.endswith(endings))
    return Layout(item, names, tuple(required.split()), numbered=numbered)


_LAYOUTS = {
    "agency": _layout("operator", "", "agency_id agency_name agency_url agency_timezone"),
    "stops": _layout("stop", "stop_id stop_lat stop_lon", "stop_name parent_station platform_code"),
    "routes": _layout("route", "route_id route_type", "route_short_name route_long_name"),
    "trips": _layout("trip", "route_id service_id trip_id", "trip_short_name block_id trip_route_type"),
    "stop_times": _layout(
        "stop time", "trip_id arrival_time departure_time stop_id stop_sequence", "pickup_type drop_off_type timepoint"
    ),
    "calendar": _layout("service", f"service_id {' '.join(WEEK)} start_date end_date"),
    "calendar_dates": _layout("date", "service_id date exception_type"),
    "frequencies": _layout("interval", "trip_id start_time end_time headway_secs", "exact_times"),
    "transfers": _layout("transfer", "", "transfer_type from_trip_id to_trip_id from_stop_id to_stop_id"),
}
# Only a periodic concept has a use for these.
_FOR_CONCEPTS = {"transfers": ("min_transfer_time", "from_route_id", "to_route_id")}
# These only help to find the header.
_UNUSED = {"agency_id", "agency_url", "agency_timezone"}
_MOST_NAMES = 30
_REQUIRED = ("stops", "routes", "trips", "stop_times")


class Feed:
    def __init__(self, path: Path, *, for_concept: bool = False) -> None:
        self._further = _FOR_CONCEPTS if for_concept else {}
        self._is_archive = path.is_file() and path.suffix.lower() == ".zip"
        self.path = path if self._is_archive or path.is_dir() else path.parent
        self._files = self._members() if self._is_archive else {name.lower(): name for name in names_in(self.path)}
        self._unused_columns: list[str] = []
        for name in _REQUIRED:
            if f"{name}.txt" not in self._files:
                raise InputError(f"a GTFS feed needs {name}.txt, which is missing", self.path)
        if not {"calendar.txt", "calendar_dates.txt"} & self._files.keys():
            raise InputError("a GTFS feed needs calendar.txt or calendar_dates.txt, and both are missing", self.path)

    def table(self, name: str) -> Table:
        """A table of the feed. An optional one that is missing has no rows."""
        member, layout = self._files.get(f"{name}.txt"), _LAYOUTS[name]
        further = self._further.get(name, ())
        layout = replace(layout, names=(*layout.names, *further), numbered=(*layout.numbered, *further))
        file = str(self.path / (member or f"{name}.txt").lstrip("/"))
        text = "" if member is None else self._unpacked(member, file) if self._is_archive else read_text(file)
        lines = split_lines(text, file, has_comments=False)
        del text
        if len(lines) < 2:
            if name in _REQUIRED:
                raise InputError("the file has no rows", file)
            return Table(layout.item, {}, file)
        table, used = read_table(lines, layout), set(layout.names) - _UNUSED
        if unused := [heading for heading, cells in table.columns.items() if heading not in used and any(cells)]:
            self._unused_columns.append(f"{listed(unused, _MOST_NAMES)} of {name}.txt")
        return table

    def unused(self) -> Iterator[str]:
        """Notes on the files that takt does not know, and on the filled columns of the tables read so far."""
        if files := [name for name in self._files if name.endswith((".txt", ".geojson")) and not _is_known(name)]:
            yield f"Did not use the feed's {listed(sorted(files), _MOST_NAMES)}"
        if self._unused_columns:
            yield f"Did not use these columns: {'; '.join(self._unused_columns)}"

    def _members(self) -> dict[str, str]:
        """The files of the one folder in the archive that holds a feed."""
        try:
            with zipfile.ZipFile(self.path) as archive:
                paths = {name: PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()}
        except ZIP_ERRORS:
            raise InputError("this is no zip archive, or it is cut off", self.path) from None
        folders = {path.parent for path in paths.values() if path.name.lower() == "stop_times.txt"}
        if not folders:
            raise InputError("the archive has no stop_times.txt, so it is no GTFS feed; unpack it", self.path)
        if len(folders) > 1 and PurePosixPath() not in folders:
            raise InputError("the archive holds several feeds; unpack it, and name one", self.path)
        folder = min(folders, key=lambda folder: len(folder.parts))
        return {path.name.lower(): name for name, path in paths.items() if path.parent == folder}

    def _unpacked(self, member: str, file: str) -> str:
        try:
            with zipfile.ZipFile(self.path) as archive:
                content = b"".join(unpacked(archive, member))
        except InputError as error:
            raise InputError(error.message, file) from None
        except ZIP_ERRORS:
            raise InputError("cannot be unpacked: the archive is damaged or encrypted", file) from None
        return text_of(content, file)


def _is_known(file: str) -> bool:
    """Names with a point in front are those of the system that packed the feed."""
    return file.removesuffix(".txt") in _LAYOUTS or file.startswith(".")


def source_of(table: Table, row: int) -> Source:
    return Source(table.file or "", table.lines[row])


def rows_by(table: Table, column: str) -> dict[str, int]:
    """The row of each id, which must not come twice."""
    return Table(table.item, {"id": table.texts(column)}, table.file, table.lines).positions()
