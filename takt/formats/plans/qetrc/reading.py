"""A diagram as an outline. It has no calendar, so every train runs in each of its periods."""

from takt.formats.json_text import parse_json
from takt.formats.plans.imports.outline import ImportedCall, ImportedTrain, Outline, distinct
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.qetrc.circuits import TrainParts, continuations
from takt.formats.plans.qetrc.objects import Object, members, option, words
from takt.formats.plans.qetrc.railways import Railways
from takt.formats.plans.qetrc.timetables import TimetableReader
from takt.model.errors import InputError
from takt.model.railway.calendar import DAY
from takt.model.railway.source import Source
from takt.model.words import listed

_COPIES = RemarkKind("duplicate_trains", "Left out", "train", "with the very times of another")
_RENAMED = RemarkKind("renamed_trains", "Numbered", "train", "whose name was taken")
_HIDDEN = RemarkKind("hidden_trains", "Kept", "train", "that the diagram hides, since hiding only tidies the picture")
_PERIOD_HOURS = range(24, 121, 24)
# The days reach this far past the last train, so that it meets those of the next morning.
_MARGIN = 3_600


def read_qetrc(text: str, file: str, remarks: Remarks) -> Outline:
    diagram, source = parse_json(text, file), Source(file)
    if (hours := option(diagram, "period_hours", 24, source)) not in _PERIOD_HOURS:
        raise InputError(f"the diagram repeats after {hours} hours, but takt reads only 1 to 5 whole days", file)
    railways = Railways(diagram, file, remarks)
    timetables = TimetableReader(railways, hours * 3600, option(diagram, "max_passed_stations", 3, source), remarks)
    trains = members(diagram, "trains", source)
    names = [_name(train) or f"train {number}" for number, train in enumerate(trains, 1)]
    seen: dict[object, str] = {}
    kept: dict[str, TrainParts] = {}
    for train, written, name in zip(trains, names, distinct(names), strict=True):
        rows = members(train, "timetable", Source(file, item=f"train {name}"))
        if not (parts := timetables.parts(name, rows)):
            continue
        if (first := seen.setdefault(tuple(map(tuple, parts)), name)) != name:
            remarks.add(_COPIES, f"{name} like {first}")
        else:
            ends = (railways.find(words(row.get("zhanming"))) for row in (rows[0], rows[-1]))
            kept[name] = TrainParts(_runs(name, words(train.get("type")), parts), *ends)
            for kind in [_RENAMED] * (name != written) + [_HIDDEN] * (train.get("shown") is False):
                remarks.add(kind, name)
    if not (runs := [run for each in kept.values() for run in each.runs]):
        raise remarks.nothing_left()
    period, latest = hours // 24, max(run.visits[-1].departure for run in runs)
    laps = max(2, (latest + _MARGIN) // (period * DAY) + 1)
    for run, name in zip(runs, distinct(run.id for run in runs), strict=True):
        run.id, run.days = name, sum(1 << lap * period for lap in range(laps))
    remarks.say(
        f"qETRC has no calendar: every train runs {'daily' if period == 1 else f'every {period} days'} for "
        f"{laps * period} days, so most conflicts count {laps} times, even between trains that never run on one day",
        of_plan=True,
    )
    if unused := _unused(diagram, trains, source):
        remarks.say(f"Did not use the diagram's {listed(unused)}")
    return Outline(
        file=file,
        settings={"name": railways.name},
        days=laps * period,
        stations=railways.stations,
        links=railways.links,
        ways=timetables.ways,
        runs=runs,
        continuations=list(continuations(diagram, kept, period, source, remarks)),
    )


def _unused(diagram: Object, trains: list[Object], source: Source) -> list[str]:
    """What a planner may expect to count. The rest of a diagram is its picture."""
    railways = [diagram["line"], *members(diagram, "lines", source)]
    stations = [station for railway in railways for station in members(railway, "stations", source)]
    rows = (row for train in trains for row in members(train, "timetable", source))
    found = {
        "rulers (standard running times)": any(railway.get("rulers") for railway in railways),
        "km for up trains": any(each.get("counter") not in (None, "", each.get("licheng")) for each in stations),
        "tracks of single trains": any(row.get("track") for row in rows),
    }
    return [name for name, is_there in found.items() if is_there]


def _name(train: Object) -> str:
    """The full number comes first, and those for each direction after it."""
    numbers = train.get("checi")
    return next(filter(None, map(words, numbers if isinstance(numbers, list) else [numbers])), "")


def _runs(name: str, kind: str, parts: list[list[ImportedCall]]) -> list[ImportedTrain]:
    names = [f"{name} part {number}" for number in range(1, len(parts) + 1)] if len(parts) > 1 else [name]
    return [ImportedTrain(id=each, type=kind, days=0, visits=visits) for each, visits in zip(names, parts, strict=True)]
