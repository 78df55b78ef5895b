"""A lower bound on the cost of a timetable, by dual decomposition into triangles (Sontag and others, 2008).

Frustrated cycles are cut into triangles, and messages move cost between those and their pairs. A chord is a pair like
any other, so cycles that share one must agree on its gap. That makes the bound stronger than any from single cycles.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from takt.annealing.lanes import Singles, aligned
from takt.periodic.frustrated_cycles import frustrated_cycles, neighbours_of
from takt.periodic.gap_tables import GapTables, Pair, gap_tables, standard
from takt.periodic.message_passing import CEILING, Triangles, empty_workspace, settle, sweep
from takt.search.costs import Costs
from takt.solvers.clock import monotonic

# More than double precision can lose in adding up one message, in units of a typical rate.
_ROUNDING = 1e-13 * CEILING


@dataclass(frozen=True)
class TriangleParams:
    """Heats are the temperatures of the soft minima, in units of a typical rate."""

    most_gaps: int = 512
    """The longest table. A triangle's work grows with the square of it."""
    most_entries: int = 24_000_000
    """Of the tables of all pairs together, and of all messages together. It limits the memory."""
    first_sweeps: int = 100
    """The length of the first cooling. Each cooling ends with a bound."""
    growth: float = 2.5
    """Each cooling is so many times as long as the one before."""
    hot: float = 0.05
    """The heat at which a cooling begins."""
    cold: float = 0.005
    """The heat at which it stops adding triangles, and the quench begins."""
    frozen: float = 0.0001
    """The heat at which the quench ends."""
    quench: float = 0.15
    """The quench's share of a cooling."""
    overshoot: float = 0.3
    """See `sweep`. From about 0.6 the messages diverge."""
    sweeps_a_search: int = 20
    """Between two searches for cycles."""
    visits: int = 40_000
    """The nodes of all trees of one search together."""
    tree_sizes: tuple[int, int] = (50, 400)
    """Each search draws the size of its trees from this range. No one size finds all cycles."""
    tolerances: tuple[float, float] = (2.5, 25)
    """Likewise its tolerance, in heats."""
    cycles_a_root: int = 2
    """The most that one tree gives."""
    triangles_a_search: int = 1_000
    """A search adds its best cycles until it has about so many new triangles."""


def triangle_bounds(
    costs: Costs, unit: float, rng: np.random.Generator, deadline: float, params: TriangleParams | None = None
) -> Iterator[float]:
    """A bound after each cooling, until the deadline; none if the tables are too large. `unit` is a typical rate."""
    params = params or TriangleParams()
    if (tables := gap_tables(costs, params.most_gaps, params.most_entries)) is None:
        return
    relaxation = TriangleRelaxation(tables, unit, rng, params)
    if not tables.pairs:
        yield relaxation.bound()
    sweeps, seconds = float(params.first_sweeps), 0.0
    while tables.pairs and (began := monotonic()) < deadline:
        # Rather one long cooling to the deadline than another one and a hurried one.
        is_last = began + (params.growth + params.growth**2) * seconds > deadline
        relaxation.cool(np.inf if is_last else sweeps, deadline)
        yield relaxation.bound()
        if is_last:
            return
        sweeps, seconds = sweeps * params.growth, monotonic() - began


class TriangleRelaxation:
    def __init__(self, tables: GapTables, unit: float, rng: np.random.Generator, params: TriangleParams) -> None:
        self._tables, self._unit, self._rng, self._params = tables, unit, rng, params
        self._period = tables.tables.shape[1]
        self._space = empty_workspace(self._period)
        self._width = len(self._space.beyond)
        self._pairs: dict[Pair, int] = {pair: number for number, pair in enumerate(tables.pairs)}
        self._corners: set[tuple[int, ...]] = set()
        self._sides: list[tuple[int, int]] = []
        self._roots = np.unique(np.array(tables.pairs, dtype=np.int64) & ~1)
        beliefs = aligned(len(tables.pairs), self._width)
        beliefs[:, : self._period] = np.minimum(tables.tables / unit, CEILING)
        self._triangles = self._with_new_triangles(aligned(0, self._width), beliefs)

    def bound(self) -> float:
        """It holds for any messages, so it rests neither on their convergence nor on their single precision."""
        triangles, own = self._triangles, self._tables.tables
        tables = np.zeros((len(self._pairs), self._period))
        np.divide(own, self._unit, out=tables[: len(own)])
        total = settle(triangles, tables) + tables.min(axis=1).sum()
        return self._tables.constant + self._unit * max(0.0, float(total) - _ROUNDING * len(self._sides))

    def cool(self, sweeps: float, deadline: float) -> None:
        """Sweep while the heat falls, faster if the deadline demands it, and add triangles on the way."""
        params, began, seconds = self._params, monotonic(), 0.0
        for number in count():
            # A bound takes about as long as three sweeps.
            done = max(number / sweeps, (monotonic() - began) / max(deadline - began - 4 * seconds, 1e-9))
            if done >= 1:
                return
            marks = np.log([params.hot, params.cold, params.frozen])
            heat = float(np.exp(np.interp(done, [0, 1 - params.quench, 1], marks)))
            if number % params.sweeps_a_search == 0 and done < 1 - params.quench:
                self._tighten(heat)
            before = monotonic()
            sweep(self._triangles, self._space, heat, params.overshoot)
            seconds = monotonic() - before

    def _tighten(self, heat: float) -> None:
        params, triangles = self._params, self._triangles
        most = min(len(self._corners) + params.triangles_a_search, params.most_entries // (3 * self._width))
        if len(self._corners) >= most:
            return
        size, tolerance = np.exp(self._rng.uniform(*np.log([params.tree_sizes, params.tolerances]).T)).tolist()
        roots = self._rng.permutation(self._roots)[: int(params.visits / size)]
        near = neighbours_of(np.array(list(self._pairs)), self._roots[-1] + 2)
        cycles = frustrated_cycles(
            triangles.beliefs, near, self._space, self._period, tolerance * heat, roots, int(size), params.cycles_a_root
        )
        degrees = np.diff(near.start).tolist()
        for _, cycle in sorted(cycles, key=lambda found: -found[0]):
            if len(self._corners) < most:
                self._triangulate(cycle.tolist(), degrees)
        self._triangles = self._with_new_triangles(triangles.messages.reshape(-1, self._width), triangles.beliefs)

    def _triangulate(self, cycle: list[int], degrees: list[int]) -> None:
        """Cut off one corner after another: first for a known triangle, then for a known chord, and busy nodes last.

        So cycles share what they can, which is both cheaper and stronger.
        """

        def rank(place: int) -> tuple[bool, bool, int, int]:
            one, tip, other = cycle[place - 1], cycle[place], cycle[(place + 1) % len(cycle)]
            is_new_chord = standard(one, other)[0] not in self._pairs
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
            for pair, sign in (standard(one, two), standard(two, three), standard(three, one)):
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
