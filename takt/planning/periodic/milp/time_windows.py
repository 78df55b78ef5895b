"""One step's problem in the hierarchical method: some nodes, of which some are held near given times."""

from dataclasses import replace

import numpy as np

from takt.model.links import HEAD, NONE, TAIL
from takt.model.network import Ints, Mask
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.classical_form import node_periods


def among(costs: Costs, present: Mask) -> Costs:
    """The links between the `present` nodes. All nodes keep their numbers."""
    graph = costs.graph
    rows = present[graph.links[:, TAIL]] & present[graph.links[:, HEAD]]
    graph = replace(graph, links=graph.links[rows], along=graph.along[rows])
    return Costs(graph, costs.first[rows], costs.last[rows], costs.rate[rows])


def anchored(costs: Costs) -> Costs:
    """With a last node as the anchor, if there is none, since windows need one."""
    graph = costs.graph
    return (
        costs
        if graph.anchor != NONE
        else replace(costs, graph=replace(graph, nodes=graph.nodes + 1, anchor=graph.nodes))
    )


def within_windows(costs: Costs, held: Mask, times: Ints, width: int) -> Costs:
    """With a link from the anchor that keeps each `held` node within a window of `width` steps around its time.

    A node that no link touches needs none, nor does one whose own period fits into the window.
    """
    graph = costs.graph
    periods = node_periods(graph.links, graph.nodes)
    nodes = np.flatnonzero(held & (periods - 1 > width) & (np.arange(graph.nodes) != graph.anchor))
    earliest = (times[nodes] - width // 2) % periods[nodes]
    slots = np.column_stack(np.broadcast_arrays(graph.anchor, nodes, 1, earliest, width, periods[nodes]))
    graph = replace(graph, links=np.vstack([graph.links, slots]), along=np.pad(graph.along, (0, len(nodes))))
    first, last, rate = (np.pad(column, (0, len(nodes))) for column in (costs.first, costs.last, costs.rate))
    return Costs(graph, first, last, rate)  # type: ignore[arg-type]
