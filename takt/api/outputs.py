"""Before a job: whether its results can be saved under the names given."""

import os
import re
from os.path import isdir, lexists
from pathlib import Path

from takt.formats.atomic import atomic_write as atomic_write
from takt.formats.atomic import check_writable as check_writable
from takt.formats.atomic import is_stream as is_stream
from takt.formats.networks import require_same_format as require_same_format
from takt.formats.networks import write_network as write_network
from takt.formats.overwriting import is_same_file as is_same_file
from takt.formats.overwriting import require_new_names as require_new_names
from takt.formats.plans.writing import require_rail_name as require_rail_name
from takt.formats.timetables import drawing_of
from takt.formats.timetables import require_timetable_name as require_timetable_name
from takt.formats.timetables import timetable_ending as timetable_ending
from takt.model.errors import InputError
from takt.model.network import Network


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
    """The Netzgrafik-Editor file behind a network."""
    return drawing.file if (drawing := drawing_of(network)) else None
