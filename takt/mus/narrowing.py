"""Narrowing a core to few trains, before it is made minimal link by link.

A core has only the links that one proof happened to use. With all links between its nodes at hand, a proof can often
do without most of the nodes. Nothing need be decided here: where the solver gives up, the node stays.
"""

from collections.abc import Iterator

import numpy as np

from takt.model.links import HEAD, TAIL
from takt.model.network import Ints, Mask
from takt.mus.exact import exact_solver
from takt.mus.local_search.breakout import BreakoutSearch, SearchState


def narrowed(whole: SearchState, active: Mask, rows: Ints, likely: Ints) -> Iterator[Ints]:
    """Yield the best core so far after each call of the solver. The nodes of the `likely` rows are tried last."""
    params, among = whole.effort.params, whole.graph.among(rows, active)
    state, left = whole.part(among), np.arange(len(among))
    stays = np.zeros(state.graph.nodes, dtype=np.bool_)
    activity = np.isin(among, likely).astype(np.float64)
    while True:
        breakout = BreakoutSearch(state, left)
        if len(breakout.impossible):
            yield among[left]
            return
        reduction, kernel = breakout.reduction, breakout.kernel
        ends, priority = kernel.links[:, [TAIL, HEAD]], breakout.greatest(activity)
        # Choices and the last events of stays may be the end of no link.
        is_left, is_open = np.bincount(ends.ravel(), minlength=kernel.nodes) > 0, ~stays[reduction.kernel_nodes]
        nodes = is_left.sum()
        with exact_solver(kernel, whole.effort, breakout.times, priority) as solver:
            while is_left.sum() > params.rebuild_share * nodes:
                if not len(spare := np.flatnonzero(is_left & is_open)):
                    return
                score = np.bincount(ends.ravel(), priority.repeat(2), kernel.nodes)
                node = spare[score[spare].argmin()]
                is_left[node] = False
                if solver.feasible(is_left[ends[:, 0]] & is_left[ends[:, 1]], params.narrow_budget) is False:
                    core, used = solver.core(), solver.activity()
                    priority = priority / 2 + core + used / (used.max(initial=0) or 1)
                    is_left[:] = False
                    is_left[ends[core]] = True
                    rows = among[reduction.support(np.flatnonzero(core))]
                else:
                    is_left[node], is_open[node], stays[reduction.kernel_nodes[node]] = True, False, True
                yield rows
        breakout.spread(priority, activity)
        left = reduction.support(np.flatnonzero(is_left[ends].all(axis=1)))
