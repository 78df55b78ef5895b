"""The tables of events and activities that LinTim and TimPassLib share, translated to takt's columns and back."""

import re
from collections.abc import Mapping, Sequence

from takt.formats.columns import Columns
from takt.formats.export import numbering
from takt.formats.tables import Layout
from takt.model.arc_types import ARC_TYPES, normalised
from takt.model.errors import suggestion
from takt.model.network import HELPER
from takt.model.table import Table, shown
from takt.model.validation import KINDS, REQUIRED_ARC_COLUMNS


def _aliases(**names: str) -> dict[str, str]:
    return {alias: name.rstrip("_") for name, aliases in names.items() for alias in aliases.split()}


_EVENT_ALIASES = _aliases(
    id="event_id event_index index event",
    kind="type event_type",
    station="stop_id stop station_id",
    line="line_id",
    direction="line_direction",
    repetition="line_freq_repetition line_frequency_repetition freq_repetition line_repetition",
    period="period period_length",
    time="time",
)
ARC_ALIASES = _aliases(
    id="activity_index activity_id index activity arc_id arc",
    type="type activity_type",
    from_="from_event from_event_id tail tail_event tail_event_id",
    to="to_event to_event_id head head_event head_event_id",
    lower="lower_bound lb",
    upper="upper_bound ub",
    weight="passengers",
    group="group",
    threshold="threshold",
    relax_cost="relax_cost",
    note="note",
)

_EVENT_COLUMNS = ("id", "kind", "station", "line")

_TYPE_OF_ACTIVITY = {
    "drive": "run",
    "wait": "stop_sync",
    "change": "transfer",
    "sync": "frequency",
    "headway": "headway",
    "turnaround": "turnaround",
    "turn": "turnaround",
    "virtual": "other",
}
# `sync` is the one activity that may join any two events, so it stands for the types that these formats lack.
_ACTIVITY_OF_TYPE = dict.fromkeys(ARC_TYPES, "sync") | {
    "run": "drive",
    "stop": "wait",
    "stop_passing": "wait",
    "stop_sync": "wait",
    "transfer": "change",
    "headway": "headway",
    "turnaround": "turnaround",
}
# LinTim's own helper events, such as the one that fixed times refer to, have no stop and no line.
_KIND_OF_EVENT = KINDS | {"fix": HELPER, "virtual": HELPER}
_NOWHERE = "-1"
_DIRECTIONS = {">": ">", "<": "<", "": "", "forwards": ">", "forward": ">", "backwards": "<", "backward": "<"}
_LINE = re.compile(r"(.*)([<>])([0-9]*)", re.DOTALL)

# A column `takt_line` holds the lines if the format's own columns cannot, and so on.
EXACT = "takt_"


def event_layout(*further: str, fixed: int) -> Layout:
    names = (*_EVENT_COLUMNS, *further)
    return Layout("event", names, _EVENT_COLUMNS, _EVENT_ALIASES, fixed, ("id", "station", "line", "repetition"))


def arc_layout(*, fixed: int) -> Layout:
    names = (*REQUIRED_ARC_COLUMNS, "weight")
    return Layout("arc", names, REQUIRED_ARC_COLUMNS, ARC_ALIASES, fixed, ("id", "from", "to"))


def our_events(events: Table) -> Table:
    """Events under the names of a .pen file. Line 8 on its second run forwards becomes `8>2`."""
    directions = events.converted("direction", _direction)
    lines = _line_names(events.texts("line"), directions, events.texts("repetition"))
    kinds = events.converted("kind", _kind)
    columns = {"kind": kinds, "line": _placed(lines, kinds), "station": _placed(events.texts("station"), kinds)}
    return _exact(events.with_columns({**columns, "direction": None, "repetition": None}))


def places_of(events: Columns, column: str) -> list[str]:
    """The lines or the stations of the events that need a number for them."""
    return [text for text, is_helper in zip(events[column], _helpers(events), strict=True) if not is_helper]


def _helpers(events: Columns) -> list[bool]:
    return [row == (HELPER, "", "") for row in zip(events["kind"], events["line"], events["station"], strict=True)]


def _placed(texts: Sequence[str], kinds: Sequence[str]) -> list[str]:
    return ["" if kind == HELPER and text.startswith("-") else text for text, kind in zip(texts, kinds, strict=True)]


def our_arcs(arcs: Table) -> Table:
    types = _stops_told_apart(arcs.converted("type", _arc_type), arcs.columns["type"], arcs.columns)
    return _exact(arcs.with_columns({"type": types}))


