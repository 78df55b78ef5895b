"""PySAT's back ends behind one small interface."""

from collections.abc import Iterable, Sequence
from importlib.util import find_spec

from pysat.solvers import Solver, SolverNames

from takt.errors import InputError, suggestion

DEFAULT_SOLVER = "glucose4"

_UNFIT = {
    "kissat404": "it ignores assumptions and cannot be asked twice, so it cannot name the arcs of a conflict",
}
_WITHOUT_BUDGET = ("lingeling",)
# A call returns to Python this often, so that a worker notices when its parent has gone.
_SLICE = 20_000


def back_end(name: str) -> str:
    """The back end that `name` or one of its short forms means, if it can do the job."""
    aliases = {own: (own, *names) for own, names in vars(SolverNames).items() if not own.startswith("_")}
    for names in aliases.values():
        if name.lower() in names:
            full = names[-1]
            if full in _UNFIT:
                raise InputError(f"the solver {full} cannot be used: {_UNFIT[full]}")
            if full == "cryptominisat5" and find_spec("pycryptosat") is None:
                raise InputError(f"the solver {full} cannot be used: it needs the package pycryptosat")
            return str(full)
    fit = [names[-1] for names in aliases.values() if names[-1] not in _UNFIT]
    raise InputError(f"unknown solver '{name}'{suggestion(name, fit) or '; the solvers are ' + ', '.join(fit)}")


class SatSolver:
    """An incremental solver. Close it, since PySAT frees its memory only when told."""

    def __init__(self, name: str = DEFAULT_SOLVER) -> None:
        self._solver = Solver(name=name)
        self._has_budget = name not in _WITHOUT_BUDGET

    def close(self) -> None:
        self._solver.delete()

    def add(self, clauses: Iterable[list[int]]) -> None:
        add_clause = self._solver.solver.add_clause
        for clause in clauses:
            add_clause(clause)

    def solve(self, assumptions: Sequence[int] = (), budget: int | None = None) -> bool | None:
        """Whether there is a model; None if `budget` conflicts did not tell."""
        if not self._has_budget:
            return bool(self._solver.solve(list(assumptions)))
        answer: bool | None = None
        while answer is None and (budget is None or budget > 0):
            self._solver.conf_budget(_SLICE if budget is None else min(budget, _SLICE))
            answer = self._solver.solve_limited(list(assumptions), expect_interrupt=True)
            budget = None if budget is None else budget - _SLICE
        return answer

    def model(self) -> list[int]:
        return self._solver.get_model() or []

    def core(self) -> list[int]:
        """Assumptions that sufficed for the last refusal."""
        return self._solver.get_core() or []

    def propagations(self) -> int:
        """The solver's work so far, if it keeps count."""
        try:
            return int(self._solver.accum_stats()["propagations"])
        except NotImplementedError:
            return 0
