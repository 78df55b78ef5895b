"""Crossover and local descent, both by fusion moves."""

from math import inf
from typing import NamedTuple

import numpy as np

from takt.planning.periodic.annealing.cost_tables import EDGE_SIGN, AnnealingProblem, Index
from takt.planning.periodic.annealing.fusion_move import fuse
from takt.planning.periodic.annealing.min_cut import empty_preflow
from takt.planning.periodic.annealing.sweeps import evaluate
from takt.solvers.clock import monotonic

# Two timetables are crossed at their most frequent offsets: how many, and how frequent relative to the first.
_OFFSETS, _LEAST_VOTES = 3, 0.05


class Individual(NamedTuple):
    """`cost` is in the problem's `unit`, and infinite if a bundle is broken."""

    cost: float
    times: Index


class Crossover:
    """It never changes the times that it is given, and begins no cut after the deadline."""

    def __init__(self, problem: AnnealingProblem, deadline: float) -> None:
        tables = self._tables = problem.tables
        self._weights, self._flow, self._deadline = problem.weights, empty_preflow(tables), deadline
        self._everywhere = np.arange(problem.nodes - 1, dtype=np.int32)
        # Otherwise a timetable costs the same when all its times move on together.
        self._is_pinned = tables.first_edge[-2] < tables.first_edge[-1] or (tables.edges[:, EDGE_SIGN] == -1).any()

    def evaluated(self, times: Index) -> Individual:
        cost, is_broken = evaluate(self._tables, self._weights, times)
        return Individual(inf if is_broken else cost, times)

    def polished(self, found: Individual, nodes: Index, step: int = 1) -> Individual:
        """Move the best set of the nodes a step on, or a step back, while that pays."""
        failures = 0
        while failures < 2 and monotonic() < self._deadline:
            better = self._fused(found, self._mixed(found.times, found.times, step, nodes))
            failures = 0 if better is not found else failures + 1
            found, step = better, -step
        return found

    def refined(self, found: Individual, reach: int) -> Individual:
        """Polish everywhere, with steps that halve from about `reach` to 1."""
        for power in reversed(range(reach.bit_length())):
            found = self.polished(found, self._everywhere, 1 << power)
        return found

    def crossed(self, found: Individual, other: Index) -> Individual:
        """Take over the parts in which another timetable, which may be broken elsewhere, is better."""
        for offset in self._offsets(found.times, other):
            if monotonic() < self._deadline:
                found = self._fused(found, self._mixed(other, other, offset, self._everywhere))
        return found

    def spliced(self, times: Index, donor: Index, nodes: Index) -> Index:
        """The times with those of the donor at the nodes. They are likely to be broken at the border."""
        return self._mixed(times, donor, self._offsets(times, donor)[0], nodes)

    def _mixed(self, times: Index, donor: Index, offset: int, nodes: Index) -> Index:
        """The times, but at the nodes those of the donor moved on by the offset."""
        mixed, period = times.copy(), self._tables.period
        mixed[2 * nodes + 1] = (donor[2 * nodes + 1] + offset) % period
        mixed[2 * nodes] = (donor[2 * nodes] - offset) % period
        return mixed

    def _offsets(self, times: Index, other: Index) -> list[int]:
        """The steps by which `other` must move on to agree with `times` at most nodes."""
        if self._is_pinned:
            return [0]
        period = self._tables.period
        votes = np.bincount((times[1:-2:2] - other[1:-2:2]) % period, minlength=period)
        likeliest = np.argsort(-votes)[:_OFFSETS]
        return [int(offset) for offset in likeliest if votes[offset] >= _LEAST_VOTES * votes.max()]

    def _fused(self, found: Individual, offer: Index) -> Individual:
        nodes = np.flatnonzero(found.times[1::2] != offer[1::2]).astype(np.int32)
        if not len(nodes):
            return found
        times = found.times.copy()
        fuse(self._tables, self._flow, self._weights, times, offer, nodes)
        fused = self.evaluated(times)
        return fused if fused.cost < found.cost * (1 - 1e-9) else found
