"""The fusion move: each node keeps its time or takes that of another timetable, as a minimum cut decides.

After Lempitsky, Rother, Roth and Blake. A cut cannot express a bundle that is cheaper when its nodes choose differently
(a term that is not submodular), so such choices are overestimated. The result is never worse, but not always the best.
"""

from numpy import int64, uint64

from takt.model.links import NONE
from takt.planning.periodic.annealing.cost_tables import (
    COST_END,
    FORBIDDING_END,
    OTHER,
    OWN,
    SOURCE,
    TABLE,
    TERM,
    CostTables,
    Index,
)
from takt.planning.periodic.annealing.min_cut import CUT_OFF, Preflow, minimum_cut
from takt.solvers.jit import inlined_jit, inner_jit
from takt.solvers.simd import Singles

# Flows are whole numbers, so that they add up exactly.
_GRAIN = float(1 << 20)
_FORBIDDEN = 1 << 44


@inlined_jit
def _mixed_entry(tables: CostTables, end: int, own: Index, other: Index) -> float:
    ends, row = tables.ends, uint64(end)
    at = ends[row, TABLE] + other[uint64(ends[row, SOURCE])] + own[uint64(ends[row, OWN])]
    return tables.entries[uint64(at)]  # type: ignore[no-any-return]


@inlined_jit
def _price(tables: CostTables, weights: Singles, edge: int, own: Index, other: Index) -> int:
    """What a bundle costs with its nodes' times from two timetables. A multiple of four, to be halved twice."""
    price, ban = tables.edges[edge, COST_END], tables.edges[edge, FORBIDDING_END]
    if ban != NONE and _mixed_entry(tables, ban, own, other):
        return _FORBIDDEN
    if price == NONE:
        return 0
    return 4 * int(_GRAIN * weights[tables.ends[price, TERM]] * _mixed_entry(tables, price, own, other))


@inner_jit
def _set_capacities(tables: CostTables, flow: Preflow, weights: Singles, times: Index, offer: Index, node: int) -> None:
    excess = int64(0)
    for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
        other = 2 * tables.edges[edge, OTHER]
        present = _price(tables, weights, edge, times, times)
        own = _price(tables, weights, edge, offer, times) - present
        share = own
        if times[other] != offer[other]:
            theirs = _price(tables, weights, edge, times, offer) - present
            both = _price(tables, weights, edge, offer, offer) - present
            surcharge = max(0, both - own - theirs) // 2
            own, theirs = own + surcharge, theirs + surcharge
            share = min(max(both // 2, both - theirs), own)
        flow.residual[edge] = own - share
        excess -= share
    flow.excess[node] = excess


@inner_jit
def fuse(tables: CostTables, flow: Preflow, weights: Singles, times: Index, offer: Index, nodes: Index) -> None:
    """Take the best of `offer` into `times`, which break no bundle. `nodes` are those at which the two differ."""
    for node in nodes:
        _set_capacities(tables, flow, weights, times, offer, node)
    minimum_cut(tables, flow, nodes)
    for node in nodes:
        if flow.height[node] == CUT_OFF:
            times[2 * node], times[2 * node + 1] = offer[2 * node], offer[2 * node + 1]
        flow.height[node] = 0
