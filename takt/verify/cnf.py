"""The checker's own order encoding of what variable elimination leaves, solved by Glucose."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from pysat.solvers import Glucose42

from takt.verify.clock import CheckClock
from takt.verify.elimination import ANCHOR, ContradictionError, LinkGraph
from takt.verify.residues import Residues

# About a gigabyte in the solver.
MAX_CLAUSES = 20_000_000


class ClauseLimitError(Exception):
    """The formula would pass MAX_CLAUSES."""


class ComponentFormula:
    """One connected component of a link graph. Variable `base[e] + k` says that event e is at step k or later."""

    def __init__(self, solver: Glucose42, graph: LinkGraph, component: list[int], clock: CheckClock) -> None:
        self._solver, self._periods, self._clock = solver, graph.periods, clock
        self._base, variables = {}, 0
        for event in component:
            self._base[event] = variables + 1
            variables += graph.periods[event] + 1
        if 3 * variables > MAX_CLAUSES:
            raise ClauseLimitError
        self._variables, self._count = variables, 0
        self._add(_clauses(graph, self._base))
        self.prefer(graph.guess)

    def prefer(self, times: dict[int, int]) -> None:
        for event, first in self._base.items():
            period = self._periods[event]
            last = first + times[event] % period
            self._solver.set_phases([*range(first, last + 1), *range(-last - 1, -first - period - 1, -1)])

    def optional(self, tail: int, head: int, sign: int, allowed: Residues) -> int:
        """Add a link under a new selector variable, which demands that `t[head] - sign * t[tail]` be allowed."""
        selector = self._new_variable()
        self._require_if(selector, tail, range(self._periods[tail]), head, sign, allowed)
        return selector

    def settle(self, variable: int) -> None:
        self._solver.add_clause([variable])

    def solve(
        self, conflicts: int | None, given: dict[int, int] | None = None, chosen: Sequence[int] = ()
    ) -> dict[int, int] | None:
        """Times that agree with the `given` ones and meet the `chosen` optional links.

        None if there are no such times, or if the budget of `conflicts` ran out.
        """
        steps = [self._base[e] + time % self._periods[e] for e, time in (given or {}).items() if e != ANCHOR]
        assumptions = [*chosen, *steps, *(-step - 1 for step in steps)]
        self._solver.conf_budget(conflicts or -1)
        answer = solve_in_time(self._solver, assumptions, self._clock)
        if answer is False and not assumptions:
            raise ContradictionError
        if not answer:
            return None
        model = self._solver.get_model()
        return {
            event: bisect_left(model, True, first, first + self._periods[event], key=lambda literal: literal < 0)
            - first
            for event, first in self._base.items()
        }

    def _new_variable(self) -> int:
        self._variables += 1
        return self._variables

    def _require_if(
        self, selector: int, tail: int, times: Sequence[int], head: int, sign: int, allowed: Residues
    ) -> None:
        """`times` are those that the tail can have."""
        forbidden = allowed.complement().repeated(self._periods[head])
        batches = _link_clauses(self._base[tail], times, self._base[head], sign, forbidden)
        self._add([[*clause, -selector] for clause in clauses] for clauses in batches)

    def _not_at(self, event: int, time: int) -> list[int]:
        """The clause that the event has another time."""
        step = self._base[event] + time % self._periods[event]
        return [-step, step + 1]

    def _add(self, batches: Iterable[list[list[int]]]) -> None:
        for clauses in batches:
            self._clock.raise_if_expired()
            self._count += len(clauses)
            if self._count > MAX_CLAUSES:
                raise ClauseLimitError
            for clause in clauses:
                self._solver.add_clause(clause)


def _clauses(graph: LinkGraph, base: dict[int, int]) -> Iterator[list[list[int]]]:
    """The clauses, in batches small enough to check the time limit between them."""
    for event, mine in base.items():
        period, links = graph.periods[event], graph.links[event]
        yield [[mine], [-mine - period], *([-later, later - 1] for later in range(mine + 1, mine + period + 1))]
        domain = graph.domain(event)
        yield [[-mine - start, mine + end] for start, end in domain.complement().intervals()]
        times = domain.members()
        for (other, sign), allowed in links.items():
            if other > event:
                forbidden = allowed.signed(-sign).complement().repeated(graph.periods[other])
                yield from _link_clauses(mine, times, base[other], sign, forbidden)


def _link_clauses(
    mine: int, times: Sequence[int], theirs: int, sign: int, forbidden: Residues
) -> Iterator[list[list[int]]]:
    for start, end in forbidden.cyclic_intervals():
        yield _interval_clauses(mine, times, theirs, forbidden.modulus, sign, start, end - start)


def _interval_clauses(
    mine: int, times: Sequence[int], theirs: int, period: int, sign: int, offset: int, length: int
) -> list[list[int]]:
    """With this event at a time, the other is outside the `length` steps from `sign * time + offset`."""
    clauses = []
    for time in times:
        start = (sign * time + offset) % period
        clauses.append([-mine - time, mine + time + 1, -theirs - start, theirs + min(start + length, period)])
        if start + length > period:
            clauses.append([-mine - time, mine + time + 1, theirs + start + length - period])
    return clauses


def solve_in_time(solver: Glucose42, assumptions: list[int], clock: CheckClock) -> bool | None:
    """Solve in a second thread, so that this one is free to see the clock and Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        try:
            answer = pool.submit(solver.solve_limited, assumptions, expect_interrupt=True)
            while not wait([answer], timeout=0.05).done:
                clock.raise_if_expired()
        except BaseException:
            solver.interrupt()
            raise
    return None if answer.result() is None else bool(answer.result())
