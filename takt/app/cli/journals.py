"""Where `takt sweep` keeps its journal when the user names no folder: out of sight, and only while it is needed."""

import hashlib
import json
import os
import shutil
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

_SECONDS_KEPT = 30 * 24 * 3600


def own_journal(networks: Sequence[Path], options: object) -> Path | None:
    """The folder for this sweep, or None if there can be none. Other sweeps of the same files keep theirs."""
    prefix = _digest([os.path.realpath(path) for path in networks])
    folder = user_state_path("takt", appauthor=False) / "sweeps" / f"{prefix}-{_digest(options)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
    except OSError as error:
        warnings.warn(f"no journal can be kept in {folder.parent}: {error.strerror}; try --journal", stacklevel=2)
        return None
    with suppress(OSError):  # Another sweep may be tidying up too.
        for other in folder.parent.iterdir():
            if time.time() - other.stat().st_mtime > _SECONDS_KEPT:
                discard(other)
        if not any(folder.iterdir()) and any(folder.parent.glob(f"{prefix}-*/row-*.json")):
            message = "an unfinished sweep of this input had other options; its rows are kept, but not used here"
            warnings.warn(message, stacklevel=2)
    return folder


def discard(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


def discard_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]
