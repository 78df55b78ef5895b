"""A sweep's journal: a folder with one JSON file for each row, so that a kill can tear nothing."""

import hashlib
import json
import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from takt.api.sweeps.grid import Grid, Point
from takt.formats.atomic import check_writable, write_files
from takt.formats.saved.extraction import extraction_from_json
from takt.formats.text import read_text
from takt.model.arc_types import ARC_TYPES
from takt.model.building.old_model import old_model
from takt.model.checksum import choice_columns
from takt.model.errors import InputError, SavedExtractionError
from takt.model.network import Network
from takt.model.results.sweep import SweepRowRecord
from takt.model.words import listed, printable
from takt.solvers.sat import DEFAULT_SOLVER
from takt.solvers.settings import Settings
from takt.verify.old_results import old_model_note

VERSION = 1
_DAMAGED = "the journal has damaged rows, which are searched again"


def under_its_model(folder: str | PathLike[str], grid: Grid) -> Grid:
    """With the old model of each network whose saved rows belong to that, which a `UserWarning` says."""
    entries = [entry for path in Path(folder).glob("row-*.json") if isinstance(entry := _content(path), dict)]
    networks = dict(grid.networks)
    for name, network in grid.networks.items():
        saved = [entry.get("fingerprint") for entry in entries if entry.get("network") == name]
        if saved and _fingerprint(network) not in saved and (old := old_model(network)) and _fingerprint(old) in saved:
            reason = f"the journal of {printable(name) or 'the network'} has no platforms"
            warnings.warn(old_model_note(reason, network, old), stacklevel=3)
            networks[name] = old
    return replace(grid, networks=networks)


def _content(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except (ValueError, RecursionError):
        return None


class Journal:
    """What cannot be used is said in a `UserWarning`, once for each reason."""

    def __init__(self, folder: str | PathLike[str], grid: Grid, settings: Settings) -> None:
        self._folder, self._grid = Path(folder), grid
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be used as a journal's folder: {error.strerror}", folder) from None
        check_writable(self._folder / "row.json")
        self._fingerprints = {name: _fingerprint(network) for name, network in grid.networks.items()}
        self._options = {
            "group_by": grid.group_by,
            "remainder": sorted(grid.remainder),
            "seed": settings.seed,
            "method": settings.method,
            "solver": settings.solver or DEFAULT_SOLVER,
        }
        self._said: set[str] = set()

    def load(self, blanks: Mapping[Point, SweepRowRecord]) -> dict[Point, SweepRowRecord]:
        """The saved rows that still hold."""
        saved = set(self._folder.glob("row-*.json"))
        wanted = [point for point in blanks if self._path(point) in saved]
        if saved and not wanted:
            self._warn("the journal's rows are of other networks or thresholds, and are not used")
        row_states = {}
        for point in wanted:
            if entry := self._entry(point):
                try:
                    row_states[point] = _row_state(entry, self._grid.networks[point.network], blanks[point])
                except SavedExtractionError:
                    self._warn(_DAMAGED)
        return row_states

    def save(self, point: Point, row_state: SweepRowRecord) -> None:
        entry = {
            "version": VERSION,
            "network": point.network,
            "fingerprint": self._fingerprints[point.network],
            "options": self._options,
            "seconds": row_state.seconds,
            "result": row_state.extraction.to_json(),
            "draft": None,  # Earlier releases kept an unfinished row's timetable here.
        }
        try:
            write_files({self._path(point): json.dumps(entry | {"checksum": _digest(entry)}) + "\n"})
        except InputError as error:  # A full disk is no reason to give up the search.
            self._warn(f"the journal {error.message}; a new run would not find all rows")

    def _path(self, point: Point) -> Path:
        return self._folder / f"row-{_digest([point.network, self._grid.thresholds(point).to_json()])[:16]}.json"

    def _entry(self, point: Point) -> dict[str, Any] | None:
        entry = _content(path := self._path(point))
        version = entry.get("version") if isinstance(entry, dict) else None
        if isinstance(version, int) and version > VERSION:
            raise InputError(f"the journal has version {version}, and this takt reads up to {VERSION}", path)
        if version != VERSION or entry.pop("checksum", None) != _digest(entry):
            self._warn(_DAMAGED)
        elif entry["fingerprint"] != self._fingerprints[point.network]:
            name = printable(point.network) or "the network"
            self._warn(f"{name} has changed since its rows were saved, so they are searched again")
        elif changed := [name for name, value in self._options.items() if entry["options"].get(name) != value]:
            self._warn(f"the saved rows had another {listed(changed)}, so they are searched again")
        else:
            return dict(entry)
        return None

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            warnings.warn(message, stacklevel=2)


def _row_state(entry: Mapping[str, Any], network: Network, blank: SweepRowRecord) -> SweepRowRecord:
    result = entry["result"]
    saved = extraction_from_json(result | {"timetable": result.get("timetable") or entry["draft"]}, network)
    # What stopped an earlier run says nothing about this one.
    extraction = replace(
        saved,
        interrupted=False,
        failure=None,
        thresholds=blank.extraction.thresholds,
        remainder=blank.extraction.remainder,
        statistics=result.get("statistics"),
    )
    return replace(blank, extraction=extraction, seconds=entry["seconds"], resumed=True)


def _fingerprint(network: Network) -> str:
    """Of all that bears on conflicts. It is part of the format, so it must not depend on how a network is stored."""
    events, arcs = network.event_columns, network.arc_columns
    types = [ARC_TYPES[number] for number in arcs.type.tolist()]
    numbers = (events.period, arcs.tail, arcs.head, arcs.lower, arcs.upper, np.nan_to_num(arcs.threshold, nan=-1))
    texts = (events.id, events.line, arcs.id, types, arcs.group)
    columns = (*texts, *(column.tolist() for column in numbers), *choice_columns(network))
    return _digest([network.period, network.steps_per_minute, *columns])


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
