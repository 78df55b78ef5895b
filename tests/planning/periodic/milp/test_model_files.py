"""LP and MPS files, read back and solved."""

import re
from urllib.parse import unquote

import highspy
import hypothesis
import numpy as np
import pytest
from cost_oracle import FORMS, all_solutions, dense_transfers, own_costs, problems
from hypothesis import given

import takt
from takt.formats.model_files import write_model_file
from takt.planning.periodic.milp.model_file import write_milp

ENDINGS = (".lp", ".mps")


def write_model(network, costs, path, form="cycle", deadline=None):
    return write_model_file(path, lambda scratch: write_milp(network, costs, form, deadline, scratch))


def solved(path):
    highs = highspy.Highs()
    highspy.Highs.resetGlobalScheduler(True)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs


@hypothesis.settings(max_examples=30)
@given(problems())
def test_a_file_has_the_same_optimum(tmp_path, problem):
    network, costs = problem
    _, totals = all_solutions(network, costs)
    for form in FORMS:
        for path in (tmp_path / f"model{ending}" for ending in ENDINGS):
            write_model(network, costs, path, form=form)
            highs = solved(path)
            assert (highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible) == (len(totals) == 0)
            if len(totals):
                noise = 1e-5 * max(1, costs.rate.max())
                assert highs.getObjectiveValue() == pytest.approx(totals.min(), abs=noise)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("ending", ENDINGS)
def test_names_are_safe_and_lead_back_to_the_arcs(tmp_path, form, ending):
    ids = ["Zürich", "a b", "a-b", "a.2Db", "a_b", "=1+1", "</script>", "end", "\\ x: 3 <= 4", "x" * 300, "x" * 301]
    builder = takt.NetworkBuilder(60)
    events = [builder.add_event(name) for name in ids]
    for number, name in enumerate(ids):
        builder.add_arc("run", events[number - 1], name, 5, 6, id=name, weight=number + 1)
    network = builder.build()
    write_model(network, own_costs(network), tmp_path / f"m{ending}", form=form)

    highs = solved(tmp_path / f"m{ending}")
    program = highs.getLp()
    assert all(re.fullmatch(r"[a-z]+_[\w.]{1,100}", name, re.ASCII) for name in program.col_names_ + program.row_names_)
    slack = {}
    for name, value in zip(program.col_names_, np.rint(highs.getSolution().col_value), strict=True):
        if name.startswith("slack_"):
            text, _, number = name.removeprefix("slack_").partition("..")
            slack[ids[int(number) - 1] if number else unquote(text.replace(".", "%"))] = value
    # The round is five minutes short, which the five lightest arcs give.
    assert slack == {name: number < 5 for number, name in enumerate(ids)}


def test_an_lp_file_has_no_empty_section(tmp_path):
    network = dense_transfers(4)
    write_model(network, own_costs(network), tmp_path / "m.LP")
    assert not re.search(r"^(bin|gen|semi)\n\S", (tmp_path / "m.LP").read_text(), re.MULTILINE)


def test_an_lp_file_has_an_objective_and_a_row(tmp_path):
    builder = takt.NetworkBuilder(60)
    builder.add_arc("run", builder.add_event("a"), builder.add_event("b"), 1, 2, id="r")
    network = builder.build()
    write_model(network, own_costs(network), tmp_path / "m.lp")
    assert "obj: 0 within_r\nst\n always: 0 within_r = 0\n" in (tmp_path / "m.lp").read_text()
    assert solved(tmp_path / "m.lp").getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize(
    ("name", "form", "message"),
    [("m.txt", "cycle", r"\.lp or \.mps"), ("no/m.lp", "cycle", "does not exist"), ("m.lp", "tree", "unknown form")],
)
def test_a_refusal_leaves_the_old_file(tmp_path, name, form, message):
    network = dense_transfers(3)
    (tmp_path / "m.lp").write_text("old")
    with pytest.raises(takt.InputError, match=message):
        write_model(network, own_costs(network), tmp_path / name, form=form)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
