"""One day of a GTFS feed, a qETRC diagram or a plan, from which a periodic concept is made."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from os import PathLike
from os.path import realpath
from pathlib import Path
from typing import NamedTuple

from takt.formats.inputs import read_input
from takt.formats.layouts import PLAN_LAYOUTS
from takt.formats.overwriting import files_of
from takt.formats.plans.detection import is_gtfs, is_qetrc
from takt.formats.plans.document import Document
from takt.formats.plans.gtfs.coupling import shifted
from takt.formats.plans.gtfs.reading import read_gtfs
from takt.formats.plans.importing import without_collecting
from takt.formats.plans.imports.infrastructure_file import amended, read_amendment
from takt.formats.plans.imports.outline import ImportedTrain, Outline
from takt.formats.plans.imports.passing_times import complete
from takt.formats.plans.imports.remarks import Remarks
from takt.formats.plans.imports.rerouting import reroute
from takt.formats.plans.imports.tabulating import tabulated
from takt.formats.plans.outlining import outline_of
from takt.formats.plans.qetrc.reading import read_qetrc
from takt.formats.plans.reading import read_with_remarks
from takt.formats.plans.writing import written_tables
from takt.formats.rail.dates import parse_date
from takt.formats.rail.infrastructure import check_types, read_infrastructure
from takt.formats.rail.rows import RailTables, rows_of
from takt.formats.rail.settings import FOR_PLANS, RailSettings
from takt.model.errors import InputError
from takt.model.railway.calendar import DAY, each_day
from takt.model.railway.infrastructure import Infrastructure
from takt.model.railway.service_day import DayCall, DayTrain, Movement, PlaceKey, ServiceDay
from takt.model.table import Table
from takt.model.words import counted, listed

INFRASTRUCTURE = ("stations", "sections", "headways")

# A day of service begins when fewest trains run.
_DAY_BEGINS = 3 * 3_600
_MIDWEEK, _WORKING_DAYS = (1, 2, 3), (0, 1, 2, 3, 4)
_INFERRED = {"stations": ("tracks", "track_gap", "sidings"), "sections": ("tracks", "headway", "opposing_gap")}


class DayRead(NamedTuple):
    """`tables` are those of the infrastructure, with the user's cells. `files` are the paths that were read."""

    day: ServiceDay
    name: str
    tables: Mapping[str, Table]
    settings: RailSettings
    notes: Sequence[str]
    files: tuple[str, ...]


@without_collecting()
def read_day(
    path: Path,
    wanted: date | None,
    span: range,
    overrides: Mapping[str, object],
    infrastructure: str | PathLike[str] | None,
) -> DayRead:
    """24 hours that include the `span` of seconds after the day's midnight. Without a day, an ordinary weekday."""
    second = None if infrastructure is None else read_amendment(infrastructure)
    settings, remarks = RailSettings(second.settings if second else {}, overrides), Remarks(str(path), for_concept=True)
    outline, own = _outline(path, second, settings, remarks)
    first_day = parse_date(outline.settings["first_day"]) if outline.settings.get("first_day") else None
    first_day = first_day or settings.defaults.first_day
    number = _day_number(outline, first_day, wanted, remarks)
    begins = min(max(_DAY_BEGINS, span.stop - DAY), span.start)
    runs = dict(_runs_within(outline, number, range(begins, begins + DAY), is_cyclic=first_day is None))
    day = None if first_day is None else first_day + timedelta(number)
    if not runs:
        raise InputError(f"no train sets out in the 24 hours around the window{f' on {day}' * bool(day)}", path)
    if outline.ways:
        complete(replace(outline, runs=list(runs.values())), remarks)
    document = amended(own, second) if second else own
    known = read_infrastructure(RailTables(document.tables), settings.defaults)
    if second:
        check_types(known, {run.type for run in outline.runs}, second.file)
    given = _given(own, second, settings, known)
    stated = {place: names | given[place] for place, names in _filled(document, known).items()}
    if unused := [f"[{name}]" for name in document.tables if name not in INFRASTRUCTURE]:
        remarks.say(f"Did not use {listed(unused)} of the infrastructure file, which name single trains")
    trains = list(_trains(outline, runs))
    service = ServiceDay(
        file=str(path),
        is_feed=is_gtfs(path),
        day=day,
        trains=trains,
        infrastructure=known,
        stated=stated,
        given=given,
        platforms=outline.platforms,
        transfer_times=outline.transfer_times,
    )
    return DayRead(
        service,
        settings.text("name") or outline.settings.get("name") or path.stem,
        {name: table for name, table in document.tables.items() if name in INFRASTRUCTURE},
        settings,
        [*remarks.notes(), *document.notes],
        tuple(map(realpath, [*files_of(path), *([Path(second.file)] if second else [])])),
    )


