"""Before the work: the checks of a command's output paths, of which some may be standard output."""

from collections.abc import Iterable
from os.path import isdir, lexists
from pathlib import Path

import takt
from takt import api
from takt.app.cli.output import STANDARD_OUTPUT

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
    require_new_names(inputs := list(inputs), printable)
    require_new_names(inputs, [*files, *folders], may_be_timetables=True)
    for path in files:
        require_writable(path)
    for folder in filter(None, folders):
        api.check_folder(Path(folder))
    if "" in folders:
        raise takt.InputError("there are several files, so this output names a folder")


def check_network_output(inputs: Paths, output: str | None, json_path: str | None) -> None:
    """Check the output path of a network: a file or, in some formats, a folder that need not exist yet."""
    name = output or ""
    is_file = name in ("", STANDARD_OUTPUT) or lexists(name) or Path(name).suffix.lower() in (".pen", ".txt", ".rail")
    if is_file and not isdir(name):  # noqa: PTH112 (pathlib raises on a name that is too long)
        check_outputs(inputs, [output], printable=[json_path])
    else:
        check_outputs(inputs, folders=[output], printable=[json_path])


def require_page_name(path: str | None) -> None:
    if path is not None and Path(path).suffix.lower() not in (".html", ".htm"):
        raise takt.InputError("the report is a web page, so its name must end in .html", path)


def require_new_names(inputs: Paths, outputs: Paths, *, may_be_timetables: bool = False) -> None:
    if files := [path for path in outputs if path and path != STANDARD_OUTPUT]:
        api.require_new_names(filter(None, inputs), files, may_be_timetables=may_be_timetables)


def require_writable(path: str | Path | None) -> None:
    if path is not None and path != STANDARD_OUTPUT:
        api.check_writable(path)


def check_plan_outputs(
    source: Path, plan: str | None, report: str | None, json_path: str | None, *more: str | None
) -> None:
    if plan is not None:
        api.require_rail_name(plan)
    require_page_name(report)
    check_outputs([source], [plan, report, *more], printable=[json_path])
