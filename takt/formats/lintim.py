"""LinTim: a dataset with the folders basis/ and timetabling/, or the same files side by side."""

import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from takt.formats import datasets
from takt.formats.activities import EXACT, arc_layout, event_layout, foreign_arcs, foreign_events
from takt.formats.cells import row_text
from takt.formats.export import Export
from takt.formats.lines import Lines, read_lines
from takt.formats.tables import key_name, read_table
from takt.formats.timetables import LINTIM_HEADER, times_text
from takt.model.errors import InputError
from takt.model.limits import MAX_INCLUDE_DEPTH, MAX_INCLUDES
from takt.model.network import Network
from takt.model.table import Setting, shown

CONFIG, EVENTS, ACTIVITIES, OD, TIMETABLE = FILES = (
    "Config.cnf",
    "Events-periodic.giv",
    "Activities-periodic.giv",
    "OD.giv",
    "Timetable-periodic.tim",
)
BASIS, TIMETABLING = "basis", "timetabling"

_EVENTS = event_layout("passengers", "direction", "repetition", fixed=7)
_ARCS = arc_layout(fixed=7)
_BEFORE_COMMENT = re.compile(r'(?:[^"#]|"[^"]*+")*+(?=#)')


def is_lintim(folder: Path) -> bool:
    tables = _folders(folder)[1]
    return any(datasets.find(tables, name) for name in (EVENTS, ACTIVITIES))


def read_lintim(folder: Path, period: int | None) -> Network:
    basis, tables = _folders(folder)
    config, why = _Config(), f"there is no {CONFIG}"
    if path := datasets.find(basis, CONFIG):
        config.read(path)
        why = f"{CONFIG} has no period_length" + "".join(f" and {name} is missing" for name in config.missing[:1])
    # LinTim's other settings, some hundreds, steer its own algorithms.
    settings = {key: config.settings[key] for key in datasets.CONFIG_KEYS if key in config.settings}
    timetable, demand = datasets.optional_lines(tables, TIMETABLE), datasets.optional_lines(basis, OD)
    events = read_table(_uncommented(datasets.required_lines(tables, EVENTS)), _EVENTS)
    if set(events.texts("passengers")) <= {"0", ""}:
        events = events.with_columns({"passengers": None})
    return datasets.dataset_network(
        events,
        read_table(_uncommented(datasets.required_lines(tables, ACTIVITIES)), _ARCS),
        config=settings,
        period=datasets.dataset_period(settings, period, folder, why),
        timetable=_uncommented(timetable) if timetable else None,
        demand=_uncommented(demand) if demand else None,
    )


def export_lintim(network: Network, folder: Path, *, flat: bool) -> Export:
    """LinTim counts the cells of a row, so nothing can follow its own columns."""
    export = Export(network, "LinTim", folder)
    export.require_one_period()
    basis, tables = _folders(folder)
    if basis == tables and not (flat or is_lintim(folder)):
        basis, tables = folder / BASIS, folder / TIMETABLING
    stops, demand = datasets.stops_and_demand(export)
    times = export.events.pop("time", None)
    columns = list(foreign_events(export.events, stops, repetitions=True).items())
    passengers = export.events.pop("passengers", [""] * len(network.events))
    events = dict([*columns[:4], ("passengers", [count or "0" for count in passengers]), *columns[4:]])
    arcs = foreign_arcs(export.arcs) | {"passengers": export.arcs.pop("weight")}
    for name, loss in (
        ("line", "LinTim's lines are numbers: the names of the lines are lost"),
        ("station", "LinTim's stops are numbers: the names of the stations are lost"),
        ("kind", "LinTim has only arrivals and departures: other events become departures"),
    ):
        if any(export.events.pop(EXACT + name, ())):
            export.losses.append(loss)
    if export.arcs.pop(EXACT + "type", None):
        export.losses.append("LinTim has fewer arc types: some arcs will read back as another type")
    export.lose_columns()
    _add_config(export, basis)
    export.files |= {
        tables / EVENTS: datasets.dataset_table_text(events),
        tables / ACTIVITIES: datasets.dataset_table_text(arcs),
    }
    datasets.add_optional_file(export, basis / OD, demand)
    timetable = LINTIM_HEADER + times_text(events["event_id"], times) if times else None
    datasets.add_optional_file(export, tables / TIMETABLE, timetable)
    return export


def _add_config(export: Export, basis: Path) -> None:
    """Write Config.cnf, unless the dataset has one with more in it than takt would write."""
    config = datasets.config_of(export.network)
    export.lose("these keys", (key for key in config if key not in datasets.CONFIG_KEYS))
    if path := datasets.find(basis, CONFIG):
        old = _Config()
        old.read(path)
        if old.includes or set(old.settings) - set(datasets.CONFIG_KEYS):
            for key in ("period_length", "time_units_per_minute"):
                if (stated := old.settings[key].text if key in old.settings else None) != config[key] and (
                    stated or config[key] != "1"
                ):
                    raise InputError(f"set {key} to {config[key]} here first, or write to another folder", path)
            export.losses.append(f"{path} has further settings, and is left as it is")
            return
    rows = (row_text(item) for item in config.items() if item[0] in datasets.CONFIG_KEYS)
    export.files[basis / CONFIG] = "setting-name; setting-value\n" + "".join(rows)


def _folders(folder: Path) -> tuple[Path, Path]:
    """Where the settings and where the tables are, given a dataset or one of its folders."""
    if datasets.find(folder, CONFIG) and datasets.find(folder, EVENTS):
        return folder, folder
    name = folder.resolve().name.lower()
    dataset = folder
    if name in (BASIS, TIMETABLING):
        dataset = folder.parent if folder.name.lower() == name else folder.resolve().parent
    basis, tables = datasets.find(dataset, BASIS), datasets.find(dataset, TIMETABLING)
    if basis and not tables:
        return basis, folder if datasets.find(folder, EVENTS) else dataset / TIMETABLING
    return basis or dataset, tables or folder


def _uncommented(lines: Lines) -> Lines:
    """In LinTim's files a comment may also end a line."""
    starts = (_BEFORE_COMMENT.match(text) if "#" in text else None for text in lines.texts)
    return replace(lines, texts=[start[0] if start else text for start, text in zip(starts, lines.texts, strict=True)])


@dataclass
class _Config:
    """The settings of a file and those that it includes; the last word on a key counts."""

    settings: dict[str, Setting] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    includes: int = 0

    def read(self, path: Path, includers: tuple[Path, ...] = ()) -> None:
        includers = (*includers, path.resolve())
        for setting in datasets.config_rows(_uncommented(read_lines(path))):
            key = key_name(setting.key)
            if key not in ("include", "include_if_exists"):
                self.settings[key] = setting
                continue
            self.includes += 1
            included = path.parent / setting.text.replace("\\", "/")
            if not os.path.isfile(included):  # noqa: PTH113 (pathlib raises on a name that is too long)
                # Datasets are often copied out of LinTim's tree, away from Global-Config.cnf.
                self.missing += [setting.text] * (key == "include")
            elif included.resolve() in includers:
                raise setting.fault(f"the includes form a loop: {shown(setting.text)} is already being read")
            elif len(includers) > MAX_INCLUDE_DEPTH or self.includes > MAX_INCLUDES:
                raise setting.fault(
                    f"the includes are past the limit of {MAX_INCLUDES}, nested {MAX_INCLUDE_DEPTH} deep"
                )
            else:
                self.read(included, includers)
