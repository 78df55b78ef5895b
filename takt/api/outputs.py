"""Before a job: whether its results can be saved under the names given."""

import os
import re
from collections.abc import Hashable, Iterable
from os.path import isdir, isfile, lexists
from pathlib import Path

from takt.formats import datasets, timpasslib
from takt.formats.atomic import atomic_write as atomic_write
from takt.formats.atomic import check_writable as check_writable
from takt.formats.atomic import is_stream as is_stream
from takt.formats.plans.writing import require_rail_name as require_rail_name
from takt.formats.timetables import drawing_of
from takt.formats.timetables import timetable_ending as timetable_ending
from takt.model.errors import InputError
from takt.model.network import Network


def require_new_names(inputs: Iterable[str | Path], outputs: Iterable[str | Path]) -> None:
    """Refuse an output that would replace an input or another output."""
    read = (file for path in inputs for file in _files_of(Path(path)) if isfile(file))  # noqa: PTH113
    taken = dict.fromkeys(map(_identity, read), "this is an input")
    for output in outputs:
        if (identity := _identity(output)) in taken:
            raise InputError(f"{taken[identity]}; choose another name", output)
        taken[identity] = "two outputs have this name"


def is_same_file(one: str | Path, other: str | Path) -> bool:
    return _identity(one) == _identity(other)


def _identity(path: str | Path) -> Hashable:
    """Names do not tell: some systems take capitals for small letters."""
    try:
        facts = Path(path).stat()
    except OSError:
        facts = None
    return (facts.st_dev, facts.st_ino) if facts and facts.st_ino else os.path.normcase(os.path.realpath(path))


def _files_of(path: Path) -> list[Path]:
    """Those that an output could be taken for. A TimPassLib folder's timetable may be replaced."""
    folder, files = (path, []) if isdir(path) else (path.parent, [path])  # noqa: PTH112
    if not (isdir(folder) and timpasslib.is_timpasslib(folder)):  # noqa: PTH112
        return files
    found = (datasets.find(folder, name) for name in timpasslib.FILES if name != timpasslib.TIMETABLE)
    return [*files, *filter(None, found)]


def check_folder(folder: Path) -> None:
    """It may still have to be made, with those around it."""
    nearest = next(filter(lexists, [folder, *folder.parents]), folder)
    if str(folder) == "-" or (nearest == folder and not isdir(folder)):  # noqa: PTH112
        raise InputError("there are several files, so this output names a folder", folder)
    try:
        check_writable(nearest / os.urandom(6).hex())
    except InputError as error:
        raise InputError(error.message, folder) from None


def prepare_folder(folder: Path, ending: str) -> None:
    """For a file for each conflict, which must not mingle with those of an earlier run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        earlier = [path for path in folder.iterdir() if re.fullmatch(rf"conflict-\d+\.{ending}", path.name)]
    except OSError as error:
        raise InputError(f"cannot be used as a folder: {error.strerror}", folder) from None
    if earlier:
        raise InputError("holds the conflicts of an earlier run; remove them, or name another folder", folder)


def drawing_file(network: Network) -> str | None:
    """The Netzgrafik-Editor file behind a network. It is an input even where only a .rail file names it."""
    return drawing.file if (drawing := drawing_of(network)) else None
