"""What a result claims, read from its JSON. A wrong shape is wrong input; wrong content is for the checks to find."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from takt.model.errors import InputError, faults_of
from takt.model.thresholds import Thresholds, caps_by_type
from takt.model.track_choice import saved_times

Ids = tuple[str, ...]
Times = Mapping[Any, object]


@dataclass(frozen=True)
class ClaimedConflict:
    """`groups` and `remainder` are None where the result does not give them. `given` is minutes by arc.

    Only an explanation gives the `number` that a conflict has in its extraction.
    """

    arcs: Ids
    groups: Ids | None = None
    remainder: Ids | None = None
    given: Mapping[str, float] = field(default_factory=dict)
    number: int | None = None


@dataclass(frozen=True)
class ClaimedShift:
    """`price` is that of a minute. Without a `start`, the earlier times are the network's own."""

    moved: float | None
    minutes: float | None
    cost: float
    price: float
    lines: Mapping[str, float]
    start: Times | None


@dataclass(frozen=True)
class SolutionClaims:
    """The claims of a solve or an optimisation. A bare timetable has no status."""

    status: str | None
    timetable: Times | None
    conflict: ClaimedConflict | None
    weighted_slack: float | None = None
    objective: float | None = None
    bound: float | None = None
    objective_is_slack: bool = False
    shift: ClaimedShift | None = None


@dataclass(frozen=True)
class ExtractionClaims:
    """`best` is the result's `timetable`. Earlier releases wrote neither that nor `open_arcs`."""

    status: str | None
    complete: bool
    witness: Times | None
    conflicts: tuple[ClaimedConflict, ...]
    remainder_conflict: ClaimedConflict | None
    thresholds: Thresholds
    group_by: str
    remainder: Ids
    best: Times | None
    open_arcs: Ids | None
    broken_arcs: float | None
    shift: ClaimedShift | None


@dataclass(frozen=True)
class ClaimedChange:
    arc: str
    minutes: float
    lower: float
    upper: float


@dataclass(frozen=True)
class ClaimedWayOut:
    changes: tuple[ClaimedChange, ...]
    minutes: float | None
    cost: float | None
    timetable: Times
    track_change: Mapping[str, str] | None = None


@dataclass(frozen=True)
class ConflictFigures:
    """What an explanation claims of one conflict. A figure is None unless it is claimed to be exact."""

    number: int
    core: Ids
    least_threshold: float | None
    least_minutes: float | None
    ways: tuple[ClaimedWayOut, ...]


@dataclass(frozen=True)
class ExplanationClaims(ExtractionClaims):
    """`conflicts` are back in the order of the extraction. `explained` has these, and the `unmasked` too."""

    unmasked: tuple[ClaimedConflict, ...] = ()
    explained: tuple[ConflictFigures, ...] = ()


@dataclass(frozen=True)
class ClaimedRelaxation:
    arc: str
    minutes: float
    cost: float | None
    reason: ClaimedConflict | None
    reason_kind: str | None


@dataclass(frozen=True)
class ResolutionClaims:
    status: str | None
    timetable: Times | None
    relaxed: tuple[ClaimedRelaxation, ...]
    minutes: float | None
    cost: float | None
    bound: float | None
    caps: Mapping[str, float]
    conflicts: tuple[ClaimedConflict, ...]
    shift: ClaimedShift | None = None
    objective_bound: float | None = None


@dataclass(frozen=True)
class SweepClaims:
    """Each row with the name of its network, or an empty one."""

    rows: tuple[tuple[str, ExtractionClaims], ...]

    @property
    def networks(self) -> Ids:
        return tuple(dict.fromkeys(name for name, _ in self.rows))


def read_claims(result: object) -> SolutionClaims | ExtractionClaims | ResolutionClaims | SweepClaims:
    data = result.to_json() if hasattr(result, "to_json") else result
    if not isinstance(data, Mapping):
        raise InputError(f"expected a timetable or the result of a search, not {type(data).__name__}")
    if isinstance(data.get("scenarios"), list):
        raise InputError("this is a study of several results; takt report verifies them again if given it as --results")
    is_sweep = isinstance(data.get("rows"), list)
    if not is_sweep and "conflicts" not in data and "timetable" not in data:
        if isinstance(data.get("status"), str) or any(isinstance(value, Mapping | list) for value in data.values()):
            raise InputError("the result has neither 'timetable' nor 'conflicts'")
        return SolutionClaims(None, data, None)
    if data.get("version", 1) != 1:
        raise InputError(f"the result has version {data['version']!r}, and this takt reads version 1")
    if is_sweep:
        return SweepClaims(tuple(_row(row, number) for number, row in enumerate(data["rows"], 1)))
    if "relaxed" in data and "timetable" in data:
        return _resolution(data)
    if "conflicts" not in data:
        return _solution(data)
    return _explanation(data) if "unmasked" in data else _extraction(data)


