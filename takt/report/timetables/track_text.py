"""Words on station tracks: what stands on them, what was counted, and where there are too few."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from takt.model.handovers import COUPLING_RULES, JOIN, SPLIT, TURNAROUND
from takt.model.railway.service import Service
from takt.model.railway.stays import StationStay
from takt.model.railway.trains import Overfull
from takt.model.words import counted, distinct, listed
from takt.report.timetables.times import time_text
from takt.report.timetables.track_use import StationUse

STOPS, PASSES, TURNS, RUNS_ON = "stops", "passes", "turns", "runs on"
COUPLES, BEGINS_OR_ENDS, SIDING = "splits or joins", "begins or ends", "to or from a siding"


class StayWords(NamedTuple):
    """`kind` is one of the words above. `names` say which trains these are, the longest first."""

    kind: str
    names: tuple[str, ...]


def stay_words(service: Service, use: StationUse, stay: StationStay) -> StayWords:
    first, last = stay.trains[0], stay.trains[-1]
    line, course = first.train.course.line, first.train.course
    if not stay.kinds.isdisjoint(COUPLING_RULES):
        short = " + ".join(distinct(each.train.course.line for each in stay.trains))
        verbs = " and ".join(kind for kind in (JOIN, SPLIT) if kind in stay.kinds)
        goals = listed(distinct(service.destination(each.train.course) for each in stay.trains if each.departs))
        return StayWords(COUPLES, (f"{short} {verbs}, to {goals}", f"{short} {verbs}", short))
    if stay.kinds:
        onward, turns = last.train.course, stay.kinds == {TURNAROUND}
        short = f"{line} {'⇄' if turns else '→'} {onward.line if onward.line != line else ''}".strip()
        return StayWords(TURNS if turns else RUNS_ON, (f"{short} to {service.destination(onward)}", short))
    if any(first in each.trains for each in use.sidings):
        if first.arrives:
            return StayWords(SIDING, (f"{service.train_from(course)} ↓", f"{line} ↓"))
        return StayWords(SIDING, (f"↑ {service.train_to(course)}", f"↑ {line}"))
    if not first.departs:
        return StayWords(BEGINS_OR_ENDS, (service.train_from(course), line))
    kind = BEGINS_OR_ENDS if not first.arrives else STOPS if first.call.stops or stay.end > stay.start else PASSES
    return StayWords(kind, (service.train_to(course), line))


def stay_text(service: Service, stay: StationStay) -> str:
    """Each arrival and departure, in their order."""
    events = []
    for each in stay.trains:
        course = each.train.course
        events += [(each.arrival, f"{service.train_from(course)} arrives")] * each.arrives
        events += [(each.departure, f"{service.train_to(course)} leaves")] * each.departs
    return "; ".join(f"{time_text(time)} {text}" for time, text in sorted(events, key=lambda event: event[0]))


def overfull_text(station: Overfull, service: Service) -> str:
    courses, trains = {course.name: course for course in service.courses}, []
    for name, _, leaves in (train.rpartition(" ") for train in station.ids):
        hours, _, minutes = leaves.rstrip("+").partition(":")
        trains.append(f"the {int(hours) % 24:02}:{minutes} {service.train_to(courses[name])}")
    tracks = f"{counted(station.trains, 'train')} on {counted(station.tracks, 'track')}"
    name = service.station_name(station.station)
    return f"{name} has up to {tracks}, as at {time_text(station.time)}: {listed(trains, 6)}."


def shortage_text(use: StationUse, service: Service) -> str:
    if use.overfull:
        return overfull_text(use.overfull, service)
    trains = distinct(stay_words(service, use, stay).names[0] for stay in use.trackless)
    return f"In {use.name}, {listed(trains, 6)} {'have' if trains[1:] else 'has'} no track on which it fits."


def what_was_counted(service: Service) -> Iterator[str]:
    """Sentences for a service that has stations with a limit."""
    stations = service.infrastructure.stations
    served = distinct(call.station for course in service.courses for call in course.calls)
    limited = [name for name in served if stations[name].tracks is not None]
    handovers = [each for each in service.handovers if stations[each.station].tracks is not None]

    def names(ids: Sequence[str]) -> str:
        return listed([service.station_name(each) for each in distinct(ids)], 4)

    rules = ["each train from its arrival until the track gap after its departure"]
    if turns := [each.station for each in handovers if each.kind not in COUPLING_RULES]:
        sidings = [name for name in turns if stations[name].sidings]
        rules.append("a turning train throughout" + f" (but not in {names(sidings)}, with sidings)" * bool(sidings))
    rules += ["coupled portions as one train"] * any(each.kind in COUPLING_RULES for each in handovers)
    where = f"{len(limited):,} of {counted(len(served), 'station')}" if limited != served else "every station"
    yield f"Counted in {where}: {'; '.join(rules)}."
    handed = {(id(each.first), each.comes) for each in handovers}
    ends = [course.calls[-1].station for course in service.courses if (id(course), len(course.calls) - 1) not in handed]
    if ends := [name for name in ends if stations[name].tracks is not None]:
        yield f"Some trains end in {names(ends)} without a turnaround; where they stand afterwards is not counted."
    if not service.chosen_at.issuperset(limited):
        yield "The timetable was made without station tracks, so no platforms were chosen or checked."


def track_findings(service: Service, uses: Sequence[StationUse], most: int) -> list[str]:
    """The finding, the `most` stations that lack tracks, and what was counted."""
    if not uses:
        return []
    if short := [use for use in uses if use.is_short_of_tracks]:
        lead = f"Trains lack tracks in {counted(len(short), 'station')}." + f" These are {most}." * (len(short) > most)
    elif all(use.are_chosen for use in uses):
        lead = "Every train has a track in each station with a limit, and that is verified."
    else:
        lead = "No station has more trains at once than tracks."
    return [lead, *(shortage_text(use, service) for use in short[:most]), " ".join(what_was_counted(service))]
