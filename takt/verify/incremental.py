"""One formula for all chains of a conflict that rotation has left open, so that the solver keeps what it learns."""

from collections import Counter
from contextlib import suppress

from pysat.solvers import Glucose42

from takt.verify.clock import CheckClock
from takt.verify.cnf import ClauseLimitError, ComponentFormula
from takt.verify.elimination import ANCHOR, ContradictionError, LinkGraph
from takt.verify.residues import Residues
from takt.verify.rotation import ModelRotation

# Fewer chains are as quickly asked about one by one.
_FEWEST_CHAINS = 4
_CONFLICTS_A_CHAIN = 5000
# After so many chains in a row without an answer, the conflict is probably one for the order search.
_MOST_FAILURES = 2


def try_open_chains(rotation: ModelRotation, clock: CheckClock) -> None:
    """Look briefly for a timetable without each open chain, and give it to the rotation. Failure proves nothing."""
    chains, rules = rotation.chains.chains, rotation.rules
    numbers = [number for number in rotation.open_chains() if chains[number].tail != chains[number].head]
    if len(numbers) < _FEWEST_CHAINS:
        return
    ends = Counter(event for chain in chains for event in chain[:2])
    links = [(*chain[:3], Residues.interval(chain.lower, chain.lower + chain.span, chain.modulus)) for chain in chains]
    graph, can_shift = LinkGraph({event: int(rules.periods[event]) for event in ends}, clock), (rules.sign == 1).all()
    fixed = max(ends, key=ends.__getitem__) if can_shift else rules.zero
    with suppress(ContradictionError, ClauseLimitError), Glucose42() as solver:
        if fixed in ends:
            graph.require(ANCHOR, fixed, 1, Residues(1, graph.periods[fixed]))
        for number in sorted(set(range(len(chains))).difference(numbers)):
            graph.require(*links[number])
        graph.eliminate({event for number in numbers for event in chains[number][:2]})
        formula, failures = ComponentFormula(solver, graph, list(graph.links), clock), 0
        selectors = {number: formula.optional(*links[number]) for number in numbers}
        for number in numbers:
            for settled in selectors.keys() - rotation.open_chains():
                formula.settle(selectors.pop(settled))
            if number not in selectors:
                continue
            if (near := rotation.nearest(number)) is not None:
                formula.prefer({event: int(near[event] - near[fixed] * can_shift) for event in graph.links})
            times = formula.solve(_CONFLICTS_A_CHAIN, chosen=[selectors[each] for each in selectors if each != number])
            if times is not None:
                rotation.learn_from(rotation.timetable(graph.extend(times)))
            failures = failures + 1 if times is None else 0
            if failures == _MOST_FAILURES:
                return
