"""Every PySAT back end either does the job or is refused with a reason."""

from importlib.util import find_spec

import pytest
from processes import LAKESIDE, ROOT

import takt
from takt.solvers.sat import back_end, back_ends

REFUSED = {"kissat404": "ignores assumptions"}
if find_spec("pycryptosat") is None:
    REFUSED["cryptominisat5"] = "pip install pycryptosat"


@pytest.fixture(scope="module")
def networks():
    return [takt.read(path) for path in (LAKESIDE, *sorted((ROOT / "mus").glob("*.pen")))]


@pytest.mark.parametrize("solver", sorted(back_ends().keys() - REFUSED.keys()))
def test_it_finds_true_conflicts_by_both_methods(networks, solver):
    for method in ("fast", "plain"):
        for network in networks:
            result = takt.extract_conflicts(network, method=method, solver=solver, jobs=1)
            assert result.complete and result.conflicts, result.failure
            assert takt.check(network, result).status == "valid"


@pytest.mark.parametrize(("solver", "reason"), REFUSED.items())
def test_it_is_refused_with_a_reason(networks, solver, reason):
    with pytest.raises(takt.InputError, match=reason):
        takt.solve(networks[0], solver=solver)


def test_short_names_and_slips():
    assert [back_end(name) for name in ("G4", "cd19", "minisatgh")] == ["glucose4", "cadical195", "minisat-gh"]
    with pytest.raises(takt.InputError, match="did you mean 'lingeling'"):
        back_end("lingling")
    with pytest.raises(takt.InputError, match=r"the solvers are .*glucose4,"):
        back_end("z3")
