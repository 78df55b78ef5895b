"""A plan as a .rail file. What the input had stays; what it left to defaults, or spelt loosely, is spelt out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path

import numpy as np

from takt.formats.atomic import atomic_write
from takt.formats.cells import table_text
from takt.formats.end_mark import with_end_mark
from takt.formats.overwriting import protect_inputs
from takt.formats.rail.settings import VERSION
from takt.formats.rail.short_headways import confirmation, has_doubt
from takt.formats.sections import rows_section_text, settings_text
from takt.model.errors import InputError
from takt.model.network import Texts
from takt.model.numerals import spelled
from takt.model.railway.assignment import assigned_tracks
from takt.model.railway.clashes import section_tracks_taken
from takt.model.railway.plan import PlanRecord
from takt.model.railway.section_tracks import SectionTracks
from takt.model.words import clock

Columns = Mapping[str, Sequence[str]]

_PLAIN_NUMBER = re.compile(r"\d+(\.\d+)?")


def require_rail_name(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".rail", ""):
        raise InputError("single trains can only be written as a file whose name ends in .rail", path)


# The readers make this class, and a plan that an engine derives from one with `replace` keeps it.
@dataclass(frozen=True, eq=False, repr=False)
class Plan(PlanRecord):
    __doc__ = PlanRecord.__doc__

    def write(self, path: str | PathLike[str], *, assign_tracks: bool = False) -> None:
        """Write it as a .rail file, with all that its input had; and if asked, the tracks of each call."""
        require_rail_name(path)
        protect_inputs(set(self.files) - {self.own_file or ""}, [path])
        text = with_end_mark(plan_text(self, assign_tracks))
        with atomic_write(path) as file:
            file.write(text)


def plan_text(plan: Plan, assign_tracks: bool = False) -> str:
    settings = {"version": "", **plan.settings} | {"version": str(VERSION)}
    settings |= {"first_day": plan.first_day.isoformat()} if plan.first_day else {}
    # Writing a plan must not hide a slip that its input was suspected of.
    if not has_doubt(plan.notes):
        by_type = [each.seconds for each in plan.infrastructure.headways]
        settings |= confirmation(by_type + [each.headway for each in plan.sections])
    parts = [settings_text("railway", settings)]
    for name, table in written_tables(plan, assign_tracks).items():
        if name == "calls" and plan.times.min() < 0:
            parts.append("# The hour -1 is the last of the day before: -1:59:00 is a minute before midnight.")
        parts.append(f"[{name}]\n{table_text(table)}" if isinstance(table, Mapping) else rows_section_text(name, table))
    return "\n".join(parts)


def written_tables(plan: Plan, assign_tracks: bool = False) -> dict[str, Columns | Sequence[Texts]]:
    known = {"stations": _stations(plan), "sections": _sections(plan), "trains": _trains(plan), "calls": _calls(plan)}
    # Tracks from an earlier assignment may not suit the present times.
    if assign_tracks or "assigned_track" in plan.tables["calls"]:
        tracks, calls = assigned_tracks(plan, everywhere=True), np.argsort(plan.call_columns.row).tolist()
        own = plan.call_columns.track
        known["calls"] = {**known["calls"], "assigned_track": [tracks.get(call, own[call]) or "" for call in calls]}
    if "assigned_section_track" in plan.tables["calls"] or (assign_tracks and SectionTracks(plan).is_wide.any()):
        taken = section_tracks_taken(plan)[np.argsort(plan.call_columns.row)].tolist()
        known["calls"] = {**known["calls"], "assigned_section_track": _texts(each or None for each in taken)}
    return {
        name: {**table, **known.get(name, {})} if isinstance(table, Mapping) else table
        for name, table in plan.tables.items()
    }


def _stations(plan: Plan) -> Columns:
    stations = plan.stations
    columns = {name: _texts(getattr(each, name) for each in stations) for name in ("tracks", "track_gap")}
    columns["new_stops"] = ["yes" if each.new_stops else "no" for each in stations]
    gaps = [each.arrival_gap or None for each in stations]
    return columns | (
        {"arrival_gap": _texts(gaps)} if any(gaps) and "arrival_gap" not in plan.tables["stations"] else {}
    )


def _sections(plan: Plan) -> Columns:
    sections, table = plan.sections, plan.tables["sections"]
    stated = table.get("km") if isinstance(table, Mapping) else None
    lengths = zip(stated or [""] * len(sections), sections, strict=True)
    return {
        "from": [each.start for each in sections],
        "to": [each.end for each in sections],
        "km": [
            text if each.km is None or _PLAIN_NUMBER.fullmatch(text) else spelled(each.km) for text, each in lengths
        ],
        "tracks": _texts(each.tracks for each in sections),
        "headway": _texts(each.headway for each in sections),
        "opposing_gap": _texts(each.opposing_gap for each in sections),
    }


def _trains(plan: Plan) -> Columns:
    trains = plan.train_columns
    return {"days": [f"{days:0{plan.days}b}"[::-1] for days in trains.calendar], "slack": _texts(trains.slack.tolist())}


def _calls(plan: Plan) -> Columns:
    calls = plan.call_columns
    order, time = np.argsort(calls.row), cache(clock)
    columns = {
        "train": [plan.trains[train] for train in calls.train[order].tolist()],
        "station": [plan.stations[station].id for station in calls.station[order].tolist()],
        "arrival": list(map(time, plan.times[::2][order].tolist())),
        "departure": list(map(time, plan.times[1::2][order].tolist())),
        "min_run": _texts(calls.min_run[order].tolist()),
        "min_dwell": _texts(calls.min_dwell[order].tolist()),
    }
    if any(calls.section_track):
        columns["section_track"] = [",".join(map(str, calls.section_track[call])) for call in order.tolist()]
    return columns


def _texts(numbers: Iterable[int | None]) -> list[str]:
    return list(map(cache(lambda number: "" if number is None else str(number)), numbers))
