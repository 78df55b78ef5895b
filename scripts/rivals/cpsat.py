"""OR-Tools' CP-SAT with a time for each event and an assumption for each arc.

A core comes from `sufficient_assumptions_for_infeasibility`. Deletion with core refinement makes it minimal, on models
of the core's arcs alone. CP-SAT keeps nothing between calls, and gives cores only with one thread.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

import takt
from takt.model.thresholds import as_thresholds
from takt.verify.timetable import Rules, rules_of


def extract(
    network: takt.Network, threshold: int, scratch: Path, on_conflict: Callable[[list[str]], None]
) -> dict[str, int]:
    rules = rules_of(network, as_thresholds(threshold))
    arcs: list[int] = np.flatnonzero(~rules.idle()).tolist()
    while (attempt := _Attempt(rules, arcs)).core is not None:
        conflict = _minimal(rules, attempt.core)
        on_conflict([network.arc_columns.id[arc] for arc in conflict])
        arcs = sorted(set(arcs) - set(conflict))
    return {name: attempt.time_of(event) for event, name in enumerate(network.event_columns.id)}


def _minimal(rules: Rules, core: list[int]) -> list[int]:
    needed: list[int] = []
    while core:
        arc = core.pop()
        if (smaller := _Attempt(rules, core, needed).core) is None:
            needed.append(arc)
        else:
            core = smaller
    return needed


class _Attempt:
    """One call of the solver. `core` is None if there is a timetable, and otherwise some of the `assumed` arcs."""

    def __init__(self, rules: Rules, assumed: Sequence[int], required: Sequence[int] = ()) -> None:
        self._rules, self._model, self._solver = rules, cp_model.CpModel(), cp_model.CpSolver()
        self._times: dict[int, cp_model.IntVar] = {}
        arc_of_assumption = {}
        for arc in required:
            self._add_arc(arc)
        for arc in assumed:
            assumption = self._model.new_bool_var("")
            self._add_arc(arc).only_enforce_if(assumption)
            self._model.add_assumption(assumption)
            arc_of_assumption[assumption.index] = arc
        self._solver.parameters.num_workers = 1
        self._solver.parameters.linearization_level = 0  # The linear relaxation of periodic arcs says nothing.
        status = self._solver.solve(self._model)
        self.core: list[int] | None = None
        if status == cp_model.INFEASIBLE:
            self.core = [arc_of_assumption[index] for index in self._solver.sufficient_assumptions_for_infeasibility()]
        elif status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise RuntimeError(f"CP-SAT ended with {self._solver.status_name(status)}")

    def time_of(self, event: int) -> int:
        return self._solver.value(self._times[event]) if event in self._times else 0

    def _add_arc(self, arc: int) -> cp_model.Constraint:
        rules = self._rules
        tail, head, sign = int(rules.tail[arc]), int(rules.head[arc]), int(rules.sign[arc])
        lower, upper, modulus = int(rules.lower[arc]), int(rules.upper[arc]), int(rules.modulus[arc])
        least, most = -int(rules.periods[tail]), int(rules.periods[head]) + (sign < 0) * int(rules.periods[tail])
        periods = self._model.new_int_var((lower - most) // modulus, (upper - least) // modulus, "")
        duration = self._time(head) - sign * self._time(tail) + modulus * periods
        return self._model.add_linear_constraint(duration, lower, upper)

    def _time(self, event: int) -> cp_model.IntVar:
        if event not in self._times:
            latest = 0 if event == self._rules.zero else int(self._rules.periods[event]) - 1
            self._times[event] = self._model.new_int_var(0, latest, "")
        return self._times[event]
