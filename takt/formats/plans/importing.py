"""The steps from a file of another format to a plan."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from takt.formats.plans.checking import plan_of
from takt.formats.plans.document import Document
from takt.formats.plans.gtfs.coupling import couple_portions
from takt.formats.plans.gtfs.reading import read_gtfs
from takt.formats.plans.imports.continuations import tie_continuations
from takt.formats.plans.imports.doubtful_conflicts import reviewed
from takt.formats.plans.imports.infrastructure_file import amended
from takt.formats.plans.imports.passing_times import complete
from takt.formats.plans.imports.remarks import Remarks
from takt.formats.plans.imports.rerouting import reroute
from takt.formats.plans.imports.tabulating import defaults_taken, tabulated
from takt.formats.plans.qetrc.reading import read_qetrc
from takt.formats.plans.writing import Plan
from takt.formats.rail.settings import RailSettings


@contextmanager
def without_collecting() -> Iterator[None]:
    """A large feed is millions of small objects without cycles, which the collector would search again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_collecting()
def imported(
    path: Path, diagram: str | None, second: Document | None, overrides: Mapping[str, object], remarks: Remarks
) -> Plan:
    """`diagram` is the text of a qETRC file, and None for a GTFS feed."""
    if fits_all := any(_asks_to_fit(*each) for each in overrides.items()):
        overrides = {key: value for key, value in overrides.items() if not _asks_to_fit(key, value)}
    settings = RailSettings(second.settings if second else {}, overrides)
    outline = read_gtfs(path, settings, remarks) if diagram is None else read_qetrc(diagram, str(path), remarks)
    if second:
        reroute(outline, second, remarks)
    complete(outline, remarks)
    if diagram is None:
        couple_portions(outline, remarks)
    tie_continuations(outline, remarks)
    document = amended(tabulated(outline), second) if second else tabulated(outline)
    estimated = np.array([not visit.is_exact for run in outline.runs for visit in run.visits])
    del outline
    plan = plan_of(document, overrides)
    unstated = [row for row, text in enumerate(document.tables["sections"].texts("tracks")) if not text]
    has_default = "tracks" in plan.settings and not fits_all
    plan = reviewed(plan, estimated, remarks, () if has_default else unstated, fits_all=fits_all)
    return replace(plan, notes=(*remarks.notes(), *defaults_taken(document, plan), *plan.notes))


def _asks_to_fit(key: object, value: object) -> bool:
    return (str(key).strip().lower(), str(value).strip().lower()) == ("tracks", "fit")
