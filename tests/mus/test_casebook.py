"""Each case in mus/ says the truth, and each method yields it."""

import tomllib
from pathlib import Path

import oracle
import pytest
from known_conflicts import assert_only_conflicts

import takt

CASEBOOK = Path(__file__).resolve().parents[2] / "mus"
CASES = tomllib.loads((CASEBOOK / "cases.toml").read_text())["case"]

each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])


def groups_of(conflict):
    return conflict.get("groups", conflict["arcs"])


def test_every_network_has_a_case_and_a_row_in_the_readme():
    networks = {path.name for path in CASEBOOK.glob("*.pen")}
    assert networks == {case["network"] for case in CASES}
    assert all(f"({name})" in (CASEBOOK / "README.md").read_text() for name in networks)


@each_case
def test_the_expectation_is_true(case):
    network, options = takt.read(CASEBOOK / case["network"]), case.get("options", {})
    conflicts = case.get("conflicts", [])
    rigid = [arc.id for arc in network.arcs.values() if arc.type in oracle.RIGID]
    if "remainder_conflict" in case:
        claims = {"conflicts": [], "complete": False, "remainder_conflict": {"arcs": case["remainder_conflict"]}}
        assert takt.check(network, claims | {"status": case["status"]}, **options).status == "valid"
        return
    if case["status"] == "unresolvable":
        network = network.subnetwork(rigid)
    else:
        assert_only_conflicts(network.subnetwork(rigid), [])
    assert (case["status"] == "feasible") == (not conflicts)
    assert_only_conflicts(network, conflicts, **options)


@each_case
@pytest.mark.parametrize("method", ["fast", "plain"])
def test_extraction_yields_it(case, method):
    network = takt.read(CASEBOOK / case["network"])
    result = takt.extract_conflicts(network, method=method, jobs=1, **case.get("options", {}))
    expected = {(frozenset(c["arcs"]), frozenset(groups_of(c))) for c in case.get("conflicts", [])}
    assert result.status == case["status"]
    assert {(frozenset(c.arcs), frozenset(c.groups)) for c in result.conflicts} <= expected
    assert len(result.conflicts) == case.get("count", len(expected))
    assert result.complete == ("remainder_conflict" not in case)
    assert set(result.remainder_conflict.arcs if result.remainder_conflict else ()) == set(
        case.get("remainder_conflict", ())
    )
    assert takt.check(network, result).violations == ()


@pytest.mark.parametrize("path", sorted(CASEBOOK.glob("*.pen")), ids=lambda path: path.stem)
def test_solve_gives_a_conflict_as_its_reason(path):
    network = takt.read(path)
    result = takt.solve(network).to_json()
    assert result["status"] == "infeasible"
    assert takt.check(network, result).confirmed == ("The conflict is infeasible and minimal.",)


def test_the_hidden_conflict_is_there():
    network = takt.read(CASEBOOK / "hidden.pen")
    mended = network.subnetwork(network.arcs.keys() - {"slot-birch"})
    assert_only_conflicts(mended, [{"arcs": ["run-out", "turn-cedar", "run-back", "turn-birch"]}])
