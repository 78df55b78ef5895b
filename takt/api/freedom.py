"""What a caller says about how far a draft may move."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from takt.formats.plans.writing import Plan
from takt.formats.rail.durations import MAX_SECONDS, SECONDS, parse_duration, time_of_day
from takt.formats.rail.names import NameIndex, station_index
from takt.model.errors import InputError
from takt.model.railway.calendar import DAY
from takt.model.railway.freedom import Freedom
from takt.model.railway.routes import shortest_route

Duration = int | str


def freedom_of(
    plan: Plan,
    slack: Duration | Mapping[str, Duration] | None,
    max_extra_run: Duration | None,
    max_extra_dwell: Duration | None,
    new_stops: bool | Iterable[str] | None,
    region: Iterable[str] | None,
    window: tuple[str, str] | None,
) -> Freedom:
    by_train = dict(slack) if isinstance(slack, Mapping) else {"default": slack}
    trains = NameIndex("train", plan.position)
    if isinstance(new_stops, bool):
        new_stops = list(plan.infrastructure.stations) * new_stops
    return Freedom(
        slack=_seconds(by_train.pop("default", None), "the slack"),
        own_slack={trains.find(str(name)): _seconds(each, "the slack") or 0 for name, each in by_train.items()},
        max_extra_run=_seconds(max_extra_run, "the limit on longer runs"),
        max_extra_dwell=_seconds(max_extra_dwell, "the limit on longer dwells"),
        new_stops=None if new_stops is None else _stations(plan, new_stops),
        region=None if region is None else _stations(plan, region),
        window=None if window is None else _window(window),
    )


def freedom_options(draft: Plan, freedom: Freedom) -> dict[str, Any]:
    """As a result records them."""
    stations = {"new_stops": freedom.new_stops, "region": freedom.region}
    return {
        "slack": freedom.slack,
        "slack_by_train": {draft.trains[train]: seconds for train, seconds in freedom.own_slack.items()},
        "max_extra_run": freedom.max_extra_run,
        "max_extra_dwell": freedom.max_extra_dwell,
        **{
            key: rows if rows is None else [draft.stations[row].id for row in sorted(rows)]
            for key, rows in stations.items()
        },
        "window": freedom.window and list(freedom.window),
    }


def _seconds(value: object, name: str) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"{name} must be a number of seconds from 0 to {MAX_SECONDS:,}, not {value!r}")
    try:
        return parse_duration(str(value).strip(), SECONDS)
    except ValueError as error:
        raise InputError(f"{name}, {value!r}, {error}") from None


def _stations(plan: Plan, names: Iterable[str]) -> frozenset[int]:
    """`A..B` stands for the stations on the shortest way between them."""
    index, found = station_index(plan.infrastructure.stations), set[str]()
    for name in map(str, [names] if isinstance(names, str) else names):
        if ".." not in name or index.get(name):
            found.add(index.find(name).id)
            continue
        start, end = (index.find(each.strip()).id for each in name.split("..", 1))
        if not (route := shortest_route(plan.infrastructure.sections, start, end)):
            raise InputError(f"no sections lead from {start} to {end}")
        found.update(route)
    return frozenset(row for row, station in enumerate(plan.stations) if station.id in found)


def _window(window: tuple[str, str]) -> tuple[int, int]:
    if isinstance(window, str) or len(window) != 2:
        raise InputError("a window is two times of day, such as ('06:00', '09:00')")
    start, end = map(time_of_day, window)
    if start == end:
        raise InputError(f"the window from {window[0]} to {window[1]} is empty")
    return start, end + DAY * (end < start)
