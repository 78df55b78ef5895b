"""What a timetable costs. Optimising and resolving are the same search with different costs."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from takt.model.arc_types import BOTH_MOVE, RELAXABLE
from takt.model.links import LOWER, MODULUS, SIGN, SPAN, Graph, graph_of
from takt.model.network import Floats, Ints, Network


@dataclass(frozen=True, eq=False)
class Costs:
    """Every link of `graph` must hold. Each step by which its slack lies outside `first` to `last` costs `rate`."""

    graph: Graph
    first: Ints
    last: Ints
    rate: Floats

    def slack(self, times: Ints) -> Ints:
        tail, head, sign, lower, _, modulus = self.graph.links.T
        return np.asarray((times[head] - sign * times[tail] - lower) % modulus)

    def steps(self, times: Ints) -> Ints:
        """By link, the steps that cost."""
        slack = self.slack(times)
        return np.asarray(np.maximum(0, np.maximum(self.first - slack, slack - self.last)))

    def total(self, times: Ints) -> float:
        return float((self.rate * self.steps(times)).sum())

    def part(self, rows: Ints) -> tuple["Costs", Ints]:
        """As `Graph.part`."""
        graph, nodes = self.graph.part(rows)
        return Costs(graph, self.first[rows], self.last[rows], self.rate[rows]), nodes


SomeCosts = TypeVar("SomeCosts", bound=Costs)


def unguarded(graph: Graph) -> Graph:
    """The relaxation in which there is always a track. The links keep their rows, and the guarded ones always hold."""
    return graph if graph.guards is None else replace(graph, nodes=graph.nodes - len(graph.guards.choices), guards=None)


def without_guards(costs: SomeCosts) -> SomeCosts:
    """As if there were always a track. A lower bound on these costs is one on the true ones."""
    return costs if costs.graph.guards is None else replace(costs, graph=unguarded(costs.graph))


def with_links(costs: SomeCosts, links: Ints, rate: float | None = None) -> SomeCosts:
    """With further unguarded links. They must hold or, given a `rate`, may give way to either side at that price."""
    graph, more, links = costs.graph, (0, len(links)), links.copy()
    first, last = np.zeros(len(links), dtype=np.int64), links[:, SPAN].copy()
    if rate is not None:
        first = (links[:, MODULUS] - 1 - last) // 2
        links[:, LOWER], links[:, SPAN] = (links[:, LOWER] - first) % links[:, MODULUS], links[:, MODULUS] - 1
    guards = graph.guards and graph.guards.with_plain_links(len(links))
    return replace(
        costs,
        graph=replace(graph, links=np.vstack([graph.links, links]), along=np.pad(graph.along, more), guards=guards),
        first=np.concatenate([costs.first, first]),
        last=np.concatenate([costs.last, first + last]),
        rate=np.pad(costs.rate, more, constant_values=rate or 0),
    )


def slack_costs(network: Network, weights: Floats) -> Costs:
    """Each arc holds as written, and each step of its slack costs its weight."""
    nothing = np.zeros(len(weights), dtype=np.int64)
    return Costs(graph_of(network), nothing, nothing, weights)


def relaxation_costs(network: Network, caps: Ints, rates: Floats) -> Costs:
    """Each relaxable arc may give way by its cap, in steps, and each of these costs its rate."""
    arcs, graph = network.arc_columns, graph_of(network)
    links = graph.links.copy()
    caps = np.where(arcs.of_type(*RELAXABLE), caps, 0)
    outside = links[:, MODULUS] - 1 - links[:, SPAN]
    # Where both bounds move, a time outside them is reached from the nearer one.
    earlier = np.where(arcs.of_type(*BOTH_MOVE), np.minimum(caps, outside // 2), 0)
    last = earlier + links[:, SPAN]
    links[:, LOWER] = (links[:, LOWER] - earlier) % links[:, MODULUS]
    links[:, SPAN] = last + np.minimum(caps, outside - earlier)
    return Costs(replace(graph, links=links), earlier, last, rates)


def max_relaxation(costs: Costs) -> tuple[Ints, Ints]:
    """By link, the steps by which its lower and its upper bound may move."""
    return costs.first, costs.graph.links[:, SPAN] - costs.last


def capped(costs: Costs, caps: Ints | int, rates: Floats) -> Costs:
    """The same links, of which no bound moves further than its cap."""
    links, first = costs.graph.links.copy(), np.minimum(costs.first, caps)
    last = first + costs.last - costs.first
    links[:, LOWER] = (links[:, LOWER] + costs.first - first) % links[:, MODULUS]
    links[:, SPAN] = last + np.minimum(links[:, SPAN] - costs.last, caps)
    return Costs(replace(costs.graph, links=links), first, last, rates)


def relaxed_graph(costs: Costs, steps: Ints | int) -> Graph:
    """The links as written, each widened by its `steps` on the sides that may move."""
    return capped(costs, steps, costs.rate).graph


def exact_step(costs: Costs, rows: Ints, links: Ints) -> int:
    """The longest step that divides every bound and every gap at which a cost bends. No optimum needs a finer one."""
    if (links[:, SIGN] == -1).any():
        return 1
    lower, priced, binding = links[:, LOWER], costs.rate[rows] > 0, costs.graph.binding()[rows]
    bends = [(lower + costs.first[rows])[priced], (lower + costs.last[rows])[priced]]
    marks = np.concatenate([*bends, lower[binding], links[binding, SPAN], links[:, MODULUS]])
    return int(np.gcd.reduce(marks, initial=costs.graph.period))
