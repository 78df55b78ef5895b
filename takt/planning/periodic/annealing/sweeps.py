"""Cooling by sweeps. In a sweep each tree of a forest moves once, and some convoys are shifted.

A bundle may be broken on the way, at a penalty that rises while it is broken and fades while it is not.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from takt.planning.periodic.annealing.cluster_move import Convoy, shift
from takt.planning.periodic.annealing.cost_tables import OWN, SOURCE, TABLE, TERM, Index, Terrain
from takt.planning.periodic.annealing.forest import Forest, fell, plant
from takt.planning.periodic.annealing.tree_move import Scratch, retime
from takt.solvers.jit import inlined_jit, inner_jit
from takt.solvers.simd import Singles

WHOLE_LINES = 400
_PIECES_OF_LINES, _SHARE_IN_PIECES = 20, 0.04
SWEEPS_A_FOREST, _SWEEPS_A_SURVEY = 12, 4
_MOST_IN_CONVOY, _CONVOY_HEAT, _SHARE_OF_SHORT_TRIALS = 20, 0.3, 0.1
_MOST_PENALTY = 1e12


class Bench(NamedTuple):
    """What the moves work on. `weights` is by term, with the penalties; `least_penalty` is by bundle."""

    terrain: Terrain
    forest: Forest
    scratch: Scratch
    convoy: Convoy
    weights: Singles
    least_penalty: Singles


class Manner(NamedTuple):
    """`inner_heat` is a share of the heat, `shifts` are by tree and sweep, `rise` and `fade` multiply penalties.

    For `reach` see `retime`, and for `spread` and `stiffness` see `plant`.
    """

    reach: float
    inner_heat: float
    spread: float
    stiffness: float
    shifts: float
    rise: float
    fade: float


@inlined_jit
def _entry(terrain: Terrain, times: Index, end: Any) -> float:
    ends = terrain.ends
    at = ends[end, TABLE] + times[uint64(ends[end, SOURCE])] + times[uint64(ends[end, OWN])]
    return terrain.tables[uint64(at)]  # type: ignore[no-any-return]


@inner_jit
def price(terrain: Terrain, weights: Singles, times: Index) -> tuple[float, bool]:
    """The cost without penalties, and whether a bundle is broken."""
    bundles, cost, broken = len(weights) // 2, 0.0, 0.0
    for end in range(uint64(len(terrain.ends))):
        term, entry = terrain.ends[end, TERM], _entry(terrain, times, end)
        cost += np.float64(weights[uint64(term)]) * entry * (term < bundles)
        broken += entry * (term >= bundles)
    return cost / 2, broken > 0


@inner_jit
def _survey(bench: Bench, times: Index, nodes: Index, manner: Manner) -> bool:
    """Bring the penalties at these nodes up to date, and return whether a bundle is broken there."""
    terrain, weights, bundles, is_broken = bench.terrain, bench.weights, len(bench.least_penalty), False
    for node in nodes:
        # A node's banning ends come last.
        for end in range(terrain.start[node + 1] - 1, terrain.start[node] - 1, -1):
            term = terrain.ends[uint64(end), TERM]
            if term < bundles:
                break
            if _entry(terrain, times, uint64(end)):
                weights[term], is_broken = min(weights[term] * manner.rise, _MOST_PENALTY), True
            else:
                weights[term] = max(weights[term] * manner.fade, bench.least_penalty[term - bundles])
    return is_broken


@inner_jit
def _trial_step(period: int) -> int:
    if np.random.random() < _SHARE_OF_SHORT_TRIALS:
        return np.random.randint(1, 4) * (2 * np.random.randint(2) - 1) % period
    return np.random.randint(period)


@inner_jit
def cool(
    bench: Bench, times: Index, nodes: Index, manner: Manner, hot: float, cold: float, sweeps: int, seed: int
) -> bool:
    """Sweep over the nodes while the heat falls by a constant factor. Return whether a bundle ends broken there."""
    np.random.seed(seed)
    terrain, forest, scratch, convoy, weights = bench[:5]
    trees, is_broken = 0, False
    for sweep in range(sweeps):
        if sweep % SWEEPS_A_FOREST == 0:
            in_pieces = np.random.random() < _SHARE_IN_PIECES
            size = 1 + np.random.randint(_PIECES_OF_LINES) if in_pieces else WHOLE_LINES
            spread, stiffness = manner.spread * np.random.random(), manner.stiffness * np.random.random()
            trees = plant(terrain, forest, nodes, size, spread, stiffness)
        heat, reach = hot * (cold / hot) ** (sweep / sweeps), manner.reach / (1e-3 + np.random.random())
        for tree in range(trees):
            retime(terrain, forest, scratch, weights, times, tree, reach, heat, heat * manner.inner_heat)
        for _ in range(int(trees * manner.shifts + np.random.random())):
            first, most = np.random.randint(trees), 1 + int(_MOST_IN_CONVOY ** np.random.random())
            trial = _trial_step(terrain.period)
            shift(terrain, forest, scratch, convoy, weights, times, first, most, heat * _CONVOY_HEAT, trial)
        if (sweeps - 1 - sweep) % _SWEEPS_A_SURVEY == 0:
            is_broken = _survey(bench, times, nodes, manner)
    fell(forest, nodes)
    return is_broken
