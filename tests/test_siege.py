"""The siege alone, since easy networks never get that far in a whole search."""

import numpy as np
import oracle
from hypothesis import given, settings

from takt.mus.depth import depth_after
from takt.mus.siege import Siege
from takt.search.effort import Effort
from takt.search.links import graph_of
from takt.search.repair import Draft, Repair


@settings(max_examples=200)
@given(network=oracle.tiny_networks())
def test_a_siege_ends_in_a_minimal_conflict_or_a_timetable(network):
    graph = graph_of(network)
    draft = Draft(graph, Effort(np.random.default_rng(0), "glucose4"), np.zeros(graph.nodes, dtype=np.int64))
    repair = Repair(draft, np.flatnonzero(graph.binding()))
    if not len(repair.kernel.links):
        return
    found = [c for c in Siege(draft).conflicts(repair, graph.binding(), depth_after(3, 60, repair)) if c is not None]
    if oracle.feasible(network, network.arcs):
        assert not found and Repair(draft, np.flatnonzero(graph.binding())).fewest == 0
    else:
        arcs = {network.arc_columns.id[row] for row in found[0]}
        assert not oracle.feasible(network, arcs)
        assert all(oracle.feasible(network, arcs - {arc}) for arc in arcs)
