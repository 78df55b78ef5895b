"""LP and MPS files. HiGHS writes only to a path, and not atomically, so it gets a scratch file."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory

from takt.formats.atomic import atomic_write, check_writable
from takt.model.errors import InputError


def check_model_path(path: str | PathLike[str]) -> None:
    """Raise the error that `write_model_file` would raise about the path."""
    if Path(path).suffix.lower() not in (".lp", ".mps"):
        raise InputError("a model's file name must end in .lp or .mps", path)
    check_writable(path)


def write_model_file(path: str | PathLike[str], write: Callable[[Path], bool]) -> bool:
    """`write` gets a scratch path with the same ending, and says whether it finished. If not, `path` is left alone."""
    check_model_path(path)
    with TemporaryDirectory() as folder:
        if is_written := write(scratch := Path(folder, f"model{Path(path).suffix.lower()}")):
            with scratch.open(encoding="ascii") as text, atomic_write(path) as file:
                copyfileobj(text, file)
    return is_written
