"""The searches of a large railway with [times], tried on a small one, where the usual ones give the true answers."""

import random
from dataclasses import replace

import numpy as np
import pytest

import takt
from takt.model.earlier_times import EarlierTimes
from takt.solvers.search_params import DEFAULT_PARAMS

PAIR = """[railway]
period = 60
[stations]
id
A
B
C
[sections]
from; to
A; B
B; C
[lines]
id; every; one_way
S; 60; yes
N; 60; yes
[stops]
line; station; run
S; A
S; B; 10
N; B
N; C; 10
[connections]
station; from; to; min; max
B; S; N; 2; 4
B; S; N; 12; 14
B; S; N; 22; 24
[times]
line; station; arrival; departure
S; A; ; 0
S; B; 10
"""
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def as_large(monkeypatch):
    def switch():
        for module in ("takt.mus.extraction", "takt.planning.periodic.resolving.resolution"):
            monkeypatch.setattr(f"{module}.DEFAULT_PARAMS", replace(DEFAULT_PARAMS, links_for_repair=0))

    return switch


def idea(root, tmp_path, seed):
    """The manual's new line, with another transfer and other limits."""
    rng, text = random.Random(seed), (root / "data/meadowland-idea.rail").read_text(encoding="utf-8")
    least, old = rng.randrange(2, 9), "Midtown; R2; RE; 3; 6"
    assert old in text
    rows = f"Midtown; R2; RE; {least}; {least + 1}\nMidtown; IC to Westport; RE; 1; {rng.choice([1, 30])}"
    (file := tmp_path / "idea.rail").write_text(text.replace(old, rows), encoding="utf-8")
    return takt.read(file, settings={"max_shift": rng.choice(["none", "none", "1"])})


@pytest.mark.parametrize("seed", range(6))
def test_extraction_agrees_with_the_usual_one(root, tmp_path, as_large, seed):
    network = idea(root, tmp_path, seed)
    usual = takt.extract_conflicts(network, jobs=1)
    as_large()
    found = takt.extract_conflicts(network, jobs=1)
    assert found.complete and found.status == usual.status and not takt.check(network, found).violations


@pytest.mark.parametrize("seed", range(2))
def test_a_proved_resolution_costs_the_same(root, tmp_path, as_large, seed):
    network = idea(root, tmp_path, seed)
    usual = takt.resolve(network, time_limit=15, jobs=1)
    as_large()
    found = takt.resolve(network, time_limit=15, jobs=1)
    assert (found.status, found.cost) == (usual.status, usual.cost) and not takt.check(network, found).violations


def test_unmasking_finds_the_same_conflicts(root, tmp_path, as_large):
    def conflicts():
        found = takt.explain(network, unmask=200, ways=1, jobs=1)
        assert found.exhaustive
        return sorted(sorted(each["arcs"]) for key in ("conflicts", "unmasked") for each in found.to_json()[key])

    (file := tmp_path / "pair.rail").write_text(PAIR, encoding="utf-8")
    network = takt.read(file)
    usual = conflicts()
    as_large()
    assert len(usual) > 1 and conflicts() == usual


def test_a_sweep_goes_upwards_and_ends_at_the_first_row_without_a_conflict(root):
    heard = []
    takt.sweep(takt.periodize(root / "data/meadowland").network, range(21), jobs=1, progress=heard.append)
    assert {each.stage for each in heard if "Searching" in each.stage} == {"Searching at 0; rows finished"}


def test_a_line_that_fits_moves_no_other(root, as_large):
    as_large()
    network = takt.read(root / "data/meadowland-idea.rail", settings={"max_shift": "none"})
    assert takt.explain(network, 5, jobs=1).to_json()["shift"]["moved"] == 0


def test_times_that_have_all_moved_alike_move_back(root):
    network = takt.periodize(root / "data/meadowland").network
    events = network.event_columns
    assert np.array_equal(EarlierTimes(network).centred((events.time + 17) % events.period), events.time)
