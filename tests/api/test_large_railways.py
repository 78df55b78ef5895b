"""The searches of a large railway with [times], tried on a small one, where the usual ones give the true answers."""

import random
from dataclasses import replace

import numpy as np
import pytest

import takt
from takt.model.earlier_times import EarlierTimes
from takt.solvers.search_params import DEFAULT_PARAMS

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


def test_a_line_that_fits_moves_no_other(root, as_large):
    as_large()
    network = takt.read(root / "data/meadowland-idea.rail", settings={"max_shift": "none"})
    assert takt.explain(network, 5, jobs=1).to_json()["shift"]["moved"] == 0


def test_times_that_have_all_moved_alike_move_back(root):
    network = takt.periodize(root / "data/meadowland").network
    events = network.event_columns
    assert np.array_equal(EarlierTimes(network).centred((events.time + 17) % events.period), events.time)
