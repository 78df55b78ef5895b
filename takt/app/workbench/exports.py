"""The files that a scenario gives. Each is a name and a text."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import takt
from takt.app.workbench.snapshot import Snapshot

File = tuple[str, bytes]


def whole_file(snapshot: Snapshot) -> File:
    return snapshot.sheets.file, snapshot.sheets.text().encode()


def tables(snapshot: Snapshot) -> File:
    """A zip archive of CSV files. Each has a byte-order mark, by which a spreadsheet knows the encoding."""
    sheets, archive = snapshot.sheets, io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for name in (name for name, rows in sheets.tables.items() if rows):
            safe = "".join(letter if letter.isalnum() else "_" for letter in name)
            while f"{safe}.csv" in files.namelist():
                safe += "_"
            files.writestr(f"{safe}.csv", sheets.text(name).encode("utf-8-sig"))
    return f"{_stem(snapshot)}-tables.zip", archive.getvalue()


def conflicts(snapshot: Snapshot) -> File:
    return f"{_stem(snapshot)}-conflicts.csv", snapshot.maps.conflicts_csv().encode("utf-8-sig")


def timetable(snapshot: Snapshot) -> File:
    return _timetable(snapshot, f"{_stem(snapshot)}-timetable.csv")


def drawing(snapshot: Snapshot) -> File:
    if snapshot.sheets.kind != "drawing":
        raise takt.InputError("this scenario comes from no drawing")
    return _timetable(snapshot, f"{_stem(snapshot)}-timed.json")


EXPORTS: dict[str, Callable[[Snapshot], File]] = {
    "file": whole_file,
    **{each.__name__: each for each in (tables, conflicts, timetable, drawing)},
}


def _timetable(snapshot: Snapshot, name: str) -> File:
    network, times = snapshot.sheets.model, snapshot.sheets.timetable
    if times is None or not isinstance(network, takt.Network):
        raise takt.InputError("this scenario has no periodic timetable")
    if times.keys() - network.events.keys():  # The old model has other events between the stations.
        times = {event: time for event, time in times.items() if event in network.events}
    with TemporaryDirectory() as folder:
        takt.write_timetable(times, path := Path(folder, f"timetable{Path(name).suffix}"), network=network)
        return name, path.read_bytes()


def _stem(snapshot: Snapshot) -> str:
    return Path(snapshot.sheets.file).stem