def _solution(data: Mapping[str, Any]) -> SolutionClaims:
    options = data.get("options")
    prices_trainsets = isinstance(options, Mapping) and bool(options.get("trainset_cost"))
    return SolutionClaims(
        status=_word(data, "status", ("optimal", "feasible", "infeasible", "unknown")),
        timetable=_times(data, "timetable"),
        conflict=_optional_conflict(data, "conflict"),
        weighted_slack=_number(data, "weighted_slack"),
        objective=_number(data, "objective"),
        bound=_number(data, "bound"),
        objective_is_slack=data.get("minimised") == "weighted_slack" and not prices_trainsets,
        shift=claimed_shift(data),
    )


def claimed_shift(data: Mapping[str, Any]) -> ClaimedShift | None:
    if (shift := data.get("shift")) is None:
        return None
    if not isinstance(shift, Mapping) or not isinstance(lines := shift.get("lines"), Mapping):
        raise InputError("'shift' must be an object with the minutes of its 'lines'")
    options = data.get("options")
    return ClaimedShift(
        moved=_number(shift, "moved"),
        minutes=_number(shift, "minutes"),
        cost=_number(shift, "cost") or 0,
        price=(_number(options, "shift_cost") or 0) if isinstance(options, Mapping) else 0,
        lines={str(line): _number(lines, line) or 0 for line in lines},
        start=_times(shift, "start"),
    )


def _row(data: object, number: int) -> tuple[str, ExtractionClaims]:
    if not isinstance(data, Mapping) or "conflicts" not in data:
        raise InputError(f"row {number} of the sweep must be an object with 'conflicts'")
    with faults_of(f"row {number}"):
        return str(data.get("network") or ""), _extraction(data)


def _resolution(data: Mapping[str, Any]) -> ResolutionClaims:
    return ResolutionClaims(
        status=_word(data, "status", ("optimal", "feasible", "unresolvable", "over_caps", "unknown")),
        timetable=_times(data, "timetable"),
        relaxed=tuple(_relaxed(item, number) for number, item in enumerate(_list(data, "relaxed"), 1)),
        minutes=_number(data, "minutes"),
        cost=_number(data, "cost"),
        bound=_number(data, "bound"),
        caps=caps_by_type(data.get("caps")),
        shift=claimed_shift(data),
        objective_bound=_number(data, "objective_bound"),
        conflicts=tuple(_conflict(item, f"conflict {n}") for n, item in enumerate(_list(data, "conflicts"), 1)),
    )


def _relaxed(data: object, number: int) -> ClaimedRelaxation:
    name = f"item {number} of 'relaxed'"
    if not isinstance(data, Mapping) or type(data.get("arc")) not in (str, int) or data.get("minutes") is None:
        raise InputError(f"{name} must be an object with an 'arc' and its 'minutes'")
    with faults_of(name):
        return ClaimedRelaxation(
            arc=str(data["arc"]),
            minutes=_number(data, "minutes") or 0,
            cost=_number(data, "cost"),
            reason=_optional_conflict(data, "reason"),
            reason_kind=_word(data, "reason_kind", ("forced_in_full", "forced", "shared")),
        )


def _extraction(data: Mapping[str, Any]) -> ExtractionClaims:
    if not isinstance(data["conflicts"], list | tuple):
        raise InputError("'conflicts' must be a list")
    if not isinstance(data.get("complete"), bool):
        raise InputError("'complete' must be true or false")
    return ExtractionClaims(
        status=_word(data, "status", ("feasible", "conflicts", "unresolvable", "unknown")),
        complete=data["complete"],
        # The tracks beside two different timetables are those of `timetable`.
        witness=_times(data, "witness", with_tracks=data.get("timetable") in (None, data.get("witness"))),
        conflicts=tuple(_conflict(item, f"conflict {number}") for number, item in enumerate(data["conflicts"], 1)),
        remainder_conflict=_optional_conflict(data, "remainder_conflict"),
        thresholds=_thresholds(data.get("thresholds")),
        group_by=_word(data, "group_by", ("arc", "line", "group")) or "arc",
        remainder=_ids(data, "remainder", "the result") or (),
        best=_times(data, "timetable"),
        open_arcs=_ids(data, "open_arcs", "the result"),
        broken_arcs=_number(data, "broken_arcs"),
        shift=claimed_shift(data),
    )


