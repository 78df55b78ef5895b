"""Narrowing: drop light links from a part on which repair is stuck, for as long as it stays stuck.

That repair gives up proves nothing, but it is cheap, and it leaves the SAT solver a small question.
"""

from contextlib import suppress
from typing import Literal

import numpy as np

from takt.mus.crowd_shrink import shrink_crowded
from takt.mus.crowding import overfull_track
from takt.mus.deletion import UndecidedError
from takt.mus.depth import Depth
from takt.mus.shrink import shrink
from takt.pen.network import Ints
from takt.search.formula import Formula, clause_count
from takt.search.repair import Draft, Repair

# The solver is as quick as repair on so few links.
_SMALL = 12


def stuck(draft: Draft, rows: Ints, patience: int) -> Repair | None:
    """The repair of these links, if it finds no timetable with `patience` moves a link."""
    repair = Repair(draft, rows)
    if len(repair.impossible):
        return repair
    solved = repair.run(patience * (len(repair.kernel.links) + 4))
    repair.save()
    return None if solved else repair


def narrower(draft: Draft, repair: Repair, patience: int) -> Repair | None:
    """A stuck repair of fewer links. It starts from the heaviest third, and takes back what that proves to lack."""
    reduction, count = repair.reduction, len(repair.kernel.links)
    if count <= _SMALL or len(repair.impossible):
        return None
    order = repair.heaviest_first()
    dropped = np.zeros(count, dtype=np.bool_)
    dropped[order[count // 3 :]] = True
    dropped[repair.alone] = False
    while dropped.sum() > count // 10:
        if (smaller := stuck(draft, reduction.support(np.flatnonzero(~dropped)), patience)) is not None:
            return smaller
        # The timetable that was found breaks a link of every conflict: take back the heavier ones.
        broken = order[(dropped & repair.kernel.broken(reduction.kernel_times(draft.times)))[order]]
        if not len(broken):
            break
        dropped[broken[: (len(broken) + 2) // 3]] = False
    return None


def decide(draft: Draft, suspect: Repair, depth: Depth) -> Ints | Literal["feasible", "undecided"]:
    """Ask the solver about a repair's links. Return a minimal conflict, or write its timetable into the draft."""
    reduction, rows, is_counted = suspect.reduction, suspect.reduction.rows, False
    if not len(suspect.impossible):
        if clause_count(suspect.kernel) > depth.clauses:
            return "undecided"
        with Formula(suspect.kernel, draft.effort) as formula:
            formula.prefer(suspect.times)
            answer = formula.feasible(suspect.heaviest_first().tolist(), depth.budget)
            if answer:
                reduction.restore(formula.times(), draft.times)
                return "feasible"
            is_counted = answer is None
            core = overfull_track(suspect.kernel) if is_counted else np.array(sorted(formula.core()))
        if core is None:
            return "undecided"
        rows = reduction.support(core)
    with suppress(UndecidedError):
        if is_counted:
            return shrink_crowded(draft, rows, depth.budget)
        try:
            return shrink(draft, rows, 5 * depth.budget)
        except UndecidedError:
            if (core := overfull_track(draft.graph.part(rows)[0])) is not None:
                return shrink_crowded(draft, rows[core], depth.budget)
    return "undecided"


def conflict_in(draft: Draft, repair: Repair, depth: Depth) -> Ints | None:
    """A minimal conflict among the links of a stuck repair, if one can be proved."""
    nested, patience = [repair], depth.patience
    while (smaller := narrower(draft, nested[-1], patience)) is not None:
        nested.append(smaller)
    verdict = decide(draft, nested.pop(), depth)
    # Where repair gave up too soon, go back a step, from the solver's timetable and with more patience.
    while isinstance(verdict, str) and verdict == "feasible" and nested:
        patience *= 2
        if (suspect := stuck(draft, nested.pop().reduction.rows, patience)) is not None:
            verdict = decide(draft, suspect, depth)
    return None if isinstance(verdict, str) else verdict
