"""Cooling by sweeps. In a sweep each tree of a forest moves once, and some clusters are shifted.

A bundle may be broken on the way, at a penalty that grows while it is broken and decays while it is not.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from takt.planning.periodic.annealing.cluster_move import TreeCluster, shift
from takt.planning.periodic.annealing.cost_tables import OWN, SOURCE, TABLE, TERM, CostTables, Index
from takt.planning.periodic.annealing.forest import BlockForest, partition, reset_forest
from takt.planning.periodic.annealing.tree_move import MoveBuffers, retime
from takt.solvers.jit import inlined_jit, inner_jit
from takt.solvers.simd import Singles

WHOLE_LINES = 400
_PIECES_OF_LINES, _SHARE_IN_PIECES = 20, 0.04
SWEEPS_A_FOREST, _SWEEPS_A_PENALTY_UPDATE = 12, 4
_MOST_IN_CLUSTER, _CLUSTER_TEMPERATURE, _SHARE_OF_SHORT_TRIALS = 20, 0.3, 0.1
_MOST_PENALTY = 1e12


class Workspace(NamedTuple):
    """What the moves work on. `weights` is by term, with the penalties; `least_penalty` is by bundle."""

    tables: CostTables
    forest: BlockForest
    buffers: MoveBuffers
    cluster: TreeCluster
    weights: Singles
    least_penalty: Singles


class SweepParams(NamedTuple):
    """`inner_temperature` is a share of the temperature, and `shifts` are cluster moves by tree and sweep.

    `growth` and `decay` multiply penalties. For `reach` see `retime`, and for `spread` and `merging` see `partition`.
    """

    reach: float
    inner_temperature: float
    spread: float
    merging: float
    shifts: float
    growth: float
    decay: float


@inlined_jit
def _entry(tables: CostTables, times: Index, end: Any) -> float:
    ends = tables.ends
    at = ends[end, TABLE] + times[uint64(ends[end, SOURCE])] + times[uint64(ends[end, OWN])]
    return tables.entries[uint64(at)]  # type: ignore[no-any-return]


@inner_jit
def evaluate(tables: CostTables, weights: Singles, times: Index) -> tuple[float, bool]:
    """The cost without penalties, and whether a bundle is broken."""
    bundles, cost, broken = len(weights) // 2, 0.0, 0.0
    for end in range(uint64(len(tables.ends))):
        term, entry = tables.ends[end, TERM], _entry(tables, times, end)
        cost += np.float64(weights[uint64(term)]) * entry * (term < bundles)
        broken += entry * (term >= bundles)
    return cost / 2, broken > 0


@inner_jit
def _update_penalties(workspace: Workspace, times: Index, nodes: Index, params: SweepParams) -> bool:
    """Bring the penalties at these nodes up to date, and return whether a bundle is broken there."""
    tables, weights, bundles, is_broken = workspace.tables, workspace.weights, len(workspace.least_penalty), False
    for node in nodes:
        # A node's forbidding ends come last.
        for end in range(tables.start[node + 1] - 1, tables.start[node] - 1, -1):
            term = tables.ends[uint64(end), TERM]
            if term < bundles:
                break
            if _entry(tables, times, uint64(end)):
                weights[term], is_broken = min(weights[term] * params.growth, _MOST_PENALTY), True
            else:
                weights[term] = max(weights[term] * params.decay, workspace.least_penalty[term - bundles])
    return is_broken


@inner_jit
def _trial_step(period: int) -> int:
    if np.random.random() < _SHARE_OF_SHORT_TRIALS:
        return np.random.randint(1, 4) * (2 * np.random.randint(2) - 1) % period
    return np.random.randint(period)


@inner_jit
def cool(
    workspace: Workspace,
    times: Index,
    nodes: Index,
    params: SweepParams,
    hot: float,
    cold: float,
    sweeps: int,
    seed: int,
) -> bool:
    """Sweep over the nodes with geometric cooling. Return whether a bundle ends broken there."""
    np.random.seed(seed)
    tables, forest, buffers, cluster, weights = workspace[:5]
    trees, is_broken = 0, False
    for sweep in range(sweeps):
        if sweep % SWEEPS_A_FOREST == 0:
            in_pieces = np.random.random() < _SHARE_IN_PIECES
            size = 1 + np.random.randint(_PIECES_OF_LINES) if in_pieces else WHOLE_LINES
            spread, merging = params.spread * np.random.random(), params.merging * np.random.random()
            trees = partition(tables, forest, nodes, size, spread, merging)
        temperature, reach = hot * (cold / hot) ** (sweep / sweeps), params.reach / (1e-3 + np.random.random())
        for tree in range(trees):
            retime(
                tables,
                forest,
                buffers,
                weights,
                times,
                tree,
                reach,
                temperature,
                temperature * params.inner_temperature,
            )
        for _ in range(int(trees * params.shifts + np.random.random())):
            first, most = np.random.randint(trees), 1 + int(_MOST_IN_CLUSTER ** np.random.random())
            trial = _trial_step(tables.period)
            shift(
                tables, forest, buffers, cluster, weights, times, first, most, temperature * _CLUSTER_TEMPERATURE, trial
            )
        if (sweeps - 1 - sweep) % _SWEEPS_A_PENALTY_UPDATE == 0:
            is_broken = _update_penalties(workspace, times, nodes, params)
    reset_forest(forest, nodes)
    return is_broken
