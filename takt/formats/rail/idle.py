"""Notes on the values that stand where they have no effect. All those with the same reason share a note."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from takt.formats.rail.infrastructure import MARGINS, PLAN_GAPS, SECTIONS, STATIONS
from takt.formats.rail.lines import LINES, STOPS
from takt.formats.rail.pinned_tracks import PLATFORM_COLUMNS, TRACK_COLUMNS
from takt.formats.rail.rows import RailRow, RailTables
from takt.formats.rail.settings import FOR_PLANS, KEYS, TEXT_KEYS, RailSettings
from takt.formats.rail.wishes import SLOTS
from takt.formats.tables import key_name
from takt.model.railway.infrastructure import Infrastructure
from takt.model.railway.lines import Line
from takt.model.railway.source import Source
from takt.model.railway.wishes import Wish
from takt.model.words import counted, distinct, listed

_DWELLS = ("min_dwell", "max_dwell", "back_min_dwell", "back_max_dwell", "stop")
_BACK = tuple(name for name in STOPS.names if name.startswith("back_"))


class IdleValues:
    def __init__(self, settings: RailSettings, file: str) -> None:
        self._settings, self._file = settings, Source(file)
        self._by_reason: defaultdict[str, list[tuple[Source, str]]] = defaultdict(list)

    def add_cells(self, row: RailRow, columns: Iterable[str], why: str) -> None:
        self._by_reason[why] += ((row.source, name) for name in columns if _asks(name, row.text(name)))

    def add_keys(self, keys: Iterable[str], why: str) -> None:
        filled = (key for key in keys if _asks(key, self._settings.text(key).partition("#")[0].strip()))
        self._by_reason[why] += ((self._settings.source(key, self._file), key) for key in filled)

    def notes(self) -> Iterator[str]:
        for why, places in self._by_reason.items():
            if names := distinct(name for _, name in places):
                more = len({source for source, _ in places}) - 1
                where = f" and {counted(more, 'other place')}" * bool(more)
                yield f"{places[0][0]}{where}: {listed(names)} {'have' if names[1:] else 'has'} no effect {why}"


def _asks(name: str, text: str) -> bool:
    """A symmetry about minute 0 is one, and a shift of 0 holds a line, but any other 0 asks for nothing."""
    return text.lower() not in ("", "no", "none") and (text != "0" or name in ("symmetry", "max_shift"))


def idle_in_plan(tables: RailTables, settings: RailSettings, file: str) -> Iterator[str]:
    idle = IdleValues(settings, file)
    idle.add_keys((key for key in KEYS if key not in (*FOR_PLANS, *TEXT_KEYS)), "on single trains")
    for row in tables.rows("sections", SECTIONS):
        idle.add_cells(row, [*MARGINS, "time_saving"], "on single trains")
    for row in tables.rows("stations", STATIONS):
        idle.add_cells(row, ["sidings", "min_transfer"], "on single trains")
    return idle.notes()


def idle_in_railway(
    tables: RailTables,
    settings: RailSettings,
    lines: Mapping[str, Line],
    wishes: Sequence[Wish],
    *,
    others: Collection[str],
    file: str,
    is_drawn: bool,
) -> Iterator[str]:
    """`others` are the names of the sections that are only kept."""
    idle, types = IdleValues(settings, file), {wish.type for wish in wishes}
    idle.add_keys(
        ["slack", *["arrival_gap", "new_stops", "running_time_supplement"] * is_drawn],
        "on a drawing" if is_drawn else "on lines",
    )
    in_rollout = "on the timetable, only on the plan that takt rollout writes"
    idle.add_keys(["arrival_gap"] * (not is_drawn), in_rollout)
    for row in tables.rows("stations", STATIONS):
        idle.add_cells(row, PLAN_GAPS, in_rollout)
    for row in tables.rows("sections", SECTIONS):
        idle.add_cells(row, ["passing_gap"], in_rollout)
        idle.add_cells(row, ["running_time_supplement"] * is_drawn, "on a drawing")
    for row in tables.rows("slots", SLOTS):
        idle.add_cells(row, ("threshold", "relax_cost"), "on a slot, which never gives way")
    if "symmetry" not in types:
        idle.add_keys(("symmetry", "symmetry_tolerance"), "without a symmetric line")
    if "turnaround" not in types:
        idle.add_keys(("min_turnaround", "max_turnaround"), "on a line that does not turn")
    if "transfer" not in types:
        idle.add_keys(["max_transfer"], "without a connection")
    if not any(map(_has_times, lines.values())):
        idle.add_keys(["max_shift"], "without [times]")
    if "demand" not in map(key_name, others):
        idle.add_keys(["change_penalty"], "without [demand]")
    if settings.defaults.max_dwell is not None:
        idle.add_keys(["max_extra_dwell"], "beside max_dwell")
    symmetric, turning = ({w.head.course.line for w in wishes if w.type == kind} for kind in ("symmetry", "turnaround"))
    _add_lines(idle, tables, lines, symmetric, turning)
    yield from idle.notes()
    free = [name for name, line in lines.items() if line.back and name not in symmetric]
    if is_drawn and symmetric and free and settings.defaults.symmetry is not None:
        source = settings.source("symmetry", Source(file))
        yield f"{source}: symmetry has no effect on {listed(free, 3)}, where the drawing has it switched off"


def idle_station_tracks(
    tables: RailTables,
    settings: RailSettings,
    infrastructure: Infrastructure,
    lines: Mapping[str, Line],
    *,
    file: str,
    binds: bool,
) -> Iterator[str]:
    idle, stations = IdleValues(settings, file), infrastructure.stations
    why = "where a station has no tracks in [stations]" if binds else "with station_tracks = no"
    unlimited = {each.source for each in stations.values() if not (binds and each.tracks)}
    for row in tables.rows("stations", STATIONS):
        idle.add_cells(row, ["sidings"] * (row.source in unlimited), why)
    at = {visit.source: stations[visit.station] for line in lines.values() for visit in line.out.visits}
    for row in tables.rows("stops", STOPS):
        idle.add_cells(row, PLATFORM_COLUMNS * (row.source in at and at[row.source].source in unlimited), why)
    return idle.notes()


def _has_times(line: Line) -> bool:
    return any(course.first.drawn is not None for course in line.courses)


def _add_lines(
    idle: IdleValues, tables: RailTables, lines: Mapping[str, Line], symmetric: set[str], turning: set[str]
) -> None:
    for row in tables.rows("lines", LINES):
        if (name := row.text("id")) not in symmetric:
            why = "without a symmetric line" if lines[name].back else "on a one-way line"
            idle.add_cells(row, ("symmetry", "symmetry_tolerance"), why)
        if not _has_times(lines[name]):
            idle.add_cells(row, ["max_shift"], "on a line without [times]")
        if name not in turning:
            idle.add_cells(row, ("min_turnaround", "max_turnaround"), "on a line that does not turn")
    rows = {row.source: row for row in tables.rows("stops", STOPS)}
    for line in lines.values():
        if stops := [rows[visit.source] for visit in line.out.visits if visit.source in rows]:
            idle.add_cells(
                stops[0],
                ("max_run", "back_min_run", "back_max_run", "passengers", *TRACK_COLUMNS),
                "in a line's first row",
            )
            for row in (stops[0], stops[-1]):
                idle.add_cells(row, _DWELLS, "at the end of a line, where the turnaround counts")
            for row in stops[1:] * (line.back is None):
                idle.add_cells(row, _BACK, "on a one-way line")
