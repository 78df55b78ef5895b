"""LinTim: a dataset with the folders basis/ and timetabling/, or the same files side by side."""

import warnings
from pathlib import Path

from takt.formats import datasets
from takt.formats.activities import EXACT, arc_layout, event_layout, foreign_arcs, foreign_events
from takt.formats.export import Export
from takt.formats.lintim.config import CONFIG, LinTimConfig, add_config, uncommented
from takt.formats.lintim.headways import LINE_CONCEPT, with_repeated_headways
from takt.formats.tables import read_table
from takt.formats.timetables import LINTIM_HEADER, times_text
from takt.model.network import Network

EVENTS, ACTIVITIES = "Events-periodic.giv", "Activities-periodic.giv"
OD, TIMETABLE = "OD.giv", "Timetable-periodic.tim"
FILES = (CONFIG, EVENTS, ACTIVITIES, OD, TIMETABLE)
BASIS, TIMETABLING, LINE_PLANNING = "basis", "timetabling", "line-planning"

_EVENTS = event_layout("passengers", "direction", "repetition", fixed=7)
_ARCS = arc_layout(fixed=7)


def is_lintim(folder: Path) -> bool:
    tables = _folders(folder)[1]
    return any(datasets.find(tables, name) for name in (EVENTS, ACTIVITIES))


def read_lintim(folder: Path, period: int | None) -> Network:
    basis, tables = _folders(folder)
    config, why = LinTimConfig(), f"there is no {CONFIG}"
    if path := datasets.find(basis, CONFIG):
        config.read(path)
        why = f"{CONFIG} has no period_length" + "".join(f" and {each.text} is missing" for each in config.missing[:1])
    timetable, demand = datasets.optional_lines(tables, TIMETABLE), datasets.optional_lines(basis, OD)
    notes = [*config.notes(), *(config.assume_penalty() if demand else ())]
    # LinTim's other settings, some hundreds, steer its own algorithms.
    settings = {key: config.settings[key] for key in datasets.CONFIG_KEYS if key in config.settings}
    events = read_table(uncommented(datasets.required_lines(tables, EVENTS)), _EVENTS)
    if set(events.texts("passengers")) <= {"0", ""}:
        events = events.with_columns({"passengers": None})
    network = datasets.dataset_network(
        events,
        read_table(uncommented(datasets.required_lines(tables, ACTIVITIES)), _ARCS),
        config=settings,
        period=datasets.dataset_period(settings, period, folder, why),
        timetable=uncommented(timetable) if timetable else None,
        demand=uncommented(demand) if demand else None,
    )
    if config.repeats_headways and network.arc_columns.of_type("headway").any():
        planning = datasets.find(basis if basis == tables else basis / "..", LINE_PLANNING) or tables
        if concept := datasets.optional_lines(planning, LINE_CONCEPT):
            network = with_repeated_headways(network, events, uncommented(concept))
        else:
            notes.append(
                f"{CONFIG}: LCM_REPRESENTATION needs the frequencies in {LINE_PLANNING}/{LINE_CONCEPT}, which is "
                "missing or empty; so the headways hold only between the first trains of their lines"
            )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return network


def export_lintim(network: Network, folder: Path, *, flat: bool) -> Export:
    """LinTim counts the cells of a row, so nothing can follow its own columns."""
    export = Export(network, "LinTim", folder)
    export.require_one_period()
    basis, tables = _folders(folder)
    if basis == tables and not (flat or is_lintim(folder)):
        basis, tables = folder / BASIS, folder / TIMETABLING
    stops, demand = datasets.stops_and_demand(export)
    times = export.events.pop("time", None)
    columns = list(foreign_events(export.events, stops, repetitions=True).items())
    passengers = export.events.pop("passengers", [""] * len(network.events))
    events = dict([*columns[:4], ("passengers", [count or "0" for count in passengers]), *columns[4:]])
    arcs = foreign_arcs(export.arcs) | {"passengers": export.arcs.pop("weight")}
    for name, loss in (
        ("line", "LinTim's lines are numbers: the names of the lines are lost"),
        ("station", "LinTim's stops are numbers: the names of the stations are lost"),
        ("kind", "LinTim has only arrivals and departures: other events become departures"),
    ):
        if any(export.events.pop(EXACT + name, ())):
            export.losses.append(loss)
    if export.arcs.pop(EXACT + "type", None):
        export.losses.append("LinTim has fewer arc types: some arcs will read back as another type")
    export.lose_columns()
    add_config(export, basis, has_demand=demand is not None)
    export.files |= {
        tables / EVENTS: datasets.dataset_table_text(events),
        tables / ACTIVITIES: datasets.dataset_table_text(arcs),
    }
    datasets.add_optional_file(export, basis / OD, demand)
    timetable = LINTIM_HEADER + times_text(events["event_id"], times) if times else None
    datasets.add_optional_file(export, tables / TIMETABLE, timetable)
    return export


def _folders(folder: Path) -> tuple[Path, Path]:
    """Where the settings and where the tables are, given a dataset or one of its folders."""
    if datasets.find(folder, CONFIG) and datasets.find(folder, EVENTS):
        return folder, folder
    name = folder.resolve().name.lower()
    dataset = folder
    if name in (BASIS, TIMETABLING):
        dataset = folder.parent if folder.name.lower() == name else folder.resolve().parent
    basis, tables = datasets.find(dataset, BASIS), datasets.find(dataset, TIMETABLING)
    if basis and not tables:
        return basis, folder if datasets.find(folder, EVENTS) else dataset / TIMETABLING
    return basis or dataset, tables or folder
