"""What a LinTim dataset and a TimPassLib instance share: a folder with settings, a timetable and the demand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from takt.formats.activities import EXACT, our_arcs, our_events, places_of
from takt.formats.cells import row_text, rows_text, separator_of, split_rows
from takt.formats.export import Export, numbering
from takt.formats.lines import Lines, read_lines
from takt.formats.tables import KeptRows, Layout, key_name, read_table
from takt.formats.text import names_in
from takt.formats.timetables import TIMES, checked_times
from takt.formats.totals import naming_totals
from takt.model.errors import InputError
from takt.model.network import Network, Texts
from takt.model.table import Setting, Table
from takt.model.validation import checked_network, checked_period, checked_steps_per_minute

DEMAND = "demand"
CONFIG_KEYS = ("ptn_name", "period_length", "time_units_per_minute", "ean_change_penalty")

_DEMAND_COLUMNS = ("origin", "destination", "customers")
_DEMAND_ALIASES = {"left_stop_id": "origin", "right_stop_id": "destination", "passengers": "customers"}
DEMAND_LAYOUT = Layout(DEMAND, _DEMAND_COLUMNS, _DEMAND_COLUMNS, _DEMAND_ALIASES, fixed=3, numbered=_DEMAND_COLUMNS[:2])
_MINUTES_A_DAY = 1440


def find(folder: Path, name: str) -> Path | None:
    """The entry with this name in any capitals, as on Windows."""
    matches = [found for found in names_in(folder) if found.lower() == name.lower()]
    return folder / (name if name in matches else matches[0]) if matches else None


def optional_lines(folder: Path, name: str) -> Lines | None:
    path = find(folder, name)
    return None if path is None else read_lines(path)


def required_lines(folder: Path, name: str) -> Lines:
    lines = optional_lines(folder, name)
    if lines is None:
        raise InputError(f"the folder lacks {name}", folder)
    if not lines and not lines.comments:
        raise InputError("the file is empty", lines.file)
    return lines


def config_rows(lines: Lines) -> Iterator[Setting]:
    """The `key; value` rows, without a header or a title."""
    separator = separator_of(lines.texts[:20])
    for number, cells in zip(lines.numbers, split_rows(lines, separator), strict=True):
        key, *values = [cell for cell in cells if cell] or [""]
        is_header = key_name(key.lstrip("#")) in ("config_key", "setting_name", "key")
        if not is_header and (values or key_name(key) == "period_length"):
            # After a key that takt reads, further cells are remarks.
            values = values[:1] if key_name(key) in CONFIG_KEYS else values
            yield Setting(key, f"{separator} ".join(values), lines.file, number)


def assumed_steps_per_minute(period: int) -> int:
    """Where no unit is stated, a period of more than a day's minutes, such as 3,600, is in seconds."""
    return 60 if period > _MINUTES_A_DAY and period % 60 == 0 else 1


def dataset_network(
    events: Table,
    arcs: Table,
    *,
    config: Mapping[str, Setting],
    period: int,
    timetable: Lines | None,
    demand: Lines | None,
) -> Network:
    """The network of a folder's tables."""
    if timetable:
        with naming_totals(timetable):
            events = events.with_columns({"time": _times(events, timetable)})
    others = dict(config)
    name, _, units, penalty = (others.pop(key, None) for key in CONFIG_KEYS)
    for reserved in ("version", "name", "period", "steps_per_minute"):
        if reserved in others:
            others[reserved] = replace(others[reserved], key=f"config_{reserved}")
    if penalty:
        others["change_penalty"] = replace(penalty, key="change_penalty")
    stations = dict(zip(events.texts("station"), events.columns.get(EXACT + "station", ()), strict=False))
    with naming_totals(events, arcs):
        return checked_network(
            our_events(events),
            our_arcs(arcs),
            name=name.text if name else "",
            period=period,
            steps_per_minute=checked_steps_per_minute(units) if units else assumed_steps_per_minute(period),
            settings={setting.key.replace("=", "_"): setting.text for setting in others.values()},
            sections={DEMAND: _demand_rows(demand, stations)} if demand else {},
        )


def dataset_period(config: Mapping[str, Setting], given: int | None, place: Path, why: str) -> int:
    """`why` says why the period may be missing."""
    if "period_length" in config:
        return checked_period(config["period_length"], given)
    if given is None:
        raise InputError(f"the period is unknown, as {why}; give --period", place)
    return given


def _times(events: Table, timetable: Lines) -> list[str]:
    table = read_table(timetable, replace(TIMES, numbered=("id",)))
    times, known = checked_times(table), events.positions()
    for row, name in enumerate(times):
        if name not in known:
            raise table.fault(row, f"it is not in {Path(events.file or '').name}; is this another network's timetable?")
    return [str(times.get(name, "")) for name in known]


def _demand_rows(lines: Lines, stations: Mapping[str, str]) -> tuple[Texts, ...]:
    table = read_table(lines, DEMAND_LAYOUT)
    table = table.with_columns(
        {end: [stations.get(stop) or stop for stop in table.columns[end]] for end in _DEMAND_COLUMNS[:2]}
    )
    names = (*_DEMAND_COLUMNS, *table.other_columns(_DEMAND_COLUMNS))
    return KeptRows.of((names, *zip(*(table.columns[name] for name in names), strict=True)), table.file, table.lines)


def config_of(network: Network) -> dict[str, str]:
    """The network's name, period and settings under the keys of these formats."""
    settings = dict(network.settings)
    config = {"ptn_name": network.name} if network.name else {}
    config |= {"period_length": str(network.period), "time_units_per_minute": str(network.steps_per_minute)}
    if "change_penalty" in settings:
        config["ean_change_penalty"] = settings.pop("change_penalty")
    return config | {key: text for key, text in settings.items() if key_name(key) not in CONFIG_KEYS}


def stops_and_demand(export: Export) -> tuple[dict[str, str], str | None]:
    """Numbers for the stations, unless they are numbers, and the text of the demand file in those numbers."""
    sections = dict(export.network.sections)
    header, *rows = sections.get(DEMAND) or [()]
    if tuple(map(key_name, header[:3])) != _DEMAND_COLUMNS or any(len(row) < 3 for row in rows):
        export.lose("these sections", sections)
        return numbering(places_of(export.events, "station")), None
    export.lose("these sections", (name for name in sections if name != DEMAND))
    stops = numbering([*places_of(export.events, "station"), *(stop for row in rows for stop in row[:2])])
    numbered = ([*(stops.get(stop, stop) for stop in row[:2]), *row[2:]] for row in rows)
    return stops, "# " + "".join(map(row_text, [header, *numbered]))


def dataset_table_text(columns: Mapping[str, Sequence[str]]) -> str:
    """A table as these formats have it: the header as a comment, the types in quotes."""
    return "# " + row_text(columns) + rows_text(columns.values(), in_quotes=list(columns).index("type"))


def add_optional_file(export: Export, path: Path, text: str | None) -> None:
    """An older file that the network has nothing for would be read as part of it, and is not ours to delete."""
    if text is not None:
        export.files[path] = text
    elif (old := find(path.parent, path.name)) is not None:
        raise InputError("this file belongs to another network; remove it, or write to another folder", old)
