"""A minimum cut, by push-relabel (Goldberg and Tarjan)."""

from typing import NamedTuple

import numpy as np

from takt.model.network import Ints
from takt.planning.periodic.annealing.cost_tables import OTHER, TWIN, CostTables, Index
from takt.solvers.jit import inner_jit

CUT_OFF = 1 << 30


class Preflow(NamedTuple):
    """`excess` is what choosing a node saves, and `residual` what an edge costs if only its own node is chosen."""

    excess: Ints
    residual: Ints
    height: Index
    queue: Index


def empty_preflow(tables: CostTables) -> Preflow:
    height, queue = np.zeros((2, len(tables.start)), dtype=np.int32)
    return Preflow(np.zeros(len(height), dtype=np.int64), np.zeros(len(tables.edges), dtype=np.int64), height, queue)


@inner_jit
def _relabel_globally(tables: CostTables, flow: Preflow, nodes: Index) -> None:
    """A node's height is its distance, over edges with residual capacity, from one that can still absorb flow."""
    edges, height, queue, queued = tables.edges, flow.height, flow.queue, 0
    for node in nodes:
        height[node] = 0 if flow.excess[node] < 0 else CUT_OFF
        queue[queued] = node
        queued += flow.excess[node] < 0
    taken = 0
    while taken < queued:
        node = queue[taken]
        taken += 1
        for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
            other = edges[edge, OTHER]
            if height[other] == CUT_OFF and flow.residual[edges[edge, TWIN]] > 0:
                height[other], queue[queued] = height[node] + 1, other
                queued += 1


@inner_jit
def _push(tables: CostTables, flow: Preflow, nodes: Index) -> bool:
    """Push flow downhill until a global relabelling is due. Return whether there was any to push."""
    edges, excess, residual, height, queue = tables.edges, flow.excess, flow.residual, flow.height, flow.queue
    taken, queued, relabels = 0, 0, len(nodes) // 2 + 1
    for node in nodes:
        queue[queued] = node
        queued += excess[node] > 0 and height[node] < CUT_OFF
    if not queued:
        return False
    while taken != queued and relabels > 0:
        node, taken = queue[taken], (taken + 1) % len(queue)
        while excess[node] > 0 and height[node] < CUT_OFF:
            lowest = CUT_OFF
            for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
                other = edges[edge, OTHER]
                if residual[edge] > 0 and height[other] >= height[node]:
                    lowest = min(lowest, height[other])
                elif residual[edge] > 0:
                    amount = min(excess[node], residual[edge])
                    if -amount < excess[other] <= 0:
                        queue[queued], queued = other, (queued + 1) % len(queue)
                    excess[node] -= amount
                    excess[other] += amount
                    residual[edge] -= amount
                    residual[edges[edge, TWIN]] += amount
                    if not excess[node]:
                        break
            if excess[node]:
                height[node] = lowest + 1 if lowest < len(nodes) else CUT_OFF
                relabels -= 1
    return True


@inner_jit
def minimum_cut(tables: CostTables, flow: Preflow, nodes: Index) -> None:
    """Find the choice among the nodes that saves most. The chosen ones are left with the height `CUT_OFF`.

    Edges to other nodes must have no residual capacity, and those nodes another height.
    """
    _relabel_globally(tables, flow, nodes)
    while _push(tables, flow, nodes):
        _relabel_globally(tables, flow, nodes)
