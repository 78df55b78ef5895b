"""Costs as tables, in the form that the moves read.

Nodes joined by fixed links become one. All links between the same two nodes become one bundle, with up to two terms: a
table of its costs by gap, and a table that is 1 at the gaps it forbids. Tables that differ only by a rotation and a
factor are kept once, so that they stay in the processor's cache.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL
from takt.model.network import Floats, Ints, Mask
from takt.mus.reduction import contract
from takt.planning.periodic.costs import Costs, exact_step
from takt.solvers.simd import LANES, Singles

Index = NDArray[np.int32]

# An end is a term seen from one of its nodes. When that node moves on by a step, it costs
#     weights[TERM] * entries[TABLE + times[SOURCE] + times[OWN] + step].
# For a step back, MIRROR takes the place of TABLE, and the last bits of SOURCE and OWN are flipped.
SOURCE, OWN, TABLE, MIRROR, TERM = range(5)
# An edge is a bundle seen from one of its nodes. Its KIND is ALONG a line, or else TIGHT if few gaps are best.
# TWIN is the same bundle's edge at the other node. COST_END and FORBIDDING_END are its two ends, or NONE.
OTHER, EDGE_SIGN, KIND, TWIN, COST_END, FORBIDDING_END = range(6)
LOOSE, TIGHT, ALONG = range(3)

# Beyond this many table entries the search moves in steps of several time units.
_MOST_ENTRIES = 40_000_000
# A table repeats so often, since its index adds a rotation, two times and a step.
_TURNS = 4


class CostTables(NamedTuple):
    """What kernels read. Node n has `ends[start[n]:start[n + 1]]`, and likewise `edges` by `first_edge`.

    The last node is fixed at 0. Term b is the cost of bundle b, and term `b + bundles` what it forbids.
    """

    period: int
    start: Index
    ends: Index
    first_edge: Index
    edges: Index
    entries: Singles


class AnnealingProblem:
    """`Costs` as `tables` and `weights`, and the conversion of timetables between the two.

    `weights` is by term, and 0 for those that forbid. The cost of a timetable is `unit` times that of its terms, plus
    a constant. Where the period has more than `most_steps` steps, or the tables would be too large, the moves take
    longer steps. Each node then keeps its remainder from `start`, and `is_coarse` is set.
    """

    def __init__(self, costs: Costs, start: Ints, most_steps: float = inf) -> None:
        graph = costs.graph
        rows = np.flatnonzero(graph.binding() | (costs.rate > 0))
        links = graph.links[rows]
        fixed = (links[:, SPAN] == 0) & (links[:, SIGN] == 1) & (links[:, MODULUS] == graph.period)
        root, offset = np.arange(graph.nodes), np.zeros(graph.nodes, dtype=np.int64)
        contract(links, fixed, graph.anchor, graph.period, root, offset)
        varies = (links[:, TAIL] != links[:, HEAD]) | (links[:, SIGN] == -1)
        links, rows = links[varies], rows[varies]
        self._root, self._offset, self._period = root, offset, graph.period
        self._free = np.setdiff1d(links[:, [TAIL, HEAD]], [graph.anchor])
        self.nodes = len(self._free) + 1
        number = np.full(graph.nodes, self.nodes - 1)
        number[self._free] = np.arange(len(self._free))
        self.unit = float(costs.rate[rows].max(initial=0)) or 1.0
        rates = costs.rate[rows][costs.rate[rows] > 0]
        self.typical_rate = float(np.median(rates)) / self.unit if len(rates) else 1.0

        finest, self._base = exact_step(costs, rows, links), start.copy()
        steps = np.arange(finest, graph.period + 1, finest)
        for step in steps[(graph.period % steps == 0) & (steps * most_steps >= graph.period)].tolist():
            self.step, self.is_coarse = step, step > finest
            self._base[self._free] = start[self._free] % step if self.is_coarse else 0
            moved = links.copy()
            moved[:, LOWER] += links[:, SIGN] * self._base[links[:, TAIL]] - self._base[links[:, HEAD]]
            moved[:, [TAIL, HEAD]] = number[links[:, [TAIL, HEAD]]]
            bundles = _Bundles(costs, rows, moved, self.nodes, step, self.unit)
            if bundles.size() <= _MOST_ENTRIES:
                break
        self.tables, self.weights = bundles.tables()
        self.along = bundles.along

    def times_of(self, timetable: Ints) -> Index:
        """A timetable of the graph as the moves keep it: for each node, minus its time and then its time."""
        period = self.tables.period
        own = np.append((timetable[self._free] - self._base[self._free]) % self._period // self.step, 0)
        return np.column_stack([-own % period, own]).ravel().astype(np.int32)

    def timetable_of(self, times: Index) -> Ints:
        roots = self._base.copy()
        roots[self._free] += self.step * times[1:-2:2].astype(np.int64)
        return np.asarray((roots[self._root] + self._offset) % self._period)


class _Bundles:
    def __init__(self, costs: Costs, rows: Ints, links: Ints, nodes: int, step: int, unit: float) -> None:
        self._nodes, self._step, self._period = nodes, step, costs.graph.period // step
        tail, head, sign, lower, span, modulus = links.T
        # A link's slack is `(factor * gap - lower) mod modulus`, where the gap is `t[high] - sign * t[low]`.
        loops = tail == head
        factor = np.where(loops, 2, np.where((tail > head) & (sign == 1), -1, 1))
        low, high = np.minimum(tail, head), np.where(loops, nodes - 1, np.maximum(tail, head))
        key = (low * nodes + high) * 2 + (sign == 1)
        order = np.lexsort((span, key))
        _, firsts, bundle = np.unique(key[order], return_index=True, return_inverse=True)
        leaders = order[firsts]
        self._low, self._high, self._sign = low[leaders], high[leaders], sign[leaders]
        self.along = np.logical_or.reduceat(costs.graph.along[rows][order], firsts) if len(rows) else loops
        self._rotation = np.where(loops, 0, factor * (lower + costs.first[rows]) // step)[leaders] % self._period
        rate = costs.rate[rows][order] / unit
        self._scale = np.bincount(bundle, rate, minlength=len(firsts))
        columns = (
            factor[order],
            (lower[order] - factor[order] * step * self._rotation[bundle]) % modulus[order],
            *(column[order] for column in (span, modulus, costs.first[rows], costs.last[rows])),
            np.divide(rate, self._scale[bundle], out=np.zeros_like(rate), where=rate > 0),
        )
        members = np.column_stack(columns)
        self._shapes: dict[bytes, int] = {}
        bounds = [*firsts.tolist(), len(rows)]
        pieces = (members[bounds[at] : bounds[at + 1]].tobytes() for at in range(len(firsts)))
        self._shape = np.array([self._shapes.setdefault(piece, len(self._shapes)) for piece in pieces], dtype=np.int64)

    def size(self) -> int:
        """At most. A shape has two terms, each also mirrored."""
        return 4 * len(self._shapes) * _TURNS * self._period

    def _profiles(self) -> tuple[Floats, Mask]:
        """By shape and gap: the cost, and whether it is forbidden."""
        gaps = np.arange(self._period) * self._step
        cost = np.zeros((len(self._shapes), self._period))
        forbidden = np.zeros(cost.shape, dtype=np.bool_)
        for shape, piece in enumerate(self._shapes):
            for *whole, rate in np.frombuffer(piece).reshape(-1, 7).tolist():
                factor, lower, span, modulus, first, last = map(int, whole)
                slack = (factor * gaps - lower) % modulus
                forbidden[shape] |= slack > span
                if rate:
                    # A forbidden gap costs as much as the nearest allowed one.
                    slack = np.where(slack <= span, slack, np.where(2 * slack > span + modulus, 0, span))
                    cost[shape] += rate * np.maximum(0, np.maximum(first - slack, slack - last))
        # What no timetable avoids would only distort the temperature scale.
        return cost - np.where(forbidden, cost.max(initial=0), cost).min(axis=1, keepdims=True), forbidden

    def tables(self) -> tuple[CostTables, Singles]:
        period, count, shape = self._period, len(self._shape), self._shape
        cost, forbidden = self._profiles()
        mirrored = -np.arange(period) % period
        profiles = np.concatenate([cost, forbidden], dtype=np.float32)
        distinct: dict[bytes, int] = {}
        table_of = np.array([distinct.setdefault(row.tobytes(), len(distinct)) for row in profiles], dtype=np.int64)
        kept = profiles[np.unique(table_of, return_index=True)[1]]
        length = _TURNS * period + LANES
        entries = np.stack([kept, kept[:, mirrored]], axis=1)[:, :, np.arange(length) % period]

        # Each bundle is seen first from its high node, then from its low one. Only differences look mirrored there.
        bundle, own = np.tile(np.arange(count), 2), np.concatenate([self._high, self._low])
        other, sign = np.concatenate([self._low, self._high]), self._sign[bundle]
        flipped = (np.arange(2 * count) >= count) & (sign == 1)
        rotation = np.where(flipped, -1, 1) * self._rotation[bundle]

        ends, owners, present = [], [], []
        for kind, is_used in enumerate(np.reshape(profiles.any(axis=1), (2, -1))):
            table = 2 * table_of[shape[bundle] + kind * len(cost)]
            forward, backward = (table + flipped) * length + -rotation % period, (table + ~flipped) * length
            columns = [
                2 * other + (sign == -1),
                2 * own + 1,
                forward,
                backward + rotation % period,
                bundle + kind * count,
            ]
            ends.append(np.column_stack(columns)[is_used[shape[bundle]]])
            owners.append(own[is_used[shape[bundle]]])
            present.append(is_used[shape[bundle]])
        start, place = _by_node(np.concatenate(owners), self._nodes)
        end_of = np.full((2, 2 * count), NONE)
        end_of[np.array(present)] = place

        ranked = np.where(forbidden, np.inf, cost)
        is_tight = 3 * (ranked == ranked.min(axis=1, keepdims=True)).sum(axis=1) <= period
        kinds = np.where(self.along, ALONG, np.where(is_tight[shape], TIGHT, LOOSE))
        first_edge, edge_place = _by_node(own, self._nodes)
        edges = np.column_stack([other, sign, kinds[bundle], np.roll(edge_place, count), *end_of])
        tables = CostTables(
            period, start, _placed(np.concatenate(ends), place), first_edge, _placed(edges, edge_place), entries.ravel()
        )
        return tables, np.concatenate([self._scale, np.zeros(count)], dtype=np.float32)


def _by_node(node: Ints, nodes: int) -> tuple[Index, Ints]:
    """With rows sorted by node: where each node's rows start, and each row's place."""
    start = np.concatenate([[0], np.cumsum(np.bincount(node, minlength=nodes))])
    place = np.empty_like(node)
    place[np.argsort(node, kind="stable")] = np.arange(len(node))
    return start.astype(np.int32), place


def _placed(rows: Ints, place: Ints) -> Index:
    placed = np.empty(rows.shape, dtype=np.int32)
    placed[place] = rows
    return placed
