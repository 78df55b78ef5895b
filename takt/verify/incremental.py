"""One formula for all chains of a conflict that rotation has left open, so that the solver keeps what it learns."""

from collections import Counter
from contextlib import suppress

from pysat.solvers import Glucose42

from takt.verify.clock import Clock
from takt.verify.cnf import Formula, TooLargeError
from takt.verify.folding import ANCHOR, ContradictionError, Folding
from takt.verify.residues import Residues
from takt.verify.rotation import Rotation

# Fewer chains are as quickly asked about one by one.
_FEWEST_CHAINS = 4
_CONFLICTS_A_CHAIN = 5000
# After so many chains in a row without an answer, the conflict is probably one for counting.
_MOST_FAILURES = 2


def try_open_chains(rotation: Rotation, clock: Clock) -> None:
    """Give the rotation a timetable without each open chain, where one is soon found. It proves nothing of the rest."""
    chains, rules = rotation.chains.chains, rotation.rules
    numbers = [number for number in rotation.open_chains() if chains[number].tail != chains[number].head]
    if len(numbers) < _FEWEST_CHAINS:
        return
    ends = Counter(event for chain in chains for event in chain[:2])
    links = [(*chain[:3], Residues.interval(chain.lower, chain.lower + chain.span, chain.modulus)) for chain in chains]
    folding, can_turn = Folding({event: int(rules.periods[event]) for event in ends}, clock), (rules.sign == 1).all()
    fixed = max(ends, key=ends.__getitem__) if can_turn else rules.zero
    with suppress(ContradictionError, TooLargeError), Glucose42() as solver:
        if fixed in ends:
            folding.require(ANCHOR, fixed, 1, Residues(1, folding.periods[fixed]))
        for number in sorted(set(range(len(chains))).difference(numbers)):
            folding.require(*links[number])
        folding.fold({event for number in numbers for event in chains[number][:2]})
        formula, failures = Formula(solver, folding, list(folding.links), clock), 0
        selectors = {number: formula.optional(*links[number]) for number in numbers}
        for number in numbers:
            for settled in selectors.keys() - rotation.open_chains():
                formula.settle(selectors.pop(settled))
            if number not in selectors:
                continue
            if (near := rotation.nearest(number)) is not None:
                formula.prefer({event: int(near[event] - near[fixed] * can_turn) for event in folding.links})
            times = formula.solve(_CONFLICTS_A_CHAIN, chosen=[selectors[each] for each in selectors if each != number])
            if times is not None:
                rotation.learn_from(rotation.timetable(folding.unfold(times)))
            failures = failures + 1 if times is None else 0
            if failures == _MOST_FAILURES:
                return
