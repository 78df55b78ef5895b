"""Writing a file so that it appears whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TextIO

from takt.formats.drafts import DraftSet
from takt.model.errors import InputError


@contextmanager
def atomic_write(path: str | PathLike[str]) -> Iterator[TextIO]:
    """A UTF-8 text file that replaces `path` when the block ends without an error.

    A link is followed and an old file's permissions are kept. A device or a pipe is written to directly.
    """
    with _explained(path), DraftSet() as drafts:
        with _opened(path, drafts) as file:
            yield file
        drafts.commit()


def write_files(texts: Mapping[Path, str | Iterable[str]], *, make_folders: bool = True) -> None:
    """Write files that belong together. None is replaced before all are written, and old never stands beside new."""
    with DraftSet() as drafts:
        for path, text in texts.items():
            with _explained(path):
                if make_folders:
                    path.parent.mkdir(parents=True, exist_ok=True)
                with _opened(path, drafts) as file:
                    file.writelines([text] if isinstance(text, str) else text)
        with _explained(next(iter(texts), "")):
            drafts.commit()


def check_writable(path: str | PathLike[str]) -> None:
    """Raise the error that `atomic_write` would, and leave nothing behind."""
    with _explained(path), DraftSet() as drafts:
        if not is_stream(Path(path)):
            drafts.draft_for(_target(path))


@contextmanager
def _opened(path: str | PathLike[str], drafts: DraftSet) -> Iterator[TextIO]:
    """The stream, or else a draft whose content is on the disk after the block."""
    if is_stream(Path(path)):
        with _open_stream(Path(path)) as file:
            yield file
        return
    draft = drafts.draft_for(target := _target(path))
    with draft.open("x", encoding="utf-8", newline="\n") as file:
        # Some network drives have no permissions to copy.
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        yield file
        file.flush()
        os.fsync(file.fileno())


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


def _target(path: str | PathLike[str]) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError("cannot be written: it names a folder", path)
    if target.is_symlink():
        raise InputError("cannot be written: its links form a loop", path)
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only", path)
    return target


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
