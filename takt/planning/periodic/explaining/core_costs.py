"""The costs of relaxing the arcs of a conflict's core."""

from dataclasses import replace

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.links import LOWER, MODULUS, SPAN, graph_of
from takt.model.network import Floats, Ints, Network
from takt.planning.periodic.costs import Costs, relaxation_costs


def is_resolvable(core: Network) -> bool:
    """A core is minimal, so one relaxable arc is enough: given a whole period, it is as good as gone."""
    return bool(core.arc_columns.of_type(*RELAXABLE).any())


def unit_costs(core: Network) -> Costs:
    """Each step costs 1. Only relaxable arcs give way if there are any, and otherwise every arc, either way."""
    arcs, ones = core.arc_columns, np.ones(len(core.arcs))
    if is_resolvable(core):
        return relaxation_costs(core, np.full(len(arcs), core.period), ones)
    graph = graph_of(core)
    links = graph.links.copy()
    # No duration becomes negative, and no run instant. A slot is a time on the clock, which has no least value.
    room = np.where(arcs.of_type("slot"), core.period, np.maximum(0, arcs.lower - arcs.of_type("run")))
    earlier = np.minimum(room, (links[:, MODULUS] - 1 - links[:, SPAN]) // 2)
    last = earlier + links[:, SPAN]
    links[:, LOWER], links[:, SPAN] = (links[:, LOWER] - earlier) % links[:, MODULUS], links[:, MODULUS] - 1
    return Costs(replace(graph, links=links), earlier, last, ones)


def capped(costs: Costs, caps: Ints | int, rates: Floats) -> Costs:
    """The same links, of which no bound moves further than its cap."""
    links, first = costs.graph.links.copy(), np.minimum(costs.first, caps)
    last = first + costs.last - costs.first
    links[:, LOWER] = (links[:, LOWER] + costs.first - first) % links[:, MODULUS]
    links[:, SPAN] = last + np.minimum(links[:, SPAN] - costs.last, caps)
    return Costs(replace(costs.graph, links=links), first, last, rates)


def shifts(costs: Costs, times: Ints) -> Ints:
    """By link, how far its upper bound must rise for these times or, if negative, its lower bound fall."""
    return np.where(costs.slack(times) < costs.first, -1, 1) * costs.steps(times)
