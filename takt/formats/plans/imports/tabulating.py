"""An outline with all its times as a document, and the defaults that this leaves to apply."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from takt.formats.layouts import PLAN_LAYOUTS
from takt.formats.plans.document import Document
from takt.formats.plans.imports.outline import Outline
from takt.formats.plans.writing import Plan
from takt.model.numerals import spelled
from takt.model.table import Setting, Table
from takt.model.words import clock, counted, listed


def tabulated(outline: Outline) -> Document:
    calendar, time = cache(lambda days: f"{days:0{outline.days}b}"[::-1]), cache(clock)
    runs, links = outline.runs, outline.links.values()
    visits = [visit for run in runs for visit in run.visits]
    tables = {
        "stations": _columns([{"id": name, **cells} for name, cells in outline.stations.items()]),
        "sections": {
            "from": [link.start for link in links],
            "to": [link.end for link in links],
            "km": ["" if link.km is None else spelled(round(link.km, 3)) for link in links],
            "tracks": [str(link.tracks or "") for link in links],
        },
        "trains": _columns([{"id": run.id, "type": run.type, **run.extra, "days": calendar(run.days)} for run in runs]),
        "calls": {
            "train": [run.id for run in runs for _ in run.visits],
            "station": [visit.station for visit in visits],
            "arrival": [time(visit.arrival) for visit in visits],
            "departure": [time(visit.departure) for visit in visits],
            "stops": ["yes" if visit.stops else "no" for visit in visits],
            "estimated": ["no" if visit.is_exact else "yes" for visit in visits],
        },
    }
    if any(visit.platform for visit in visits):
        # Not as `track`, which would tie each train to its platform.
        tables["calls"]["platform_code"] = [visit.platform for visit in visits]
    for name, rows in vars(outline.rules).items():
        if rows:
            # An import fills only the first columns.
            tables[name] = dict(zip(PLAN_LAYOUTS[name].names, map(list, zip(*rows, strict=True)), strict=False))
    return Document(
        file=outline.file,
        settings={key: Setting(key, text, outline.file) for key, text in outline.settings.items() if text},
        tables={name: Table(PLAN_LAYOUTS[name].item, columns, outline.file) for name, columns in tables.items()},
    )


def defaults_taken(document: Document, plan: Plan) -> Iterator[str]:
    """Notes on the defaults that apply because neither the source nor the user has chosen a value."""

    def unstated(table: str, column: str) -> list[int]:
        return [row for row, text in enumerate(document.tables[table].texts(column)) if not text]

    rows = [row for row in unstated("sections", "tracks") if plan.sections[row].tracks == 2]
    if "tracks" not in plan.settings and rows:
        yield (
            f"Took {counted(len(rows), 'section')} for double track, so opposite trains never conflict there; "
            "for single track give --set tracks=1, or name the sections in an --infrastructure file"
        )
    if rows := unstated("stations", "tracks"):
        yield f"Set no limit on the tracks of {counted(len(rows), 'station')}; an --infrastructure file can give them"
    single = [row for row in unstated("sections", "opposing_gap") if plan.sections[row].tracks % 2]
    limited = [row for row in unstated("stations", "track_gap") if plan.stations[row].tracks]
    seconds = {
        "headway": [plan.sections[row].headway for row in unstated("sections", "headway")],
        "opposing_gap": [plan.sections[row].opposing_gap for row in single],
        "track_gap": [plan.stations[row].track_gap for row in limited],
        "slack": plan.train_columns.slack[:1].tolist(),
    }
    taken = [f"{key} = {values[0]} s" for key, values in seconds.items() if values and key not in plan.settings]
    if taken:
        yield f"Assumed {listed(taken)}; --set gives other values"
    yield "Took each train's running times and stops for the shortest that it can do"


def _columns(rows: Sequence[Mapping[str, str]]) -> dict[str, list[str]]:
    return {name: [row.get(name, "") for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}
