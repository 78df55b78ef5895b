"""The cheapest times for a whole network in which all trains keep their order and their tracks: a linear program.

It has no luck in it, and takes about a second on a national network. Its dual values say which rules hold the cost up.
"""

from typing import NamedTuple

import highspy
import numpy as np

from takt.model.guards import LAST
from takt.model.links import HEAD, MODULUS, NONE, SIGN, SPAN, TAIL
from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.tracks.crowding import holds
from takt.planning.periodic.tracks.freezing import frozen, sharing_links
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# What it costs to move a time by a step, against the cheapest step of relaxation. So only what gains is moved.
_INERTIA = 1e-4
# What a step of overlap on a track costs, against the dearest; and how much further times may move in a repair.
_OVERLAP, _REPAIR = 100, 2


class RetimingJob(NamedTuple):
    """In a round, each time may move by `reach` steps. It ends after so many `idle_rounds` in a row that leave
    nothing to gain on their tracks.
    """

    costs: Costs
    times: Ints
    reach: int
    idle_rounds: int
    deadline: float
    seed: int


class Retimed(NamedTuple):
    """By link, the `prices` are what a step more of room would save; negative where that is at its lower bound."""

    times: Ints
    prices: Floats


def retime(_: Channel, job: RetimingJob, number: int) -> Retimed:
    """Each round gives the trains other tracks. The prices are the mean of the last rounds.

    Times that break some links are repaired, if that needs no train to change its place. Otherwise they come back.
    """
    costs, times, rng = job.costs, job.times, np.random.default_rng([job.seed, number])
    graph, idle, prices = costs.graph, list[Floats](), np.zeros(len(costs.rate))
    cost = costs.total(times) if holds(graph, times) else np.inf
    while len(idle) < (1 if graph.guards is None else job.idle_rounds) and monotonic() < job.deadline:
        plain, shared = costs, np.zeros(0, dtype=np.int64)
        if graph.guards is not None:
            shared = sharing_links(graph, times, np.flatnonzero(graph.guarded), rng)
            plain = frozen(costs, times, shared, _OVERLAP * costs.rate.max())
        if (solved := _solved(plain, times, job.reach * (1 if cost < np.inf else _REPAIR), job.deadline)) is None:
            break
        prices = _by_link(costs, plain, shared, solved.prices)
        if costs.total(solved.times) < cost - 1e-9 and holds(graph, solved.times):
            moved = (solved.times - times) % graph.period
            times, cost, idle = solved.times, costs.total(solved.times), []
            # Unless the reach has held a time back, only other tracks could gain more.
            if np.minimum(moved, graph.period - moved).max() < job.reach:
                idle.append(prices)
        else:
            idle.append(prices)
    return Retimed(times, np.mean(idle, axis=0) if idle else prices)


def _solved(costs: Costs, times: Ints, reach: int, deadline: float) -> Retimed | None:
    """Columns are the steps later and earlier of each time, and the steps that each link gives below and above."""
    graph, slack = costs.graph, costs.slack(times)
    links, nodes = graph.links, graph.nodes
    # A broken link is mended towards its nearer bound.
    slack = slack - links[:, MODULUS] * (2 * slack > links[:, MODULUS] + links[:, SPAN])
    is_limited = (costs.last - costs.first < links[:, MODULUS] - 1) & (links[:, TAIL] != links[:, HEAD])
    rows = np.flatnonzero(is_limited & ((slack - costs.first < 2 * reach) | (costs.last - slack < 2 * reach)))
    links, slack, first, last = (each[rows] for each in (links, slack, costs.first, costs.last))
    rate = costs.rate[rows]
    below, above = np.flatnonzero(first > 0), np.flatnonzero(last < links[:, SPAN])
    unit = costs.rate[costs.rate > 0].min(initial=np.inf)
    if not len(rows) or unit == np.inf:
        return None
    moves = np.full(nodes, float(reach))
    moves[[graph.anchor] * (graph.anchor != NONE)] = 0
    upper = np.concatenate([moves, moves, first[below], (links[:, SPAN] - last)[above]], dtype=np.float64)
    cost = np.concatenate([np.full(2 * nodes, _INERTIA), rate[below] / unit, rate[above] / unit])
    every, ones, sign = np.arange(len(rows)), np.ones(len(rows)), links[:, SIGN]
    row = np.concatenate([np.tile(every, 4), below, above])
    ends = links[:, HEAD], links[:, TAIL]
    column = np.concatenate([*ends, *(end + nodes for end in ends), np.arange(2 * nodes, len(upper))])
    value = np.concatenate([ones, -sign, -ones, sign, ones[below], -ones[above]], dtype=np.float64)
    order = np.argsort(row, kind="stable")
    highs, columns = highspy.Highs(), np.arange(len(upper), dtype=np.int32)  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("time_limit", max(deadline - monotonic(), 0.01))
    highs.addVars(len(upper), np.zeros(len(upper)), upper)
    highs.changeColsCost(len(upper), columns, cost)
    starts = np.searchsorted(row[order], every)
    least, most = ((each - slack).astype(np.float64) for each in (first, last))
    highs.addRows(len(rows), least, most, len(row), starts, column[order], value[order])
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    prices, values = np.zeros(len(costs.rate)), np.array(highs.getSolution().col_value)
    prices[rows] = -unit * np.array(highs.getSolution().row_dual)
    # Only symmetries can leave half steps.
    if not np.allclose(values, values.round(), atol=1e-5):
        highs.changeColsIntegrality(2 * nodes, columns[: 2 * nodes], np.ones(2 * nodes, dtype=np.uint8))
        highs.run()
        values = np.array(highs.getSolution().col_value) if highs.getSolution().value_valid else values * 0
    moved = np.rint(values[:nodes] - values[nodes : 2 * nodes]).astype(np.int64)
    return Retimed(np.where(moved != 0, (times + moved) % graph.period, times), prices)


def _by_link(costs: Costs, plain: Costs, shared: Ints, prices: Floats) -> Floats:
    """The price of a link that stands for a shared track goes to the guarded link between the same two trains."""
    count, graph = len(costs.rate), costs.graph
    own, priced = prices[:count].copy(), count + np.flatnonzero(np.abs(prices[count:]) > 1e-9)
    if graph.guards is None or not len(priced):
        return own
    ends, lasts = graph.links[shared, : HEAD + 1].tolist(), graph.guards.table[shared, LAST : LAST + 2].tolist()
    between: dict[tuple[int, ...], int] = {}
    for row, (tail, head), (tail_last, head_last) in zip(shared.tolist(), ends, lasts, strict=True):
        between |= dict.fromkeys([(tail, head), (tail_last, head), (tail, head_last)], row)
    for link in priced.tolist():
        if (row := between.get(tuple(plain.graph.links[link, : HEAD + 1].tolist()), NONE)) != NONE:
            own[row] += abs(prices[link])
    return own
