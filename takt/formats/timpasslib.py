"""TimPassLib: a folder of Config.csv, Events.csv and Activities.csv, and perhaps OD.csv and Timetable.csv."""

from pathlib import Path

from takt.formats import datasets
from takt.formats.activities import arc_layout, event_layout, foreign_arcs, foreign_events
from takt.formats.cells import row_text
from takt.formats.export import Export
from takt.formats.tables import key_name, read_table
from takt.formats.timetables import times_text
from takt.model.network import Network

CONFIG, EVENTS, ACTIVITIES, OD, TIMETABLE = FILES = (
    "Config.csv",
    "Events.csv",
    "Activities.csv",
    "OD.csv",
    "Timetable.csv",
)

_EVENTS = event_layout("direction", "repetition", fixed=5)
_ARCS = arc_layout(fixed=6)


def is_timpasslib(folder: Path) -> bool:
    return any(datasets.find(folder, name) for name in (EVENTS, ACTIVITIES))


def read_timpasslib(folder: Path, period: int | None) -> Network:
    lines = datasets.optional_lines(folder, CONFIG)
    config = {key_name(setting.key): setting for setting in datasets.config_rows(lines)} if lines else {}
    why = f"there is no {CONFIG}" if lines is None else f"{CONFIG} has no period_length"
    return datasets.dataset_network(
        read_table(datasets.required_lines(folder, EVENTS), _EVENTS),
        read_table(datasets.required_lines(folder, ACTIVITIES), _ARCS),
        config=config,
        period=datasets.dataset_period(config, period, folder, why),
        timetable=datasets.optional_lines(folder, TIMETABLE),
        demand=datasets.optional_lines(folder, OD),
    )


def export_timpasslib(network: Network, folder: Path) -> Export:
    """What the library's columns cannot hold follows them in further columns."""
    export = Export(network, "TimPassLib", folder)
    config = datasets.config_of(network)
    if network.steps_per_minute == datasets.assumed_steps_per_minute(network.period):
        del config["time_units_per_minute"]
    stops, demand = datasets.stops_and_demand(export)
    times = export.events.pop("time", None)
    events = foreign_events(export.events, stops, repetitions="period" not in export.events)
    arcs = foreign_arcs(export.arcs)
    if not network.arc_columns.weight.any():
        del export.arcs["weight"]
    for item, layout, further in (("event", _EVENTS, export.events), ("arc", _ARCS, export.arcs)):
        own = network.event_columns.extra if item == "event" else network.arc_columns.extra
        clashing = [name for name in own if layout.known(name)]
        export.lose(f"these {item} columns, whose names mean something else there", clashing)
        for name in clashing:
            del further[name]
    export.files |= {
        folder / CONFIG: "# config_key; value\n" + "".join(map(row_text, config.items())),
        folder / EVENTS: datasets.dataset_table_text(events | export.events),
        folder / ACTIVITIES: datasets.dataset_table_text(arcs | export.arcs),
    }
    datasets.add_optional_file(export, folder / OD, demand)
    datasets.add_optional_file(export, folder / TIMETABLE, times_text(events["event_id"], times) if times else None)
    return export
