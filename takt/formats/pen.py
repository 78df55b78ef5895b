"""takt's own format for a periodic event network."""

from takt.formats.cells import table_text
from takt.formats.columns import arc_texts, event_texts
from takt.formats.sections import Sections, rows_section_text, settings_text
from takt.formats.tables import Layout
from takt.model.errors import InputError
from takt.model.limits import MAX_BOUND
from takt.model.network import Network
from takt.model.validation import (
    ARC_COLUMNS,
    EVENT_COLUMNS,
    REQUIRED_ARC_COLUMNS,
    checked_network,
    checked_period,
    checked_steps_per_minute,
)

VERSION = 1

_SECTIONS = ("network", "events", "arcs")
LAYOUTS = {"events": Layout("event", EVENT_COLUMNS, ("id",)), "arcs": Layout("arc", ARC_COLUMNS, REQUIRED_ARC_COLUMNS)}


def read_pen(sections: Sections, period: int | None) -> Network:
    sections.require("network")
    settings = sections.settings("network")
    # Before all else, since a newer version may differ in anything.
    if (version := settings.pop("version", None)) and version.whole_number(1, MAX_BOUND) > VERSION:
        raise version.fault(f"the file has format version {version.text}, but this takt reads {VERSION}; update takt")
    sections.require(*_SECTIONS)
    if stated := settings.pop("period", None):
        period = checked_period(stated, period, may_be_none=True)
    elif period is None:
        problem = "the period is missing; add a line such as 'period = 60' to [network], or give --period"
        raise InputError(problem, sections.file, sections.line_of("network"))
    name, steps = settings.pop("name", None), settings.pop("steps_per_minute", None)
    return checked_network(
        sections.table("events", LAYOUTS["events"]),
        sections.table("arcs", LAYOUTS["arcs"]),
        name=name.text if name else "",
        period=period,
        steps_per_minute=checked_steps_per_minute(steps) if steps else 1,
        settings={setting.key: setting.text for setting in settings.values()},
        sections=sections.others(*_SECTIONS),
    )


def pen_text(network: Network) -> str:
    settings = {
        "version": str(VERSION),
        "name": network.name,
        "period": str(network.period) if network.periodic else "none",
    }
    if network.steps_per_minute != 1:
        settings["steps_per_minute"] = str(network.steps_per_minute)
    return "\n".join(
        [
            settings_text("network", settings | dict(network.settings)),
            "[events]\n" + table_text(event_texts(network)),
            "[arcs]\n" + table_text(arc_texts(network)),
            *(rows_section_text(name, rows) for name, rows in network.sections.items()),
        ]
    )
