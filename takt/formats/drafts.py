"""New files wait as hidden drafts beside those that they replace. What a killed process left of that is tidied up.

A writer holds a lock file `.takt-TOKEN.tmp` in each folder, and its drafts are `.takt-TOKEN-N.tmp`. No system replaces
several files in one step. So once all drafts of a set are whole, the lock files list their targets; then all old files
are put aside, and only then do the new ones come in. Old and new never stand together, and anyone can finish the job.
"""

import json
import os
import re
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO

_NAME = re.compile(r"\.takt-(\w+)(?:-\d+(?:-old)?)?\.tmp")
# Where a drive has no locks, only age tells that a writer is gone.
_SECONDS_WITHOUT_LOCKS = 86_400


class DraftSet(ExitStack):
    """The drafts of one write. Those that were not committed are removed when its block ends."""

    def __init__(self) -> None:
        super().__init__()
        self._token = os.urandom(6).hex()
        self._targets: list[Path] = []
        self._locks: dict[Path, BinaryIO] = {}
        self._is_half_swapped = False

    def draft_for(self, target: Path) -> Path:
        if target.parent not in self._locks:
            tidy_folder(target.parent)
            self._lock(target.parent)
        draft = _draft(self._token, len(self._targets), target)
        self._targets.append(target)
        self.callback(self._discard, draft)
        return draft

    def commit(self) -> None:
        if len(self._targets) == 1:
            _draft(self._token, 0, self._targets[0]).replace(self._targets[0])
            return
        for folder, lock in self._locks.items():
            lock.write(json.dumps([_seen_from(folder, target) for target in self._targets]).encode())
            lock.flush()
            os.fsync(lock.fileno())
        self._is_half_swapped = True
        try:
            _swap(self._token, self._targets)
        except KeyboardInterrupt:
            _swap(self._token, self._targets)
            self._is_half_swapped = False
            raise
        except OSError:  # As on Windows, where a spreadsheet has one of them open.
            _swap_back(self._token, self._targets)
            for lock in self._locks.values():
                lock.truncate(0)
            self._is_half_swapped = False
            raise
        self._is_half_swapped = False

    def _discard(self, path: Path) -> None:
        """A swap that could be neither finished nor undone is left to `tidy_folder`, like that of a killed process."""
        if not self._is_half_swapped:
            _remove(path)

    def _lock(self, folder: Path) -> None:
        self.callback(self._discard, path := _lock_file(self._token, folder))
        # Another process may tidy it away in the moment before it is locked.
        while folder not in self._locks or not path.exists():
            self._locks[folder] = self.enter_context(path.open("xb"))
            if sys.platform != "win32":
                import fcntl

                with suppress(OSError):
                    fcntl.flock(self._locks[folder], fcntl.LOCK_EX)


def tidy_folder(folder: Path) -> None:
    """Finish the sets that a killed process had begun to put in place, and remove its other drafts."""
    left: dict[str, list[Path]] = {}
    with suppress(OSError, ValueError):
        for found in filter(None, map(_NAME.fullmatch, os.listdir(folder))):  # noqa: PTH208 (names alone are faster)
            left.setdefault(found[1], []).append(folder / found[0])
    for token, paths in left.items():
        with suppress(OSError), ExitStack() as stack:
            if (path := _lock_file(token, folder)).exists():
                if not _is_abandoned(path, stack):
                    continue
                _finish(token, path)
            for path in paths:
                _remove(path)


def _is_abandoned(path: Path, stack: ExitStack) -> bool:
    """Whether it is this user's, and its writer is gone. The lock is then held as long as the `stack`."""
    if sys.platform == "win32":
        path.rename(path)  # Fails while its writer has it open.
        return True
    import fcntl

    if not path.is_file() or path.lstat().st_uid != os.getuid():
        return False
    lock = stack.enter_context(path.open("r+b"))
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return time.time() - path.stat().st_mtime > _SECONDS_WITHOUT_LOCKS
    return True


def _finish(token: str, lock: Path) -> None:
    try:
        targets = [lock.parent / name for name in json.loads(lock.read_bytes())]
        rows = _rows(token, targets)
    except (ValueError, TypeError):  # It was killed before all drafts were whole.
        return
    locks = {_lock_file(token, target.parent) for target in targets}
    # A kill between the lists of two folders: the folder without one drops its drafts, so this one must too.
    if not any(old.exists() for *_, old in rows) and not all(each.exists() and each.stat().st_size for each in locks):
        return
    for draft, target, _ in rows:
        # What someone has saved there since is worth more. A restored backup has an old mtime, but a new ctime.
        if target.exists() and max(target.stat().st_mtime, target.stat().st_ctime) > lock.stat().st_mtime:
            _remove(draft)
    _swap(token, targets)
    for each in locks:
        _remove(each)


def _swap(token: str, targets: Sequence[Path]) -> None:
    """It may be called again after it was stopped anywhere."""
    rows = _rows(token, targets)
    due = [row for row in rows if row[0].exists()]
    for _, target, old in due:
        if target.exists():
            target.replace(old)
    for draft, target, _ in reversed(due):
        draft.replace(target)
    for *_, old in rows:
        _remove(old)


def _swap_back(token: str, targets: Sequence[Path]) -> None:
    rows = _rows(token, targets)
    for draft, target, _ in rows:
        if not draft.exists():
            target.replace(draft)
    for _, target, old in rows:
        if old.exists():
            old.replace(target)


def _rows(token: str, targets: Sequence[Path]) -> list[tuple[Path, Path, Path]]:
    """For each target: its draft, itself, and where its old content is put aside."""
    return [(_draft(token, at, each), each, _draft(token, f"{at}-old", each)) for at, each in enumerate(targets)]


def _lock_file(token: str, folder: Path) -> Path:
    return folder / f".takt-{token}.tmp"


def _draft(token: str, label: int | str, target: Path) -> Path:
    return target.with_name(f".takt-{token}-{label}.tmp")


def _seen_from(folder: Path, target: Path) -> str:
    """Relative, since the folder may be moved or copied before it is tidied."""
    return os.path.relpath(target, folder) if target.drive == folder.drive else str(target)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
