"""How far the links of relaxation costs may give way, and the graph in which they have."""

from dataclasses import replace

from takt.model.links import LOWER, MODULUS, SPAN, Graph
from takt.model.network import Ints
from takt.planning.periodic.costs import Costs


def room(costs: Costs) -> tuple[Ints, Ints]:
    """By link, the steps by which its lower and its upper bound may move."""
    return costs.first, costs.graph.links[:, SPAN] - costs.last


def widened(costs: Costs, steps: Ints | int) -> Graph:
    """The links as written, each widened by its `steps` on the sides that may move."""
    earlier, later = (side.clip(max=steps) for side in room(costs))
    links = costs.graph.links.copy()
    links[:, LOWER] = (links[:, LOWER] + costs.first - earlier) % links[:, MODULUS]
    links[:, SPAN] = earlier + costs.last - costs.first + later
    return replace(costs.graph, links=links)
