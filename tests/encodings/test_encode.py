"""`takt encode`, read as an outsider would: from the text of the formula and the variable map alone."""

import json
from itertools import combinations

import choice_oracle
import oracle
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.solvers import Minisat22

import takt
from takt.app.cli.main import takt as command


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("encode")


def parse(result):
    """The clauses with their groups, and the variable map. The header must tell the truth."""
    header, *lines = result.path.read_text().splitlines()
    clauses = []
    for words in map(str.split, lines):
        group = int(words.pop(0).strip("{}")) if "gcnf" in header else 0
        assert words[-1] == "0"
        clauses.append((group, [int(word) for word in words[:-1]]))
    variables, count, *groups = map(int, header.split()[2:])
    assert (variables, count) == (result.variables, len(clauses))
    assert all(0 < abs(literal) <= variables for _, clause in clauses for literal in clause)
    assert all(group <= sum(groups) for group, _ in clauses)
    return clauses, json.loads(result.map_path.read_text())


def solve(clauses, variable_map):
    with Minisat22() as solver:
        solver.append_formula(clauses)
        if not solver.solve():
            return None
        model = set(solver.get_model())
    return {
        name: sum(-variable in model for variable in range(event["first"], event["first"] + event["period"] - 1))
        for name, event in variable_map["events"].items()
    }


@settings(max_examples=300)
@given(oracle.tiny_networks(), st.data())
def test_a_cnf_is_satisfiable_just_if_there_is_a_timetable(folder, network, data):
    thresholds = data.draw(oracle.thresholds_for(network))
    clauses, variable_map = parse(takt.encode(network, folder / "tiny.cnf", thresholds=thresholds))
    times = solve([clause for _, clause in clauses], variable_map)
    assert (times is not None) == oracle.feasible(network, network.arcs, thresholds)
    if times is not None:
        assert times.get("zero", 0) == 0
        assert all(oracle.holds(network, arc, times, thresholds) for arc in network.arcs)


@settings(max_examples=200)
@given(
    oracle.tiny_networks(),
    st.sampled_from([("g.gcnf", False), ("g.gcnf", True), ("g.cnf", True)]),
    st.sampled_from(["arc", "line", "group"]),
    st.sampled_from([(), ("headway", "transfer"), ("g",)]),
)
def test_a_set_of_groups_stands_for_its_arcs(folder, network, output, group_by, remainder):
    name, selectors = output
    result = takt.encode(network, folder / name, group_by=group_by, remainder=remainder, selectors=selectors)
    clauses, variable_map = parse(result)
    groups = {group["number"]: group for group in variable_map["groups"]}
    for arc, needs in variable_map["arcs"].items():
        assert {groups[number]["name"] for number in needs} == oracle.groups_of(network, arc, group_by, remainder)
    for there in map(set, [groups, (), *combinations(groups, max(0, len(groups) - 1))]):
        kept = [clause for group, clause in clauses if group == 0 or group in there]
        assumed = [[groups[number]["selector"]] for number in there if name.endswith(".cnf")]
        arcs = [arc for arc, needs in variable_map["arcs"].items() if there.issuperset(needs)]
        assert (solve(kept + assumed, variable_map) is not None) == oracle.feasible(network, arcs, 0)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("tiny.cnf", []),
        ("tiny-selectors.cnf", ["--selectors", "--threshold", "symmetry=1"]),
        ("tiny.gcnf", ["--remainder", "slot"]),
        ("tiny-lines.gcnf", ["--group-by", "line"]),
    ],
)
def test_golden_files(root, tmp_path, name, options):
    golden = root / "encodings"
    run = CliRunner().invoke(command, ["encode", str(golden / "tiny.pen"), "-o", str(tmp_path / name), *options])
    assert run.exit_code == 0, run.output
    for file in (name, f"{name}.json"):
        assert (tmp_path / file).read_text() == (golden / file).read_text()


def test_the_command_writes_the_map_where_asked(root, tmp_path):
    arguments = [root / "mus/loop.pen", "-o", tmp_path / "a.cnf", "--map", tmp_path / "m.json", "--json", "-"]
    run = CliRunner().invoke(command, ["encode", *map(str, arguments)])
    assert json.loads(run.stdout)["variables"] == 5 * 59
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.cnf", "m.json"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("out.txt", {}, "must end in .cnf"),
        ("missing/out.cnf", {}, "missing"),
        ("out.cnf", {"remainder": ["rum"]}, "did you mean 'run'"),
        ("out.cnf", {"group_by": "group"}, "cannot group"),
    ],
)
def test_wrong_calls_write_nothing(root, tmp_path, name, options, message):
    with pytest.raises(takt.InputError, match=message):
        takt.encode(takt.read(root / "mus/loop.pen"), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_an_absurd_size_is_refused(tmp_path):
    builder = takt.NetworkBuilder(86_400)
    for event in range(1200):
        builder.add_event(str(event))
    builder.add_arc("run", "0", "1", 5, 5)
    with pytest.raises(takt.InputError, match="the limit is 100,000,000"):
        takt.encode(builder.build(), tmp_path / "huge.cnf")


def test_an_interruption_leaves_the_old_file(root, tmp_path):
    def interrupt(_progress):
        raise KeyboardInterrupt

    (tmp_path / "out.cnf").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        takt.encode(takt.read(root / "mus/loop.pen"), tmp_path / "out.cnf", progress=interrupt)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@settings(max_examples=80)
@given(choice_oracle.tiny_choice_networks())
def test_a_formula_with_choices_has_a_model_just_if_there_are_times_and_tracks(folder, network):
    clauses, variable_map = parse(takt.encode(network, folder / "choices.cnf"))
    with Minisat22() as solver:
        solver.append_formula(clause for _, clause in clauses)
        assert solver.solve() == choice_oracle.feasible(network, network.arcs)
        model = set(solver.get_model() or ())
    if model:
        times = solve([[literal] for literal in model], variable_map)
        tracks = {name: min(at for at in own if own[at] in model) for name, own in variable_map["tracks"].items()}
        assert not choice_oracle.broken(network, times, tracks)
