"""Naming the precedences that no times can meet."""

import numpy as np

from takt.model.railway.plan import UNLIMITED
from takt.model.railway.separations import Rule
from takt.model.words import listed
from takt.planning.aperiodic.exact import nearest_feasible_times
from takt.planning.aperiodic.problem import PlanProblem, Scope, full_scope
from takt.planning.aperiodic.shrinking import minimal_infeasible_subset
from takt.solvers.milp import MilpParams

# A gap that accepts the first feasible solution.
_ANY_GAP = 1e9


def precedence_conflict_message(problem: PlanProblem) -> str:
    """Name a minimal set of precedences that cannot be met. The draft meets all other hard rules."""
    draft, is_precedence = problem.draft, problem.table.rule == Rule.PRECEDENCE
    others = (problem.cap < UNLIMITED) & ~is_precedence
    everything = full_scope(problem) if problem.options.strict or others.any() else None

    def is_feasible(rows: list[int]) -> bool:
        if not rows:
            return True
        scope, hard = everything or Scope(problem, problem.mask(problem.owners[rows].ravel())), others.copy()
        hard[rows] = True
        return nearest_feasible_times(scope, draft.times, MilpParams(gap=_ANY_GAP), hard[scope.rows]) is not None

    named = []
    for row in minimal_infeasible_subset(np.flatnonzero(is_precedence).tolist(), is_feasible):
        first, second = (draft.trains[train] for train in problem.owners[row])
        named.append(f"{first} before {second} at {draft.station_of(problem.table.calls[row, 0]).id}")
    advice = "give the trains more freedom" + (", or drop one of these" if len(named) > 1 else "")
    return f"the precedences cannot all be met: no allowed times have {listed(named, len(named))}; {advice}"
