"""No output may take the place of an input: which files an input consists of, and whether a name is one of them."""

import os
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from os import PathLike
from os.path import isdir, isfile
from pathlib import Path

from takt.formats.inputs import lines_of, read_input
from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.rail.settings import FILE_KEYS
from takt.formats.sections import Sections
from takt.formats.text import names_in, read_text
from takt.model.errors import InputError

Name = str | PathLike[str]

# By a file that tells the format: the other files of its folder that are read with it. Timetables are listed apart.
_COMPANIONS = {
    "events.csv": ("config.csv", "events.csv", "activities.csv", "od.csv"),
    "events-periodic.giv": (".giv", ".cnf"),
    "config.cnf": (".giv", ".cnf"),
    "stop_times.txt": (".txt",),
}
_TIMETABLES = ("timetable.csv", "timetable-periodic.tim")
_LINTIM_FOLDERS = ("basis", "timetabling")


def require_new_names(inputs: Iterable[Name], outputs: Iterable[Name], *, may_be_timetables: bool = False) -> None:
    """Refuse an output that would replace an input or another output.

    If the outputs `may_be_timetables`, they may replace the timetable of a dataset.
    """
    paths, outputs = list(map(Path, inputs)), list(outputs)
    read = [file for path in paths for file in files_of(path, with_timetable=not may_be_timetables)]
    if any(map(_is_drawing, outputs)):
        read += (named for path in paths for named in _named_in(path, ["drawing"]))
    if any(isfile(output) and Path(output).suffix.lower() in (".rail", ".xlsx") for output in outputs):  # noqa: PTH113
        read += (named for path in paths for named in _named_in(path, FILE_KEYS))
    taken = dict.fromkeys(map(_identity, filter(isfile, read)), "this is an input")
    for output in outputs:
        if (identity := _identity(output)) in taken:
            raise InputError(f"{taken[identity]}; choose another name", output)
        taken[identity] = "two outputs have this name"


def protect_inputs(inputs: Iterable[Name], outputs: Iterable[Name]) -> None:
    """For a writer that knows the very files that its content came from."""
    taken = set(map(_identity, filter(isfile, inputs)))
    for output in outputs:
        if taken and _identity(output) in taken:
            raise InputError("this is an input; choose another name", output)


def is_same_file(one: Name, other: Name) -> bool:
    return _identity(one) == _identity(other)


def files_of(path: Path, *, with_timetable: bool = True) -> Iterator[Path]:
    """The file itself, and those of the dataset or feed that it is, or is a part of."""
    yield path
    if isdir(path):  # noqa: PTH112 (pathlib raises on a name that is too long or out of reach)
        folder = path
    elif path.name.lower().endswith((".csv", ".giv", ".cnf", ".tim", "stop_times.txt")):
        folder = path.parent
    else:
        return
    dataset = Path(os.path.realpath(folder))
    dataset = dataset.parent if dataset.name.lower() in _LINTIM_FOLDERS else dataset
    for each in (folder, *(dataset / name for name in names_in(dataset) if name.lower() in _LINTIM_FOLDERS)):
        names = names_in(each)
        if endings := [ending for name in names for ending in _COMPANIONS.get(name.lower(), ())]:
            for name in names:
                if {name.lower(), Path(name).suffix.lower()} & {*endings, *_TIMETABLES * with_timetable}:
                    yield each / name


def _identity(path: Name) -> Hashable:
    """Names do not tell: some systems take capitals for small letters."""
    try:
        facts = Path(path).stat()
    except OSError:
        facts = None
    return (facts.st_dev, facts.st_ino) if facts and facts.st_ino else os.path.normcase(os.path.realpath(path))


def _is_drawing(path: Name) -> bool:
    with suppress(InputError, OSError):
        if isfile(path):  # noqa: PTH113
            with Path(path).open("rb") as file:
                return b"{" in file.read(200) and is_netzgrafik(read_text(path, quietly=True))
    return False


def _named_in(path: Path, keys: Iterable[str]) -> list[Path]:
    """A fault of the file is left to its reader, and so is a pipe, which can be read only once."""
    with suppress(InputError):
        if isfile(path):  # noqa: PTH113
            sections = Sections(lines_of(read_input(path, quietly=True), path))
            stated = sections.settings("railway") if "railway" in sections else {}
            return [path.parent / stated[key].text for key in keys if key in stated]
    return []
