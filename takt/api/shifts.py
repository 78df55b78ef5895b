"""The earlier times that a result is measured against, and the price of leaving them."""

from dataclasses import replace
from numbers import Real
from typing import TypeVar

from takt.model.earlier_times import own_shift
from takt.model.errors import InputError
from takt.model.limits import MAX_WEIGHT
from takt.model.network import Network
from takt.model.results.optimization import OptimizationRecord
from takt.model.results.resolution import ResolutionRecord
from takt.model.results.solution import SolutionRecord
from takt.planning.periodic.resolving.closeness import ReferenceTimes

Record = TypeVar("Record", SolutionRecord, ResolutionRecord, OptimizationRecord)


def checked_cost(cost: object, of: str) -> float:
    if isinstance(cost, bool) or not isinstance(cost, Real) or not 0 <= float(cost) <= MAX_WEIGHT:
        raise InputError(f"the cost of {of} must be a number from 0 to {MAX_WEIGHT:,}, not {cost!r}")
    return float(cost)


def with_shift(record: Record, network: Network, reference: ReferenceTimes | None) -> Record:
    """Without a `reference` to keep close to, only a drawing and [times] have times that matter."""
    if record.timetable is None:
        return record
    shift = own_shift(network, record.timetable) if reference is None else reference.shift(record.timetable)
    return replace(record, shift=shift)
