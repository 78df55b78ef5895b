"""What a result claims, read from its JSON. A wrong shape is wrong input; wrong content is for the checks to find."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from takt.errors import InputError
from takt.pen.thresholds import Thresholds

Ids = tuple[str, ...]
Times = Mapping[Any, object]


@dataclass(frozen=True)
class Conflict:
    """`groups` and `remainder` are None where the result does not give them."""

    arcs: Ids
    groups: Ids | None = None
    remainder: Ids | None = None


@dataclass(frozen=True)
class Solution:
    """The answer of a solve. A bare timetable is one with no status."""

    status: str | None
    timetable: Times | None
    conflict: Conflict | None


@dataclass(frozen=True)
class Extraction:
    status: str | None
    complete: bool
    witness: Times | None
    conflicts: tuple[Conflict, ...]
    remainder_conflict: Conflict | None
    thresholds: Thresholds
    group_by: str
    remainder: Ids


def read_claims(result: object) -> Solution | Extraction:
    data = result.to_json() if hasattr(result, "to_json") else result
    if not isinstance(data, Mapping):
        raise InputError(f"expected a timetable or the result of solve or extract-conflicts, not {type(data).__name__}")
    if isinstance(data.get("rows"), list):
        raise InputError("this is a sweep; each of its 'rows' is a result that can be checked on its own")
    if "conflicts" not in data and "timetable" not in data:
        if isinstance(data.get("status"), str) or any(isinstance(value, Mapping | list) for value in data.values()):
            raise InputError("the result has neither 'timetable' nor 'conflicts'")
        return Solution(None, data, None)
    if data.get("version", 1) != 1:
        raise InputError(f"the result has version {data['version']!r}, and this takt reads version 1")
    return _extraction(data) if "conflicts" in data else _solution(data)


def _solution(data: Mapping[str, Any]) -> Solution:
    status = _word(data, "status", ("feasible", "infeasible", "unknown"))
    return Solution(status, _times(data, "timetable"), _optional_conflict(data, "conflict"))


def _extraction(data: Mapping[str, Any]) -> Extraction:
    if not isinstance(data["conflicts"], list | tuple):
        raise InputError("'conflicts' must be a list")
    if not isinstance(data.get("complete"), bool):
        raise InputError("'complete' must be true or false")
    return Extraction(
        status=_word(data, "status", ("feasible", "conflicts", "unresolvable", "unknown")),
        complete=data["complete"],
        witness=_times(data, "witness"),
        conflicts=tuple(_conflict(item, f"conflict {number}") for number, item in enumerate(data["conflicts"], 1)),
        remainder_conflict=_optional_conflict(data, "remainder_conflict"),
        thresholds=_thresholds(data.get("thresholds")),
        group_by=_word(data, "group_by", ("arc", "line", "group")) or "arc",
        remainder=_ids(data, "remainder", "the result") or (),
    )


def _word(data: Mapping[str, Any], key: str, words: Ids) -> str | None:
    word: str | None = data.get(key)
    if word is not None and word not in words:
        raise InputError(f"'{key}' must be one of {', '.join(words)}, not {word!r}")
    return word


def _times(data: Mapping[str, Any], key: str) -> Times | None:
    times = data.get(key)
    if times is not None and not isinstance(times, Mapping):
        raise InputError(f"'{key}' must map event ids to times, or be null")
    return times


def _optional_conflict(data: Mapping[str, Any], key: str) -> Conflict | None:
    return None if data.get(key) is None else _conflict(data[key], f"'{key}'")


def _conflict(data: object, name: str) -> Conflict:
    if not isinstance(data, Mapping) or (arcs := _ids(data, "arcs", name)) is None:
        raise InputError(f"{name} must be an object with a list of 'arcs'")
    return Conflict(arcs, _ids(data, "groups", name), _ids(data, "remainder", name))


def _ids(data: Mapping[str, Any], key: str, owner: str) -> Ids | None:
    """Other tools write ids that look like numbers as numbers."""
    ids = data.get(key)
    if ids is None:
        return None
    if not isinstance(ids, list | tuple) or not all(type(item) is int or isinstance(item, str) for item in ids):
        raise InputError(f"'{key}' of {owner} must be a list of names or ids")
    return tuple(map(str, ids))


def _thresholds(data: object) -> Thresholds:
    if data is None:
        return Thresholds()
    if (
        not isinstance(data, Mapping)
        or not data.keys() <= {"default", "types", "arcs"}
        or not all(isinstance(data.get(key, {}), Mapping) for key in ("types", "arcs"))
    ):
        raise InputError("'thresholds' must be an object with a 'default' and the tables 'types' and 'arcs'")
    return Thresholds(**data)
