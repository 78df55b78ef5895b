"""The two forms hold every timetable at its cost, and nothing else."""

import networkx as nx
import numpy as np
import pytest
from cost_oracle import FORMS, all_solutions, dense_transfers, mixed_periods, own_costs, problems
from hypothesis import given, settings

import takt
from takt.planning.periodic.granularity import granularity, rounded_up
from takt.planning.periodic.milp import cycle_basis, formulation
from takt.planning.periodic.milp.cycle_basis import spanning_forest
from takt.planning.periodic.milp.forms import formulate


def triangle(*bounds, period=60):
    builder = takt.NetworkBuilder(period)
    for event in "abc":
        builder.add_event(event)
    for tail, head, (lower, upper, weight) in zip("abc", "bca", bounds, strict=True):
        builder.add_arc("other", tail, head, lower, upper, weight=weight)
    return own_costs(builder.build())


@settings(max_examples=120)
@given(problems())
def test_a_timetable_is_a_solution_at_its_cost(problem):
    network, costs = problem
    timetables, totals = all_solutions(network, costs)
    stride = len(totals) // 6 + 1
    for form in (formulate(costs, name) for name in FORMS):
        model = form.model
        for times, total in zip(timetables[::stride], totals[::stride], strict=True):
            values = form.values_of(times)
            assert (model.lower <= values).all() and (values <= model.upper).all() and (values % 1 == 0).all()
            assert (model.activity(values) == model.row_lower).all()
            assert np.isclose([model.cost @ values, costs.total(form.times_of(values))], total, atol=0).all()


def test_the_forest_has_the_least_span():
    rng, builder, multigraph = np.random.default_rng(0), takt.NetworkBuilder(60), nx.MultiGraph()
    multigraph.add_nodes_from(builder.add_event(str(number)) for number in range(60))
    for tail, head, span in rng.integers(0, [60, 60, 20], (90, 3)).tolist():
        builder.add_arc("other", str(tail), str(head), 0, span, weight=int(rng.integers(3)))
        multigraph.add_edge(str(tail), str(head), weight=span)
    network = builder.build()
    costs = own_costs(network)
    forest = spanning_forest(costs.graph, costs.graph.binding(), costs.rate)
    assert len(set(forest.root)) == nx.number_connected_components(multigraph) > 1
    spans = network.arc_columns.upper[forest.link[forest.link >= 0]]
    assert spans.sum() == nx.minimum_spanning_tree(multigraph).size("weight")


@pytest.mark.parametrize(("upper", "choices"), [(39, 1), (40, 2)])
def test_a_cycle_has_odijks_bounds(upper, choices):
    """The sum runs from 45 to 119 or 120."""
    model = formulate(triangle((20, 40, 1), (20, 40, 1), (5, upper, 1)), "cycle").model
    assert len(model.row_lower) == 1
    assert (model.upper - model.lower + 1)[model.integer].tolist() == [choices]


def test_a_shift_is_added_only_where_a_cycle_notices_it():
    def shifts(costs):
        return sum(len(block.owners) for block in formulate(costs, "cycle").blocks if block.kind == "shift")

    assert shifts(own_costs(dense_transfers(6))) == 0
    networks = (mixed_periods(seed) for seed in range(40))
    assert any(shifts(own_costs(net)) for net in networks if not net.arc_columns.of_type("symmetry").any())


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("share", [0.5, 0.3, 1e-7])
def test_a_solution_between_two_timetables_is_rounded_to_the_cheaper(name, share):
    costs = triangle((10, 11, 1), (10, 11, 2), (39, 39, 0))
    form = formulate(costs, name)
    dear, cheap = (form.values_of(np.array(times)) for times in ([0, 10, 21], [0, 11, 21]))
    if name == "classical":  # The periods must agree.
        assert (dear == cheap)[form.model.integer].all()
    assert costs.total(form.times_of(share * dear + (1 - share) * cheap)) == 1


@pytest.mark.parametrize("name", FORMS)
def test_a_model_past_the_limit_is_refused(name, monkeypatch):
    for module in (cycle_basis, formulation):
        monkeypatch.setattr(module, "MAX_COEFFICIENTS", 50)
    with pytest.raises(takt.InputError, match=f"the {name} form .* more than 50 coefficients"):
        formulate(own_costs(dense_transfers(10)), name)


@pytest.mark.parametrize(
    ("rates", "grain"), [([6, 9], 3), ([0.1, 0.25], 0.05), ([1 / 60, 1], 1 / 60), ([np.pi, 1], 0), ([1e-9], 0), ([], 0)]
)
def test_granularity(rates, grain):
    assert granularity(np.array(rates, dtype=float)) == pytest.approx(grain, abs=0)


def test_a_bound_is_rounded_up_but_not_for_noise():
    assert [rounded_up(bound, 3) for bound in (-np.inf, 5.9999999, 6.0000001, 6.2)] == [0, 6, 6, 9]
    assert rounded_up(6.2, 0) == 6.2


@pytest.mark.parametrize("path", ["pesplib/R4L4.txt", "timpasslib/Stuttgart-EPESP-1.0"])
def test_a_real_timetable_is_a_solution(shared, path):
    network = takt.read(shared / "data" / path)
    costs, times = own_costs(network), np.array(list(takt.solve(network, jobs=1).timetable.values()))
    for form in (formulate(costs, name) for name in FORMS):
        values = form.values_of(times)
        assert (form.model.lower <= values).all() and (values <= form.model.upper).all() and (values % 1 == 0).all()
        assert form.model.cost @ values == costs.total(times) == costs.total(form.times_of(values))
