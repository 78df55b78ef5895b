"""The stays of trains in stations with a limited number of tracks, and the arcs that keep them apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from takt.model.arc_types import TRACK
from takt.model.building.builder import Handover, OccupationRow, RailNetworkBuilder
from takt.model.building.passages import Passage
from takt.model.handovers import JOIN, SPLIT, THROUGH, TURNAROUND
from takt.model.network import OWN_TRACK, STATION_TRACK, Place
from takt.model.railway.infrastructure import Infrastructure, Station
from takt.model.railway.lines import Moment
from takt.model.railway.wishes import WishTerms
from takt.model.words import duration_text, listed

_TURNS = (TURNAROUND, THROUGH)


@dataclass(frozen=True)
class _TrackUse:
    """From the event in the row `first` to that in `last`. `label` is what the ids of its arcs call it."""

    first: int
    last: int
    least: int
    label: str
    is_turn: bool = False


def add_station_tracks(
    builder: RailNetworkBuilder, infrastructure: Infrastructure, courses: Sequence[Sequence[Passage]]
) -> None:
    moments: defaultdict[str, dict[int, Moment]] = defaultdict(dict)
    for passage in (each for passages in courses for each in passages):
        for row, moment in ((passage.rows[0], passage.entry), (passage.rows[-1], passage.exit)):
            moments[moment.visit.station][row] = moment
    handovers = defaultdict(list)
    for handover in builder.handovers:
        handovers[builder.events[handover.arrival].station].append(handover)
    for station in infrastructure.stations.values():
        if station.tracks is not None and station.id in moments:
            _SharedStation(builder, station, moments[station.id]).add(handovers[station.id])


class _SharedStation:
    def __init__(self, builder: RailNetworkBuilder, station: Station, moments: dict[int, Moment]) -> None:
        """`moments` are the arrivals and departures here, by their rows."""
        self._builder, self._station, self._moments = builder, station, moments
        self._place = Place(station.id, False, station.platforms)
        self._gap, self._terms = builder.grid.up(station.track_gap), WishTerms(station.source)

    def add(self, handovers: Sequence[Handover]) -> None:
        leaving = [each for each in handovers if self._station.sidings and each.kind in _TURNS]
        stays = sorted(self._stays([each for each in handovers if each not in leaving]), key=lambda stay: stay.label)
        occupations = {stay: self._occupy(stay, train) for train in _trains(stays) for stay in train}
        self._note_long_couplings(handovers, stays)
        self._builder.require_room(len(stays) * (len(stays) + 1) // 2, self._station.source)
        turns = {(each.arrival, each.departure): each.least for each in leaving}
        for one, other in combinations(stays, 2):
            if (least := turns.get((other.last, one.first))) is not None:
                one, other = other, one
            least = turns.get((one.last, other.first), least)
            self._keep_apart(one, other, (occupations[one], occupations[other]), least)

    def _note_long_couplings(self, handovers: Sequence[Handover], stays: Sequence[_TrackUse]) -> None:
        """From a join's arrival to a split's departure may be less than 0 or over a period, which no arc can tell."""
        builder, least = self._builder, {(stay.first, stay.last): stay.least for stay in stays}
        joins, splits = ([each for each in handovers if each.kind == kind] for kind in (JOIN, SPLIT))
        for join, split in product(joins, splits):
            stop, every = least.get((split.arrival, join.departure)), builder.modulus(join.arrival, split.departure)
            if stop is not None and join.most + split.most - stop + self._gap > every:
                comes, goes = (self._moments[row].course.title for row in (join.arrival, split.departure))
                builder.notes.append(
                    f"{self._station.source}: in {self._station.id}, {comes} may come to join the next train while "
                    f"{goes} still stands on its track. takt does not rule that out; lower max in [couplings]"
                )

    def _stays(self, handovers: Sequence[Handover]) -> Iterator[_TrackUse]:
        """Each stop and pass, each turn, and the instants at which a train appears or vanishes."""
        handed_over = {row for each in handovers for row in (each.arrival, each.departure)}
        for row, moment in self._moments.items():
            if 0 < moment.position < len(moment.course.visits) - 1:
                if moment.kind == "arr":
                    departure = self._builder.rows[moment._replace(kind="dep").id]
                    yield _TrackUse(row, departure, self._builder.grid.up(moment.visit.dwell.least), self._label(row))
            elif row not in handed_over:
                yield _TrackUse(row, row, 0, self._label(row))
        for each in handovers:
            label = f"{self._label(each.arrival)}+{self._label(each.departure)}"
            yield _TrackUse(each.arrival, each.departure, each.least, label, each.kind in _TURNS)

    def _label(self, row: int) -> str:
        moment = self._moments[row]
        return moment.course.name + moment.place.removeprefix(self._station.id)

    def _occupy(self, stay: _TrackUse, train: Sequence[_TrackUse]) -> int:
        """Add its occupation, and keep it clear of the next train of its own line, which takes the same track."""
        builder, gap = self._builder, max(self._gap, 1 - stay.least)
        name, choice = (f"{self._station.id}.{each.label}" for each in (stay, train[0]))
        first, last = stay.first, stay.last
        row = OccupationRow(name, self._place, first, last, stay.least, gap, self._allowed(train), choice)
        occupation, every = builder.occupation(row), builder.modulus(stay.first, stay.last)
        if stay.least + gap > every:
            course, seconds = self._moments[stay.first].course, builder.grid.seconds
            problem = (
                f"{course.line} holds a track in {self._station.id} for {duration_text((stay.least + gap) * seconds)}, "
                f"and its next train needs that track after {duration_text(every * seconds)}"
            )
            with builder.guarded(occupation, occupation):
                terms = WishTerms(self._station.source, note=problem)
                builder.arc(f"own-track.{name}", "headway", first, last, stay.least, stay.least - 1, OWN_TRACK, terms)
            cures = ["shorten the stay" if stay.least else "shorten the track_gap"]
            cures += ["give the station sidings"] * stay.is_turn
            cures += ["split the line into two that alternate"] * (len(self._place.tracks) > 1)
            builder.notes.append(
                f"{self._station.source}: {problem}. All trains of a line take the same track, so there is no "
                f"timetable; {', or '.join(cures)}"
            )
        elif first != last and stay.least + gap > 1 and not self._is_short(stay, every - gap):
            bounds = stay.least, every - gap
            builder.arc(f"own-track.{name}", "headway", first, last, *bounds, OWN_TRACK, self._terms)
        return occupation

    def _is_short(self, stay: _TrackUse, most: int) -> bool:
        """Whether it is a stop that cannot be relaxed, and never takes longer than this."""
        arrival, departure = self._moments[stay.first], self._moments[stay.last]
        is_fixed = departure == arrival._replace(kind="dep") and arrival.visit.stop_kind == "stop"
        return is_fixed and self._builder.grid.within(*arrival.visit.dwell).most <= most

    def _allowed(self, train: Sequence[_TrackUse]) -> tuple[int, ...]:
        moments = [self._moments[row] for stay in train for row in (stay.first, stay.last)]
        names, pinned = self._place.tracks, [moment for moment in moments if moment.visit.platforms]
        allowed = tuple(at for at, name in enumerate(names) if all(name in each.visit.platforms for each in pinned))
        if not allowed:
            courses = listed(list(dict.fromkeys(each.course.title for each in pinned)))
            problem = f"{courses} are one train in {self._station.id}, but have no platform in common"
            raise pinned[-1].visit.source.fault(problem)
        return allowed

    def _keep_apart(self, one: _TrackUse, other: _TrackUse, occupations: tuple[int, int], turn: int | None) -> None:
        """`turn` is the least time from one to the other if they are the same train, which goes to a siding between."""
        builder = self._builder
        first, second = (builder.occupations[each] for each in occupations)
        if first.choice == second.choice or set(first.allowed).isdisjoint(second.allowed):
            return
        lower = first.least + (first.gap if turn is None else min(first.gap, turn))
        upper = max(builder.modulus(first.first, second.first) - second.least - second.gap, lower - 1)
        name = f"track.{self._station.id}.{one.label}.{other.label}"
        with builder.guarded(*occupations):
            builder.arc(name, TRACK, first.first, second.first, lower, upper, STATION_TRACK, self._terms)


def _trains(stays: Sequence[_TrackUse]) -> list[list[_TrackUse]]:
    """Stays that share an event are those of coupled portions, which stand on one track."""
    trains: list[list[_TrackUse]] = []
    for stay in stays:
        ends = {stay.first, stay.last}
        sharing = [train for train in trains if any(ends & {each.first, each.last} for each in train)]
        trains = [train for train in trains if train not in sharing]
        trains.append([*(each for train in sharing for each in train), stay])
    return trains
