"""The whole MILP of a draft as an LP or MPS file, for outside solvers."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from takt.model.errors import InputError
from takt.model.railway.calendar import DAY
from takt.model.railway.station_tracks import Overload, Stay
from takt.planning.aperiodic.exact import precedence_conflict_message
from takt.planning.aperiodic.formulation import PlanFormulation
from takt.planning.aperiodic.problem import PlanProblem, full_scope
from takt.planning.periodic.milp.model_file import escaped
from takt.solvers.milp import write_scratch

MAX_OVERLOADS = 300_000


def write_plan_model(problem: PlanProblem, scratch: Path) -> bool:
    """For `write_model_file`. The MILP has one objective, in which a conflict costs more than all deviation can."""
    scope, draft = full_scope(problem), problem.draft
    if len(overloads := list(islice(_possible_overloads(problem), MAX_OVERLOADS + 1))) > MAX_OVERLOADS:
        raise InputError(
            f"the model is past the limit of {MAX_OVERLOADS:,} ways to overfill a station; give less slack"
        )
    form = PlanFormulation(scope, draft.times, np.ones(len(scope.rows), dtype=np.bool_), overloads)
    if form.model.is_infeasible:
        raise InputError(precedence_conflict_message(problem))
    price = int(np.maximum(problem.latest - draft.times, draft.times - problem.earliest)[1::2].sum()) + 1
    model = form.model.milp(
        {column: price * days for column, days in form.conflicts.items()} | form.deviation, whole_times=True
    )
    columns = form.model.names(lambda event: f"t_{escaped(draft.event_ids[event], event)}")
    write_scratch(model, scratch, columns, [f"row_{row}" for row in range(len(model.row_lower))])
    return True


def _possible_overloads(problem: PlanProblem) -> Iterator[Overload]:
    """For each call, the overloads with trains that can arrive before it."""
    earlier = defaultdict(list)
    for call, other, lag in zip(*(column.tolist() for column in problem.station_pairs), strict=True):
        if problem.earliest[2 * other] + lag * DAY <= problem.latest[2 * call]:
            earlier[call].append(Stay(other, lag))
    for call, stays in earlier.items():
        yield from problem.tracks.completions((Stay(call, 0),), sorted(stays))
