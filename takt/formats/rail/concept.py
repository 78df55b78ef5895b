"""A concept as a .rail file with lines, with a comment above each table for the planner who edits it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from takt.formats.rail.settings import VERSION
from takt.formats.rail.ties import Row
from takt.formats.rail.writing import rail_table
from takt.formats.sections import settings_text
from takt.model.numerals import spelled
from takt.model.railway.concept import Concept, ConceptLine, TrainSeries
from takt.model.railway.service_day import PlaceKey, ServiceDay
from takt.model.table import Table
from takt.model.track_names import numbered, track_list
from takt.model.words import clock, distinct

_COMMENTS = {
    "stations": "The column inferred names what takt concluded from the trains. Correct it where you know better.",
    "sections": "The fewest tracks, and with them the longest usual headway in seconds, on which the day's trains fit.",
    "lines": "The column trains has the numbers of those that set out in the window.",
    "stops": "Minutes. Without a min_dwell, the train passes. The back_ columns are where the way back differs.",
    "turnarounds": "Minutes from a train's arrival until its vehicle leaves again.",
    "couplings": "Portions that run coupled to a train up to this station, or from it.",
    "connections": "The transfers that work today. Delete those that do not matter.",
    "intervals": "Lines that follow each other evenly today.",
    "slots": "The times at the boundary of the region, which stay as they are.",
    "times": "Today's timetable. max_shift in [railway] or [lines] says by how many minutes it may change.",
}


def concept_text(concept: Concept, day: ServiceDay, tables: Mapping[str, Table], settings: Mapping[str, str]) -> str:
    """`tables` have the source's infrastructure, and `settings` the keys that do not follow from the concept."""
    series = [each for line in concept.lines for each in line.directions]
    own = {"version": str(VERSION), "name": "", "period": str(concept.window.period // 60)}
    own |= {"steps_per_minute": str(60 // concept.step)} if concept.step < 60 else {}
    rows: dict[str, Iterable[Row]] = {
        "stations": _stations(concept, day, tables["stations"]),
        "sections": _sections(concept, day, tables["sections"]),
        "headways": _headways(concept, day),
        "lines": map(_line, concept.lines),
        "stops": (row for line in concept.lines for row in _stops(line, concept)),
        "turnarounds": _turnarounds(concept),
        "couplings": (
            {"station": at.station, "train": at.train, "portion": at.portion}
            | {"split": _minutes(at.least_split), "join": _minutes(at.least_join), "max": _minutes(at.most)}
            for at in concept.couplings
        ),
        "connections": (
            {"station": at.station, "from": at.arriving.name, "to": at.leaving.name}
            | {"min": _minutes(at.least), "max": _minutes(at.most), "note": at.note}
            for at in concept.connections
        ),
        "intervals": (
            {"lines": " + ".join(each.name for each in at.directions), "from": at.start, "to": at.end}
            | {"tolerance": _minutes(at.tolerance)}
            for at in concept.intervals
        ),
        "slots": (row for each in series for row in _slots(each)),
        "times": (row for each in series for row in _times(each)),
    }
    parts = [settings_text("railway", own | dict(settings))]
    for name, table in rows.items():
        if listed := list(table):
            comment = f"# {_COMMENTS[name]}\n" if name in _COMMENTS else ""
            parts.append(comment + rail_table(name, listed, always=2))
    return "\n".join(parts)


def _cells(table: Table) -> list[dict[str, object]]:
    """Without those that only a plan with single trains has a use for."""
    names = [name for name in table.columns if name not in ("new_stops", "via", "inferred")]
    return [{name: table.columns[name][row] for name in names} for row in range(len(table))]


def _inferred(day: ServiceDay, place: PlaceKey, cells: Mapping[str, object], before: Mapping[str, object]) -> Row:
    names = (name for name, value in cells.items() if name not in day.stated[place] or value != before[name])
    return {"inferred": ", ".join(name for name in names if cells[name] is not None and name not in day.given[place])}


def _stations(concept: Concept, day: ServiceDay, table: Table) -> Iterator[Row]:
    for (name, station), row in zip(day.infrastructure.stations.items(), _cells(table), strict=True):
        if name not in concept.region:
            continue
        cells: dict[str, object] = dict.fromkeys(("tracks", "track_gap", "sidings"))
        before = {"tracks": _tracks(station.platforms), "track_gap": station.track_gap, "sidings": station.sidings}
        if standard := concept.stations.get(name):
            gap = standard.track_gap if standard.track_gap != station.track_gap or row.get("track_gap") else None
            cells = {"tracks": _tracks(standard.tracks), "track_gap": gap, "sidings": standard.sidings or None}
        elif name not in concept.stations:
            before = cells = {key: row.get(key) or None for key in cells}
        if name in day.transfer_times and not row.get("min_transfer"):
            row["min_transfer"] = _minutes(day.transfer_times[name])
        yield {"id": name, **cells} | row | cells | dict(_inferred(day, name, cells, before))


def _tracks(names: Sequence[str]) -> str:
    return str(len(names)) if tuple(names) == numbered(len(names)) else track_list(names)


def _sections(concept: Concept, day: ServiceDay, table: Table) -> Iterator[Row]:
    for (ends, section), row in zip(day.infrastructure.sections.items(), _cells(table), strict=True):
        if not all(name in concept.region for name in ends):
            continue
        cells: dict[str, object] = {}
        if standard := concept.sections.get(ends):
            # With an even number of tracks, opposite trains share none.
            has_gap = standard.tracks % 2 or "opposing_gap" in day.stated[ends]
            cells = standard._asdict() | ({} if has_gap else {"opposing_gap": None})
        order = dict.fromkeys(("from", "to", "km", "tracks", "headway", "opposing_gap"))
        yield order | row | cells | dict(_inferred(day, ends, cells, vars(section)))


def _headways(concept: Concept, day: ServiceDay) -> Iterator[Row]:
    """Those of the types and sections that the concept has."""
    types = {"", *(line.type for line in concept.lines)}
    for each in day.infrastructure.headways:
        if {each.leader, each.follower} <= types and all(name in concept.region for name in each.ends or ()):
            start, end = sorted(each.ends) if each.ends else (None, None)
            yield {"from": start, "to": end, "leader": each.leader, "follower": each.follower, "headway": each.seconds}


def _line(line: ConceptLine) -> Row:
    numbers = distinct(train.number for each in line.directions for train in each.trains)
    return {
        "id": line.id,
        "every": _minutes(line.out.every),
        "type": line.type,
        "one_way": line.back is None or None,
        "trains": ", ".join(numbers),
    }


def _stops(line: ConceptLine, concept: Concept) -> Iterator[Row]:
    last = len(line.out.path) - 1
    for row, station in enumerate(line.out.path):
        standard = concept.stations.get(station)
        out, back = _stop(line.out, row, row), _stop(line.back, last - row, last - row + 1) if line.back else {}
        if back and standard and out["platform"] and not back["platform"]:
            back["platform"] = ", ".join(standard.tracks)
        # Without its own longest dwell, the way back has the reserve of the way out.
        if back and _reserve(line.out, row) == _reserve(line.directions[-1], last - row):
            back["max_dwell"] = None
        differs = {name: value for name, value in back.items() if value != out[name] or name == "max_dwell"}
        yield {"line": line.id, "station": station, **out} | {f"back_{name}": differs.get(name) for name in out}


def _stop(series: TrainSeries, row: int, run_to: int) -> dict[str, str | None]:
    """The cells of the call in this row, with the run to the call in another."""
    last = len(series.path) - 1
    run = series.arrival(run_to) - series.departure(run_to - 1) if 0 < run_to <= last else None
    least, most = series.dwells[row] if row in series.train.stop_rows[1:-1] else (None, None)
    platform = ", ".join(series.platforms.get(row, ()))
    return {"min_run": _minutes(run), "min_dwell": _minutes(least), "max_dwell": _minutes(most), "platform": platform}


def _reserve(series: TrainSeries, row: int) -> int:
    return series.dwells[row].most - series.dwells[row].least


def _turnarounds(concept: Concept) -> Iterator[Row]:
    lines = {each: line for line in concept.lines for each in line.directions}
    for arriving, leaving, _, least, most, note in concept.turns:
        is_own = lines[arriving] is lines[leaving] and arriving.path[0] != arriving.path[-1]
        names = {"line": lines[arriving].id, "to": None} if is_own else {"line": arriving.name, "to": leaving.name}
        yield {"station": arriving.path[-1], **names, "min": _minutes(least), "max": _minutes(most), "note": note}


def _slots(series: TrainSeries) -> Iterator[Row]:
    for row, event, is_cut in ((0, "dep", series.train.enters), (-1, "arr", series.train.leaves)):
        if is_cut:
            visits = series.path.count(station := series.path[row])
            place = f"{station}#{visits if row else 1}" if visits > 1 else station
            yield {"line": series.name, "station": place, "earliest": clock(series.departure(row)), "event": event}


def _times(series: TrainSeries) -> Iterator[Row]:
    last = len(series.path) - 1
    for row, station in enumerate(series.path):
        arrival, departure = clock(series.arrival(row)) * (row > 0), clock(series.departure(row)) * (row < last)
        yield {"line": series.name, "station": station, "arrival": arrival, "departure": departure}


def _minutes(seconds: int | None) -> str | None:
    if seconds is None:
        return None
    return spelled(seconds / 60) if seconds % 15 == 0 else f"{seconds} s"
