"""A plan as settings and tables of text. Every format becomes one, and one reader checks them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from takt.formats.rail.infrastructure import HEADWAYS, SECTIONS, STATIONS
from takt.formats.rail.rows import Tables
from takt.formats.sections import Sections
from takt.formats.tables import Layout
from takt.model.network import Texts
from takt.model.table import Setting, Table

TRAINS = Layout(
    "train",
    ("id", "days", "slack", "type", "max_extra_run", "max_extra_dwell", "braking", "starting", "template"),
    ("id",),
    {"train": "id", "calendar": "days"},
)
CALLS = Layout(
    "call",
    ("train", "station", "arrival", "departure", "min_run", "min_dwell", "braking", "starting", "fixed", "track"),
    ("train", "station"),
    {"arr": "arrival", "dep": "departure"},
)
TRANSFERS = Layout(
    "transfer", ("station", "from", "to", "overlap", "both_ways", "days_later"), ("station", "from", "to", "overlap")
)
PRECEDENCES = Layout("precedence", ("station", "first", "second", "gap", "days_later"), ("station", "first", "second"))
ACCEPTED = Layout("accepted conflict", ("first", "second", "station", "from", "to"), ("first", "second"))
CLOSURES = Layout("closure", ("station", "from", "to", "start", "end", "days"), ("start", "end"))
_BY_WAY = ("template", "trains", "earliest", "latest")
REQUESTS = Layout(
    "request",
    (*_BY_WAY, "id", "every", "slack", "priority", *(f"back_{name}" for name in _BY_WAY)),
    ("template", "earliest"),
    {"frequency": "every", "count": "trains"},
)
LAYOUTS = {"stations": STATIONS, "sections": SECTIONS, "headways": HEADWAYS, "trains": TRAINS, "calls": CALLS}
LAYOUTS |= {
    "transfers": TRANSFERS,
    "precedences": PRECEDENCES,
    "accepted": ACCEPTED,
    "closures": CLOSURES,
    "requests": REQUESTS,
}


@dataclass(frozen=True, kw_only=True)
class Document:
    """`tables` are by the names of LAYOUTS, and `others` are sections that takt only keeps. `notes` are sentences
    without their full stop.
    """

    file: str
    settings: Mapping[str, Setting]
    tables: Mapping[str, Table]
    others: Mapping[str, Sequence[Texts]] = field(default_factory=dict)
    notes: Sequence[str] = ()


def document_of(sections: Sections) -> Document:
    """Of a .rail file, which may lack any section."""
    known, tables = [name for name in LAYOUTS if name in sections], Tables(sections)
    return Document(
        file=sections.file,
        settings=sections.settings("railway") if "railway" in sections else {},
        tables={name: tables.table(name, LAYOUTS[name]) for name in known},
        others=sections.others("railway", *known) if known else {},
        notes=tables.notes,
    )
