"""Timetables, a time for each event: as JSON, TimPassLib's Timetable.csv and LinTim's .tim."""

import json
import re
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from takt.formats.atomic import atomic_write
from takt.formats.cells import rows_text
from takt.formats.json_text import parse_json
from takt.formats.lines import split_lines, warn_of_lost_rows
from takt.formats.netzgrafik.drawing import Drawing
from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.netzgrafik.writing import drawing_text
from takt.formats.overwriting import protect_inputs
from takt.formats.railways import read_netzgrafik, read_rail
from takt.formats.saved.timetable import times_and_result
from takt.formats.sections import Sections
from takt.formats.tables import Layout, read_table
from takt.formats.text import read_text
from takt.formats.timed_rail import rail_text_with_times, railway_to_write
from takt.formats.timetable_table import timetable_table, with_tracks_in
from takt.formats.totals import is_total, naming_totals, unused_total
from takt.model.building.network import network_of
from takt.model.errors import InputError, faults_of
from takt.model.limits import MAX_BOUND
from takt.model.network import Network
from takt.model.railway.model import input_files, railway_of
from takt.model.railway.source import Source
from takt.model.railway.timed import timed_courses
from takt.model.table import Table
from takt.model.track_choice import TimesWithoutTracks, platforms_of, saved_times, section_tracks_of, with_tracks_of
from takt.model.trainsets import line_of
from takt.verify.times import Timetable

LINTIM_HEADER = "# event-id; time\n"

_ALIASES = dict.fromkeys(("event", "event_id", "event_index", "index"), "id")
TIMES = Layout("event", ("id", "time"), ("id", "time"), _ALIASES, fixed=2)


def read_timetable(path: str | PathLike[str], *, network: Network | None = None) -> dict[str, int]:
    """Read the time of each event, in steps.

    The file is JSON, with the times under the key `timetable` or as a bare object, or a table of id and time such
    as TimPassLib's `Timetable.csv` and LinTim's `Timetable-periodic.tim`. Of a Netzgrafik-Editor file, it is the drawn
    times, and of a .rail file its [times]. Of a study it is the optimised or else the resolved timetable, and of a
    sweep the first without conflicts; where these cover several networks, `network` says which is meant.

    The tracks that the file names stay with the times, for `check`, `rollout`, `timetables` and `write_timetable`.
    """
    text = read_text(path)
    if is_netzgrafik(text):
        return _drawn_times(text, path, network)
    if not text.strip():
        raise InputError("the file is empty", path)
    if Path(path).suffix.lower() == ".json" or re.match(r'\s*+\{\s*+["}]', text):
        return _json_times(text, str(path), network)
    warn_of_lost_rows(text, path)
    if Path(path).suffix.lower() == ".rail":
        return _stated_times(text, path, network)
    with naming_totals(lines := split_lines(text, str(path))):
        times = checked_times(table := read_table(lines, TIMES))
    if len(times) > 1 and is_total(last := next(reversed(times))) and 2 * times[last] == sum(times.values()):
        note = unused_total("event", last, "has the sum of the other times")
        warnings.warn(f"{Source(str(path), lines.numbers[-1])}: {note}", stacklevel=2)
    return with_tracks_in(table, times)


def _drawn_times(text: str, path: str | PathLike[str], network: Network | None) -> dict[str, int]:
    """Without those of the trains that the `network` leaves out."""
    own = network_of(read_netzgrafik(text, str(path), None, {}))
    drawing = None if network is None else drawing_of(network)
    idle = {run.name for run in drawing.left_out} if drawing else set()
    return {event: time for event, time in (own.timetable or {}).items() if line_of(own.events[event].line) not in idle}


def _stated_times(text: str, path: str | PathLike[str], network: Network | None) -> dict[str, int]:
    """In the steps of the `network`, which may be other than the file's own."""
    own = network_of(read_rail(Sections(split_lines(text, str(path))), None, {}))
    if (times := own.timetable) is None:
        raise InputError("the file has no [times]", path)
    per_minute = (network or own).steps_per_minute
    return {event: round(time * per_minute / own.steps_per_minute) for event, time in times.items()}


