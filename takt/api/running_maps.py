"""The running maps of a plan, as data for whoever draws them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from takt.api.plan_check import check_plan
from takt.formats.cells import csv_text
from takt.formats.rail.names import station_index
from takt.model.errors import InputError
from takt.model.railway.calendar import DAY, each_day
from takt.model.railway.clashes import Clash
from takt.model.railway.plan import Plan, require_plan
from takt.model.railway.rechecking import moved_train, rechecked
from takt.model.railway.routes import covering_routes, route_through
from takt.model.results.plan_check import PlanCheck, checked
from takt.report.plans.clash_text import CLASH_HEADER, clash_cells, day_text, days_text, rule_text
from takt.report.plans.spots import closed_spans, spot_of

# A day's map goes on into the next morning, so that a night train is seen whole.
_SPAN = DAY + 6 * 3600
_LETTERS = re.compile(r"\D*")


@dataclass(frozen=True, eq=False)
class RunningMaps:
    """The result of `running_maps`. Its methods give JSON, with times in seconds after the midnight of a day."""

    plan: Plan = field(repr=False)

    @cached_property
    def check(self) -> PlanCheck:
        return check_plan(self.plan)

    @cached_property
    def routes(self) -> tuple[tuple[str, ...], ...]:
        """Enough to show every section that a train uses, the busiest first."""
        plan, station = self.plan, self.plan.call_columns.station.tolist()
        names = [each.id for each in plan.stations]
        paths = Counter(tuple(station[start:end]) for start, end in pairwise(plan.train_columns.first.tolist()))
        named = {tuple(names[each] for each in path): count for path, count in paths.items()}
        order = {name: number for number, name in enumerate(names)}
        return tuple(path if order[path[0]] <= order[path[-1]] else path[::-1] for path in covering_routes(named))

    @property
    def stations(self) -> tuple[str, ...]:
        return tuple(self.plan.infrastructure.stations)

    @property
    def days(self) -> tuple[str, ...]:
        """As people call them."""
        return tuple(day_text(self.plan, day) for day in range(self.plan.days))

    def map(self, route: Sequence[str], day: int = 0, *, trains: Sequence[str] | None = None) -> dict[str, Any]:
        """The `stations`, `closures`, `trains` and `conflicts` of a day on the way through these stations.

        A `place` counts the route's stations from 0. A train has its `ways` along the route, as lists of call, place,
        arrival and departure; it runs so many days later as each of its `lags` says. `trains` limits them to these.
        A conflict `begins` at the time that `check_plan` gives; its `time` is that at which its trains come closest.
        """
        plan, index = self.plan, station_index(self.plan.infrastructure.stations)
        if day not in range(plan.days):
            raise InputError(f"the plan has the days 0 to {plan.days - 1}, not {day!r}")
        stations = route_through(plan.infrastructure.sections, [index.find(str(name)).id for name in route])
        places = {name: place for place, name in reversed(list(enumerate(stations)))}
        legs: dict[tuple[str, ...], tuple[int, int]] = {(name,): (place, place) for name, place in places.items()}
        for place, (start, end) in reversed(list(enumerate(pairwise(stations)))):
            legs |= {(start, end): (place, place + 1), (end, start): (place + 1, place)}
        closures = ((legs.get(tuple(ends)), start, end) for ends, start, end in closed_spans(plan, day, 0, _SPAN))
        return {
            "day": day,
            "span": _SPAN,
            "stations": list(self._stations(stations)),
            "closures": [{"places": sorted(leg), "start": start, "end": end} for leg, start, end in closures if leg],
            "trains": list(self._trains(legs, day, trains)),
            "conflicts": sorted(self._marks(legs, day), key=lambda mark: mark["begins"]),
        }

    def conflicts(self) -> list[dict[str, Any]]:
        """All of them, by time of day. The `key` is as on a map, and `day` the first on whose map it stands."""
        return [
            self._conflict(clash)
            | dict.fromkeys(("time", "begins"), clash.time % DAY)
            | {"day": min(day + clash.time // DAY, self.plan.days - 1)}
            for clash in self.check.violations
            for day in [clash._first_day]
        ]

    def conflicts_csv(self) -> str:
        """All of them, as `takt check` lists them."""
        return csv_text([CLASH_HEADER, *(clash_cells(self.plan, each, plain=True) for each in self.check.violations)])

    def train(self, name: str) -> dict[str, Any]:
        """Its `calls`, with their times, least times and locks, and the `days` on which it runs."""
        plan, calls = self.plan, self.plan.calls(name)
        train, columns = plan.position[name], plan.call_columns
        return {
            "id": name,
            "type": self._type(train),
            "days": list(each_day(plan.train_columns.days[train])),
            "slack": int(plan.train_columns.slack[train]),
            "calls": [
                vars(call)
                | {key: int(getattr(columns, key)[row]) for key in ("min_run", "min_dwell")}
                | {"locked": columns.fixed[2 * row : 2 * row + 2].tolist()}
                for row, call in zip(plan.calls_of(train), calls, strict=True)
            ],
        }

    def _stations(self, route: Sequence[str]) -> Iterator[dict[str, Any]]:
        """`distance` is in km if all sections have them, and else the shortest running time in minutes."""
        plan, calls = self.plan, self.plan.call_columns
        sections = [plan.infrastructure.section(*ends) for ends in pairwise(route)]
        lengths = [each.km or 0 for each in sections]
        if not (has_km := all(lengths)):
            fastest = np.full(len(plan.sections) + 1, np.inf)
            np.minimum.at(fastest, calls.section, calls.min_run / 60)
            by_ends = dict(zip(plan.infrastructure.sections, np.nan_to_num(fastest, posinf=1).tolist(), strict=False))
            lengths = [by_ends[each.ends] or 1 for each in sections]
        for name, distance, onward in zip(route, accumulate(lengths, initial=0.0), [*sections, None], strict=True):
            station = plan.infrastructure.stations[name]
            own = {"id": name, "name": station.name or name, "kind": station.kind, "tracks": station.tracks}
            yield own | {"distance": distance, "km": distance if has_km else None, "onward": onward and onward.tracks}

    def _trains(
        self, legs: dict[tuple[str, ...], tuple[int, int]], day: int, only: Sequence[str] | None
    ) -> Iterator[dict[str, Any]]:
        plan, calls, first = self.plan, self.plan.call_columns, self.plan.train_columns.first
        on_route = np.array([(each.start, each.end) in legs for each in plan.sections] + [False])[calls.section]
        if only is not None:
            on_route &= np.isin(calls.train, [plan.position[name] for name in only if name in plan.position])
        rows, names = np.flatnonzero(on_route), [each.id for each in plan.stations]
        columns = [calls.train[rows], rows - first[calls.train[rows]], calls.station[rows - 1], calls.station[rows]]
        times = (plan.times[2 * rows + offset] for offset in range(-2, 2))
        ways: defaultdict[int, list[list[list[int]]]] = defaultdict(list)
        for train, call, start, end, *own in np.column_stack([*columns, *times]).tolist():
            top, bottom = legs[names[start], names[end]]
            if not ways[train] or ways[train][-1][-1][:2] != [call - 1, top]:
                ways[train].append([[call - 1, top, *own[:2]]])
            ways[train][-1].append([call, bottom, *own[2:]])
        for train, own_ways in ways.items():
            begins, ends, days = own_ways[0][0][2], own_ways[-1][-1][3], plan.train_columns.days[train]
            lags = range(max(-(ends // DAY), -day), (_SPAN - begins) // DAY + 1)
            if running := [lag for lag in lags if days >> (day + lag) & 1]:
                locked = bool(calls.fixed[2 * first[train] : 2 * first[train + 1]].any())
                own_train = {"id": plan.trains[train], "type": self._type(train), "locked": locked}
                yield own_train | {"lags": running, "ways": own_ways}

    def _marks(self, legs: dict[tuple[str, ...], tuple[int, int]], day: int) -> Iterator[dict[str, Any]]:
        for clash in self.check.violations:
            if (leg := legs.get(clash.stations)) is not None:
                for lag in range(-(clash.time // DAY), (_SPAN - clash.time) // DAY + 1):
                    if clash.happens_on(day + lag):
                        time, share = spot_of(self.plan, clash)
                        spot = {"time": round(time) + lag * DAY, "place": leg[0] + share * (leg[1] - leg[0])}
                        yield self._conflict(clash) | spot | {"begins": clash.time + lag * DAY, "lag": lag}

    def _conflict(self, clash: Clash) -> dict[str, Any]:
        return {
            "key": f"{clash.rule}{clash._calls}",
            **{key: getattr(clash, key) for key in ("rule", "stations", "trains", "seconds")},
            "text": rule_text(clash),
            "days": days_text(self.plan, clash),
        }

    def _type(self, train: int) -> str:
        """Without one, its line, or the letters that its id begins with."""
        table, trains = self.plan.tables["trains"], self.plan.train_columns
        line = table["line"][train] if isinstance(table, dict) and "line" in table else ""
        return trains.type[train] or line or _LETTERS.findall(trains.id[train])[0].strip(" +-_<>") or "train"


def running_maps(plan: Plan, *, before: RunningMaps | None = None) -> RunningMaps:
    """The time-distance diagrams of a plan, or of a `Rollout`'s, for any route and day.

    With the maps from `before` a move of `Sheets`, only what is near that train is checked again.
    """
    require_plan(plan)
    maps = RunningMaps(plan)
    if before is not None and (train := moved_train(before.plan, plan)) is not None:
        found = rechecked(before.plan, before.check.violations + before.check.accepted, plan, train)
        vars(maps).update(check=checked(plan, plan, None, found), routes=before.routes)
    return maps
