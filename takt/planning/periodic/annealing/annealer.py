"""One run of simulated annealing, paced by the clock."""

from typing import NamedTuple

import numpy as np

from takt.planning.periodic.annealing.cluster_move import empty_cluster
from takt.planning.periodic.annealing.cost_tables import ALONG, KIND, OTHER, AnnealingProblem, CostTables, Index
from takt.planning.periodic.annealing.forest import empty_forest, partition, reset_forest
from takt.planning.periodic.annealing.sweeps import SWEEPS_A_FOREST, WHOLE_LINES, SweepParams, Workspace, cool, evaluate
from takt.planning.periodic.annealing.tree_move import empty_buffers
from takt.solvers.clock import monotonic
from takt.solvers.jit import jit, widened

# The seconds between two readings of the clock, and the weight of each in the moving average of a sweep's time.
_SECONDS_A_CALL, _PACE_LEARNING = 0.02, 0.4
# Some clocks tick too slowly to time a call on a small network.
_SHORTEST_CALL = 2e-5
_SHARE_FOR_SWEEPS = 0.9
_PLAIN = SweepParams(reach=1.0, inner_temperature=1.0, spread=0.0, merging=0.0, shifts=0.0, growth=1.0, decay=1.0)
_QUENCH_TEMPERATURE, _QUENCH_PENALTY, _QUENCH_SWEEPS = 0.02, 1e4, 4
# Extra sweeps for a run that ends with a broken bundle: the least number, and the most as a multiple of its own.
_LEAST_REPAIR, _MOST_REPAIR = 36, 1.5
# Any hotter, and bundles with a low penalty break as fast as others are repaired.
_REPAIR_TEMPERATURE = 0.25
# Breaking a link along a line never leads to a better timetable, so its penalty is this many times as high.
_PENALTY_ALONG = 100


class CoolingSchedule(NamedTuple):
    hot: float
    cold: float
    sweeps: int
    penalty: float
    params: SweepParams


@jit
def random_region(tables: CostTables, centre: int, size: int, seed: int) -> Index:
    """At most `size` free nodes: the line through `centre`, and then one random neighbouring line after another."""
    np.random.seed(seed)
    edges, nodes, count = tables.edges, np.empty(size, dtype=np.int32), 0
    is_in = np.zeros(len(tables.start) - 1, dtype=np.bool_)
    is_in[-1] = True
    along, beside = [centre], [centre]
    while count < size and (along or beside):
        if not along:
            place = np.random.randint(len(beside))
            beside[place], beside[-1] = beside[-1], beside[place]
            along.append(beside.pop())
        node = along.pop()
        if is_in[node]:
            continue
        is_in[node], nodes[count] = True, node
        count += 1
        for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
            if not is_in[edges[edge, OTHER]]:
                (along if edges[edge, KIND] == ALONG else beside).append(widened(edges[edge, OTHER]))
    return nodes[:count]


class Annealer:
    """It never changes the times that it is given, and tries to end by the deadline."""

    def __init__(self, problem: AnnealingProblem, rng: np.random.Generator, deadline: float) -> None:
        tables = self._tables = problem.tables
        self._rng = rng
        self._penalty_factor = np.where(problem.along, _PENALTY_ALONG, 1).astype(np.float32)
        self._workspace = Workspace(
            tables,
            empty_forest(tables),
            empty_buffers(tables.period, rng),
            empty_cluster(tables),
            problem.weights.copy(),
            self._penalty_factor.copy(),
        )
        self.everywhere = np.arange(problem.nodes - 1, dtype=np.int32)
        self._deadline = deadline
        times = np.zeros(2 * problem.nodes, dtype=np.int32)
        self._load_kernels(times)
        self.lines = partition(tables, self._workspace.forest, self.everywhere, WHOLE_LINES, 0.0, 0.0)
        reset_forest(self._workspace.forest, self.everywhere)
        self.seconds_a_sweep = self._timed(times, self.everywhere, _PLAIN, 1.0, 1.0, 1)[0]

    def has_time(self) -> bool:
        return self._affordable(self.everywhere) >= 1

    def region(self, share: float) -> Index:
        size, centre = max(1, round(share * len(self.everywhere))), int(self._rng.integers(len(self.everywhere)))
        return random_region(self._tables, centre, size, self._seed())

    def annealed(self, start: Index, nodes: Index, schedule: CoolingSchedule, to_beat: float) -> Index:
        """Heat the nodes, cool them and quench them. If time is short, the cooling is faster than scheduled.

        Broken bundles are repaired before the quench, for longer while the cost is under `to_beat`.
        """
        hot, cold, sweeps, penalty, params = schedule
        times, done, is_broken = start.copy(), 0.0, False
        self._set_penalties(penalty)
        while done < 1:
            left = max(1, round(min((1 - done) * sweeps, self._affordable(nodes))))
            forests = int(_SECONDS_A_CALL / self._seconds(nodes, SWEEPS_A_FOREST))
            count = min(left, SWEEPS_A_FOREST * max(1, forests))
            until = 1.0 if count == left else done + (1 - done) * count / left
            temperatures = hot * (cold / hot) ** done, hot * (cold / hot) ** until
            is_broken, done = self._cool(times, nodes, params, *temperatures, count), until
        for spent in range(0, max(_LEAST_REPAIR, round(_MOST_REPAIR * sweeps)), SWEEPS_A_FOREST):
            if not is_broken or self._affordable(nodes) < SWEEPS_A_FOREST:
                break
            if spent >= _LEAST_REPAIR and evaluate(self._tables, self._workspace.weights, times)[0] >= to_beat:
                break
            temperature = _REPAIR_TEMPERATURE * cold
            is_broken = self._cool(times, nodes, params._replace(decay=1.0), temperature, temperature, SWEEPS_A_FOREST)
        if not is_broken:
            self._set_penalties(_QUENCH_PENALTY * penalty)
        self._timed(times, nodes, params, _QUENCH_TEMPERATURE * cold, _QUENCH_TEMPERATURE * cold, _QUENCH_SWEEPS)
        return times

    def _set_penalties(self, penalty: float) -> None:
        least = self._workspace.least_penalty
        least[:] = self._workspace.weights[len(least) :] = penalty * self._penalty_factor

    def _cool(self, times: Index, nodes: Index, params: SweepParams, hot: float, cold: float, sweeps: int) -> bool:
        seconds, is_broken = self._timed(times, nodes, params, hot, cold, sweeps)
        self.seconds_a_sweep *= (seconds / self._seconds(nodes, sweeps)) ** _PACE_LEARNING
        return is_broken

    def _timed(
        self, times: Index, nodes: Index, params: SweepParams, hot: float, cold: float, sweeps: int
    ) -> tuple[float, bool]:
        began = monotonic()
        is_broken = cool(self._workspace, times, nodes, params, hot, cold, sweeps, self._seed())
        return max(monotonic() - began, _SHORTEST_CALL), is_broken

    def _seconds(self, nodes: Index, sweeps: int) -> float:
        return self.seconds_a_sweep * sweeps * len(nodes) / len(self.everywhere)

    def _affordable(self, nodes: Index) -> float:
        """The sweeps that there is time for before the quench."""
        return _SHARE_FOR_SWEEPS * (self._deadline - monotonic()) / self._seconds(nodes, 1) - _QUENCH_SWEEPS

    def _load_kernels(self, times: Index) -> None:
        """Loading them later would distort the timing of the first real call."""
        nowhere = random_region(self._tables, 0, 0, 0)
        cool(self._workspace, times, nowhere, _PLAIN, 1.0, 1.0, 0, self._seed())

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))