def write_timetable(timetable: Mapping[str, int], path: str | PathLike[str], *, network: Network | None = None) -> None:
    """Write the time of each event in the format that the ending names: `.json`, `.csv` (TimPassLib) or `.tim`.

    With the `network`, a `.csv` file is a table for people instead: train by train, with lines and stations. And if
    the network comes from a Netzgrafik-Editor file, a `.json` file is that drawing with the new times. If it comes from
    a .rail file with lines, a `.rail` file is that file with the timetable in its [times].

    The tracks of a result's timetable go into JSON and into the table for people. Any other format has no place for
    them, which a `UserWarning` says.
    """
    ending = timetable_ending(path)
    if not isinstance(timetable, Mapping):
        raise InputError(f"a timetable maps event ids to times; this is {type(timetable).__name__}")
    times = checked_times(Table("event", {"id": list(map(str, timetable)), "time": list(map(str, timetable.values()))}))
    times = with_tracks_of(timetable, times)
    tracks = {"platforms": platforms_of(times), "section_tracks": section_tracks_of(times)}
    tracks, lacking = tracks if any(tracks.values()) else {}, ""
    # A drawing or a railway may be given its new times in place.
    if network is not None and not (ending == ".rail" or (ending == ".json" and drawing_of(network))):
        protect_inputs(input_files(network), [path])
    require_timetable_name(path, network)
    with atomic_write(path) as file:
        if ending == ".rail" and network is not None:
            file.write(rail_text_with_times(network, whole_timetable(network, times), path))
            lacking = "[times]"
        elif ending == ".json" and network is not None and (drawing := drawing_of(network)):
            courses = timed_courses(network, whole_timetable(network, times))
            file.write(drawing_text(drawing, {course.name: course for course in courses}))
            lacking = "a drawing"
        elif ending == ".json":
            file.write(json.dumps({"version": 1, "timetable": times, **tracks}, indent=1, ensure_ascii=False) + "\n")
        elif ending == ".csv" and network is not None:
            file.write(timetable_table(network, times))
        else:
            file.write(LINTIM_HEADER * (ending == ".tim") + times_text(list(times), list(map(str, times.values()))))
            lacking = "LinTim's timetable" if ending == ".tim" else "TimPassLib's timetable"
    if tracks and lacking:
        loss = f"{lacking} has no place for platforms and tracks, so {Path(path).name} has only the times"
        warnings.warn(f"{loss}; the result's JSON keeps them", stacklevel=2)


def drawing_of(network: Network) -> Drawing | None:
    railway = railway_of(network)
    return railway.drawing if railway and isinstance(railway.drawing, Drawing) else None


def whole_timetable(network: Network, times: Mapping[str, int]) -> dict[str, int]:
    """Refuses one that lacks an event, or has one too many. Its tracks stay with it."""
    timetable = Timetable(network, times)
    for fault in timetable.faults:
        raise InputError(f"the timetable does not fit the network: {fault.message[0].lower()}{fault.message[1:-1]}")
    return with_tracks_of(times, dict(zip(network.event_columns.id, timetable.times.tolist(), strict=True)))


def timetable_ending(path: str | PathLike[str]) -> str:
    ending = Path(path).suffix.lower()
    if ending not in (".json", ".csv", ".tim", ".rail"):
        raise InputError("a timetable's name must end in .json, .csv (TimPassLib), .tim (LinTim) or .rail", path)
    return ending


def require_timetable_name(path: str | PathLike[str] | None, network: Network | None) -> None:
    """Whether this network's timetable can be written under that name."""
    if path is not None and timetable_ending(path) == ".rail":
        railway_to_write(network, path)


def checked_times(table: Table) -> dict[str, int]:
    return dict(zip(table.positions(), table.whole_numbers("time", -MAX_BOUND, MAX_BOUND).tolist(), strict=True))


def times_text(ids: Sequence[str], times: Sequence[str]) -> str:
    """The rows of the events that have a time."""
    return rows_text([[name for name, time in zip(ids, times, strict=True) if time], [time for time in times if time]])


class _Members(dict[str, object]):
    """A JSON object that also keeps its `pairs` as they stand, so that a repeated id is noticed."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def _json_times(text: str, file: str, network: Network | None) -> dict[str, int]:
    content = parse_json(text, file, object_pairs_hook=_Members, parse_int=str, parse_float=str)
    with faults_of(file=file):
        content, result = times_and_result(content, network) if isinstance(content, _Members) else (content, None)
    if not isinstance(content, _Members):
        raise InputError("expected an object that gives each event's time, alone or under the key 'timetable'", file)
    times = [
        time if isinstance(time, str) else "[...]" if isinstance(time, list | dict) else json.dumps(time)
        for _, time in content.pairs
    ]
    checked = checked_times(Table("event", {"id": [name.strip() for name, _ in content.pairs], "time": times}, file))
    with faults_of(file=file):
        return TimesWithoutTracks(checked) if result is None else saved_times(checked, result)
