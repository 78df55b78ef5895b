"""PySAT's back ends behind one small interface."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.util import find_spec

from pysat.solvers import Solver, SolverNames

from takt.model.errors import InputError, suggestion

DEFAULT_SOLVER = "glucose4"

_UNFIT = {
    "kissat404": "it ignores assumptions and cannot be asked twice, so it cannot name the arcs of a conflict",
}
_CRYPTOMINISAT = "cryptominisat5"
_WITHOUT_BUDGET = ("lingeling",)
# A call returns to Python this often, so that a worker notices when its parent has gone.
_SLICE = 20_000


def back_ends() -> dict[str, tuple[str, ...]]:
    """Each of PySAT's back ends, with all the names that it goes by."""
    listed = {own: names for own, names in vars(SolverNames).items() if not own.startswith("_")}
    return {own if own in names else names[-1]: (own, *names) for own, names in listed.items()}


def back_end(name: str) -> str:
    """The back end that `name` or one of its short forms means, if it can do the job."""
    full = next((full for full, names in back_ends().items() if str(name).lower() in names), None)
    if full is None:
        fit = [full for full in back_ends() if full not in _UNFIT]
        hint = suggestion(str(name), fit) or f"; the solvers are {', '.join(fit)}"
        raise InputError(f"unknown solver '{name}'{hint}")
    if full in _UNFIT:
        raise InputError(f"the solver {full} cannot be used: {_UNFIT[full]}")
    if full == _CRYPTOMINISAT and find_spec("pycryptosat") is None:
        raise InputError(f"the solver {full} cannot be used: it needs a package; run pip install pycryptosat")
    return full


class SatSolver:
    """An incremental solver. Close it, since PySAT frees its memory only when told."""

    def __init__(self, name: str = DEFAULT_SOLVER) -> None:
        self._solver = Solver(name=name)
        self._name = name

    def close(self) -> None:
        self._solver.delete()

    def add(self, clauses: Iterable[list[int]]) -> None:
        add_clause = self._solver.solver.add_clause
        for clause in clauses:
            add_clause(clause)

    def solve(self, assumptions: Sequence[int] = (), budget: int | None = None) -> bool | None:
        """Whether there is a model; None if `budget` conflicts did not tell."""
        if self._name in _WITHOUT_BUDGET:
            return bool(self._solver.solve(list(assumptions)))
        if self._name == _CRYPTOMINISAT and assumptions:  # It refuses variables past the last one in a clause.
            last = max(map(abs, assumptions))
            self.add([[last, -last]])
        answer: bool | None = None
        while answer is None and (budget is None or budget > 0):
            self._solver.conf_budget(_SLICE if budget is None else min(budget, _SLICE))
            if self._name == _CRYPTOMINISAT:  # PySAT fails unless both its limits are set.
                self._solver.solver.time_budget(1e9)
            answer = self._solver.solve_limited(list(assumptions), expect_interrupt=True)
            budget = None if budget is None else budget - _SLICE
        return answer

    def prefer(self, literals: list[int]) -> None:
        """Try these values first, if the back end lets phases be set."""
        with suppress(NotImplementedError):
            self._solver.set_phases(literals)

    def model(self) -> list[int]:
        return self._solver.get_model() or []

    def core(self) -> list[int]:
        """Assumptions that suffice for the last UNSAT answer."""
        return self._solver.get_core() or []

    def propagations(self) -> int:
        """The solver's work so far, if it keeps count."""
        try:
            return int(self._solver.accum_stats()["propagations"])
        except NotImplementedError:
            return 0
