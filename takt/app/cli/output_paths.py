"""Before the work: whether its results can be saved under the names given."""

import os
import re
from collections.abc import Hashable, Iterable
from os.path import isdir, isfile, lexists
from pathlib import Path
from typing import TYPE_CHECKING

import takt
from takt.app.cli.output import STANDARD_OUTPUT, require_writable

if TYPE_CHECKING:
    from takt import Network

Paths = Iterable[str | Path | None]


def check_outputs(inputs: Paths, files: Paths = (), *, folders: Paths = (), printable: Paths = ()) -> None:
    """Refuse an output that cannot be written, or would replace an input or another output.

    The `printable` ones are files too, but may be standard output.
    """
    files, folders, printable = ([each for each in paths if each is not None] for paths in (files, folders, printable))
    if STANDARD_OUTPUT in map(str, files):
        raise takt.InputError("this output needs the name of a file; for standard output give /dev/stdout")
    if printable.count(STANDARD_OUTPUT) > 1:
        raise takt.InputError("only one output can go to standard output")
    files += [path for path in printable if path != STANDARD_OUTPUT]
    require_new_names(inputs, [*files, *folders])
    for path in files:
        require_writable(path)
    for folder in filter(None, folders):
        _check_folder(Path(folder))
    if "" in folders:
        raise takt.InputError("there are several files, so this output names a folder")


def check_network_output(inputs: Paths, output: str | None, json_path: str | None) -> None:
    """A network is a file or, in some formats, a folder that may be still to make."""
    name = output or ""
    is_file = name in ("", STANDARD_OUTPUT) or lexists(name) or Path(name).suffix.lower() in (".pen", ".txt", ".rail")
    if is_file and not isdir(name):  # noqa: PTH112 (pathlib raises on a name that is too long)
        check_outputs(inputs, [output], printable=[json_path])
    else:
        check_outputs(inputs, folders=[output], printable=[json_path])


def require_new_names(inputs: Paths, outputs: Paths) -> None:
    outputs = [path for path in outputs if path and path != STANDARD_OUTPUT]
    read = (file for path in inputs if path and outputs for file in _files_of(Path(path)) if isfile(file))  # noqa: PTH113
    taken = dict.fromkeys(map(_identity, read), "this is an input")
    for output in filter(None, outputs):
        if (identity := _identity(output)) in taken:
            raise takt.InputError(f"{taken[identity]}; choose another name", output)
        taken[identity] = "two outputs have this name"


def is_same_file(one: str | Path, other: str | Path) -> bool:
    return STANDARD_OUTPUT not in (one, other) and _identity(one) == _identity(other)


def _identity(path: str | Path) -> Hashable:
    """Names do not tell: some systems take capitals for small letters."""
    try:
        facts = Path(path).stat()
    except OSError:
        facts = None
    return (facts.st_dev, facts.st_ino) if facts and facts.st_ino else os.path.normcase(os.path.realpath(path))


def _files_of(path: Path) -> list[Path]:
    """Those that an output could be taken for. A TimPassLib folder's timetable may be replaced."""
    from takt.formats import datasets, timpasslib

    folder, files = (path, []) if isdir(path) else (path.parent, [path])  # noqa: PTH112
    if not (isdir(folder) and timpasslib.is_timpasslib(folder)):  # noqa: PTH112
        return files
    found = (datasets.find(folder, name) for name in timpasslib.FILES if name != timpasslib.TIMETABLE)
    return [*files, *filter(None, found)]


def _check_folder(folder: Path) -> None:
    """It may still have to be made, with those around it."""
    nearest = next(filter(lexists, [folder, *folder.parents]), folder)
    if str(folder) == STANDARD_OUTPUT or (nearest == folder and not isdir(folder)):  # noqa: PTH112
        raise takt.InputError("there are several files, so this output names a folder", folder)
    try:
        require_writable(nearest / os.urandom(6).hex())
    except takt.InputError as error:
        raise takt.InputError(error.message, folder) from None


def prepare_folder(folder: Path, ending: str) -> None:
    """For a file for each conflict, which must not mingle with those of an earlier run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        earlier = [path for path in folder.iterdir() if re.fullmatch(rf"conflict-\d+\.{ending}", path.name)]
    except OSError as error:
        raise takt.InputError(f"cannot be used as a folder: {error.strerror}", folder) from None
    if earlier:
        raise takt.InputError("holds the conflicts of an earlier run; remove them, or name another folder", folder)


def require_page_name(path: str | None) -> None:
    if path is not None and Path(path).suffix.lower() not in (".html", ".htm"):
        raise takt.InputError("the report is a web page, so its name must end in .html", path)


def protect_drawing(network: "Network", outputs: Iterable[str | None]) -> None:
    """It ends in .json like a result, so it is easily named by mistake."""
    from takt.formats.timetables import drawing_of

    if drawing := drawing_of(network):
        require_new_names([drawing.file], outputs)
