"""A plan as settings and tables of text. Every format becomes one, and one reader checks them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from takt.formats.layouts import PLAN_LAYOUTS
from takt.formats.rail.rows import RailTables
from takt.formats.sections import Sections
from takt.model.network import Texts
from takt.model.table import Setting, Table


@dataclass(frozen=True, kw_only=True)
class Document:
    """`tables` are by the names of PLAN_LAYOUTS, and `others` are sections that takt only keeps. `notes` are sentences
    without their full stop.
    """

    file: str
    settings: Mapping[str, Setting]
    tables: Mapping[str, Table]
    others: Mapping[str, Sequence[Texts]] = field(default_factory=dict)
    notes: Sequence[str] = ()


def document_of(sections: Sections) -> Document:
    """The document of a .rail file, which may lack any section."""
    known, tables = [name for name in PLAN_LAYOUTS if name in sections], RailTables(sections)
    return Document(
        file=sections.file,
        settings=sections.settings("railway") if "railway" in sections else {},
        tables={name: tables.table(name, PLAN_LAYOUTS[name]) for name in known},
        others=sections.others("railway", *known) if known else {},
        notes=tables.notes,
    )
