"""After a search: its results are written, as many of them as can be."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from os.path import isfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import takt
from takt import api
from takt.app.cli.exits import INTERRUPTED, LAST_WORD
from takt.app.cli.output import STANDARD_OUTPUT, remark, write_json
from takt.app.cli.progress import ProgressLine
from takt.model.interruption import interruption_put_off
from takt.model.words import listed

if TYPE_CHECKING:
    from takt import Network

# Where to write, if anywhere, and the function that writes there.
Save = tuple[str | Path | None, Callable[[Any], object]]

_FINDINGS = ("timetable", "witness", "conflict", "conflicts", "remainder_conflict", "changes", "added")


def save_all(*saves: Save) -> None:
    """Write the results of a search. Neither a first Ctrl-C nor the failure of one output costs the others.

    If Ctrl-C came before anything was found, the files of an earlier run stay, and the command ends here.
    """
    faults, written, kept = [], [], []
    with interruption_put_off() as noticed:
        if any(isinstance(write, _JsonWriter) and write.is_empty() for _, write in saves):
            kept = [str(path) for path, _ in saves if holds_work(path)]
        for path, write in saves:
            try:
                if path is not None and str(path) not in kept:
                    # A line of progress would mingle with what goes to the terminal.
                    with (
                        nullcontext()
                        if path == STANDARD_OUTPUT or api.is_stream(Path(path))
                        else ProgressLine("Writing")
                    ):
                        write(path)
                    written.append("standard output" if path == STANDARD_OUTPUT else str(path))
            except BrokenPipeError:
                pass  # Its reader has seen enough, as `head` does.
            except takt.InputError as error:
                faults.append(str(error))
    if faults:
        rest = f"Only {listed(written)} could be written." if written else "The result could not be saved."
        raise takt.InputError("\n".join([*faults, rest]))
    if kept:
        context = click.get_current_context()
        context.meta[LAST_WORD] = (
            f"Interrupted before anything was found, so takt kept the earlier {listed(kept)}.",
            INTERRUPTED,
        )
        context.exit(INTERRUPTED)
    if noticed.is_set():
        click.get_current_context().meta[LAST_WORD] = "Interrupted; the result was still written.", INTERRUPTED


def json_save(result: Any, json_path: str | None, time_limit: float | None = None) -> Save:
    """A `time_limit` is the whole command's. It replaces that of the search, which was only what was left."""
    return json_path, _JsonWriter(result, time_limit)


def holds_work(path: str | Path | None) -> bool:
    """Whether it is a file with more in it than an empty object."""
    is_file = path is not None and path != STANDARD_OUTPUT and isfile(path) and not api.is_stream(Path(path))  # noqa: PTH113
    return is_file and Path(path or "").stat().st_size > len("{}\r\n")


@dataclass(frozen=True)
class _JsonWriter:
    result: Any
    time_limit: float | None

    def __call__(self, path: str) -> None:
        data = self.result.to_json()
        if self.time_limit is not None and data["options"]["time_limit"] is not None:
            data = data | {"options": data["options"] | {"time_limit": self.time_limit}}
        write_json(data, path)

    def is_empty(self) -> bool:
        """Whether Ctrl-C came before anything was found."""
        if not getattr(self.result, "interrupted", True):
            return False
        data = self.result.to_json()
        return bool(data.get("interrupted")) and data.get("status") != "invalid" and not _has_finding(data)


def _has_finding(data: object) -> bool:
    """At any depth, since sweeps and studies hold the results of their searches."""
    if isinstance(data, dict):
        found = (data.get(key) for key in _FINDINGS)
        return any(each and isinstance(each, list | dict) for each in found) or _has_finding(list(data.values()))
    return isinstance(data, list) and any(map(_has_finding, data))


class InterimWrites:
    """Guards the writing of a best result so far. If that fails, the search goes on: there may be room at its end."""

    def __init__(self) -> None:
        self._has_failed = False

    @contextmanager
    def __call__(self) -> Iterator[None]:
        try:
            yield
        except takt.InputError as error:
            if not self._has_failed:
                remark(f"Note: {error}. The search goes on, and takt will try again.")
            self._has_failed = True


def save_timetable(timetable: Mapping[str, int], path: str, network: "Network") -> None:
    """The .json of a drawing is a drawing, and a .rail the railway, while a .csv is always TimPassLib's."""
    takt.write_timetable(timetable, path, network=network if Path(path).suffix.lower() in (".json", ".rail") else None)
