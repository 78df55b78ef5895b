"""From infeasible links to a minimal set of them: deletion with core refinement, on the reduced graph."""

import numpy as np

from takt.mus.deletion import delete
from takt.pen.network import Ints, Mask
from takt.search.formula import Formula
from takt.search.repair import Draft, Repair

# Once this share of the kernel is left, reducing it again pays for a new formula.
_REBUILD_AT = 0.7
_MOVES_A_NODE = 40


def shrink(draft: Draft, rows: Ints, budget: int | None) -> Ints:
    """A minimal infeasible subset of `rows`, which must be infeasible. It keeps links that repair finds heavy.

    The first pass decides the links that leave some slack, in a kernel where fixed links cost nothing. What it proves
    needed stays needed in any subset, so the second pass has only chains of fixed links to decide.
    """
    needed = np.zeros(len(draft.graph.links), dtype=np.bool_)
    for chains_only in (False, True):
        done = False
        while not done:
            repair = Repair(draft, rows, chains_only=chains_only)
            if not chains_only and not len(repair.impossible):
                # Far cheaper than the solver, a short repair proves many links needed.
                repair.run(_MOVES_A_NODE * repair.kernel.nodes)
                repair.save()
                needed[repair.reduction.members(repair.alone)] = True
            kept, untried = _delete_in_kernel(draft, repair, needed, budget)
            needed[repair.reduction.members(np.array(kept, dtype=np.int64))] = True
            rows, done = repair.reduction.support(np.array(kept + untried, dtype=np.int64)), not untried
    return rows


def _delete_in_kernel(draft: Draft, repair: Repair, needed: Mask, budget: int | None) -> tuple[list[int], list[int]]:
    """The kernel links that are needed, and those that remain to be tried."""
    reduction, loops = repair.reduction, repair.impossible
    if len(loops):
        return [int(loops[repair.sizes[loops].argmin()])], []
    # Dropping any member frees its whole chain, so one needed member speaks for all.
    kept = set(reduction.link_of[needed[reduction.rows]].tolist())
    spare = [link for link in repair.heaviest_first().tolist() if link not in kept]
    if not spare:
        return sorted(kept), []
    with Formula(repair.kernel, draft.effort) as formula:
        for link in sorted(kept):
            formula.keep(link)
        also, untried = delete(formula, spare, budget, _REBUILD_AT * len(repair.kernel.links) - len(kept))
    return sorted(kept) + also, untried
