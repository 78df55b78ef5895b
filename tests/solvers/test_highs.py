"""The interface to HiGHS, on knapsacks."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from takt.solvers import milp
from takt.solvers.clock import monotonic
from takt.solvers.milp import Milp, MilpParams, MilpResult, solve_milp


def knapsack(items, sacks):
    rng = np.random.default_rng(1)
    sizes = rng.integers(100, 1000, (sacks, items)).astype(float)
    row, column = np.indices(sizes.shape).reshape(2, -1)
    return Milp(
        cost=-sizes.sum(axis=0) - rng.integers(0, 100, items),
        lower=np.zeros(items),
        upper=np.ones(items),
        integer=np.ones(items, dtype=bool),
        row_lower=np.full(sacks, -inf),
        row_upper=sizes.sum(axis=1) // 2,
        row=row,
        column=column,
        value=sizes.ravel(),
    )


@pytest.mark.parametrize("threads", [2, 1])
def test_solutions_and_bounds_close_in_on_the_optimum(threads):
    model, found, bounds = knapsack(12, 3), [], []
    choices = np.indices([2] * 12).reshape(12, -1).T
    least = (choices[(choices @ model.value.reshape(3, 12).T <= model.row_upper).all(axis=1)] @ model.cost).min()
    outcome = solve_milp(model, MilpParams(threads=threads, on_solution=found.append, on_bound=bounds.append))
    assert outcome.status == "optimal"
    assert [outcome.bound, model.cost @ outcome.values, model.cost @ found[-1]] == pytest.approx([least] * 3)
    assert bounds and bounds == sorted(set(bounds)) and bounds[-1] <= least + 1e-6


def test_no_time_is_not_infeasibility_and_keeps_the_start():
    model, search = knapsack(100, 10), MilpParams(deadline=monotonic())
    assert solve_milp(model, search).status == "unknown"
    outcome = solve_milp(model, search, np.zeros(100))
    assert outcome.status == "feasible" and not outcome.values.any() and outcome.bound < 0


def test_a_search_stops_when_asked():
    found = []
    outcome = solve_milp(knapsack(100, 10), MilpParams(on_solution=found.append, stopped=lambda: len(found) > 1))
    assert outcome.status == "feasible" and outcome.values == pytest.approx(found[-1])


def test_a_listeners_exception_ends_the_search():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_milp(knapsack(100, 10), MilpParams(on_solution=interrupt))


def test_infeasibility_is_believed_only_without_presolve(monkeypatch):
    model, run = knapsack(8, 1), milp._run
    assert solve_milp(replace(model, row_upper=np.array([-1.0])), MilpParams()).status == "infeasible"

    def erring(*arguments, presolve):
        return MilpResult("infeasible", None, inf) if presolve else run(*arguments, presolve=False)

    monkeypatch.setattr(milp, "_run", erring)
    assert solve_milp(model, MilpParams()).status == "optimal"


def test_a_linear_program_has_its_value_as_its_bound():
    model = replace(knapsack(8, 2), integer=np.zeros(8, dtype=bool))
    outcome = solve_milp(model, MilpParams())
    assert outcome.status == "optimal" and outcome.bound == pytest.approx(model.cost @ outcome.values)
