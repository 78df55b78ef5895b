"""The shortest period against HiGHS, and delays against a plain roll-out."""

from fractions import Fraction
from math import inf
from random import Random

import numpy as np
import pytest
from stability_oracle import MarginRailway, random_network, rolled_out_delays, shortest_period

import takt
from takt.planning.stability import analysis
from takt.planning.stability.cycle_time import cycle_time
from takt.planning.stability.graph import precedence_graph
from takt.planning.stability.levels import node_levels
from takt.planning.stability.simulation import DaySimulator
from takt.verify.cycle_time import cycle_time_fault
from takt.verify.passed_tracks import passed_tracks

CASES = 150


def late_events(result, period, periods):
    late = result.spread["late"]
    return {(row["event"], row["time"]): row["minutes"] for row in late if row["time"] < period * periods}


def followed(result, most):
    return most if result.spread["ends"] == "dies_out" else min(most, result.spread["periods"])


def test_random_networks_need_the_period_of_the_linear_program():
    periods = set()
    for seed in range(CASES):
        network, times, rules = random_network(Random(seed))
        result = takt.stability(network, times, delays={"0": 0})
        assert not result.broken and result.min_period == pytest.approx(shortest_period(rules, 24)), seed
        alone = shortest_period([rule for rule in rules if rule[-1] != "transfer"], 24)
        assert result.min_period_without_connections == pytest.approx(alone), seed
        assert sum(leg["least"] for leg in result.circuit) == pytest.approx(result.min_period * result.circuit_periods)
        periods.add(result.min_period)
    assert len(periods) > 20


@pytest.mark.parametrize("max_wait", [None, 0, 3])
def test_a_delay_spreads_as_in_a_roll_out(max_wait):
    endings = set()
    for seed in range(CASES // 2):
        network, times, rules = random_network(Random(seed), forwards=True)
        result = takt.stability(network, times, delays={"0": 7}, max_wait=max_wait)
        expected, periods = rolled_out_delays(rules, 24, {("0", times["0"]): 7}, 20, max_wait), followed(result, 20)
        assert late_events(result, 24, periods) == {
            key: late for key, late in expected.items() if key[1] < 24 * periods
        }
        if result.spread["ends"] == "never":
            last = max(late for (_, time), late in expected.items() if time >= 24 * 17)
            assert last == result.spread["lasting_minutes"], seed
        endings.add(result.spread["ends"])
    assert endings == {"dies_out", "never"}


@pytest.mark.parametrize("max_wait", [None, 3])
def test_a_simulated_day_agrees_with_a_roll_out(max_wait):
    for seed in range(CASES // 3):
        network, times, rules = random_network(Random(seed), forwards=True)
        graph, _ = precedence_graph(network, times)
        ticks, count = graph.ticks_per_minute, len(graph.event)
        simulator = DaySimulator(graph, node_levels(graph), 6, inf if max_wait is None else max_wait * ticks)
        delays, found = np.zeros((simulator.kept * count, 1), dtype=np.float32), {}
        for period in range(6):
            primary = np.zeros((count, 1), dtype=np.float32)
            primary[0] = 7 * ticks * (not period)
            own, _ = simulator.advance(delays, period, primary)
            for node in np.flatnonzero(own):
                found[str(graph.event[node]), 24 * period + graph.time[node] // ticks] = own[node, 0] / ticks
        assert found == rolled_out_delays(rules, 24, {("0", times["0"]): 7}, 6, max_wait), seed


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_random_railways_count_with_their_technical_minima(tmp_path):
    kinds = []
    for seed in range(CASES // 3):
        railway = MarginRailway(Random(seed))
        (tmp_path / "random.rail").write_text(railway.text())
        network = takt.read(tmp_path / "random.rail")
        for _ in range(40):
            drawn = railway.draw()
            times = with_open_line(network, drawn)
            if not (passed := passed_tracks(network, times)).broken.any():
                break
        else:
            continue
        tracks = (getattr(passed.timetable, key, {}) for key in ("platforms", "section_tracks"))
        rules, event = railway.rules(drawn, *tracks), next(iter(drawn))
        result = takt.stability(network, passed.timetable, delays={event: 25})
        assert result.min_period == pytest.approx(shortest_period(rules, 60)), seed
        late = {key: minutes for key, minutes in late_events(result, 60, 3).items() if key[0] in drawn}
        assert late == pytest.approx(rolled_out_delays(rules, 60, {(event, drawn[event]): 25}, 3)), seed
        kinds += {leg["kind"] for leg in result.circuit}
    assert kinds.count("run") > 15 and {"headway", "single track", "station track", "turnaround"} <= set(kinds)


def with_open_line(network, times):
    """Each piece of a run takes its least time, and the earlier ones the rest."""
    times, spare = dict(times), 0
    runs = [arc for arc in network.arcs.values() if arc.type == "run"]
    for at, arc in enumerate(runs):
        if arc.head not in times:
            end = next(position for position in range(at, len(runs)) if runs[position].head in times)
            spare = times[runs[end].head] - times[arc.tail] - sum(each.lower for each in runs[at : end + 1])
            times[arc.head] = times[arc.tail] + arc.lower + (spare > 0)
    return {name: times[name] % event.period for name, event in network.events.items()}


def test_a_wrong_cycle_time_is_never_shown(monkeypatch):
    network, times, _ = random_network(Random(1))
    graph, _ = precedence_graph(network, times)
    among = np.ones(len(graph.tail), dtype=np.bool_)
    found = cycle_time(graph, among)
    assert found.circuit and cycle_time_fault(graph, among, found) is None
    for wrong in (
        found._replace(period=found.period + 1),
        found._replace(period=found.period - 1),
        found._replace(period=None),
        found._replace(period=Fraction(0), circuit=[]),
        found._replace(circuit=found.circuit[1:]),
        found._replace(potentials=[0] * len(graph.event)),
    ):
        assert cycle_time_fault(graph, among, wrong)
    monkeypatch.setattr(analysis, "cycle_time", lambda *_: wrong)
    with pytest.raises(takt.TaktError, match="failed its check"):
        takt.stability(network, times)