def _explanation(data: Mapping[str, Any]) -> ExplanationClaims:
    def numbered(key: str) -> tuple[ClaimedConflict, ...]:
        conflicts = []
        for place, item in enumerate(_list(data, key), 1):
            name = f"item {place} of '{key}'"
            conflict = _conflict(item, name)
            explained.append(_explained(item, name))
            conflicts.append(replace(conflict, number=explained[-1].number))
        return tuple(sorted(conflicts, key=lambda conflict: conflict.number or 0))

    extraction, explained = _extraction(data), list[ConflictFigures]()
    if extraction.remainder_conflict is not None:
        explained.append(_explained(data["remainder_conflict"], "'remainder_conflict'"))
    lists: dict[str, Any] = {key: numbered(key) for key in ("conflicts", "unmasked")}
    return ExplanationClaims(**vars(extraction) | lists, explained=tuple(explained))


def _explained(data: Mapping[str, Any], name: str) -> ConflictFigures:
    if type(data.get("number")) is not int or data["number"] < 1:
        raise InputError(f"{name} must have a 'number', from 1")
    core = _ids(data, "core", name) or _ids(data, "arcs", name) or ()
    with faults_of(name):
        ways = tuple(map(claimed_way, _list(data, "ways_out")))
        return ConflictFigures(
            data["number"], core, _number(data, "least_threshold"), _number(data, "least_minutes"), ways
        )


def claimed_way(data: object) -> ClaimedWayOut:
    if not isinstance(data, Mapping) or (timetable := _times(data, "timetable")) is None:
        raise InputError("a way out must be an object with its 'changes' and a 'timetable'")
    tracks = data.get("track_change")
    is_whole = isinstance(tracks, Mapping) and {"kind", "place"} <= tracks.keys()
    if tracks is not None and not (is_whole and all(isinstance(value, str) for value in tracks.values())):
        raise InputError("a 'track_change' must be an object of texts, with a 'kind' and a 'place'")
    changes = tuple(map(_change, _list(data, "changes")))
    return ClaimedWayOut(changes, _number(data, "minutes"), _number(data, "cost"), timetable, tracks)


def _change(data: object) -> ClaimedChange:
    figures = ("minutes", "lower", "upper")
    if not isinstance(data, Mapping) or any(data.get(key) is None for key in ("arc", *figures)):
        raise InputError("a change must be an object with an 'arc', its 'minutes', and its new 'lower' and 'upper'")
    return ClaimedChange(str(data["arc"]), *(_number(data, key) or 0 for key in figures))


def _list(data: Mapping[str, Any], key: str) -> list[Any]:
    items = [] if data.get(key) is None else data[key]
    if not isinstance(items, list | tuple):
        raise InputError(f"'{key}' must be a list")
    return list(items)


def _number(data: Mapping[str, Any], key: str) -> float | None:
    number = data.get(key)
    if number is None:
        return None
    if isinstance(number, bool) or not isinstance(number, int | float) or not abs(number) < 1e300:
        raise InputError(f"'{key}' must be a number, not {number!r}")
    return float(number)


def _word(data: Mapping[str, Any], key: str, words: Ids) -> str | None:
    word: str | None = data.get(key)
    if word is not None and word not in words:
        raise InputError(f"'{key}' must be one of {', '.join(words)}, not {word!r}")
    return word


def _times(data: Mapping[str, Any], key: str, *, with_tracks: bool = True) -> Times | None:
    times = data.get(key)
    if times is not None and not isinstance(times, Mapping):
        raise InputError(f"'{key}' must map event ids to times, or be null")
    return saved_times(times, data) if times is not None and with_tracks else times


def _optional_conflict(data: Mapping[str, Any], key: str) -> ClaimedConflict | None:
    return None if data.get(key) is None else _conflict(data[key], f"'{key}'")


def _conflict(data: object, name: str) -> ClaimedConflict:
    if not isinstance(data, Mapping) or (arcs := _ids(data, "arcs", name)) is None:
        raise InputError(f"{name} must be an object with a list of 'arcs'")
    given = data.get("given") or {}
    if not isinstance(given, Mapping):
        raise InputError(f"'given' of {name} must map arc ids to minutes")
    minutes = {str(arc): _number(given, arc) or 0 for arc in given}
    return ClaimedConflict(arcs, _ids(data, "groups", name), _ids(data, "remainder", name), minutes)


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
