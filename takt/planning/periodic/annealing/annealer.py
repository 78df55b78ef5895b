"""One cooling of a timetable, paced by the clock."""

from typing import NamedTuple

import numpy as np

from takt.planning.periodic.annealing.cluster_move import empty_convoy
from takt.planning.periodic.annealing.cost_tables import Index, Landscape
from takt.planning.periodic.annealing.district import gather
from takt.planning.periodic.annealing.forest import empty_forest, fell, plant
from takt.planning.periodic.annealing.sweeps import SWEEPS_A_FOREST, WHOLE_LINES, Bench, Manner, cool, price
from takt.planning.periodic.annealing.tree_move import empty_scratch
from takt.solvers.clock import monotonic

# The clock is read about so often, and each reading counts so much in the estimate of a sweep's time.
_SECONDS_A_CALL, _PACE_LEARNING = 0.02, 0.4
# Some clocks tick too slowly to time a call on a small network.
_SHORTEST_CALL = 2e-5
_SHARE_FOR_SWEEPS = 0.9
_PLAIN = Manner(reach=1.0, inner_heat=1.0, spread=0.0, stiffness=0.0, shifts=0.0, rise=1.0, fade=1.0)
_QUENCH_HEAT, _QUENCH_PENALTY, _QUENCH_SWEEPS = 0.02, 1e4, 4
# A cooling that ends broken gets so many sweeps to mend that; while it is cheap, up to so many times its own.
_LEAST_MENDING, _MOST_MENDING = 36, 1.5
# Any hotter, and bundles with a low penalty break as fast as others are mended.
_MENDING_HEAT = 0.25
# A line that tears is no shortcut to anything.
_PENALTY_ALONG = 100


class Schedule(NamedTuple):
    hot: float
    cold: float
    sweeps: int
    penalty: float
    manner: Manner


class Annealer:
    """It never changes the times that it is given, and tries to end by the deadline."""

    def __init__(self, land: Landscape, rng: np.random.Generator, deadline: float) -> None:
        terrain = self._terrain = land.terrain
        self._rng = rng
        self._penalty_factor = np.where(land.along, _PENALTY_ALONG, 1).astype(np.float32)
        self._bench = Bench(
            terrain,
            empty_forest(terrain),
            empty_scratch(terrain.period, rng),
            empty_convoy(terrain),
            land.weights.copy(),
            self._penalty_factor.copy(),
        )
        self.everywhere = np.arange(land.nodes - 1, dtype=np.int32)
        self._deadline = deadline
        times = np.zeros(2 * land.nodes, dtype=np.int32)
        self._load_kernels(times)
        self.lines = plant(terrain, self._bench.forest, self.everywhere, WHOLE_LINES, 0.0, 0.0)
        fell(self._bench.forest, self.everywhere)
        self.seconds_a_sweep = self._timed(times, self.everywhere, _PLAIN, 1.0, 1.0, 1)[0]

    def has_time(self) -> bool:
        return self._affordable(self.everywhere) >= 1

    def district(self, share: float) -> Index:
        size, centre = max(1, round(share * len(self.everywhere))), int(self._rng.integers(len(self.everywhere)))
        return gather(self._terrain, centre, size, self._seed())

    def annealed(self, start: Index, nodes: Index, schedule: Schedule, to_beat: float) -> Index:
        """Heat the nodes, cool them and quench them. If time is short, the cooling is faster than scheduled.

        Broken bundles are mended before the quench, with patience while the cost is under `to_beat`.
        """
        hot, cold, sweeps, penalty, manner = schedule
        times, done, is_broken = start.copy(), 0.0, False
        self._set_penalties(penalty)
        while done < 1:
            left = max(1, round(min((1 - done) * sweeps, self._affordable(nodes))))
            forests = int(_SECONDS_A_CALL / self._seconds(nodes, SWEEPS_A_FOREST))
            count = min(left, SWEEPS_A_FOREST * max(1, forests))
            until = 1.0 if count == left else done + (1 - done) * count / left
            heats = hot * (cold / hot) ** done, hot * (cold / hot) ** until
            is_broken, done = self._cool(times, nodes, manner, *heats, count), until
        for spent in range(0, max(_LEAST_MENDING, round(_MOST_MENDING * sweeps)), SWEEPS_A_FOREST):
            if not is_broken or self._affordable(nodes) < SWEEPS_A_FOREST:
                break
            if spent >= _LEAST_MENDING and price(self._terrain, self._bench.weights, times)[0] >= to_beat:
                break
            heat = _MENDING_HEAT * cold
            is_broken = self._cool(times, nodes, manner._replace(fade=1.0), heat, heat, SWEEPS_A_FOREST)
        if not is_broken:
            self._set_penalties(_QUENCH_PENALTY * penalty)
        self._timed(times, nodes, manner, _QUENCH_HEAT * cold, _QUENCH_HEAT * cold, _QUENCH_SWEEPS)
        return times

    def _set_penalties(self, penalty: float) -> None:
        least = self._bench.least_penalty
        least[:] = self._bench.weights[len(least) :] = penalty * self._penalty_factor

    def _cool(self, times: Index, nodes: Index, manner: Manner, hot: float, cold: float, sweeps: int) -> bool:
        seconds, is_broken = self._timed(times, nodes, manner, hot, cold, sweeps)
        self.seconds_a_sweep *= (seconds / self._seconds(nodes, sweeps)) ** _PACE_LEARNING
        return is_broken

    def _timed(
        self, times: Index, nodes: Index, manner: Manner, hot: float, cold: float, sweeps: int
    ) -> tuple[float, bool]:
        began = monotonic()
        is_broken = cool(self._bench, times, nodes, manner, hot, cold, sweeps, self._seed())
        return max(monotonic() - began, _SHORTEST_CALL), is_broken

    def _seconds(self, nodes: Index, sweeps: int) -> float:
        return self.seconds_a_sweep * sweeps * len(nodes) / len(self.everywhere)

    def _affordable(self, nodes: Index) -> float:
        """The sweeps that there is time for before the quench."""
        return _SHARE_FOR_SWEEPS * (self._deadline - monotonic()) / self._seconds(nodes, 1) - _QUENCH_SWEEPS

    def _load_kernels(self, times: Index) -> None:
        """Now, since that would upset the timing of their first real call."""
        nowhere = gather(self._terrain, 0, 0, 0)
        cool(self._bench, times, nowhere, _PLAIN, 1.0, 1.0, 0, self._seed())

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))
