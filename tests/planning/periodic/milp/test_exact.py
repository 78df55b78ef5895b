"""Solving in a worker: against brute force, and however the search ends."""

import os
import signal
import sys
from dataclasses import replace

import hypothesis
import numpy as np
import pytest
from cost_oracle import FORMS, all_solutions, assert_least, dense_transfers, own_costs, problems, settings
from hypothesis import given
from hypothesis import strategies as st

import takt
from takt.planning.periodic.milp import branch_and_cut as exact
from takt.planning.periodic.milp.branch_and_cut import solve_exactly
from takt.solvers.clock import monotonic

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /proc")


@hypothesis.settings(max_examples=80)
@given(problems(), st.booleans())
def test_both_forms_agree_with_brute_force(problem, is_warm):
    network, costs = problem
    timetables, totals = all_solutions(network, costs)
    start = timetables[totals.argmax()] if is_warm and len(totals) else None
    for form in FORMS:
        bounds = [0]
        assert_least(solve_exactly(costs, start, settings(), form=form, on_bound=bounds.append), costs, totals)
        assert bounds == sorted(set(bounds)) and bounds[-1] <= totals.min(initial=np.inf) * (1 + 1e-7)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("total", "status"), [(7, "infeasible"), (8, "optimal")])
def test_symmetry_allows_no_half_steps(form, total, status):
    builder = takt.NetworkBuilder(60)
    builder.add_arc("run", builder.add_event("a"), builder.add_event("b"), 4, 4)
    builder.add_arc("symmetry", "a", "b", total, total)
    assert solve_exactly(own_costs(builder.build()), None, settings(), form=form).status == status


@pytest.mark.parametrize("form", FORMS)
def test_an_empty_network_is_optimal(form):
    result = solve_exactly(own_costs(takt.NetworkBuilder(60).build()), None, settings(), form=form)
    assert (result.status, result.cost, len(result.times)) == ("optimal", 0, 0)


def test_a_start_that_breaks_a_link_is_ignored():
    builder = takt.NetworkBuilder(60)
    builder.add_arc("run", builder.add_event("a"), builder.add_event("b"), 4, 6, weight=1)
    costs, start = own_costs(builder.build()), np.array([0, 0])
    assert solve_exactly(costs, start, settings(0)).status == "unknown"
    assert solve_exactly(costs, start, settings()).cost == 0


def test_a_bound_that_a_timetable_refutes_proves_nothing():
    costs, start = own_costs(dense_transfers(4)), np.zeros(4, dtype=np.int64)
    assert solve_exactly(costs, start, settings(0), floor=costs.total(start)).status == "optimal"
    result = solve_exactly(costs, start, settings(0), floor=costs.total(start) + 1)
    assert (result.status, result.bound) == ("feasible", 0) and "refutes" in result.failure


class Endless:
    """A search that never ends by itself. `action` gets its worker once there is a better timetable and a bound."""

    def __init__(self, monkeypatch, action):
        self.costs, self.action = own_costs(dense_transfers(25)), action
        self.found, self.bounds, self.has_acted = [], [], False
        monkeypatch.setattr(exact, "resident_bytes", self._look)

    def _look(self, process):
        if self.found and self.bounds and not self.has_acted:
            self.has_acted = True
            self.action(process)
        return 0

    def run(self, options):
        start = np.zeros(25, dtype=np.int64)
        result = solve_exactly(
            self.costs,
            start,
            options,
            on_better=lambda times: self.found.append(self.costs.total(times)),
            on_bound=self.bounds.append,
        )
        assert (result.status, result.cost, result.bound) == ("feasible", self.found[-1], self.bounds[-1])
        assert 0 < result.bound < result.cost == self.costs.total(result.times) < self.costs.total(start)
        return result


def test_ctrl_c_keeps_the_best(monkeypatch):
    result = Endless(monkeypatch, lambda _: signal.raise_signal(signal.SIGINT)).run(settings())
    assert (result.interrupted, result.failure) == (True, None)


@on_linux
def test_a_killed_worker_leaves_the_best(monkeypatch):
    result = Endless(monkeypatch, lambda worker: os.kill(worker, signal.SIGKILL)).run(settings())
    assert "killed" in result.failure and not result.interrupted


@on_linux
def test_a_worker_that_overruns_the_deadline_is_ended(monkeypatch):
    options, frozen = replace(settings(), deadline=monotonic() + 3600), []

    def freeze(worker):
        os.kill(worker, signal.SIGSTOP)
        frozen.append(worker)
        object.__setattr__(options, "deadline", monotonic() + 0.1)

    result = Endless(monkeypatch, freeze).run(options)
    assert (result.interrupted, result.failure) == (False, None)
    with pytest.raises(ProcessLookupError):
        os.kill(frozen[0], 0)


@on_linux
def test_the_limit_of_memory_ends_the_search(monkeypatch):
    monkeypatch.setattr(exact, "MAX_BYTES", 10**6)
    result = solve_exactly(own_costs(dense_transfers()), np.zeros(40, dtype=np.int64), settings())
    assert result.status == "feasible" and "1 MB of memory" in result.failure
