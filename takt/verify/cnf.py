"""The checker's own CNF for what folding leaves, solved by Glucose."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait

from pysat.solvers import Glucose42

from takt.verify.clock import Clock
from takt.verify.folding import ANCHOR, ContradictionError, Folding
from takt.verify.residues import Residues

# About a gigabyte in the solver.
MAX_CLAUSES = 20_000_000


class TooLargeError(Exception):
    """The formula would pass MAX_CLAUSES."""


class Formula:
    """One connected part of a folding. Variable `base[e] + k` says that event e is at step k or later."""

    def __init__(self, solver: Glucose42, folding: Folding, part: list[int], clock: Clock) -> None:
        self._solver, self._periods, self._clock = solver, folding.periods, clock
        self._base, variables = {}, 0
        for event in part:
            self._base[event] = variables + 1
            variables += folding.periods[event] + 1
        if 3 * variables > MAX_CLAUSES:
            raise TooLargeError
        count = 0
        for clauses in _clauses(folding, self._base):
            clock.tick()
            count += len(clauses)
            if count > MAX_CLAUSES:
                raise TooLargeError
            for clause in clauses:
                solver.add_clause(clause)
        for event, first in self._base.items():
            period = folding.periods[event]
            last = first + folding.guess[event] % period
            solver.set_phases([*range(first, last + 1), *range(-last - 1, -first - period - 1, -1)])

    def solve(self, conflicts: int | None, given: dict[int, int] | None = None) -> dict[int, int] | None:
        """Times that agree with the `given` ones. None if it found none within so many conflicts, if limited."""
        steps = [self._base[e] + time % self._periods[e] for e, time in (given or {}).items() if e != ANCHOR]
        self._solver.conf_budget(conflicts or -1)
        answer = _solve(self._solver, [*steps, *(-step - 1 for step in steps)], self._clock)
        if answer is False and not steps:
            raise ContradictionError
        if not answer:
            return None
        model = self._solver.get_model()
        return {e: sum(v > 0 for v in model[first : first + self._periods[e]]) for e, first in self._base.items()}


def _clauses(folding: Folding, base: dict[int, int]) -> Iterator[list[list[int]]]:
    """In batches that are small enough to look at the clock between them."""
    for event, mine in base.items():
        period, links = folding.periods[event], folding.links[event]
        yield [[mine], [-mine - period], *([-later, later - 1] for later in range(mine + 1, mine + period + 1))]
        domain = links.get((ANCHOR, 1), Residues.interval(0, period, period))
        yield [[-mine - start, mine + end] for start, end in domain.complement().stretches()]
        times = [time for start, end in domain.stretches() for time in range(start, end)]
        for (other, sign), allowed in links.items():
            if other > event:
                forbidden = allowed.signed(-sign).complement().repeated(folding.periods[other])
                for start, end in forbidden.round_stretches():
                    yield _stretch_clauses(mine, times, base[other], forbidden.modulus, sign, start, end - start)


def _stretch_clauses(
    mine: int, times: list[int], theirs: int, period: int, sign: int, offset: int, length: int
) -> list[list[int]]:
    """With this event at a time, the other is outside the `length` steps from `sign * time + offset`."""
    clauses = []
    for time in times:
        start = (sign * time + offset) % period
        clauses.append([-mine - time, mine + time + 1, -theirs - start, theirs + min(start + length, period)])
        if start + length > period:
            clauses.append([-mine - time, mine + time + 1, theirs + start + length - period])
    return clauses


def _solve(solver: Glucose42, assumptions: list[int], clock: Clock) -> bool | None:
    """Solve in a second thread, so that this one is free to see the clock and Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        try:
            answer = pool.submit(solver.solve_limited, assumptions, expect_interrupt=True)
            while not wait([answer], timeout=0.05).done:
                clock.tick()
        except BaseException:
            solver.interrupt()
            raise
    return None if answer.result() is None else bool(answer.result())
