"""takt finds the significant conflicts in periodic railway timetabling problems.

The public API is what this module exports. Each name is imported on first use, so that `takt --help` answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from takt.api.building import build as build
    from takt.api.conflict import Conflict as Conflict
    from takt.api.deconfliction import Deconfliction as Deconfliction
    from takt.api.deconfliction import deconflict as deconflict
    from takt.api.examples import Examples as Examples
    from takt.api.examples import example as example
    from takt.api.explained_conflict import ExplainedConflict as ExplainedConflict
    from takt.api.explained_conflict import WayOut as WayOut
    from takt.api.explanation import Explanation as Explanation
    from takt.api.explanation import explain as explain
    from takt.api.extraction import Extraction as Extraction
    from takt.api.extraction import extract_conflicts as extract_conflicts
    from takt.api.insertion import AddedTrain as AddedTrain
    from takt.api.optimization import Optimization as Optimization
    from takt.api.optimization import optimize as optimize
    from takt.api.plan_check import PlanCheck as PlanCheck
    from takt.api.plan_check import check_plan as check_plan
    from takt.api.plan_study import PlanStudy as PlanStudy
    from takt.api.plan_study import study_plan as study_plan
    from takt.api.resolution import RelaxedArc as RelaxedArc
    from takt.api.resolution import Resolution as Resolution
    from takt.api.resolution import resolve as resolve
    from takt.api.rollout import Rollout as Rollout
    from takt.api.rollout import rollout as rollout
    from takt.api.running_maps import RunningMaps as RunningMaps
    from takt.api.running_maps import running_maps as running_maps
    from takt.api.saturation import Capacity as Capacity
    from takt.api.saturation import Saturation as Saturation
    from takt.api.saturation import saturate as saturate
    from takt.api.scheduling import RequestOutcome as RequestOutcome
    from takt.api.scheduling import Schedule as Schedule
    from takt.api.scheduling import schedule as schedule
    from takt.api.sheets import Sheets as Sheets
    from takt.api.sheets import read_sheets as read_sheets
    from takt.api.solution import Solution as Solution
    from takt.api.solution import solve as solve
    from takt.api.studies.study import Study as Study
    from takt.api.studies.study import study as study
    from takt.api.studies.study import write_report as write_report
    from takt.api.sweeps.result import FollowedConflict as FollowedConflict
    from takt.api.sweeps.result import Sweep as Sweep
    from takt.api.sweeps.result import SweepRow as SweepRow
    from takt.api.sweeps.result import SweepSeries as SweepSeries
    from takt.api.sweeps.sweep import sweep as sweep
    from takt.api.timetables import Timetables as Timetables
    from takt.api.timetables import timetables as timetables
    from takt.api.train_conflicts import PlanExtraction as PlanExtraction
    from takt.api.train_conflicts import TrainConflict as TrainConflict
    from takt.api.train_conflicts import extract_train_conflicts as extract_train_conflicts
    from takt.app.workbench.server import serve as serve
    from takt.encodings.dimacs import EncodeResult as EncodeResult
    from takt.encodings.dimacs import encode as encode
    from takt.formats.networks import read as read
    from takt.formats.networks import write as write
    from takt.formats.plans.reading import read_plan as read_plan
    from takt.formats.sheets.faults import CellFault as CellFault
    from takt.formats.thresholds import read_thresholds as read_thresholds
    from takt.formats.timetables import read_timetable as read_timetable
    from takt.formats.timetables import write_timetable as write_timetable
    from takt.model.errors import InputError as InputError
    from takt.model.errors import TaktError as TaktError
    from takt.model.network import Arc as Arc
    from takt.model.network import Event as Event
    from takt.model.network import Network as Network
    from takt.model.network_builder import NetworkBuilder as NetworkBuilder
    from takt.model.progress import Progress as Progress
    from takt.model.railway.changes import TrainChange as TrainChange
    from takt.model.railway.clashes import Clash as Clash
    from takt.model.railway.plan import Call as Call
    from takt.model.railway.plan import Plan as Plan
    from takt.model.railway.trains import Overfull as Overfull
    from takt.model.summary import NetworkInfo as NetworkInfo
    from takt.model.summary import info as info
    from takt.model.suspicions import Finding as Finding
    from takt.model.thresholds import Thresholds as Thresholds
    from takt.verify.check import check as check
    from takt.verify.result import CheckResult as CheckResult
    from takt.verify.result import Violation as Violation

__version__ = "0.1.0"

_HOMES = {
    "AddedTrain": "takt.api.insertion",
    "Arc": "takt.model.network",
    "Call": "takt.model.railway.plan",
    "Capacity": "takt.api.saturation",
    "CellFault": "takt.formats.sheets.faults",
    "CheckResult": "takt.verify.result",
    "Clash": "takt.model.railway.clashes",
    "Conflict": "takt.api.conflict",
    "Deconfliction": "takt.api.deconfliction",
    "EncodeResult": "takt.encodings.dimacs",
    "Event": "takt.model.network",
    "Examples": "takt.api.examples",
    "ExplainedConflict": "takt.api.explained_conflict",
    "Explanation": "takt.api.explanation",
    "Extraction": "takt.api.extraction",
    "Finding": "takt.model.suspicions",
    "FollowedConflict": "takt.api.sweeps.result",
    "InputError": "takt.model.errors",
    "Network": "takt.model.network",
    "NetworkBuilder": "takt.model.network_builder",
    "NetworkInfo": "takt.model.summary",
    "Optimization": "takt.api.optimization",
    "Overfull": "takt.model.railway.trains",
    "Plan": "takt.model.railway.plan",
    "PlanCheck": "takt.api.plan_check",
    "PlanExtraction": "takt.api.train_conflicts",
    "PlanStudy": "takt.api.plan_study",
    "Progress": "takt.model.progress",
    "RelaxedArc": "takt.api.resolution",
    "RequestOutcome": "takt.api.scheduling",
    "Resolution": "takt.api.resolution",
    "Rollout": "takt.api.rollout",
    "RunningMaps": "takt.api.running_maps",
    "Saturation": "takt.api.saturation",
    "Schedule": "takt.api.scheduling",
    "Sheets": "takt.api.sheets",
    "Solution": "takt.api.solution",
    "Study": "takt.api.studies.study",
    "Sweep": "takt.api.sweeps.result",
    "SweepRow": "takt.api.sweeps.result",
    "SweepSeries": "takt.api.sweeps.result",
    "TaktError": "takt.model.errors",
    "Thresholds": "takt.model.thresholds",
    "Timetables": "takt.api.timetables",
    "TrainChange": "takt.model.railway.changes",
    "TrainConflict": "takt.api.train_conflicts",
    "Violation": "takt.verify.result",
    "WayOut": "takt.api.explained_conflict",
    "build": "takt.api.building",
    "check": "takt.verify.check",
    "check_plan": "takt.api.plan_check",
    "deconflict": "takt.api.deconfliction",
    "encode": "takt.encodings.dimacs",
    "example": "takt.api.examples",
    "explain": "takt.api.explanation",
    "extract_conflicts": "takt.api.extraction",
    "extract_train_conflicts": "takt.api.train_conflicts",
    "info": "takt.model.summary",
    "optimize": "takt.api.optimization",
    "read": "takt.formats.networks",
    "read_plan": "takt.formats.plans.reading",
    "read_sheets": "takt.api.sheets",
    "read_thresholds": "takt.formats.thresholds",
    "read_timetable": "takt.formats.timetables",
    "resolve": "takt.api.resolution",
    "rollout": "takt.api.rollout",
    "running_maps": "takt.api.running_maps",
    "saturate": "takt.api.saturation",
    "schedule": "takt.api.scheduling",
    "serve": "takt.app.workbench.server",
    "solve": "takt.api.solution",
    "study": "takt.api.studies.study",
    "study_plan": "takt.api.plan_study",
    "sweep": "takt.api.sweeps.sweep",
    "timetables": "takt.api.timetables",
    "write": "takt.formats.networks",
    "write_report": "takt.api.studies.study",
    "write_timetable": "takt.formats.timetables",
}
__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'takt' has no attribute '{name}'")
        return getattr(import_module(_HOMES[name]), name)
