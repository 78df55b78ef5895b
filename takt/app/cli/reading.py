"""Reading a network: with its settings and notes, and within the time limit, since a very large one takes seconds."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

import takt
from takt import api
from takt.app.cli.catalogue import FOR_PLANS
from takt.app.cli.exits import NO_RESULT, stopped
from takt.app.cli.options import settings_given, stopwatch
from takt.app.cli.output import STANDARD_OUTPUT, remark, say, write_json
from takt.app.cli.progress import ProgressLine
from takt.app.cli.saving import holds_work
from takt.model.words import listed, printable

if TYPE_CHECKING:
    from takt import Network, Plan

# Even with no time left, a small file is read to its end, so that its faults are named.
_GRACE_SECONDS = 1
_LONGEST_TIMER = 86_400

NOTHING_EXTRACTED: dict[str, object] = {
    "complete": False,
    "conflicts": [],
    "open_arcs": [],
    "witness": None,
    "timetable": None,
}

Read = TypeVar("Read")


class _ReadingTimedOut(BaseException):
    pass


# By command, the kinds of result that its own JSON holds all of, besides a timetable.
_ALSO_HELD = {
    "extract-conflicts": ("extraction",),
    "explain": ("extraction", "explanation"),
    "resolve": ("resolution",),
}


def read_network(
    path: Path, period: int | None, saved: Sequence[str | Path | None] = (), first: Path | None = None
) -> "Network":
    """With `saved` results or timetables of the old model, a file that only that model can read is read under it.

    A scenario takes what it lacks from the `first` file of its comparison.
    """
    if api.is_plan(path):
        jobs = listed(FOR_PLANS)
        raise takt.InputError(f"this has single trains and no period; the commands for it are {jobs}", path)
    with noting(), ProgressLine("Reading"):
        over = api.settings_over(first, path) if first and first != path else {}
        for key, name in over.items():
            took = "is no whole railway, and is laid over" if key == "base" else "has no [times], and takes those of"
            warnings.warn(f"{path.name} {took} {Path(name).name}", stacklevel=1)
        try:
            return takt.read(path, period=period, settings=over | settings_given())
        except takt.InputError as error:
            is_old = any(each and api.lacks_platforms(Path(each)) for each in saved)
            if not is_old or error.file is None or "old_model" in settings_given():
                raise
            try:
                network = takt.read(path, period=period, settings=settings_given() | {"old_model": "yes"})
            except takt.InputError:
                raise error from None
            warnings.warn(
                f"without platforms, the old model of earlier releases is taken. Today's refuses {error}", stacklevel=1
            )
            return network


def read_plan(path: Path) -> "Plan":
    with noting(), ProgressLine("Reading"):
        return takt.read_plan(path, settings=settings_given())


def read_start(path: str | Path | None, *networks: "Network") -> dict[str, int] | None:
    """The times of `--start`. They are tried on the networks here, where an error can name their file."""
    if path is None:
        return None
    times = takt.read_timetable(path, network=networks[0])
    _protect_start(Path(path), networks)
    try:
        for network in networks:
            api.checked_start(network, times)
    except takt.InputError as error:
        raise takt.InputError(error.message, path) from None
    return times


def read_times(path: Path | None, net: Path, network: "Network") -> dict[str, int] | None:
    """The timetable of the file `net`, by whose name a sweep knows it."""
    return None if path is None else takt.read_timetable(path, network=replace(network, name=scenario_names([net])[0]))


def _protect_start(path: Path, networks: Sequence["Network"]) -> None:
    """A result may replace the times that it improves, but not findings that it does not hold itself."""
    context = click.get_current_context()
    given = context.params
    replaceable: tuple[str | None, ...] = (None, "optimization")
    timetables = [given.get("output"), *given.get("outputs", ())]
    if given["json_path"] and api.is_same_file(path, given["json_path"]):
        is_alike = path.suffix.lower() not in (".csv", ".tim") and not api.is_drawing(path)
        replaceable += _ALSO_HELD.get(context.command.name or "", ())
    elif any(each and api.is_same_file(path, each) for each in timetables):
        is_alike = not api.is_drawing(path) or all(map(api.drawing_file, networks))
    else:
        return
    holds_more = path.suffix.lower() == ".json" and api.result_kind(api.read_json(path)) not in replaceable
    if holds_more or not is_alike:
        raise takt.InputError("this is an input; choose another name", path)


def scenario_names(nets: Sequence[Path]) -> list[str]:
    """The shortest names that tell the networks apart."""
    for names in ([net.stem or net.resolve().name for net in nets], list(map(str, nets))):
        if len(set(names)) == len(nets):
            return names
    raise takt.InputError("a network is named twice")


@contextmanager
def noting() -> Iterator[list[str]]:
    """The warnings of the block become notes on standard error, and are in the list after it."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield notes
    notes += [str(warning.message) for warning in caught if warning.category is UserWarning]
    for note in notes:
        _note(note)


def _note(note: str) -> None:
    remark(f"Note: {printable(note)}{'.' * (note[-1:] != '?')}")


@contextmanager
def stray_notes() -> Iterator[None]:
    """Any other warning of takt's, such as that of a timetable's reader, is a note too."""
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
            _note(str(message)) if category is UserWarning else usual(message, category, *place)

        warnings.showwarning = show  # type: ignore[assignment]
        yield


def read_in_time(
    path: Path,
    period: int | None,
    time_limit: float | None,
    json_path: str | None,
    nothing: Mapping[str, object],
    *,
    earlier: str | Path | None = None,
    saved: Sequence[str | Path | None] = (),
    first: Path | None = None,
) -> "Network":
    """Read a network. If Ctrl-C or the time limit comes first, the command ends here.

    `nothing` is the command's JSON without a result. It never replaces the `earlier` result that was to be improved.
    """
    if earlier and json_path and STANDARD_OUTPUT not in (earlier, json_path) and api.is_same_file(earlier, json_path):
        json_path = None
    return _in_time(partial(read_network, path, period, saved, first), "network", time_limit, json_path, nothing)


def read_plan_in_time(
    path: Path, time_limit: float | None, json_path: str | None, nothing: Mapping[str, object]
) -> "Plan":
    return _in_time(partial(read_plan, path), "plan", time_limit, json_path, nothing)


def _in_time(
    read: Callable[[], Read], noun: str, time_limit: float | None, json_path: str | None, nothing: Mapping[str, object]
) -> Read:
    def write_nothing(*, interrupted: bool) -> None:
        facts = {"version": 1, "status": "unknown", "broken_arcs": None, "interrupted": interrupted, "failure": None}
        if not (interrupted and holds_work(json_path)):
            tracks: dict[str, object] = {"platforms": {}, "section_tracks": {}} if "timetable" in nothing else {}
            write_json(facts | dict(nothing) | tracks, json_path)

    click.get_current_context().meta[NO_RESULT] = write_nothing
    try:
        with _alarm(stopwatch().time_left(time_limit)):
            return read()
    except (KeyboardInterrupt, _ReadingTimedOut) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
    write_nothing(interrupted=interrupted)
    reason, status = stopped(interrupted, None)
    say(f"{reason} while the {noun} was being read.", json_path)
    raise click.exceptions.Exit(status)


@contextmanager
def _alarm(seconds: float | None) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise _ReadingTimedOut

    has_timer = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not has_timer or seconds is None or not 0 <= seconds < _LONGEST_TIMER:
        yield
        return
    before = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
