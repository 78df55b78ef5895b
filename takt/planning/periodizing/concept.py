"""The steps from a day's trains to a concept."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from takt.model.errors import InputError
from takt.model.progress import OnProgress, report_progress
from takt.model.railway.concept import Concept, SectionStandard, StationStandard, TrainSeries
from takt.model.railway.lines import Span
from takt.model.railway.service_day import DayTrain, ServiceDay, Window
from takt.model.words import counted, listed
from takt.planning.periodizing.fitting import fit
from takt.planning.periodizing.lines import lines_of
from takt.planning.periodizing.region import within
from takt.planning.periodizing.repetition import series_of
from takt.planning.periodizing.sections import evidence_of, standard_for, widened_by_estimates
from takt.planning.periodizing.stations import StationFitting
from takt.planning.periodizing.timing import fixed_timing, longest_step, series_timing
from takt.planning.periodizing.traffic import ONCE, Traffic
from takt.planning.periodizing.vehicles import workings_of
from takt.planning.periodizing.whole_trains import joined, uncoupled
from takt.planning.periodizing.window import usual_period, window_trains
from takt.planning.periodizing.wishes import connections_of, intervals_of, set_dwells

# Unless this share of its times are whole minutes, the day is taken to the second, and estimates move by this step.
_MOSTLY, _ESTIMATE_STEP = 0.9, 20
_EXAMPLES = 4

Sections = dict[frozenset[str], SectionStandard]


@dataclass(frozen=True, kw_only=True)
class ConceptParams:
    """Times and durations are seconds. Where None stands, the trains decide. `transfer` is the usual range."""

    start: int
    period: int | None
    tolerance: int
    only_regular: bool
    region: Collection[str] | None
    step: int | None
    transfer: Span


def concept_of(day: ServiceDay, params: ConceptParams, progress: OnProgress = None) -> Concept:
    report_progress(progress, "Finding the lines")
    notes: list[str] = []
    trains = _running(day, params.region, notes)
    window = Window(params.start, params.period or usual_period(trains, params.start, params.tolerance))
    chosen = window_trains(day, trains, window, params.tolerance, params.only_regular, notes)
    series = series_of(chosen, window.period, params.tolerance, params.step)
    if (step := params.step or longest_step(series)) < 60 and not params.step:
        notes.append(f"Took steps of {step} s, since trains pass stations or repeat too quickly for whole minutes")
    report_progress(progress, "Fitting the infrastructure")
    sections, day_traffic = _fit_sections(day, trains, series, step, notes)
    for each in series:
        earlier = (each.departure(0) - window.start) // each.every * each.every
        each.times = [time - earlier for time in each.times]
    lines = lines_of(series)
    series = [each for line in lines for each in line.directions]
    set_dwells(series, trains, step)
    workings = workings_of(lines, params.tolerance)
    fitting = StationFitting(day, trains, day_traffic.times, series, workings, step)
    stations = _fit_stations(day, fitting, sections, notes)
    report_progress(progress, "Finding the wishes")
    tied = {tie[:3] for tie in workings.ties}
    tied |= {(at.station, at.split.train, at.split.portion) for at in workings.couplings if at.split}
    tied |= {(at.station, at.join.portion, at.join.train) for at in workings.couplings if at.join}
    tied |= {(turn.arriving.path[-1], turn.arriving, turn.leaving) for turn in workings.turns}
    connections = connections_of(lines, day.transfer_times, params.transfer, step)
    if workings.ties:
        problem = "since the two lines differ in their interval, or are coupled in one direction only"
        notes.append(f"Tied {counted(len(workings.ties), 'portion')} to a train under [connections], {problem}")
    types = {"", *(line.type for line in lines)}
    if idle := [each for each in day.infrastructure.headways if not {each.leader, each.follower} <= types]:
        notes.append(f"Left out {counted(len(idle), 'row')} of [headways] for types that no line has")
    return Concept(
        window=window,
        region=params.region or day.infrastructure.stations.keys(),
        notes=notes,
        step=step,
        trains=len(chosen),
        lines=lines,
        sections=sections,
        stations=stations,
        turns=workings.turns,
        couplings=workings.couplings,
        connections=[*workings.ties, *(each for each in connections if each[:3] not in tied)],
        intervals=list(intervals_of(series, step)),
    )


def _running(day: ServiceDay, region: Collection[str] | None, notes: list[str]) -> list[DayTrain]:
    trains = joined(day.trains)
    if count := len(day.trains) - len(trains):
        notes.append(f"Joined {counted(count, 'trip')} of the day to the one before, as which the same train arrives")
    if region is not None and not (trains := list(within(trains, region))):
        problem = f"no train runs between the stations of the region, which has {listed(sorted(region), _EXAMPLES)}"
        raise InputError(f"{problem}; take a larger one", day.file)
    trains, portions = uncoupled(trains)
    if portions:
        numbers = listed([train.number for train in portions], _EXAMPLES)
        notes.append(f"Took {counted(len(portions), 'train')} of the day for a portion of another: {numbers}")
    return trains


def _fit_sections(
    day: ServiceDay, trains: Sequence[DayTrain], series: Sequence[TrainSeries], step: int, notes: list[str]
) -> tuple[Sections, Traffic]:
    """Each stage asks for no more than it must: the day's exact times, its estimates, and then the lines.

    This gives each series its times, and also returns the day's.
    """
    known = day.infrastructure.sections
    exact_times = [call.departure for train in trains for call in train.calls if call.is_exact]
    is_in_minutes = sum(time % 60 == 0 for time in exact_times) >= _MOSTLY * len(exact_times)
    timings = [fixed_timing(train, step if is_in_minutes else 1) for train in trains]
    day_traffic = Traffic(known, [train.path for train in trains], [ONCE] * len(trains), timings)
    exact = evidence_of(day_traffic, day, only_exact=True)
    sections = {ends: standard_for(day, ends, [each], step) for ends, each in exact.items()}
    sections |= widened_by_estimates(day, sections, evidence_of(day_traffic, day), exact, step)
    fit(day_traffic, sections, step if is_in_minutes else _ESTIMATE_STEP)
    of_day = evidence_of(day_traffic, day)
    sections = {ends: standard_for(day, ends, [each], step, sections[ends].tracks) for ends, each in of_day.items()}
    timings = [series_timing(each, step) for each in series]
    traffic = Traffic(known, [each.path for each in series], [each.every for each in series], timings)
    fit(traffic, sections, step)
    for each, first in zip(series, traffic.starts, strict=False):
        each.times = traffic.times[first : first + 2 * len(each.path)].tolist()
        each.times[0], each.times[-1] = each.times[1], each.times[-2]
    final = sections | {
        ends: standard_for(day, ends, [each, of_day[ends]], step, sections[ends].tracks)
        for ends, each in evidence_of(traffic, day).items()
    }
    notes += _section_notes(day, sections, final)
    return final, day_traffic


def _section_notes(day: ServiceDay, of_day: Sections, final: Sections) -> Iterator[str]:
    known = day.infrastructure.sections

    def named(places: Sequence[frozenset[str]]) -> str:
        return listed([f"{known[ends].start}–{known[ends].end}" for ends in places], _EXAMPLES)

    for column, words, unit in (("tracks", "tracks", ""), ("headway", "headways", " s")):
        values = Counter(getattr(each, column) for ends, each in final.items() if column not in day.stated[ends])
        if values:
            shares = listed([f"{value}{unit} on {count:,}" for value, count in sorted(values.items())])
            yield f"Inferred the {words} of {counted(values.total(), 'section')} from the day's trains: {shares}"
    stated = [
        ends
        for ends, each in of_day.items()
        if any(
            getattr(known[ends], name) != value for name, value in each._asdict().items() if name in day.stated[ends]
        )
    ]
    if stated:
        yield f"Loosened {counted(len(stated), 'section')} on which the source's own trains do not fit: {named(stated)}"
    if loosened := [ends for ends, each in final.items() if each != of_day[ends]]:
        yield (
            f"Gave {counted(len(loosened), 'section')} a track more or shorter gaps than the day needs, since the "
            f"window's trains come closer once they repeat: {named(loosened)}"
        )


def _fit_stations(
    day: ServiceDay, fitting: StationFitting, sections: Mapping[frozenset[str], SectionStandard], notes: list[str]
) -> dict[str, StationStandard | None]:
    found, known = fitting.standards(sections), day.infrastructure.stations
    standards = {name: each for name, each in found.items() if each}
    unpinned = [name for name, each in standards.items() if fitting.pin(name, each)]
    if named := [name for name in standards if not known[name].tracks]:
        notes.append(f"Took the tracks of {counted(len(named), 'station')} from the platforms that the feed names")
    elif not found:
        notes.append("Set no limit on any station's tracks, since the source has none; --infrastructure can give them")
    widened = [
        name for name, each in standards.items() if len(each.tracks) > (known[name].tracks or len(day.platforms[name]))
    ]
    with_sidings = [
        name for name, each in standards.items() if each.sidings > (known[name].sidings or name in fitting.boundary)
    ]
    closer = [name for name, each in standards.items() if each.track_gap < known[name].track_gap]
    for names, words in (
        (widened, "Added tracks at {}, for trains that find none free"),
        (with_sidings, "Gave sidings to {}, where trains cannot all wait at a platform to turn"),
        (closer, "Took a track_gap of 0 at {}, where trains need it"),
        (unpinned, "Left some platforms to the search at {}, where today's cannot all be kept in each period"),
        (
            [name for name in found if name not in standards],
            "Set no limit on the tracks of {}, where a train of a line stands until the next comes",
        ),
    ):
        if names:
            notes.append(f"{words.format(counted(len(names), 'station'))}: {listed(names, _EXAMPLES)}")
    return found
