"""How the trains of one cycle use each station that has a limited number of tracks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from takt.model.railway.infrastructure import Station
from takt.model.railway.service import Service
from takt.model.railway.stays import StandingTrain, StationStay, overfull_stations, station_stays, uses_siding
from takt.model.railway.timed import TimedCourse
from takt.model.railway.trains import Overfull, trains_of
from takt.model.railway.workings import train_links
from takt.report.timetables.times import HOUR, MORNING, cycle_of


@dataclass(frozen=True, eq=False)
class StationUse:
    """The `stays` that hold a track at some time of the `cycle` from the morning on, and those in its `sidings`.

    Unless the tracks `are_chosen`, no stay has a platform.
    """

    station: Station
    name: str
    cycle: int
    are_chosen: bool
    stays: Sequence[StationStay]
    sidings: Sequence[StationStay]

    @property
    def tracks(self) -> int:
        return self.station.tracks or 0

    @cached_property
    def beginning(self) -> list[StationStay]:
        """Each stay of the cycle once."""
        return [stay for stay in self.stays if stay.start >= MORNING]

    @cached_property
    def most_at_once(self) -> int:
        return len(self.stacked(self.stays))

    @cached_property
    def overfull(self) -> Overfull | None:
        return next(iter(overfull_stations(self.stays, {self.station.id: self.station}, is_daily=False)), None)

    @cached_property
    def trackless(self) -> list[StationStay]:
        return [stay for stay in self.beginning if self.are_chosen and not stay.platform]

    @property
    def is_short_of_tracks(self) -> bool:
        return bool(self.overfull or self.trackless)

    def on(self, platform: str) -> list[StationStay]:
        return self._by_platform.get(platform, [])

    def share(self, platform: str | None = None) -> float:
        """How much of the time a track is held, or all are on average. The track gap counts."""
        stays, held = self.stays if platform is None else self.on(platform), 0
        for stay in stays:
            held += min(stay.end + self.station.track_gap, MORNING + self.cycle) - max(stay.start, MORNING)
        return held / self.cycle / (self.tracks if platform is None else 1)

    def stacked(self, stays: Iterable[StationStay], gap: int | None = None) -> list[list[StationStay]]:
        """The fewest rows in which no two overlap. A stay opens a row only if all others are taken."""
        rows, gap = list[list[StationStay]](), self.station.track_gap if gap is None else gap
        for stay in sorted(stays, key=lambda stay: (stay.start, stay.end)):
            if stay.end + gap == stay.start and rows:
                rows[0].insert(0, stay)  # It takes no time, and so no room.
                continue
            number = next(each for each in count() if each == len(rows) or rows[each][-1].end + gap <= stay.start)
            rows += [[]] * (number == len(rows))
            rows[number].append(stay)
        return rows

    @cached_property
    def _by_platform(self) -> dict[str, list[StationStay]]:
        stays = defaultdict(list)
        for stay in self.stays:
            stays[stay.platform].append(stay)
        return stays


def track_uses(service: Service) -> list[StationUse]:
    """Those that are short of tracks first, and then those whose trains hold tracks longest."""
    stations, courses = service.infrastructure.stations, defaultdict[str, list[TimedCourse]](list)
    for course in service.courses:
        for call in (call for call in course.calls if stations[call.station].tracks is not None):
            courses[call.station].append(course)
    if not courses:
        return []
    # So far beyond the cycle that no stay in it lacks a train. A stay may be a join, a stop and a split.
    wait = 3 * max((each.wait for each in service.handovers), default=0) + service.infrastructure.largest_gap
    journey = max(course.calls[-1].arrival - course.calls[0].departure for course in service.courses)
    end = MORNING + max(service.period, HOUR) + wait + journey * bool(service.handovers)
    trains = list(trains_of(service.courses, MORNING - wait - 2 * journey - 1, end))
    links = train_links(service.handovers, trains, is_daily=False)
    stays, sidings = defaultdict[str, list[StationStay]](list), defaultdict[str, list[StationStay]](list)
    for stay in station_stays(stations, trains, links):
        stays[stay.station].append(stay)
    for handover, first, second, _ in links:
        if uses_siding(handover, stations[handover.station]):
            own = StandingTrain(first, handover.comes), StandingTrain(second, handover.goes)
            sidings[handover.station].append(StationStay(handover.station, own[0].arrival, own[1].departure, own))

    def use(name: str) -> StationUse:
        station, cycle = stations[name], cycle_of(courses[name])
        held, parked = _within(stays[name], cycle, station.track_gap), _within(sidings[name], cycle, 0)
        return StationUse(station, service.station_name(name), cycle, name in service.chosen_at, held, parked)

    return sorted(map(use, courses), key=lambda each: (not each.is_short_of_tracks, -each.share() * each.tracks))


def _within(stays: Iterable[StationStay], cycle: int, gap: int) -> list[StationStay]:
    own = (stay for stay in stays if stay.start < MORNING + cycle and max(stay.end + gap, stay.start + 1) > MORNING)
    return sorted(own, key=lambda stay: (stay.start, stay.end))
