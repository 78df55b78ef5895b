"""A lower bound on the cost of a timetable, by dual decomposition into triangles (Sontag and others, 2008).

Frustrated cycles are cut into triangles, and messages move cost between those and their pairs. A chord is a pair like
any other, so cycles that share one must agree on its gap. That makes the bound stronger than any from single cycles.
"""

from itertools import count
from math import inf

import numpy as np

from takt.planning.periodic.bounds.frustrated_cycles import frustrated_cycles, neighbours_of
from takt.planning.periodic.bounds.gap_tables import GapTables, Pair, canonical, gap_tables
from takt.planning.periodic.bounds.message_passing import CEILING, Triangles, empty_buffers, reparametrise, sweep
from takt.planning.periodic.bounds.parameters import TriangleParams
from takt.planning.periodic.costs import Costs
from takt.solvers.clock import monotonic
from takt.solvers.simd import Singles, aligned

# More than double precision can lose in adding up one message, in units of a typical rate.
_ROUNDING = 1e-13 * CEILING


def triangle_relaxation(
    costs: Costs, unit: float, rng: np.random.Generator, params: TriangleParams | None = None
) -> "TriangleRelaxation | None":
    """None if the tables are too large. `unit` is a typical rate."""
    params = params or TriangleParams()
    tables = gap_tables(costs, params.most_gaps, params.most_entries)
    return None if tables is None else TriangleRelaxation(tables, unit, rng, params)


class TriangleRelaxation:
    def __init__(self, tables: GapTables, unit: float, rng: np.random.Generator, params: TriangleParams) -> None:
        self._tables, self._unit, self._rng, self._params = tables, unit, rng, params
        self._period = tables.tables.shape[1]
        self._buffers = empty_buffers(self._period)
        self._width = len(self._buffers.beyond)
        self._pairs: dict[Pair, int] = {pair: number for number, pair in enumerate(tables.pairs)}
        self._corners: set[tuple[int, ...]] = set()
        self._sides: list[tuple[int, int]] = []
        self._roots = np.unique(np.array(tables.pairs, dtype=np.int64) & ~1)
        beliefs = aligned(len(tables.pairs), self._width)
        beliefs[:, : self._period] = np.minimum(tables.tables / unit, CEILING)
        self._triangles = self._with_new_triangles(aligned(0, self._width), beliefs)
        self._sweeps, self._seconds = float(params.first_sweeps), 0.0

    def next_cooling(self, deadline: float) -> float:
        """Cool for longer than last time, and return the bound."""
        growth, began = self._params.growth, monotonic()
        if self._pairs:
            # Rather one long cooling to the deadline than another one and a hurried one.
            self._cool(inf if began + (growth + growth**2) * self._seconds > deadline else self._sweeps, deadline)
        self._sweeps, self._seconds = growth * self._sweeps, monotonic() - began
        return self._bound()

    def _bound(self) -> float:
        """It holds for any messages, so it rests neither on their convergence nor on their single precision."""
        triangles, own = self._triangles, self._tables.tables
        tables = np.zeros((len(self._pairs), self._period))
        np.divide(own, self._unit, out=tables[: len(own)])
        total = reparametrise(triangles, tables) + tables.min(axis=1).sum()
        return self._tables.constant + self._unit * max(0.0, float(total) - _ROUNDING * len(self._sides))

    def _cool(self, sweeps: float, deadline: float) -> None:
        """Sweep while the temperature falls, faster if the deadline demands it, and add triangles on the way."""
        params, began, seconds = self._params, monotonic(), 0.0
        for number in count():
            # A bound takes about as long as three sweeps.
            done = max(number / sweeps, (monotonic() - began) / max(deadline - began - 4 * seconds, 1e-9))
            if done >= 1:
                return
            marks = np.log([params.hot, params.cold, params.frozen])
            temperature = float(np.exp(np.interp(done, [0, 1 - params.quench, 1], marks)))
            if number % params.sweeps_a_search == 0 and done < 1 - params.quench:
                self._add_triangles(temperature)
            before = monotonic()
            sweep(self._triangles, self._buffers, temperature, params.overshoot)
            seconds = monotonic() - before

    def _add_triangles(self, temperature: float) -> None:
        params, triangles = self._params, self._triangles
        most = min(len(self._corners) + params.triangles_a_search, params.most_entries // (3 * self._width))
        if len(self._corners) >= most:
            return
        size, tolerance = np.exp(self._rng.uniform(*np.log([params.tree_sizes, params.tolerances]).T)).tolist()
        roots = self._rng.permutation(self._roots)[: int(params.visits / size)]
        near = neighbours_of(np.array(list(self._pairs)), self._roots[-1] + 2)
        cycles = frustrated_cycles(
            triangles.beliefs,
            near,
            self._buffers,
            self._period,
            tolerance * temperature,
            roots,
            int(size),
            params.cycles_a_root,
        )
        degrees = np.diff(near.start).tolist()
        for _, cycle in sorted(cycles, key=lambda found: -found[0]):
            if len(self._corners) < most:
                self._triangulate(cycle.tolist(), degrees)
        self._triangles = self._with_new_triangles(triangles.messages.reshape(-1, self._width), triangles.beliefs)

    def _triangulate(self, cycle: list[int], degrees: list[int]) -> None:
        """Clip one ear after another: first for a known triangle, then for a known chord, and high degrees last.

        So cycles share what they can, which is both cheaper and stronger.
        """

        def rank(place: int) -> tuple[bool, bool, int, int]:
            one, tip, other = cycle[place - 1], cycle[place], cycle[(place + 1) % len(cycle)]
            is_new_chord = canonical(one, other)[0] not in self._pairs
            return is_new_chord or _corners(one, tip, other) not in self._corners, is_new_chord, degrees[tip], tip

        ranks = [rank(place) for place in range(len(cycle))]
        while len(cycle) > 2:
            place = ranks.index(min(ranks))
            self._add(cycle[place - 1], cycle[place], cycle[(place + 1) % len(cycle)])
            del cycle[place], ranks[place]
            for beside in (place - 1, place % len(cycle)):
                ranks[beside] = rank(beside)

    def _add(self, one: int, two: int, three: int) -> None:
        if (corners := _corners(one, two, three)) not in self._corners:
            self._corners.add(corners)
            for pair, sign in (canonical(one, two), canonical(two, three), canonical(three, one)):
                self._sides.append((self._pairs.setdefault(pair, len(self._pairs)), sign))

    def _with_new_triangles(self, messages: Singles, beliefs: Singles) -> Triangles:
        """New triangles have sent nothing yet, and new chords cost nothing."""
        sides, signs = np.array(self._sides, dtype=np.int64).reshape(-1, 2).T.copy().reshape(2, -1, 3)
        messages = _extended(messages, len(self._sides)).reshape(-1, 3, self._width)
        return Triangles(self._period, sides, signs, messages, _extended(beliefs, len(self._pairs)))


def _corners(one: int, two: int, three: int) -> tuple[int, ...]:
    """The same for a triangle and its mirror image, which has the same pairs."""
    return tuple(min(sorted((one, two, three)), sorted((one ^ 1, two ^ 1, three ^ 1))))


def _extended(rows: Singles, length: int) -> Singles:
    longer = aligned(length, rows.shape[1])
    longer[: len(rows)] = rows
    return longer
