"""Looking for a smaller conflict beside a large one, by large-neighbourhood search.

A random region round the conflict is infeasible too, and shrinking that may end in other trains.
"""

from collections.abc import Iterator

import numpy as np

from takt.model.links import HEAD, NONE, TAIL
from takt.model.network import Ints, Mask
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.mus.regions import Regions
from takt.mus.shrink import Shrinker


def smaller_conflicts(
    state: SearchState, breakout: BreakoutSearch, active: Mask, conflict: Ints
) -> Iterator[Ints | None]:
    """Yield ever smaller minimal conflicts, and pauses in which the caller may clear links."""
    effort, params, reduction = state.effort, state.effort.params, breakout.reduction
    start, allowed = effort.spent, min(params.compaction_work_a_link * len(conflict), params.most_compaction_work)
    while effort.spent < start + allowed and active[conflict].all():
        links = np.setdiff1d(reduction.link_of[np.isin(reduction.rows, conflict)], [NONE])
        if not len(links):
            return
        nodes = len(np.unique(breakout.kernel.links[links][:, [TAIL, HEAD]]))
        largest = nodes + min(int(params.compaction_reach * nodes), params.region_nodes)
        region = Regions(breakout, effort.rng).around(links, largest)[-1]
        rows = np.union1d(conflict, reduction.support(region))
        effort.spent += 1000
        shrinker = Shrinker(state, rows[active[rows]], active, likely=conflict)
        while not shrinker.is_done and effort.spent < start + 2 * allowed and active[shrinker.rows].all():
            shrinker.advance(params.pause_work)
            if not shrinker.is_done:
                yield None
        shrinker.close()
        if shrinker.is_done and len(shrinker.rows) < len(conflict):
            conflict = shrinker.rows
            yield conflict
