"""Each part of the fast search alone, since easy networks never reach some of them. The order encoding judges."""

from itertools import islice

import numpy as np
import pytest
from random_graphs import is_feasible, is_minimal_conflict, new_state, railway_like

from takt.model.links import Graph
from takt.mus.accumulator import CoreAccumulator
from takt.mus.compaction import smaller_conflicts
from takt.mus.core_pool import CorePool
from takt.mus.limits import limits_after
from takt.mus.local_cores import LocalCoreSearch
from takt.mus.local_search.breakout import BreakoutSearch
from takt.mus.narrowing import narrowed
from takt.mus.packing import packings
from takt.mus.regions import Regions
from takt.mus.search import ConflictSearch
from takt.mus.shortening import shortened
from takt.mus.shrink import Shrinker

each_seed = pytest.mark.parametrize("seed", range(4))


def stuck(seed, solver=None, **params):
    """The state of an infeasible graph, its active links, and a local search that has tried."""
    state = new_state(railway_like(seed, transfers=40, sums=seed % 2), seed, solver, **params)
    active = state.graph.binding()
    breakout = BreakoutSearch(state, np.flatnonzero(active))
    assert not breakout.run(3000)
    breakout.save()
    return state, active, breakout


def result_of(generator):
    try:
        while True:
            next(generator)
    except StopIteration as end:
        return end.value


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
def test_regions_are_nested_and_hold_all_links_among_their_nodes(seed):
    _, _, breakout = stuck(seed)
    ends = breakout.kernel.links[:, :2]
    nested = Regions(breakout).around(np.array([3]), 10)
    assert [len(np.unique(ends[links])) for links in nested] == [4, 8, 10]
    for links in nested:
        assert 3 in links and sorted(links) == np.flatnonzero(np.isin(ends, ends[links]).all(axis=1)).tolist()


@each_seed
def test_local_cores_are_infeasible(seed):
    state, _, breakout = stuck(seed)
    cores = list(LocalCoreSearch(state, breakout, limits_after(0, 60, 100, state.effort.params)).cores([]))
    assert cores and not any(is_feasible(state.graph, core) for core in cores)


@each_seed
def test_the_accumulator_grows_until_it_holds_a_core(seed):
    state, _, breakout = stuck(seed, accumulated_links=1)
    accumulator = CoreAccumulator(breakout, state.effort)
    rounds = (result_of(accumulator.core(10**6, lambda: True)) for _ in range(30))
    assert next(rounds) is None
    assert not is_feasible(state.graph, next(core for core in rounds if core is not None))


def test_the_accumulator_hands_its_timetable_to_the_local_search():
    state = new_state(railway_like(0, transfers=1))
    breakout = BreakoutSearch(state, np.flatnonzero(state.graph.binding()))
    assert breakout.fewest > 0
    assert result_of(CoreAccumulator(breakout, state.effort).core(10**6, lambda: True)) is None
    assert breakout.fewest == 0 and not state.graph.broken(breakout.best_times()).any()


@each_seed
def test_narrowing_keeps_a_core_and_drops_most_links(seed):
    state, active, _ = stuck(seed)
    rows = np.flatnonzero(active)
    *_, last = narrowed(state, active, rows, rows)
    assert 2 * len(last) < len(rows) and not is_feasible(state.graph, last)


def test_shortening_takes_the_twin_that_lies_nearest():
    # Two trains run side by side through five stations. Link 8 wants them together at the first, which 9 to 13 forbid.
    runs = [(first + stop, first + stop + 1, 1, 2, 0, 60) for first in (0, 5) for stop in range(4)]
    headways = [(stop, stop + 5, 1, 3, 54, 60) for stop in range(5)]
    links = np.array([*runs, (0, 5, 1, 0, 1, 60), *headways], dtype=np.int64)
    graph = Graph(links, np.arange(14) < 8, 10, 60)
    active, effort = np.ones(14, dtype=bool), new_state(graph).effort
    core, needed = np.array([*range(9), 13]), np.array([8, 13])
    assert [rows.tolist() for rows in shortened(graph, active, core, needed, effort)] == [[8, 9], [8, 9]]
    active[9] = False
    assert shortened(graph, active, core, needed, effort)[0].tolist() == [0, 4, 8, 10]
    # A stricter twin may make other links needless, so none is known to be needed any more.
    links[10, 3:5] = 4, 52
    assert not len(shortened(graph, active, core, needed, effort)[1])


@each_seed
def test_a_core_that_waits_is_taken_up_again(seed):
    state, active, _ = stuck(seed, shrink_work=1)
    known = []
    pool = CorePool(state, known)
    list(pool.add(np.flatnonzero(active), active))
    assert not known and len(pool.waiting(active)) == 1
    while not known:
        list(pool.resume(active))
    assert is_minimal_conflict(state.graph, known[0]) and not pool.waiting(active)
    assert state.effort.statistics.cores["shrunk"] == 1 and not state.effort.statistics.cores["thrown_away"]


def test_a_waiting_core_goes_only_with_one_of_its_links():
    state, active, _ = stuck(0, shrink_work=1)
    pool = CorePool(state, [])
    list(pool.add(np.flatnonzero(active), active))
    active[pool.waiting(active)[0][0]] = False
    assert not pool.waiting(active) and state.effort.statistics.cores["thrown_away"] == 1


def test_only_a_few_cores_wait():
    state, active, _ = stuck(0, shrink_work=1, most_waiting_cores=2)
    pool, rows = CorePool(state, []), np.flatnonzero(active)
    for turned in range(4):
        list(pool.add(np.roll(rows, turned), active))
    assert len(pool.waiting(active)) == state.effort.statistics.cores["thrown_away"] == 2


def test_exchanges_cut_the_mean_size_and_keep_a_witness():
    gains = 0
    for seed in range(4):
        state, active, _ = stuck(seed, exchange_work=10**6)
        complete = []
        for packing, times in packings(ConflictSearch(state, small_first=True), active):
            rows = np.concatenate([np.empty(0, dtype=int), *packing])
            assert len(np.unique(rows)) == len(rows)
            if not np.delete(state.graph.broken(times), rows).any():
                complete.append(len(rows) / len(packing))
            else:
                assert not complete
        assert complete == sorted(complete, reverse=True)
        assert all(is_minimal_conflict(state.graph, conflict) for conflict in packing)
        gains += complete[-1] < complete[0]
    assert gains


def test_compaction_finds_smaller_minimal_conflicts():
    gains = 0
    for seed in range(8):
        state, active, breakout = stuck(seed)
        shrinker = Shrinker(state, np.flatnonzero(active), active)
        shrinker.advance(10**9)
        size = len(shrinker.rows)
        for smaller in islice(smaller_conflicts(state, breakout, active, shrinker.rows), 100):
            if smaller is not None:
                assert len(smaller) < size and is_minimal_conflict(state.graph, smaller)
                size, gains = len(smaller), gains + 1
    assert gains
