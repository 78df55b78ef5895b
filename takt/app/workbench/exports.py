"""The files that a scenario gives. Each is a name and a text."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import takt
from takt.app.workbench.scene import Scene

File = tuple[str, bytes]


def whole_file(scene: Scene) -> File:
    return scene.sheets.file, scene.sheets.text().encode()


def tables(scene: Scene) -> File:
    """With a byte-order mark, by which a spreadsheet knows the encoding."""
    sheets, archive = scene.sheets, io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for name in (name for name, rows in sheets.tables.items() if rows):
            safe = "".join(letter if letter.isalnum() else "_" for letter in name)
            while f"{safe}.csv" in files.namelist():
                safe += "_"
            files.writestr(f"{safe}.csv", sheets.text(name).encode("utf-8-sig"))
    return f"{_stem(scene)}-tables.zip", archive.getvalue()


def conflicts(scene: Scene) -> File:
    return f"{_stem(scene)}-conflicts.csv", scene.maps.conflicts_csv().encode("utf-8-sig")


def timetable(scene: Scene) -> File:
    return _timetable(scene, f"{_stem(scene)}-timetable.csv")


def drawing(scene: Scene) -> File:
    if scene.sheets.kind != "drawing":
        raise takt.InputError("this scenario comes from no drawing")
    return _timetable(scene, f"{_stem(scene)}-timed.json")


EXPORTS: dict[str, Callable[[Scene], File]] = {
    "file": whole_file,
    **{each.__name__: each for each in (tables, conflicts, timetable, drawing)},
}


def _timetable(scene: Scene, name: str) -> File:
    network, times = scene.sheets.model, scene.sheets.timetable
    if times is None or not isinstance(network, takt.Network):
        raise takt.InputError("this scenario has no periodic timetable")
    with TemporaryDirectory() as folder:
        takt.write_timetable(times, path := Path(folder, f"timetable{Path(name).suffix}"), network=network)
        return name, path.read_bytes()


def _stem(scene: Scene) -> str:
    return Path(scene.sheets.file).stem
