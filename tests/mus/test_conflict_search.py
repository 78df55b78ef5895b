"""The fast search, with settings that make easy networks reach each of its parts. The order encoding judges."""

import pytest
from random_graphs import is_feasible, is_minimal_conflict, stuck

from takt.mus.limits import limits_after
from takt.mus.local_cores import LocalCoreSearch
from takt.mus.search import ConflictSearch

each_seed = pytest.mark.parametrize("seed", range(4))


@each_seed
@pytest.mark.parametrize(
    ("solver", "params"),
    [
        (None, {}),
        (None, {"compacted_size": 1, "shrink_budget": 1, "narrow_budget": 1, "shrink_work": 50}),
        (None, {"region_work": -1, "region_work_a_link": 0, "accumulated_links": 20}),
        ("cadical195", {}),
        ("glucose4", {"most_sat_clauses": 1, "sat_clauses_a_step": 1}),
    ],
    ids=["as it is", "with tiny budgets", "without regions", "on PySAT", "with formulas refused at first"],
)
def test_the_search_gives_disjoint_minimal_conflicts_and_a_witness(seed, solver, params):
    state, active, _ = stuck(seed, solver, **params)
    search, count = ConflictSearch(state, small_first=True, skip_cycles=True), 0
    for conflict in search.conflicts(active):
        if conflict is not None:
            assert active[conflict].all() and is_minimal_conflict(state.graph, conflict)
            active[conflict], count = False, count + 1
    assert count and not state.graph.broken(search.best)[active].any()
    assert bool(state.effort.statistics.calls["sat"]) == (solver is not None)


@each_seed
def test_local_cores_are_infeasible(seed):
    state, _, breakout = stuck(seed)
    cores = list(LocalCoreSearch(state, breakout, limits_after(0, 60, 100, state.effort.params)).cores([]))
    assert cores and not any(is_feasible(state.graph, core) for core in cores)
