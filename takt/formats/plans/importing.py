"""The steps from a file of another format to a plan."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from takt.formats.plans.checking import plan_of
from takt.formats.plans.document import Document
from takt.formats.plans.gtfs.coupling import accept_coupled
from takt.formats.plans.gtfs.reading import read_gtfs
from takt.formats.plans.imports.doubtful_conflicts import reviewed
from takt.formats.plans.imports.infrastructure_file import amended
from takt.formats.plans.imports.passing_times import complete
from takt.formats.plans.imports.remarks import Remarks
from takt.formats.plans.imports.rerouting import reroute
from takt.formats.plans.imports.tabulating import defaults_taken, tabulated
from takt.formats.plans.qetrc.reading import read_qetrc
from takt.formats.plans.writing import Plan
from takt.formats.rail.settings import RailSettings


def imported(
    path: Path, diagram: str | None, second: Document | None, overrides: Mapping[str, object], remarks: Remarks
) -> Plan:
    """`diagram` is the text of a qETRC file, and None for a GTFS feed."""
    settings = RailSettings(second.settings if second else {}, overrides)
    outline = read_gtfs(path, settings, remarks) if diagram is None else read_qetrc(diagram, str(path), remarks)
    if second:
        reroute(outline, second, remarks)
    complete(outline, remarks)
    if diagram is None:
        accept_coupled(outline, remarks)
    document = amended(tabulated(outline), second) if second else tabulated(outline)
    plan = plan_of(document, overrides)
    plan = reviewed(plan, np.array([not visit.is_timed for run in outline.runs for visit in run.visits]), remarks)
    return replace(plan, notes=(*remarks.notes(), *defaults_taken(document, plan), *plan.notes))
