"""The classical form: a column for each node's time, and a row with a whole number of periods for each link."""

import numpy as np

from takt.model.links import HEAD, MODULUS, NONE, TAIL
from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.cycle_basis import spanning_forest
from takt.planning.periodic.milp.formulation import Block, Formulation, Terms, summed


def node_periods(links: Ints, nodes: int) -> Ints:
    """By node, the least shift of its time that none of the links notices."""
    periods = np.ones(nodes, dtype=np.int64)
    for end in (TAIL, HEAD):
        np.lcm.at(periods, links[:, end], links[:, MODULUS])
    return periods


class ClassicalForm(Formulation):
    def __init__(self, costs: Costs) -> None:
        super().__init__(costs)
        graph, kept = costs.graph, np.flatnonzero(self.matters)
        tail, head, sign, lower, _, _ = graph.links[kept].T
        mirrored = np.concatenate([tail[sign == -1], head[sign == -1]])

        # A component without symmetry can be shifted as a whole, so one of its nodes is put at 0, like the anchor.
        root = spanning_forest(graph, self.matters, costs.rate).root
        self._origin = np.where(np.isin(root, root[mirrored]) & (root != graph.anchor), NONE, root)
        self._period = node_periods(graph.links[kept], graph.nodes)
        latest = np.where(self._origin == np.arange(graph.nodes), 0, self._period - 1)
        self._times = self._add(Block("time", "node", np.arange(graph.nodes)), 0, latest)

        rows, ones = np.arange(len(kept)), np.ones(len(kept), dtype=np.int64)
        ends = Terms(np.tile(rows, 2), self._times[np.concatenate([head, tail])], np.concatenate([ones, -sign]))
        terms = [summed(ends), self._slack_terms(rows, kept, -ones)]
        self._finish("classical", Block("arc", "link", kept), terms, -lower - self._first[kept], self._times[mirrored])

    def _place(self, times: Ints, values: Floats) -> None:
        values[self._times] = (times - np.append(times, 0)[self._origin]) % self._period

    def _unrounded(self, values: Floats) -> Floats:
        return values[self._times]
