"""Saved results: which command wrote a JSON file, and whether it is whole."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from takt.formats.shapes import require_shape
from takt.model.errors import InputError
from takt.model.results.scenario import PARTS, Json, Part

VERSION = 1

_NUMBER = (float, None)
_TEXT = (str, None)
_TIMES = ({str: int}, None)
_STOP = {"interrupted": bool, "failure": _TEXT}
_CONFLICT = {"arcs": [str], "core": [str]}
_GIVEN_CONFLICT = _CONFLICT | {"given": {str: float}}
_WAY_OUT = {
    "text": str,
    "changes": [{"arc": str, "minutes": float, "lower": int, "upper": int}],
    "minutes": float,
    "cost": float,
    "proved": bool,
    "spread": bool,
    "trainsets": (int, None),
    "trainsets_note": _TEXT,
    "timetable": {str: int},
}
_EXPLAINED = _CONFLICT | {
    "rank": int,
    "resolvable": bool,
    "exact": bool,
    "threshold_bounds": ([_NUMBER], None),
    "minutes_bounds": [_NUMBER],
    "significance": str,
    "ways_out": [_WAY_OUT],
}
_FOLLOWED = {
    "label": str,
    "core": [str],
    "states": [{"listed", "hidden", "vanished", "unknown"}],
    "vanishes_at": _NUMBER,
}
# What an extraction has is left to the reader of extractions, which takes other tools' results too.
_SHAPES: dict[Part, dict[str, Any]] = {
    "extraction": {},
    "explanation": {
        "conflicts": [_EXPLAINED],
        "remainder_conflict": (_EXPLAINED, None),
        "unmasked": [_EXPLAINED],
        "exhaustive": bool,
        "finished": bool,
        **_STOP,
    },
    "sweep": {
        "axes": [str],
        "rows": [{"network": str, "threshold": float, "seconds": float, "resumed": bool}],
        "series": [
            {
                "network": str,
                "at": {str: float},
                "rows": [int],
                "conflicts": [_FOLLOWED],
                **dict.fromkeys(("infeasible_up_to", "feasible_from", "least_feasible"), _NUMBER),
            }
        ],
        **_STOP,
    },
    "resolution": {
        "status": {"optimal", "feasible", "unresolvable", "over_caps", "unknown"},
        "timetable": _TIMES,
        "relaxed": [
            {
                "arc": str,
                "minutes": float,
                "cost": float,
                "reason": (_GIVEN_CONFLICT, None),
                "reason_kind": ({"forced_in_full", "forced", "shared"}, None),
            }
        ],
        "conflicts": [_GIVEN_CONFLICT],
        "complete": bool,
        "caps": {str: float},
        "options": {},
        **dict.fromkeys(("minutes", "cost", "bound"), _NUMBER),
        **_STOP,
    },
    "optimization": {
        "status": {"optimal", "feasible", "infeasible", "unknown"},
        "minimised": {"weighted_slack", "travel_time"},
        "timetable": _TIMES,
        "conflict": (_CONFLICT, None),
        "notes": [str],
        "unrouted": [{"passengers": float}],
        "finished": bool,
        "options": {},
        **dict.fromkeys(("objective", "bound", "weighted_slack", "travel_time", "passengers", "transfers"), _NUMBER),
        **_STOP,
    },
}
_STUDY: dict[str, Any] = {
    "takt": str,
    "command": _TEXT,
    "scenarios": [{"name": str, "checksum": str, "made_by": {str: str}, **dict.fromkeys(PARTS, ({}, None))}],
}
# Each is known by a key that those after it lack.
_MARKS: dict[str, Part] = {
    "rows": "sweep",
    "relaxed": "resolution",
    "minimised": "optimization",
    "unmasked": "explanation",
    "conflicts": "extraction",
}


@dataclass(frozen=True)
class Saved:
    """What one file says of one network. Only a study has its `checksum`, and what each part was `made_by`."""

    parts: Mapping[Part, Json]
    made_by: Mapping[str, str]
    name: str | None = None
    checksum: str | None = None


def saved_results(data: Any) -> list[Saved]:
    """The results in a command's JSON, for each network that it covers."""
    if not isinstance(data, Mapping) or not ("scenarios" in data or data.keys() & _MARKS.keys()):
        raise InputError("this is no result of extract-conflicts, sweep, explain, resolve, optimize or report")
    if data.get("version", VERSION) != VERSION:
        raise InputError(f"the result has version {data['version']!r}, and this takt reads version {VERSION}")
    try:
        found = list(_of_study(data) if "scenarios" in data else _of_command(data))
    except InputError as error:
        raise InputError(f"the result is damaged: {error.message}") from None
    if not found:
        raise InputError("the result is empty: its command was stopped while it read the network")
    return found


def _of_study(data: Json) -> Iterator[Saved]:
    require_shape(data, _STUDY)
    for index, scenario in enumerate(data["scenarios"]):
        parts = {part: scenario[part] for part in PARTS if scenario[part] is not None}
        for part, result in parts.items():
            _require_whole(result, part, f"scenarios[{index}].{part}")
        yield Saved(parts, scenario["made_by"], scenario["name"], scenario["checksum"])


def _of_command(data: Json) -> Iterator[Saved]:
    part = next(part for key, part in _MARKS.items() if key in data)
    if part == "sweep" and data.get("series") == []:
        return
    _require_whole(data, part, "")
    if part != "sweep":
        yield Saved({part: data}, {})
        return
    for name in dict.fromkeys(series["network"] for series in data["series"]):
        yield Saved({part: _sweep_of(data, name)}, {}, name)


def _require_whole(data: Json, part: Part, place: str) -> None:
    require_shape(data, _SHAPES[part], place)
    if part == "sweep":
        rows = [series["rows"] for series in data["series"]]
        is_divided = [row for each in rows for row in each] == list(range(len(data["rows"])))
        if not (is_divided and data["axes"] and data["rows"] and len(set(map(len, rows))) == 1):
            raise InputError("its series do not agree with its rows")
    if part == "explanation":
        for conflict in filter(None, [data["remainder_conflict"], *data["conflicts"], *data["unmasked"]]):
            for bounds in (conflict["minutes_bounds"], conflict["threshold_bounds"]):
                if bounds is not None and (len(bounds) != 2 or bounds[0] is None):
                    raise InputError(f"the bounds of conflict {conflict['rank']} must be a least and a greatest value")


def _sweep_of(data: Json, name: str) -> Json:
    rows: list[Json] = []
    series = []
    for each in data["series"]:
        if each["network"] == name:
            series.append(each | {"rows": list(range(len(rows), len(rows) + len(each["rows"])))})
            rows += [data["rows"][index] for index in each["rows"]]
    return {**data, "series": series, "rows": rows}
