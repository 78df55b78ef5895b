"""The example files that come with takt."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from takt.model.errors import InputError, suggestion
from takt.model.json_form import json_of

ABOUT = {
    "lakeside.pen": "A network of five lines with five conflicts, for extract-conflicts",
    "lakeside-upgrade.pen": "The same after four changes, for a report that compares them",
    "thresholds.toml": "Thresholds for lakeside.pen, by type and for one arc",
    "valley.pen": "A network with timetables and passengers, for solve and optimize",
    "riverland.rail": "The tutorial's railway: stations, lines and wishes",
    "hub.rail": "A junction with too few tracks for its connections, for explain",
    "meadowland": "A GTFS feed of three lines, as a folder, for periodize",
    "meadowland-idea.rail": "Its concept with one new line, for explain and report",
    "junction.json": "A Netzgrafik-Editor drawing of three lines",
    "coastline.rail": "A draft of eight single trains, for deconflict",
    "highfell.rail": "A single-track line with requests, for schedule and saturate",
}


@dataclass(frozen=True, kw_only=True)
class Examples:
    """Example files by their names: `paths` says where each is, and `about` what it shows."""

    paths: Mapping[str, Path]
    about: Mapping[str, str]

    def to_json(self) -> dict[str, Any]:
        rows = [{"name": name, "about": self.about[name], "path": str(path)} for name, path in self.paths.items()]
        return json_of(self, "version", examples=rows)


def example(*names: str, folder: str | PathLike[str] | None = None, overwrite: bool = False) -> Examples:
    """The example files with these names, whose endings may be left out; without names, all of them.

    With a `folder` they are copied into it. Otherwise the paths are those of takt's own files, which are only to be
    read. If a file with other content is in the way, nothing is copied, unless you allow it with `overwrite`.
    """
    paths = {name: _home() / name for name in map(_full_name, names or ABOUT)}
    if folder is not None:
        paths = _copied(paths, Path(folder), overwrite)
    return Examples(paths=paths, about={name: ABOUT[name] for name in paths})


def _home() -> Path:
    """A wheel has them inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parent.parent
    return package / "examples" if (package / "examples").is_dir() else package.parent / "data"


def _full_name(name: str) -> str:
    known = {short: full for full in ABOUT for short in (full, Path(full).stem)}
    if (full := known.get(str(name).lower())) is None:
        hint = suggestion(str(name), ABOUT) or f"; the examples are {', '.join(ABOUT)}"
        raise InputError(f"there is no example '{name}'{hint}")
    return full


def _copied(originals: Mapping[str, Path], folder: Path, overwrite: bool) -> dict[str, Path]:
    from takt.formats.atomic import write_files

    files = (file for path in originals.values() for file in (sorted(path.glob("*.txt")) if path.is_dir() else [path]))
    texts = {folder / file.relative_to(_home()): file.read_text(encoding="utf-8") for file in files}
    due = {path: text for path, text in texts.items() if not _holds(path, text)}
    if not overwrite and (taken := next(filter(os.path.lexists, due), None)):
        raise InputError("exists and is not the example; name another folder, or give --overwrite", taken)
    write_files(due)
    return {name: folder / name for name in originals}


def _holds(path: Path, text: str) -> bool:
    try:
        return path.is_file() and path.read_text(encoding="utf-8") == text
    except (OSError, UnicodeError):
        return False
