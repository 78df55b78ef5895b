"""Optimising for passengers who also make the transfers that nobody wished."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from routing_oracle import random_lines, travel_time

import takt
from takt.model.network import take
from takt.model.transfer_times import TransferTimes
from takt.planning.periodic.passengers.unwished_transfers import with_unwished_transfers

DEMAND = "origin; destination; customers\nDale; Cedar; 10"
STATIONS = "id; min_transfer\nAsh\nBirch; 4\nCedar\nDale"


@pytest.mark.parametrize("seed", range(10))
def test_they_are_as_good_as_an_arc_for_every_transfer(seed):
    chance = Random(seed)
    every = random_lines(chance, period=12, lines=4, stations=list("ABCDE"))
    arcs = every.arc_columns
    kept = [row for row, is_transfer in enumerate(arcs.of_type("transfer")) if not is_transfer or chance.random() < 0.3]
    few = replace(every, arc_columns=take(arcs, np.array(kept)))
    whole = with_unwished_transfers(few, TransferTimes(60))
    times = {name: chance.randrange(event.period) for name, event in every.events.items()}
    for arc in every.arcs.values():
        if arc.type in ("run", "stop"):
            times[arc.head] = times[arc.tail] + chance.randint(arc.lower, arc.upper)
    assert travel_time(whole, times) == travel_time(every, times)
    added = [arc for name, arc in whole.arcs.items() if name not in few.arcs]
    assert all(arc.weight == 0 and arc.upper - arc.lower in (5, 11) for arc in added)


def test_a_railway_is_timed_for_a_transfer_that_is_no_wish(rail):
    network = takt.read(rail(stations=STATIONS, demand=DEMAND))
    result = takt.optimize(network, jobs=1, time_limit=20)
    assert (result.status, result.travel_time, result.transfers) == ("optimal", 10 * (9 + 4 + 12), 10)
    assert takt.journeys(network, result).between("Dale", "Cedar")["minutes"] == 25
    assert takt.check(network, result).status == "valid"
    assert takt.optimize(network, transfers="wished", jobs=1, time_limit=20).unrouted == (("Dale", "Cedar", 10),)


def test_a_bare_network_keeps_to_its_arcs_unless_it_states_a_least_time(rail):
    built = replace(takt.build(rail(demand=DEMAND)), origin=None)
    bare = replace(built, settings={})
    old = takt.read(rail(demand=DEMAND), settings={"old_model": "yes"})
    calls = ((built, None), (bare, None), (bare, "any"), (old, None))
    times = [takt.optimize(network, transfers=each, jobs=1, time_limit=20).travel_time for network, each in calls]
    assert times == [230, 0, 230, 0]


def test_keeping_close_does_not_undo_the_transfer(rail):
    network = takt.read(rail(stations=STATIONS, demand=DEMAND))
    start = takt.solve(network, jobs=1).timetable
    assert takt.optimize(network, start=start, keep_close=True, jobs=1, time_limit=20).travel_time == 250
