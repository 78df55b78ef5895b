"""HiGHS behind one small interface. It can overrun any limit by minutes, so call it in a worker process."""

import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, isfinite
from pathlib import Path

import highspy
import numpy as np
from highspy import HighsModelStatus
from highspy.highs import HighsCallbackEvent

from takt.model.errors import InputError, TaktError
from takt.model.network import Floats, Ints, Mask
from takt.model.results.outcome import Status
from takt.solvers.clock import monotonic

# All columns are bounded, so the second of these, too, means infeasible.
_INFEASIBLE = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)
_STOPPED = (HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt)
_LARGE = 200_000
_EMPTY_SECTION = re.compile(r"^(bin|gen|semi)\n(?! )", re.MULTILINE)


@dataclass(frozen=True, eq=False, kw_only=True)
class Milp:
    """Minimise `cost @ x` with `lower <= x <= upper`, all finite, and `row_lower <= A @ x <= row_upper`.

    A has the coefficient `value[n]` in `row[n]` and `column[n]`. No place occurs twice.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    row_lower: Floats
    row_upper: Floats
    row: Ints
    column: Ints
    value: Floats

    def activity(self, values: Floats) -> Floats:
        """By row, `A @ values`."""
        return np.bincount(self.row, self.value * values[self.column], len(self.row_lower)).astype(np.float64)


@dataclass(frozen=True, eq=False)
class MilpResult:
    """`optimal` is within the gap that was asked for. `unknown` has no solution and no proof that there is none."""

    status: Status
    values: Floats | None
    bound: float


@dataclass(frozen=True, kw_only=True)
class MilpParams:
    """How to search. `deadline` is on the search clock; `stopped` is asked often.

    The search ends when the objective is within the absolute `gap` of the bound. A solution may miss a row or a whole
    number by `tolerance`. `on_solution` gets each better solution, and `on_bound` each higher lower bound. What they
    raise ends the search, and is raised again.
    """

    deadline: float | None = None
    stopped: Callable[[], bool] | None = None
    gap: float = 0
    tolerance: float = 1e-6
    threads: int = 1
    seed: int = 0
    on_solution: Callable[[Floats], None] | None = None
    on_bound: Callable[[float], None] | None = None


def solve_milp(model: Milp, params: MilpParams, start: Floats | None = None) -> MilpResult:
    """Solve from `start`, which if given is a solution, with a value for every column."""
    if not len(model.cost):
        holds = (model.row_lower <= 0).all() and (model.row_upper >= 0).all()
        return MilpResult("optimal", np.zeros(0), 0.0) if holds else MilpResult("infeasible", None, inf)
    outcome = _run(model, params, start, presolve=True)
    if outcome is None or outcome.status == "infeasible":  # Presolve is known to err on this side.
        outcome = _run(model, params, start, presolve=False)
    if outcome is None:
        raise TaktError("HiGHS could not solve the model; its numbers may differ too much in size")
    return outcome


def write_scratch(model: Milp, path: Path, column_names: Sequence[str], row_names: Sequence[str]) -> None:
    """Write a file that ends in .lp or .mps, not atomically. The names must be distinct, and legal in both formats."""
    program = _program(model)
    program.col_names_, program.row_names_ = list(column_names), list(row_names)
    if _loaded(program).writeModel(str(path)) == highspy.HighsStatus.kError:
        raise TaktError("HiGHS could not write the model")
    # HiGHS does not notice a full disk.
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        if file.read().split()[-1:] not in ([b"end"], [b"ENDATA"]):
            raise InputError("the model cannot be written: there is no room for it here", path.parent.parent)
    if path.suffix == ".lp" and column_names:
        path.write_text(_for_other_readers(path.read_text(encoding="ascii"), column_names[0]), encoding="ascii")


def _for_other_readers(text: str, column: str) -> str:
    """GLPK takes the heading of an empty section for a name, and refuses an LP file with no objective or no row."""
    text = text.replace("\n obj: \nst\n", f"\n obj: 0 {column}\nst\n")
    text = text.replace("\nst\nbounds\n", f"\nst\n always: 0 {column} = 0\nbounds\n")
    return _EMPTY_SECTION.sub("", text)


def _program(model: Milp) -> highspy.HighsLp:
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(model.cost), len(model.row_lower)
    program.col_cost_, program.col_lower_, program.col_upper_ = model.cost, model.lower, model.upper
    program.row_lower_, program.row_upper_ = model.row_lower, model.row_upper
    if model.integer.any():
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        program.integrality_ = [kinds[is_integer] for is_integer in model.integer.tolist()]
    order, matrix = np.argsort(model.column, kind="stable"), program.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kColwise
    matrix.start_ = np.concatenate([[0], np.cumsum(np.bincount(model.column, minlength=len(model.cost)))])
    matrix.index_, matrix.value_ = model.row[order], model.value[order]
    return program


def _loaded(program: highspy.HighsLp) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    if highs.passModel(program) == highspy.HighsStatus.kError:
        raise TaktError("HiGHS refused the model")
    return highs


def _run(model: Milp, params: MilpParams, start: Floats | None, *, presolve: bool) -> MilpResult | None:
    """None if HiGHS failed."""
    highs = _loaded(_program(model))
    # The threads belong to the process, and their number cannot change while they live.
    highspy.Highs.resetGlobalScheduler(True)
    highs.setOptionValue("threads", params.threads)
    highs.setOptionValue("random_seed", params.seed % 2**31)
    highs.setOptionValue("presolve", "choose" if presolve else "off")
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", float(params.gap))
    highs.setOptionValue("mip_feasibility_tolerance", params.tolerance)
    # On a large model this one heuristic takes a third of the memory.
    highs.setOptionValue("mip_find_analytic_centre", len(model.value) < _LARGE)
    if params.deadline is not None:
        highs.setOptionValue("time_limit", max(0.0, params.deadline - monotonic()))
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    callbacks = _HighsCallbacks(highs, params)
    highs.run()
    if callbacks.error is not None:
        raise callbacks.error

    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _INFEASIBLE:
        return MilpResult("infeasible", None, inf)
    if status == HighsModelStatus.kMemoryLimit:
        raise MemoryError
    if status != HighsModelStatus.kOptimal and status not in _STOPPED:
        return None
    is_optimal = status == HighsModelStatus.kOptimal
    has_values = is_optimal or info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if has_values else start
    if model.integer.any():
        bound = max(callbacks.bound, info.mip_dual_bound if isfinite(info.mip_dual_bound) else -inf)
    else:
        bound = info.objective_function_value if is_optimal else -inf
    return MilpResult("optimal" if is_optimal else "unknown" if values is None else "feasible", values, bound)


class _HighsCallbacks:
    """Passes on what HiGHS finds, one call at a time. An exception waits here, rather than unwind through HiGHS."""

    def __init__(self, highs: highspy.Highs, params: MilpParams) -> None:
        self._params, self._lock = params, threading.Lock()
        self.bound = -inf
        self.error: BaseException | None = None
        highs.cbMipImprovingSolution.subscribe(self._guarded(self._on_solution))
        highs.cbMipInterrupt.subscribe(self._guarded(self._on_interrupt_check))

    def _guarded(self, action: Callable[[HighsCallbackEvent], None]) -> Callable[[HighsCallbackEvent], None]:
        def call(event: HighsCallbackEvent) -> None:
            with self._lock:
                try:
                    if self.error is None:
                        action(event)
                except BaseException as error:
                    self.error = error
                if self.error is not None and action == self._on_interrupt_check:
                    event.interrupt()

        return call

    def _on_solution(self, event: HighsCallbackEvent) -> None:
        if self._params.on_solution is not None:
            self._params.on_solution(np.array(event.data_out.mip_solution))

    def _on_interrupt_check(self, event: HighsCallbackEvent) -> None:
        bound, params = event.data_out.mip_dual_bound, self._params
        if self.bound < bound < inf:
            self.bound = bound
            if params.on_bound is not None:
                params.on_bound(bound)
        if params.stopped is not None and params.stopped():
            event.interrupt()
