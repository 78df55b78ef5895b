"""Narrowing: drop light links from a part on which repair is stuck, for as long as it stays stuck.

That repair gives up proves nothing, but it is cheap, and it leaves the SAT solver a small question.
"""

import numpy as np

from takt.pen.network import Ints
from takt.search.formula import Formula
from takt.search.repair import Draft, Repair

N = [12, 0.1, 2 / 3]


def stuck(draft: Draft, rows: Ints, patience: int) -> Repair | None:
    """The repair of these links, if it finds no timetable with `patience` moves a link."""
    repair = Repair(draft, rows)
    if len(repair.impossible):
        return repair
    solved = repair.run(patience * (len(repair.kernel.links) + 4))
    repair.save()
    return None if solved else repair


def infeasible_part(draft: Draft, repair: Repair, patience: int, budget: int) -> Ints | None:
    """Links of a stuck repair that are proved infeasible, or None."""
    nested = [repair]
    while (smaller := _narrower(draft, nested[-1], patience)) is not None:
        nested.append(smaller)
    suspect: Repair | None = nested.pop()
    while True:
        if suspect is not None:
            if len(suspect.impossible):
                return suspect.reduction.rows
            with Formula(suspect.kernel, draft.effort) as formula:
                answer = formula.feasible(suspect.heaviest_first().tolist(), budget)
                if answer is None:
                    return None
                if not answer:
                    return suspect.reduction.support(np.array(sorted(formula.core())))
                suspect.reduction.restore(formula.times(), draft.times)
        if not nested:
            return None
        patience *= 2
        suspect = stuck(draft, nested.pop().reduction.rows, patience)


def _narrower(draft: Draft, repair: Repair, patience: int) -> Repair | None:
    reduction, count = repair.reduction, len(repair.kernel.links)
    if count <= N[0] or len(repair.impossible):
        return None
    dropped = np.zeros(count, dtype=np.bool_)
    dropped[repair.heaviest_first()[int(count * (1 - N[2])) :]] = True
    dropped[repair.alone] = False
    while dropped.sum() > N[1] * count:
        if (smaller := stuck(draft, reduction.support(np.flatnonzero(~dropped)), patience)) is not None:
            return smaller
        # The timetable that was found breaks a link of every conflict: take back the heavier ones.
        order = repair.heaviest_first()
        broken = order[(dropped & repair.kernel.broken(reduction.kernel_times(draft.times)))[order]]
        if not len(broken):
            break
        dropped[broken[: (len(broken) + 2) // 3]] = False
    return None
