"""A .rail file that is laid over another: it says only what differs from its `base`, or takes the `times` of one."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from os.path import isfile, realpath
from pathlib import Path

from takt.formats.inputs import lines_of, read_input
from takt.formats.lines import cut_notes
from takt.formats.rail.names import folded
from takt.formats.rail.rows import RailRow, RailTables, rows_of
from takt.formats.rail.settings import FILE_KEYS, override_text
from takt.formats.sections import Sections
from takt.formats.tables import Layout, key_name
from takt.model.errors import InputError
from takt.model.table import Setting, Table, shown

# The columns that tell which row of the base a row amends.
_KEYS = {
    "stations": ("id",),
    "sections": ("from", "to"),
    "headways": ("from", "to", "leader", "follower"),
    "lines": ("id",),
    "connections": ("station", "from", "to"),
    "slots": ("line", "station", "event"),
    "journeys": ("line", "from", "to"),
    "intervals": ("lines", "from", "to"),
    "turnarounds": ("station", "line"),
    "couplings": ("station", "train", "portion"),
    "concessions": ("arc",),
}
_BY_LINE = ("stops", "times")

FindFile = Callable[[Setting], Sections]


class LaidOver(Sections):
    """The sections of `top`, and those of `under` that it lacks: all of them, or `only` one."""

    def __init__(self, top: Sections, under: Sections, only: str | None = None) -> None:
        self.top, self.under, self.only = top, under, only
        self.file, self._last_line = top.file, top._last_line
        self._sections = {key: each for key, each in under._sections.items() if only in (None, key)} | top._sections

    def settings(self, name: str) -> dict[str, Setting]:
        inherited = {} if self.only else self.under.settings(name)
        kept = {key: each for key, each in inherited.items() if key not in ("name", *FILE_KEYS)}
        return kept | (self.top.settings(name) if name in self.top else {})


def file_beside(named: Setting) -> Sections:
    path = Path(named.file or "").parent / named.text
    if not isfile(path):  # noqa: PTH113 (pathlib raises on a name that is too long or out of reach)
        where = "; its path starts from this file's folder" * bool(named.file)
        raise named.fault(f"{named.key} names {shown(named.text)}, which is no file{where}")
    lines = lines_of(read_input(path), path)
    for note in cut_notes(lines):
        warnings.warn(note, stacklevel=2)
    return Sections(lines)


def with_layers(top: Sections, overrides: Mapping[str, object], find: FindFile, above: Sequence[str] = ()) -> Sections:
    """`above` are the files that are laid over this one."""
    stated = top.settings("railway") if "railway" in top else {}
    stated |= {key_name(str(key)): Setting(str(key), override_text(value)) for key, value in overrides.items()}
    above = (*above, realpath(top.file))
    for key in ("times", "base"):
        if (named := stated.get(key)) is None or not named.text:
            continue
        if realpath((found := find(named)).file) in above:
            raise named.fault(f"{key} names {shown(named.text)}, so that a file would lie over itself")
        under = with_layers(found, {}, find, above)
        if (needed := "times" if key == "times" else "railway") not in under:
            raise named.fault(f"{key} names {shown(named.text)}, which has no [{needed}]")
        top = LaidOver(top, under, "times" if key == "times" else None)
    return top


def files_in(sections: Sections) -> list[str]:
    """The top one first."""
    return [*files_in(sections.top), *files_in(sections.under)] if isinstance(sections, LaidOver) else [sections.file]


def tables_of(sections: Sections, notes: list[str]) -> RailTables:
    """All layers add to the same `notes`."""
    tables = _LayeredTables(sections, notes) if isinstance(sections, LaidOver) else RailTables(sections)
    tables.notes = notes
    return tables


class _LayeredTables(RailTables):
    """A line's rows in [stops] replace those of the base, as do a direction's in [times]. Any other row fills its empty
    cells from the base's row for the same thing, and takes its place.
    """

    def __init__(self, sections: LaidOver, notes: list[str]) -> None:
        super().__init__(sections)
        self._top, self._under = tables_of(sections.top, notes), tables_of(sections.under, notes)
        self._only = sections.only
        self._rows: dict[str, list[RailRow]] = {}

    def cells(self, name: str, column: str) -> Sequence[str]:
        return [row.text(column) for row in self._rows.get(name, ())]

    def rows(self, name: str, layout: Layout) -> Iterator[RailRow]:
        if name not in self._rows:
            own = list(self._top.rows(name, layout))
            base = list(self._under.rows(name, layout)) if self._only in (None, name) else []
            self._rows[name] = _replaced(base, own) if name in _BY_LINE else _amended(base, own, name, layout)
        return iter(self._rows[name])


def _replaced(base: Sequence[RailRow], own: Sequence[RailRow]) -> list[RailRow]:
    if own and base:
        own[0].required("line")
    taken = set(_line_names(own))
    return [*(row for row, name in zip(base, _line_names(base), strict=True) if name not in taken), *own]


def _line_names(rows: Sequence[RailRow]) -> Iterator[str]:
    """An empty cell has the line of the row above. A one-way line may be written with or without its direction."""
    name = ""
    for row in rows:
        yield (name := folded(row.text("line")).removesuffix(">") or name)


def _amended(base: Sequence[RailRow], own: Sequence[RailRow], name: str, layout: Layout) -> list[RailRow]:
    def key(row: RailRow) -> tuple[str, ...]:
        cells = [folded(row.text(column)) for column in _KEYS[name]]
        return (*sorted(cells[:2]), *cells[2:]) if name in ("sections", "headways") else tuple(cells)

    rows = list(base)
    places: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
    for place, row in enumerate(base if name in _KEYS else ()):
        places[key(row)].append(place)
    for row in own:
        if name in _KEYS and (found := places[key(row)]):
            place = found.pop(0)
            rows[place] = _filled(row, rows[place], _KEYS[name], layout)
        else:
            rows.append(row)
    return rows


def _filled(row: RailRow, base: RailRow, keys: Sequence[str], layout: Layout) -> RailRow:
    """The base's spelling of the `keys` stays, since other rows and saved results have it."""
    names = dict.fromkeys((*layout.names, *base.extra, *row.extra))
    columns = {name: [base.text(name) if name in keys else row.text(name) or base.text(name)] for name in names}
    return next(rows_of(Table(layout.item, columns, row.source.file, [row.source.line or 0]), layout))


def settings_over(first: Path, later: Path) -> dict[str, str]:
    """The setting by which a scenario takes what it lacks from the first file of a comparison, if any."""
    base, top = _peeked(first), _peeked(later)
    if base is None or top is None or "railway" not in base or "network" in top or "trains" in top:
        return {}
    with suppress(InputError):
        if "railway" in top and top.settings("railway").keys() & {"drawing", *FILE_KEYS}:
            return {}
    if not all(name in top for name in ("stations", "sections", "lines", "stops")):
        return {"base": str(first)} if any(name in top for name in ("railway", *_KEYS, *_BY_LINE)) else {}
    return {"times": str(first)} if "times" in base and "times" not in top else {}


def _peeked(path: Path) -> Sections | None:
    """A fault of the file is left to its reader, and so is a pipe, which can be read only once."""
    with suppress(InputError):
        if isfile(path) and path.suffix.lower() in (".rail", ".xlsx"):  # noqa: PTH113
            return Sections(lines_of(read_input(path, quietly=True), path))
    return None
