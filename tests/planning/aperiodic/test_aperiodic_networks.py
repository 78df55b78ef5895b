"""Networks with `period = none`, beside brute force."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from click.testing import CliRunner

import takt
from takt.app.cli.main import takt as cli

TYPES = ["run", "headway", "headway", "transfer", "interval"]
SHUTTLES = """[network]
period = none
[events]
id; line; kind; station
a; G1; dep; Ash
b; G2; dep; Ash
[arcs]
id; type; from; to; lower; upper; weight
early; slot; zero; a; -5; -4; 0
ready; transfer; a; b; 0; 1; 2
apart; headway; b; a; 3; 999; 0
"""


def random_network(seed):
    random, builder = Random(seed), takt.NetworkBuilder(None)
    events = ["zero", *(builder.add_event(name, line=name) for name in "abc")]
    for number in range(random.randint(3, 6)):
        kind, lower = random.choice(TYPES), random.randint(-1, 3)
        ends = [events[0], events[1]] if number == 0 else random.sample(events, 2)
        upper = lower + (random.choice([1, 500]) if kind == "headway" else random.randint(0, 2))
        builder.add_arc(kind, *ends, lower, upper, weight=random.randint(0, 2), relax_cost=random.randint(1, 2))
    return builder.build()


def timetables():
    return (dict(zip(("zero", "a", "b", "c"), (0, *times), strict=True)) for times in product(range(-9, 10), repeat=3))


def slack(arc, times):
    """None if it is broken."""
    lasts = times[arc.head] - times[arc.tail]
    both = [lasts, -lasts] if arc.type == "headway" else [lasts]
    return min((each - arc.lower for each in both if arc.lower <= each <= arc.upper), default=None)


def relaxation(arc, times):
    lasts = times[arc.head] - times[arc.tail]
    if slack(arc, times) is not None:
        return 0
    if arc.type == "interval" or (arc.type == "transfer" and lasts > arc.upper):
        return max(lasts - arc.upper, arc.lower - lasts) * arc.relax_cost
    return None


def least(arcs, price):
    totals = []
    for times in timetables():
        total = 0
        for arc in arcs:
            if (cost := price(arc, times)) is None:
                break
            total += cost
        else:
            totals.append(total)
    return min(totals, default=None)


def test_every_search_agrees_with_brute_force_and_passes_the_check():
    seen = Counter()
    for seed in range(60):
        network = random_network(seed)
        arcs = list(network.arcs.values())
        weighted = least(arcs, lambda arc, times: (each := slack(arc, times)) and each * arc.weight)
        results = [job(network) for job in (takt.solve, takt.optimize, takt.resolve, takt.extract_conflicts)]
        solution, optimum, resolution, extraction = results
        assert (solution.status, optimum.status) == (
            ("infeasible",) * 2 if weighted is None else ("feasible", "optimal")
        )
        assert (optimum.objective, resolution.cost) == (weighted, least(arcs, relaxation)), seed
        assert (
            (extraction.status == "unresolvable") == (resolution.status == "unresolvable") == (resolution.cost is None)
        )
        assert all(each.reason_kind == "forced_in_full" for each in resolution.relaxed)
        for conflict in extraction.conflicts if extraction.status == "conflicts" else ():
            own = [network.arcs[name] for name in conflict.arcs]
            assert least(own, slack) is None and conflict.explain(), seed
        results.append(takt.extract_conflicts(network, 1, group_by="line"))
        assert [takt.check(network, each).status for each in results] == ["valid"] * 5, seed
        seen[extraction.status] += 1
    assert len(seen) == 3 and min(seen.values()) > 5


def test_the_check_refuses_what_is_no_conflict(tmp_path):
    (tmp_path / "net.pen").write_text(SHUTTLES)
    network = takt.read(tmp_path / "net.pen")
    claims = takt.extract_conflicts(network).to_json()
    assert takt.check(network, claims | {"thresholds": {"default": 2}}).violations[0].kind == "feasible"
    assert "in either order" in takt.check(network, {"a": -5, "b": -4}).violations[0].message


def test_the_commands_fall_back_and_say_so(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.pen").write_text(SHUTTLES)
    output = CliRunner().invoke(cli, ["extract-conflicts", "net.pen"], catch_exceptions=False).output
    assert "falls back to MILP" in output and "no room for the headway" in output
    CliRunner().invoke(cli, ["resolve", "net.pen", "--save-network", "wide.pen"], catch_exceptions=False)
    wide = takt.read("wide.pen")
    assert not wide.periodic and wide.timetable == {"a": -4, "b": -1, "zero": 0}
    assert takt.info(wide).to_json()["period"] is None


@pytest.mark.parametrize(
    "arguments",
    [
        ["explain"],
        ["sweep"],
        ["report", "-o", "r.html"],
        ["encode", "-o", "n.cnf"],
        ["convert", "-o", "n.txt"],
        ["rollout"],
    ],
)
def test_periodic_jobs_are_refused(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.pen").write_text(SHUTTLES)
    done = CliRunner().invoke(cli, [*arguments, "net.pen"], catch_exceptions=False)
    assert done.exit_code == 2 and "without a period" in done.output
