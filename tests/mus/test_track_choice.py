"""Each part of the search on networks with choices of track. Brute force judges, and then the order encoding."""

import random
from itertools import combinations
from math import gcd

import choice_oracle
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_graphs import is_minimal_conflict, new_state

import takt
from takt.model.links import graph_of
from takt.mus.counting.overfull_place import overfull_place
from takt.mus.exact import exact_solver
from takt.mus.local_search.breakout import BreakoutSearch
from takt.mus.reduction import Reduction
from takt.mus.search import ConflictSearch


def state_of(network, seed=0, solver=None, **params):
    state = new_state(graph_of(network), seed, solver, **params)
    state.times[:] = state.graph.with_tracks(state.times)
    return state


def ids(network, rows):
    return [network.arc_columns.id[row] for row in rows]


def broken_by_brute_force(network, times):
    """The search's times and tracks, laid on the clock."""
    stays = network.occupation_columns
    positions = times[len(network.events) + stays.choice_number]
    tracks = {name: place.tracks[at] for name, place, at in zip(stays.id, stays.place, positions, strict=True)}
    assert all(track in network.occupations[name].tracks for name, track in tracks.items())
    return choice_oracle.broken(network, dict(zip(network.events, times.tolist(), strict=False)), tracks)


def conflicts_of(state):
    search, active, found = ConflictSearch(state, small_first=True), state.graph.binding(), []
    for conflict in search.conflicts(active):
        if conflict is not None:
            assert active[conflict].all()
            active[conflict] = False
            found.append(conflict)
    return found, search.best, active


@pytest.mark.parametrize("backend", [None, "cadical195"])
@settings(max_examples=120)
@given(choice_oracle.tiny_choice_networks(), st.randoms(use_true_random=True))
def test_the_exact_solvers_decide_any_subset(backend, network, rng):
    state = state_of(network, solver=backend, rounds_before_counting=rng.choice([1, 20]))
    with exact_solver(state.graph, state.effort, state.times, np.ones(len(network.arcs))) as solver:
        for share in (1, 0.8, 0.6, 0.9, 1):
            links = np.array([rng.random() < share for _ in network.arcs])
            asked = ids(network, np.flatnonzero(links))
            is_feasible = choice_oracle.feasible(network, asked)
            assert solver.feasible(links) == is_feasible
            if is_feasible:
                assert set(asked).isdisjoint(broken_by_brute_force(network, solver.times()))
            else:
                core = ids(network, np.flatnonzero(solver.core()))
                assert set(core) <= set(asked) and not choice_oracle.feasible(network, core)


@settings(max_examples=120)
@given(choice_oracle.tiny_choice_networks())
def test_conflicts_are_minimal_whatever_tracks_are_taken(network):
    found, best, left = conflicts_of(state_of(network))
    assert all(choice_oracle.is_conflict(network, ids(network, conflict)) for conflict in found)
    assert set(ids(network, np.flatnonzero(left))).isdisjoint(broken_by_brute_force(network, best))


def corridor(seed, lines=6, stations=3, period=24):
    """Lines through stations of two or three tracks, with stops of which some are fixed, and tight transfers."""
    rng, builder, stays = random.Random(seed), takt.NetworkBuilder(period), {}
    for station in range(stations):
        builder.add_place(f"S{station}", rng.choice([2, 2, 3]))
    for line in range(lines):
        every = period // rng.choice([1, 1, 1, 2])
        for station in range(stations):
            name, least = f"L{line}.S{station}", rng.randint(0, 3)
            first, last = (builder.add_event(f"{name}.{kind}", period=every) for kind in ("arr", "dep"))
            builder.add_arc("stop", first, last, least, least + rng.choice([0, 0, 3]))
            builder.add_occupation(
                name, f"S{station}", first, last, least=least, gap=1, tracks=[1] * (rng.random() < 0.1) or None
            )
            stays[line, station] = name, least + 1, every
            if station:
                run = rng.randint(2, 5)
                builder.add_arc("run", f"L{line}.S{station - 1}.dep", first, run, run + rng.choice([0, 0, 1]))
    for station in range(stations):
        for (one, holds, every), (other, waits, often) in combinations([stays[at, station] for at in range(lines)], 2):
            builder.add_arc("track", f"{one}.arr", f"{other}.arr", holds, gcd(every, often) - waits, guard=(one, other))
    for number in range(lines + 2):
        (one, other), station = rng.sample(range(lines), 2), rng.randrange(stations)
        kind = "symmetry" if number < seed % 2 else "transfer"
        builder.add_arc(kind, f"L{one}.S{station}.arr", f"L{other}.S{station}.dep", 1, rng.randint(2, 5))
    return builder.build()


@pytest.mark.parametrize("seed", range(6))
def test_a_corridor_gives_minimal_conflicts_and_a_witness(seed):
    state = state_of(network := corridor(seed), seed)
    found, best, left = conflicts_of(state)
    assert all(is_minimal_conflict(state.graph, conflict) for conflict in found)
    assert set(ids(network, np.flatnonzero(left))).isdisjoint(broken_by_brute_force(network, best))


@pytest.mark.parametrize("seed", range(6))
def test_the_local_search_knows_what_it_breaks_and_the_reduction_keeps_that(seed):
    state = state_of(corridor(seed), seed)
    rows = np.flatnonzero(np.random.default_rng(seed).random(len(state.graph.links)) < 0.9)
    breakout = BreakoutSearch(state, rows)
    for _ in range(20):
        breakout.run(40)
        assert sorted(breakout.broken) == np.flatnonzero(breakout.kernel.broken(breakout.times)).tolist()
        assert state.graph.broken(breakout.best_times())[rows].sum() >= breakout.fewest
        assert state.graph.broken(breakout.best_times())[rows].any() == bool(breakout.fewest)


def test_a_station_with_a_track_for_each_train_is_not_searched():
    roomy, full = (graph_of(choice_oracle.full_station(4, tracks, 10, together=True)) for tracks in (4, 3))
    reduction, times = Reduction(roomy, np.arange(10)), np.zeros(roomy.nodes, dtype=np.int64)
    reduction.restore(reduction.kernel_times(times), times)
    assert reduction.kernel.guards is None and not roomy.broken(times).any()
    assert Reduction(full, np.arange(10)).kernel.guarded.sum() == 6


@pytest.mark.parametrize(
    ("trains", "tracks", "stay", "links"), [(12, 2, 10, 0), (13, 2, 10, 78), (15, 2, 10, 78), (11, 2, 11, 55)]
)
def test_counting_finds_the_fewest_trains_that_a_period_cannot_hold(trains, tracks, stay, links):
    graph = graph_of(choice_oracle.full_station(trains, tracks, stay))
    core = overfull_place(graph, np.arange(len(graph.links)))
    assert (0 if core is None else len(core)) == links


@pytest.mark.parametrize(
    ("station", "sizes"), [((13, 2, 10, False), [78]), ((12, 2, 10, False), []), ((9, 8, 5, True), [45])]
)
def test_a_full_station_is_no_pigeonhole_problem(station, sizes):
    *numbers, together = station
    found, _, _ = conflicts_of(state_of(choice_oracle.full_station(*numbers, together=together)))
    assert list(map(len, found)) == sizes
