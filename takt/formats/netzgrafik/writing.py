"""New times in a Netzgrafik-Editor file. All else stays as it is."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from takt.formats.netzgrafik.drawing import Drawing, read_drawing
from takt.formats.netzgrafik.items import EditorObject
from takt.formats.netzgrafik.runs import HOUR, DirectedSection, TrainrunPart, minute_of
from takt.model.errors import InputError
from takt.model.railway.timed import TimedCourse

# Each departure and arrival of a course, in seconds.
Times = Sequence[int]


def drawing_text(drawing: Drawing, courses: Mapping[str, TimedCourse]) -> str:
    """`courses` are by name. Each run is read back as the editor would, and must then have the times given."""
    copy = read_drawing(drawing.text, drawing.file)
    left_out = {run.name for run in drawing.left_out}
    for run in (each for each in copy.runs if each.name not in left_out):
        wanted = [_times(courses[run.name + way]) for way in "><"[: 1 if run.is_one_way else 2]]
        if not _has(run, wanted):
            _store(run, wanted, [each for each in copy.frequencies if each.seconds("frequency") == run.every])
    indent = re.match(r"\s*\{\n([ \t]+)", drawing.text)
    text = json.dumps(
        copy.content.data,
        indent=indent[1] if indent else None,
        separators=None if indent else (",", ":"),
        ensure_ascii=drawing.text.isascii(),
    )
    return text + "\n" * drawing.text.endswith("\n")


def _times(course: TimedCourse) -> Times:
    return [time for call in course.calls for time in (call.arrival, call.departure)][1:-1]


def _has(run: TrainrunPart, wanted: Sequence[Times]) -> bool:
    """Whether the file says just these times, of whichever of the line's trains."""
    for legs, stored, times in zip((run.legs, run.back_legs), run.consecutive_times(run.offset), wanted, strict=False):
        shifts = {one - other for one, other in zip(stored, times, strict=True)}
        lasts = [arrival - departure for departure, arrival in zip(times[::2], times[1::2], strict=True)]
        if len(shifts) > 1 or shifts.pop() % run.every or lasts != [leg.duration for leg in legs]:
            return False
    return True


def _store(run: TrainrunPart, wanted: Sequence[Times], frequencies: Sequence[EditorObject]) -> None:
    out, *back = _trains_to_show(run, wanted)
    unused = run.consecutive_times(run.offset)[1]
    # A one-way run has a way back in the file too, from which the editor may even count its hours.
    ways_back = back or [[-time for time in reversed(out)], unused]
    for times, frequency in product(ways_back, [run.frequency, *(frequencies if run.is_whole else ())]):
        _set_times(run, out, times)
        if _has(run := replace(run, frequency=frequency), wanted):
            break
    else:
        problem = "the editor cannot store these times; it keeps only minutes, and derives the hours from them"
        raise InputError(f"{run.name}: {problem}")
    run.trainrun.data["frequencyId"] = run.frequency.key("id")
    for legs, times in zip((run.legs, run.back_legs), run.consecutive_times(run.offset), strict=True):
        for item, time in zip(_events(legs), times, strict=True):
            item.data["consecutiveTime"] = _minutes(time)
        for leg in legs:
            if (minute_of(leg.departure) + minute_of(leg.back.arrival)) % HOUR:
                leg.section.data[f"{leg.start}Symmetry"] = False


def _trains_to_show(run: TrainrunPart, wanted: Sequence[Times]) -> Sequence[Times]:
    """Of several trains an hour, the drawing shows those that keep its locks, then its symmetry, then its minutes."""
    choices = []
    for legs, drawn, times in zip((run.legs, run.back_legs), run.consecutive_times(run.offset), wanted, strict=False):
        hour = drawn[0] // HOUR * HOUR
        starts = range(hour + (times[0] - hour) % run.every, hour + max(HOUR, run.every), run.every)
        locks = [(index, minute_of(item)) for index, item in enumerate(_events(legs)) if item.flag("lock", False)]
        trains = [[time - times[0] + start for time in times] for start in starts]
        choices.append(
            [
                (sum(train[index] % HOUR != minute for index, minute in locks), _apart(train[0], drawn[0]), train)
                for train in trains
            ]
        )

    def faults(pick: Sequence[tuple[int, int, list[int]]]) -> tuple[int, int, int]:
        locks, distances, trains = zip(*pick, strict=True)
        asymmetry = _apart(trains[0][0], -trains[1][-1]) if trains[1:] else 0
        return sum(locks), asymmetry, sum(distances)

    return [train for _, _, train in min(product(*choices), key=faults)]


def _set_times(run: TrainrunPart, out: Times, back: Times) -> None:
    for legs, times in ((run.legs, out), (run.back_legs, back)):
        for item, time in zip(_events(legs), times, strict=True):
            if minute_of(item) != time % HOUR:
                item.data["time"] = _minutes(time % HOUR)
    lasts = {
        leg: times[2 * index + 1] - times[2 * index]
        for legs, times in ((run.legs, out), (run.back_legs, back))
        for index, leg in enumerate(legs)
    }
    for leg, seconds in lasts.items():
        if seconds != lasts[leg.back] and not leg.section.has("backwardTravelTime"):
            leg.section.data["backwardTravelTime"] = dict(leg.travel.data)
        if leg.duration != seconds:
            leg.travel.data["time"] = _minutes(seconds)


def _events(legs: Sequence[DirectedSection]) -> Iterator[EditorObject]:
    return (item for leg in legs for item in (leg.departure, leg.arrival))


def _apart(one: int, other: int) -> int:
    return min((one - other) % HOUR, (other - one) % HOUR)


def _minutes(seconds: int) -> float:
    return seconds / 60 if seconds % 60 else seconds // 60