def foreign_events(events: Columns, stops: Mapping[str, str], *, repetitions: bool) -> Columns:
    """The format's own columns, taken out of `events`. Those that would read back otherwise stay, as `takt_...`."""
    matches = {line: _LINE.fullmatch(line) for line in set(events["line"])}
    parts = {line: match.groups() if match else (line, ">", "") for line, match in matches.items()}
    names, directions, runs = ([parts[line][part] for line in events["line"]] for part in range(3))
    numbers, helpers = numbering([parts[line][0] for line in places_of(events, "line")]), _helpers(events)

    def numbered(texts: Sequence[str], numbers: Mapping[str, str]) -> list[str]:
        return [_NOWHERE if helper else numbers.get(text, text) for text, helper in zip(texts, helpers, strict=True)]

    names, stations = numbered(names, numbers), numbered(events["station"], stops)
    runs = [run or "1" for run in runs] if repetitions or any(runs) else runs
    kinds = [kind if helper or kind == "arr" else "dep" for kind, helper in zip(events["kind"], helpers, strict=True)]
    lines = _line_names(names, directions, runs)
    _keep_inexact(events, line=_placed(lines, kinds), kind=kinds, station=_placed(stations, kinds))
    columns: Columns = {
        "event_id": events.pop("id"),
        "type": [{"arr": "arrival", "dep": "departure", HELPER: "fix"}[kind] for kind in kinds],
        "stop_id": stations,
        "line_id": names,
        "line_direction": directions,
    }
    return columns | ({"line_freq_repetition": runs} if repetitions or any(runs) else {})


def foreign_arcs(arcs: Columns) -> Columns:
    """As `foreign_events`; the weights stay in `arcs`."""
    activities = [_ACTIVITY_OF_TYPE[name] for name in arcs["type"]]
    _keep_inexact(arcs, type=_stops_told_apart([_TYPE_OF_ACTIVITY[name] for name in activities], activities, arcs))
    return {
        "activity_index": arcs.pop("id"),
        "type": activities,
        "from_event": arcs.pop("from"),
        "to_event": arcs.pop("to"),
        "lower_bound": arcs.pop("lower"),
        "upper_bound": arcs.pop("upper"),
    }


def _keep_inexact(columns: Columns, **read_back: Sequence[str]) -> None:
    for name, texts in read_back.items():
        if list(exact := columns.pop(name)) != list(texts):
            columns[EXACT + name] = exact


def _exact(table: Table) -> Table:
    for name in ("line", "kind", "station", "type"):
        if EXACT + name in table.columns:
            table = table.with_columns({name: table.columns[EXACT + name], EXACT + name: None})
    return table


def _line_names(lines: Sequence[str], directions: Sequence[str], repetitions: Sequence[str]) -> list[str]:
    runs = list(zip(lines, directions, repetitions, strict=True))
    names = {(line, way, run): line + (way or ">" * bool(run)) + run for line, way, run in set(runs)}
    return [names[run] for run in runs]


def _kind(text: str) -> str:
    if text.lower() not in _KIND_OF_EVENT:
        raise ValueError(f"the type {shown(text)} is neither departure nor arrival")
    return _KIND_OF_EVENT[text.lower()]


def _direction(text: str) -> str:
    if text.lower() not in _DIRECTIONS:
        raise ValueError(f"the direction {shown(text)} is neither > nor <")
    return _DIRECTIONS[text.lower()]


def _arc_type(activity: str) -> str:
    name = normalised(activity)
    if not name:
        raise ValueError("type has no value")
    if name not in _TYPE_OF_ACTIVITY and name not in ARC_TYPES:
        hint = suggestion(name, [*_TYPE_OF_ACTIVITY, *ARC_TYPES]) or f"; the types are {', '.join(_TYPE_OF_ACTIVITY)}"
        raise ValueError(f"unknown activity type {shown(activity)}{hint}")
    return _TYPE_OF_ACTIVITY.get(name, name)


def _stops_told_apart(types: Sequence[str], activities: Sequence[str], arcs: Mapping[str, Sequence[str]]) -> list[str]:
    """A wait that its author gave no room, such as passing through a station, is a stop that cannot be relaxed."""
    rows = zip(types, activities, arcs["lower"], arcs["upper"], strict=True)
    return [
        "stop" if name == "stop_sync" and normalised(activity) == "wait" and _same_number(lower, upper) else name
        for name, activity, lower, upper in rows
    ]


def _same_number(first: str, second: str) -> bool:
    return len({re.sub(r"[.,]0*$", "", text) for text in (first, second)}) == 1
