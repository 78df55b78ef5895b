"""A periodic timetable as the trains of a day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from takt.api.service import checked_service
from takt.formats.atomic import atomic_write
from takt.formats.end_mark import with_end_mark
from takt.formats.gtfs import Place, feed, read_coordinates, write_feed
from takt.formats.overwriting import protect_inputs
from takt.formats.plans.reading import read_plan_text
from takt.formats.plans.writing import Plan
from takt.formats.rail.dates import checked_day
from takt.formats.rail.durations import time_of_day
from takt.formats.rail.names import station_index
from takt.formats.rail.writing import rail_text
from takt.model.errors import InputError, check_count
from takt.model.json_form import json_of
from takt.model.network import Network
from takt.model.railway.calendar import DAY
from takt.model.railway.service import Service
from takt.model.railway.stays import links_past_absent_trains, overfull_stations, station_stays
from takt.model.railway.trains import Overfull, TrainRun, shifts, trains_of
from takt.model.railway.workings import train_links
from takt.model.table import shown
from takt.model.words import clock
from takt.verify.check import HasJson

MAX_DAYS = 400
MAX_CALLS = 3_000_000


@dataclass(frozen=True, kw_only=True)
class Rollout:
    """The result of `rollout`: so many `trains` on each of so many `days`, and the stations that are `overfull`.

    `broken` has the ids of the rigid arcs that the timetable breaks, and `relaxed` those of the others that give way.
    `verdict` says so in a sentence.
    """

    trains: int
    first_day: date
    days: int
    overfull: tuple[Overfull, ...]
    broken: tuple[str, ...] = field(repr=False)
    relaxed: tuple[str, ...] = field(repr=False)
    verdict: str = field(repr=False)
    _service: Service = field(compare=False, repr=False)
    _trains: tuple[TrainRun, ...] = field(compare=False, repr=False)
    _settings: Mapping[str, str] = field(compare=False, repr=False)

    @cached_property
    def plan(self) -> Plan:
        """The trains, as `read_plan` would give them from the file that `write` makes."""
        return read_plan_text(rail_text(self._service, self._trains, self.first_day, self.days), "rollout.rail")

    def write(self, path: str | PathLike[str]) -> None:
        """Write the trains and their infrastructure as a .rail file."""
        protect_inputs(self._service.files, [path])
        with atomic_write(path) as file:
            file.write(with_end_mark(rail_text(self._service, self._trains, self.first_day, self.days)))

    def write_gtfs(
        self,
        path: str | PathLike[str],
        *,
        coordinates: str | PathLike[str] | Mapping[str, Place] | None = None,
        timezone: str | None = None,
    ) -> None:
        """Write a GTFS feed: an archive if the name ends in `.zip`, and else a folder.

        `coordinates` map stations to latitude and longitude, or name a table of them. They and the `timezone` go
        before what the railway states. A station without any is an `InputError`.
        """
        inputs: list[str | PathLike[str]] = [*self._service.files]
        if isinstance(coordinates, str | PathLike):
            if Path(coordinates).name != "stops.txt":  # A feed's stops may be replaced by the new feed's.
                inputs.append(coordinates)
            coordinates = read_coordinates(coordinates, self._service.infrastructure.stations)
        for station, place in (coordinates or {}).items():
            is_pair = isinstance(place, Sequence) and len(place) == 2 and all(isinstance(each, Real) for each in place)
            if not (is_pair and abs(place[0]) <= 90 and abs(place[1]) <= 180):
                raise InputError(f"the coordinates of {shown(str(station))} are no latitude and longitude")
        index = station_index(self._service.infrastructure.stations)
        places = {index.find(str(station)).id: place for station, place in (coordinates or {}).items()}
        settings = {**self._settings, **({"timezone": timezone} if timezone else {})}
        files = feed(self._service, self._trains, (self.first_day, self.days), places, settings)
        protect_inputs(inputs, [path, *(Path(path, name) for name in files)])
        write_feed(files, path)

    def to_json(self) -> dict[str, Any]:
        overfull = [json_of(each, time=clock(each.time)) for each in self.overfull]
        return json_of(self, "version trains first_day days overfull broken relaxed", overfull=overfull)


def rollout(
    network: Network,
    timetable: Mapping[str, int] | HasJson | None = None,
    *,
    start: str = "05:00",
    end: str = "24:00",
    first_day: date | str | None = None,
    days: int = 1,
) -> Rollout:
    """Repeat a timetable, by default the network's own, for all trains that set out from `start` until before `end`.

    They run on so many `days`, from the `first_day` given, or else the railway's, or else today. Time 0 of the
    timetable is midnight. Trains keep their tracks, and those in each station are counted, also where the network
    has no station tracks: a turning train throughout, unless there are sidings, and coupled portions as one.
    """
    check_count(days, "the days", 1, MAX_DAYS)
    begin, until = time_of_day(start), time_of_day(end)
    until += DAY * (until <= begin)
    if not 0 < until - begin <= DAY or begin >= DAY:
        raise InputError(f"from {start} to {end} is not within one day; for more, give the number of days")
    checked = checked_service(network, timetable)
    service = checked.service
    if days > 1 and DAY % service.period and until - begin + _longest_journey(service) > DAY:
        raise InputError(
            "the period does not divide a day, so one day's last trains could meet the next day's first; end earlier"
        )
    if sum(len(shifts(each, begin, until)) * len(each.calls) for each in service.courses) > MAX_CALLS:
        raise InputError(f"the day is past the limit of {MAX_CALLS:,} calls; roll out fewer hours")
    if not (trains := tuple(trains_of(service.courses, begin, until))):
        raise InputError(f"no train sets out from {start} to {end}")
    stations, links = service.infrastructure.stations, train_links(service.handovers, trains, is_daily=days > 1)
    links += links_past_absent_trains(stations, service.handovers, trains)
    return Rollout(
        trains=len(trains),
        first_day=checked_day(first_day or network.settings.get("first_day") or date.today(), "the first day"),
        days=int(days),
        overfull=tuple(overfull_stations(station_stays(stations, trains, links), stations, is_daily=days > 1)),
        broken=checked.broken,
        relaxed=checked.relaxed,
        verdict=checked.verdict,
        _service=service,
        _trains=trains,
        _settings=network.settings,
    )


def _longest_journey(service: Service) -> int:
    return max(course.calls[-1].arrival - course.calls[0].departure for course in service.courses)
