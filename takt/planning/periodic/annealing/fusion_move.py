"""The third move: each node keeps its time or takes that of another timetable, and a least cut decides for all at once.

After Lempitsky, Rother, Roth and Blake's fusion moves. A cut cannot express a bundle that is cheaper when its nodes
choose differently, so such choices are priced too high. The result is therefore never worse, but not always the best.
"""

from numpy import int64, uint64

from takt.model.links import NONE
from takt.planning.periodic.annealing.cost_tables import BAN, OTHER, OWN, PRICE, SOURCE, TABLE, TERM, Index, Terrain
from takt.planning.periodic.annealing.min_cut import CUT_OFF, Flow, choose
from takt.solvers.jit import inlined_jit, inner_jit
from takt.solvers.simd import Singles

# Flows are whole numbers, so that they add up exactly.
_GRAIN = float(1 << 20)
_BANNED = 1 << 44


@inlined_jit
def _mixed_entry(terrain: Terrain, end: int, own: Index, other: Index) -> float:
    ends, row = terrain.ends, uint64(end)
    at = ends[row, TABLE] + other[uint64(ends[row, SOURCE])] + own[uint64(ends[row, OWN])]
    return terrain.tables[uint64(at)]  # type: ignore[no-any-return]


@inlined_jit
def _price(terrain: Terrain, weights: Singles, tie: int, own: Index, other: Index) -> int:
    """What a bundle costs with its nodes' times from two timetables. A multiple of four, to be halved twice."""
    price, ban = terrain.ties[tie, PRICE], terrain.ties[tie, BAN]
    if ban != NONE and _mixed_entry(terrain, ban, own, other):
        return _BANNED
    if price == NONE:
        return 0
    return 4 * int(_GRAIN * weights[terrain.ends[price, TERM]] * _mixed_entry(terrain, price, own, other))


@inner_jit
def _lay_out(terrain: Terrain, flow: Flow, weights: Singles, times: Index, offer: Index, node: int) -> None:
    gain = int64(0)
    for tie in range(terrain.first_tie[node], terrain.first_tie[node + 1]):
        other = 2 * terrain.ties[tie, OTHER]
        present = _price(terrain, weights, tie, times, times)
        own = _price(terrain, weights, tie, offer, times) - present
        share = own
        if times[other] != offer[other]:
            theirs = _price(terrain, weights, tie, times, offer) - present
            both = _price(terrain, weights, tie, offer, offer) - present
            surcharge = max(0, both - own - theirs) // 2
            own, theirs = own + surcharge, theirs + surcharge
            share = min(max(both // 2, both - theirs), own)
        flow.room[tie] = own - share
        gain -= share
    flow.gain[node] = gain


@inner_jit
def fuse(terrain: Terrain, flow: Flow, weights: Singles, times: Index, offer: Index, nodes: Index) -> None:
    """Take the best of `offer` into `times`, which break no bundle. `nodes` are those at which the two differ."""
    for node in nodes:
        _lay_out(terrain, flow, weights, times, offer, node)
    choose(terrain, flow, nodes)
    for node in nodes:
        if flow.height[node] == CUT_OFF:
            times[2 * node], times[2 * node + 1] = offer[2 * node], offer[2 * node + 1]
        flow.height[node] = 0