def _outline(path: Path, second: Document | None, settings: RailSettings, remarks: Remarks) -> tuple[Outline, Document]:
    """The trains, and the infrastructure without the cells of the second file."""
    text = None if is_gtfs(path) or path.is_dir() else read_input(path)
    if is_gtfs(path):
        outline = read_gtfs(path, settings, remarks, for_concept=True)
    elif isinstance(text, str) and is_qetrc(text, path):
        outline = read_qetrc(text, str(path), remarks)
    else:
        overrides = {key: value for key, value in settings.overrides.items() if key in FOR_PLANS}
        plan = read_with_remarks(path, overrides, None, text)[0]
        tables = {
            name: Table(PLAN_LAYOUTS[name].item, columns, str(path))
            for name, columns in written_tables(plan).items()
            if name in INFRASTRUCTURE and isinstance(columns, Mapping)
        }
        return outline_of(plan, str(path), remarks), Document(file=str(path), settings={}, tables=tables)
    if second:
        reroute(outline, second, remarks)
    document = tabulated(replace(outline, runs=[]))
    return outline, replace(document, tables={name: document.tables[name] for name in ("stations", "sections")})


def _day_number(outline: Outline, first_day: date | None, wanted: date | None, remarks: Remarks) -> int:
    trains = Counter[int]()
    for days, count in Counter(run.days for run in outline.runs).items():
        trains.update(dict.fromkeys(each_day(days), count))
    if not trains:
        raise InputError("no train runs on any day", outline.file)
    if first_day is None:
        if wanted is not None:
            remarks.say(f"Did not use the day {wanted}, since the source has no dates")
        return max(sorted(trains), key=trains.__getitem__)
    usual = _ordinary_day(trains, first_day)
    if wanted is None:
        day = first_day + timedelta(usual)
        kind = "an ordinary weekday" if day.weekday() in _WORKING_DAYS else "since no train runs on a weekday"
        remarks.say(f"Took {day:%A} {day}, {kind}, with {counted(trains[usual], 'trip')}; --day gives another")
        return usual
    if (number := (wanted - first_day).days) not in trains:
        first, last, day = (first_day + timedelta(each) for each in (min(trains), max(trains), usual))
        problem = f"no train runs on {wanted:%A} {wanted}; the service is from {first} to {last}"
        raise InputError(f"{problem}, so try --day {day}, a {day:%A}, or leave out --day", outline.file)
    return number


def _ordinary_day(trains: Mapping[int, int], first_day: date) -> int:
    """The first day in the middle of a week with the median number of trains. A feed often thins out near its ends."""
    busy = [day for day in sorted(trains) if 2 * trains[day] >= max(trains.values())]
    for weekdays in (_MIDWEEK, _WORKING_DAYS):
        if days := [day for day in busy if (first_day.weekday() + day) % 7 in weekdays]:
            break
    else:
        days = [day for day in sorted(trains) if (first_day.weekday() + day) % 7 in _WORKING_DAYS] or busy
    median = sorted(map(trains.__getitem__, days))[len(days) // 2]
    return next(day for day in days if trains[day] == median)


def _runs_within(
    outline: Outline, day: int, span: range, *, is_cyclic: bool
) -> Iterator[tuple[tuple[ImportedTrain, int], ImportedTrain]]:
    """By the train and the days from `day` to its own, a copy with times from the midnight of `day`."""
    for run in outline.runs:
        lag = -((run.visits[0].departure - span.start) // DAY)
        own = (day + lag) % outline.days if is_cyclic else day + lag
        if own >= 0 and run.days >> own & 1:
            yield (run, lag), replace(run, visits=shifted(run.visits, lag * DAY))


def _trains(outline: Outline, runs: Mapping[tuple[ImportedTrain, int], ImportedTrain]) -> Iterator[DayTrain]:
    lags, onward = {run: lag for run, lag in runs}, dict[ImportedTrain, Movement]()  # noqa: C416 (the keys are pairs)
    for first, second, station, lag in outline.continuations:
        if first in lags and (following := runs.get((second, lags[first] + lag))):
            start, after = following.visits[:2]
            if first.visits[-1].station == station == start.station:
                onward.setdefault(first, Movement(start.departure, after.station))
    for (run, _), copy in runs.items():
        calls = [DayCall(*visit[:4], visit.is_exact, visit.platform) for visit in copy.visits]
        yield DayTrain(
            id=run.id, route=run.extra.get("line") or run.type, type=run.type, calls=calls, onward=onward.get(run)
        )


def _filled(document: Document, known: Infrastructure) -> dict[PlaceKey, frozenset[str]]:
    """By place, the columns that have a value and would otherwise be inferred."""
    places: dict[str, Sequence[PlaceKey]] = {"stations": list(known.stations), "sections": list(known.sections)}
    return {
        place: frozenset(filter(row.text, columns))
        for name, columns in _INFERRED.items()
        for place, row in zip(places[name], rows_of(document.tables[name], PLAN_LAYOUTS[name]), strict=True)
    }


def _given(
    own: Document, second: Document | None, settings: RailSettings, known: Infrastructure
) -> dict[PlaceKey, frozenset[str]]:
    """The cells of the second file, and those that the source leaves to a setting."""
    blank = {name: own.tables[name].with_columns(dict.fromkeys(columns)) for name, columns in _INFERRED.items()}
    cells = _filled(amended(replace(own, tables=blank), second) if second else replace(own, tables=blank), known)
    keys = {key for key in settings.stated if settings.text(key)}
    by_setting = {str: keys & {"track_gap"}, frozenset: keys.intersection(_INFERRED["sections"])}
    return {place: cells[place] | by_setting[type(place)] - names for place, names in _filled(own, known).items()}
