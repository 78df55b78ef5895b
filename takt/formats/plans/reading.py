"""Reading a plan, whatever its format."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from os.path import isdir, realpath
from pathlib import Path

from takt.formats.drafts import tidy_folder
from takt.formats.inputs import lines_of, read_input
from takt.formats.lines import Lines, cut_notes, naming_cut
from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.overwriting import files_of
from takt.formats.plans.checking import plan_of
from takt.formats.plans.detection import is_gtfs, is_qetrc
from takt.formats.plans.document import Document, document_of
from takt.formats.plans.imports.infrastructure_file import amended, read_amendment
from takt.formats.plans.imports.remarks import Remarks
from takt.formats.plans.writing import Plan
from takt.formats.rail.infrastructure import check_types
from takt.formats.sections import Sections
from takt.formats.totals import naming_totals
from takt.model.errors import InputError

_PERIODIC = "this is periodic, and has no [trains]; takt rollout makes a day's trains of a timetable"
_NETWORK = "this is a network of events, and has no [trains]; extract-conflicts, solve, resolve and optimize take it"


def read_plan(
    path: str | PathLike[str],
    *,
    settings: Mapping[str, object] | None = None,
    infrastructure: str | PathLike[str] | None = None,
) -> Plan:
    """Read a non-periodic timetable: a .rail file with trains, a qETRC diagram, or a GTFS folder or zip archive.
    A .rail file may be a workbook (.xlsx).

    `infrastructure` is a .rail file without trains that adds what the input lacks, such as tracks and headways.
    `settings` override the keys of both, such as `headway`. Whatever is wrong with the input is an `InputError`
    that names the file, the line and the item. Each of the plan's `notes` is a `UserWarning` too.
    """
    for given in (path, "" if infrastructure is None else infrastructure):
        if not isinstance(given, str | PathLike):
            raise InputError(f"expected the path of a file, not {type(given).__name__}")
    if not isinstance(settings, Mapping | None):
        raise InputError(f"settings map keys to values; this is {type(settings).__name__}")
    return read_with_remarks(Path(path), settings or {}, infrastructure)[0]


def read_with_remarks(
    path: Path,
    settings: Mapping[str, object],
    infrastructure: str | PathLike[str] | None,
    content: str | Lines | None = None,
) -> tuple[Plan, Remarks]:
    """The remarks have each case that a note only counts. `content` is that of the file, if it was read already."""
    second, remarks = None if infrastructure is None else read_amendment(infrastructure), Remarks(str(path))
    tidy_folder(path)
    if isdir(path) and not is_gtfs(path):  # noqa: PTH112 (pathlib raises on a name that is too long or out of reach)
        raise InputError("the folder has no stop_times.txt, so it is no GTFS feed", path)
    text = read_input(path) if content is None and not is_gtfs(path) else content
    with naming_totals(*(second.tables.values() if second else ())):
        if text is None or (isinstance(text, str) and is_qetrc(text, path)):
            # Only here, since networkx is slow to import.
            from takt.formats.plans.importing import imported

            plan = imported(path, text, second, settings, remarks)
        else:
            plan = _read_rail(text, path, second, settings)
        if second:
            check_types(plan.infrastructure, set(plan.train_columns.type), second.file)
    is_own = isinstance(text, str) and not is_qetrc(text, path)
    files = tuple(map(realpath, [*files_of(path), *([Path(second.file)] if second else [])]))
    plan = replace(plan, files=files, own_file=realpath(path) if is_own else None)
    for note in plan.notes:
        warnings.warn(note, stacklevel=3)
    return plan, remarks


def read_plan_text(text: str, file: str) -> Plan:
    return _read_rail(text, Path(file), None, {})


def _read_rail(text: str | Lines, path: Path, second: Document | None, settings: Mapping[str, object]) -> Plan:
    if isinstance(text, str) and is_netzgrafik(text):
        raise InputError(_PERIODIC, path)
    sections = Sections(lines := lines_of(text, path))
    if "trains" not in sections and ("network" in sections or "lines" in sections):
        period = sections.settings("network").get("period") if "network" in sections else None
        has_none = period is not None and period.text.partition("#")[0].strip().lower() == "none"
        raise InputError(_NETWORK if has_none else _PERIODIC, path)
    sections.require("railway", "stations", "sections", "trains", "calls")
    with naming_totals(lines), naming_cut(lines):
        document = document_of(sections)
        document = replace(document, notes=[*cut_notes(lines), *document.notes])
        # Alone first, so that a fault names the file that has it.
        plan = plan_of(document, settings)
    return plan_of(amended(document, second), settings) if second else plan
