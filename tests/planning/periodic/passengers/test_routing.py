"""Passengers' paths, against networkx."""

import random

import numpy as np
import pytest
from routing_oracle import random_lines, travel_time, with_demand

import takt
from takt.formats.demand import demand_of
from takt.model.demand import PassengerNetwork
from takt.planning.periodic.passengers.shortest_paths import route


def journeys_of(network):
    return PassengerNetwork(network, demand_of(network))


@pytest.mark.parametrize("seed", range(40))
def test_routing_agrees_with_networkx(seed):
    chance = random.Random(seed)
    network = random_lines(chance, period=12, lines=chance.randint(1, 9), stations=list("ABCDEF"))
    times = {event.id: chance.randrange(event.period) for event in network.events.values()}
    journeys = journeys_of(network)
    lengths = journeys.lengths(np.array(list(times.values())))
    travel = route(journeys.ways, lengths)
    assert (travel.time, list(journeys.unrouted(travel))) == travel_time(network, times)
    assert travel.loads @ lengths == pytest.approx(travel.time)


@pytest.mark.parametrize(("second", "share"), [(9, 1), (10, 0.5), (11, 0)])
def test_the_shortest_paths_share_their_passengers(second, share):
    builder = takt.NetworkBuilder(60)
    for line, minutes in (("1", 10), ("2", second)):
        leaves = builder.add_event(f"{line}A", kind="dep", station="A")
        builder.add_arc("run", leaves, builder.add_event(f"{line}B", kind="arr", station="B"), minutes, minutes)
    journeys = journeys_of(with_demand(builder.build(), [("A", "B", 70), ("A", "B", 30)]))
    loads = journeys.weights(route(journeys.ways, journeys.shortest).loads)
    assert loads == pytest.approx([100 * (1 - share), 100 * share])


@pytest.mark.parametrize("name", ["toy_2", "regional", "Erding_NDP_S020"])
def test_the_timetables_of_timpasslib(shared, name):
    network = takt.read(shared / "data/timpasslib" / name)
    journeys = journeys_of(network)
    travel = route(journeys.ways, journeys.lengths(network.event_columns.time))
    assert (travel.time, []) == travel_time(network, network.timetable)


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ("origin; destination; customers\nA; B; 5\n\nB; A; -3\n", r"net.pen, line 13: customers -3 is negative"),
        ("customers; origin; destination\nmany; A; B\n", r"net.pen, line 11: customers 'many' is no number"),
        ("origin; destination; customers\nA; ; 5\n", r"net.pen, line 11: destination has no value"),
        ("origin; destination\nA; B\n", r"net.pen: the section \[demand\] has no column 'customers'"),
    ],
)
def test_wrong_demand_is_placed(tmp_path, demand, message):
    text = "[network]\nperiod = 60\n[events]\nid\na\n[arcs]\nid; type; from; to; lower; upper\n\n[demand]\n"
    (tmp_path / "net.pen").write_text(text + demand)
    network = takt.read(tmp_path / "net.pen")
    with pytest.raises(takt.InputError, match=message):
        takt.optimize(network)


@pytest.mark.filterwarnings("ignore:TimPassLib ids")
def test_wrong_demand_is_placed_in_a_folder(tmp_path):
    network = random_lines(random.Random(0), period=12, lines=2, stations=list("1234"))
    takt.write(with_demand(network, [(1, 2, 5), (2, 1, "x")]), tmp_path / "instance")
    with pytest.raises(takt.InputError, match=r"OD.csv, line 3: customers 'x' is no number"):
        takt.optimize(takt.read(tmp_path / "instance"))


def test_nobody_is_routed_back_in_time():
    builder = takt.NetworkBuilder(60)
    builder.add_arc("transfer", builder.add_event("a"), builder.add_event("b"), -2, 5, id="early")
    with pytest.raises(takt.InputError, match="arc 'early' has a negative lower bound"):
        takt.optimize(with_demand(builder.build(), [("A", "B", 1)]))
