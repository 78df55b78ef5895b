"""From an overfull track to a minimal conflict: deletion, with counting as well as the solver to answer."""

from dataclasses import replace

import numpy as np

from takt.encodings.incremental import Formula
from takt.model.links import HEAD, TAIL, Graph
from takt.model.network import Ints
from takt.mus.counting.overfull_track import count_trains
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.mus.reduction import Reduction


class UndecidedError(Exception):
    """The budget ran out."""


def shrink_crowded(state: SearchState, rows: Ints, budget: int) -> Ints:
    """A minimal infeasible subset of `rows`, which must be infeasible; an UndecidedError if the budget is too small.

    Whole trains go first, since the fewer there are, the more of their headways are needed.
    """
    params, ends = state.effort.params.counting, state.graph.links[:, [TAIL, HEAD]]
    for node in np.unique(ends[rows]).tolist():
        is_at_node = (ends[rows] == node).any(axis=1)
        if is_at_node.sum() > 2:
            verdict = _conflict_in(state, rows[~is_at_node], int(params.budget_shares[0] * budget))
            rows = rows if isinstance(verdict, bool) else verdict
    needed = np.zeros(len(ends), dtype=np.bool_)
    for share in params.budget_shares:
        postponed = np.zeros_like(needed)
        while True:
            breakout = BreakoutSearch(state, rows, chains_only=True)
            reduction = breakout.reduction
            if len(breakout.impossible):
                return reduction.members(breakout.impossible[:1])
            breakout.run(params.moves_a_node * breakout.kernel.nodes)
            # Dropping any member frees its whole chain, so one needed member speaks for all.
            needed[reduction.members(np.union1d(breakout.alone, reduction.link_of[needed[rows]]))] = True
            rows = reduction.members(np.arange(len(breakout.kernel.links)))
            if not len(untried := rows[~(needed | postponed)[rows]]):
                break
            chain = reduction.members(reduction.link_of[reduction.rows == untried[-1]])
            verdict = _conflict_in(state, np.setdiff1d(rows, chain), int(share * budget))
            if isinstance(verdict, bool):
                (needed if verdict else postponed)[chain] = True
            else:
                rows = verdict
        if needed[rows].all():
            return rows
    raise UndecidedError


def _conflict_in(state: SearchState, rows: Ints, budget: int) -> Ints | bool:
    """Infeasible rows among these; True for a timetable, which is written into the state; False if left open."""
    params, reduction = state.effort.params.counting, Reduction(state.graph, rows)
    kernel, links = reduction.kernel, range(len(reduction.kernel.links))
    overfull, passing = count_trains(kernel, budget // params.conflicts_a_bound, params)
    if overfull is not None:
        return reduction.support(overfull)
    times = reduction.kernel_times(state.times)
    if passing is not None:
        times[list(passing)] = list(passing.values())
        times = (times - times[kernel.anchor]) % kernel.period if kernel.anchor in passing else times
    if kernel.broken(times).any():
        held = _holding(kernel, passing or {})
        with Formula(held, state.effort) as formula:
            answer = formula.feasible(range(len(held.links)), max(budget, 1))
            if not answer and passing is not None:
                answer = formula.feasible(links, max(budget, 1))
            if not answer:
                return False if answer is None else reduction.support(np.array(sorted(formula.core())))
            times = formula.times()
    reduction.restore(times, state.times)
    return True


def _holding(graph: Graph, times: dict[int, int]) -> Graph:
    """The graph with further links, which keep these nodes as far apart as their times are."""
    first = min(times, default=0)
    fixed = [(first, node, 1, (time - times[first]) % graph.period, 0, graph.period) for node, time in times.items()]
    links = np.concatenate([graph.links, np.array(fixed, dtype=np.int64).reshape(-1, 6)])
    guards = graph.guards and graph.guards.with_plain_links(len(fixed))
    return replace(graph, links=links, along=np.resize(graph.along, len(links)), guards=guards)
