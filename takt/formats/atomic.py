"""Writing a file so that it appears whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TextIO

from takt.model.errors import InputError


@contextmanager
def atomic_write(path: str | PathLike[str]) -> Iterator[TextIO]:
    """A UTF-8 text file that replaces `path` when the block ends without an error.

    A link is followed and an old file's permissions are kept. A device or a pipe is written to directly.
    """
    with _explained(path):
        if is_stream(Path(path)):
            with _open_stream(Path(path)) as file:
                yield file
            return
        target, draft = _target_and_draft(path)
        try:
            with draft.open("x", encoding="utf-8", newline="\n") as file:
                # Some network drives have no permissions to copy.
                with suppress(OSError):
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                yield file
                _close(file)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def write_files(texts: Mapping[Path, str]) -> None:
    """Write files that belong together, making their folders. None is replaced before all are written."""
    with ExitStack() as stack:
        for path, text in texts.items():
            with _explained(path):
                path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(atomic_write(path))
            file.write(text)
            # There may be more files than a process can have open.
            _close(file)


def check_writable(path: str | PathLike[str]) -> None:
    """Raise the error that `atomic_write` would, and leave nothing behind."""
    with _explained(path):
        if not is_stream(Path(path)):
            _, draft = _target_and_draft(path)
            draft.touch(exist_ok=False)
            draft.unlink()


def _close(file: TextIO) -> None:
    """Close the file with its content on the disk, unless it is a device or a pipe."""
    if not file.closed:
        file.flush()
        if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            os.fsync(file.fileno())
        file.close()


@contextmanager
def _explained(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # The reader has seen enough, as `head` does: no fault of the path.
    except OSError as error:
        reason = "its folder does not exist" if error.errno == errno.ENOENT else (error.strerror or str(error)).lower()
        raise InputError(f"cannot be written: {reason}", path) from None
    except UnicodeEncodeError as error:
        raise InputError(f"cannot be written: {error.object[error.start]!r} is no character", path) from None


def _target_and_draft(path: str | PathLike[str]) -> tuple[Path, Path]:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError("cannot be written: it names a folder", path)
    if target.is_symlink():
        raise InputError("cannot be written: its links form a loop", path)
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only", path)
    return target, target.with_name(f".takt-{os.urandom(6).hex()}.tmp")


def is_stream(path: Path) -> bool:
    """Whether writing appends to a device or a pipe, rather than replacing a file."""
    return path.exists() and not path.is_dir() and (not path.is_file() or _standard_stream(path) is not None)


def _standard_stream(path: Path) -> int | None:
    """The descriptor of standard output or error, if `path` is where the shell sends it."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _open_stream(path: Path) -> TextIO:
    descriptor = _standard_stream(path)
    if descriptor is None:
        return path.open("w", encoding="utf-8", newline="\n")
    return os.fdopen(os.dup(descriptor), "w", encoding="utf-8", newline="\n")
