"""What least cuts can do to a timetable: cross it with another, or polish it."""

from math import inf
from typing import NamedTuple

import numpy as np

from takt.planning.periodic.annealing.cost_tables import TIE_SIGN, Index, Landscape
from takt.planning.periodic.annealing.fusion_move import fuse
from takt.planning.periodic.annealing.min_cut import empty_flow
from takt.planning.periodic.annealing.sweeps import price
from takt.solvers.clock import monotonic

# Two timetables are crossed at so many offsets, each with at least this share of the votes of the first.
_OFFSETS, _LEAST_VOTES = 3, 0.05


class Priced(NamedTuple):
    """`cost` is in the landscape's unit, and infinite if a bundle is broken."""

    cost: float
    times: Index


class Crosser:
    """It never changes the times that it is given, and begins no cut after the deadline."""

    def __init__(self, land: Landscape, deadline: float) -> None:
        terrain = self._terrain = land.terrain
        self._weights, self._flow, self._deadline = land.weights, empty_flow(terrain), deadline
        self._everywhere = np.arange(land.nodes - 1, dtype=np.int32)
        # Otherwise a timetable costs the same when all its times move on together.
        self._is_pinned = terrain.first_tie[-2] < terrain.first_tie[-1] or (terrain.ties[:, TIE_SIGN] == -1).any()

    def priced(self, times: Index) -> Priced:
        cost, is_broken = price(self._terrain, self._weights, times)
        return Priced(inf if is_broken else cost, times)

    def polished(self, found: Priced, nodes: Index, step: int = 1) -> Priced:
        """Move the best set of the nodes a step on, or a step back, while that pays."""
        failures = 0
        while failures < 2 and monotonic() < self._deadline:
            better = self._fused(found, self._mixed(found.times, found.times, step, nodes))
            failures = 0 if better is not found else failures + 1
            found, step = better, -step
        return found

    def refined(self, found: Priced, reach: int) -> Priced:
        """Polish everywhere, with steps that halve from about `reach` to 1."""
        for power in reversed(range(reach.bit_length())):
            found = self.polished(found, self._everywhere, 1 << power)
        return found

    def crossed(self, found: Priced, other: Index) -> Priced:
        """Take over the parts in which another timetable, which may be broken elsewhere, is better."""
        for offset in self._offsets(found.times, other):
            if monotonic() < self._deadline:
                found = self._fused(found, self._mixed(other, other, offset, self._everywhere))
        return found

    def grafted(self, times: Index, donor: Index, nodes: Index) -> Index:
        """The times with those of the donor at the nodes. They are likely to be broken at the seam."""
        return self._mixed(times, donor, self._offsets(times, donor)[0], nodes)

    def _mixed(self, times: Index, donor: Index, offset: int, nodes: Index) -> Index:
        """The times, but at the nodes those of the donor moved on by the offset."""
        mixed, period = times.copy(), self._terrain.period
        mixed[2 * nodes + 1] = (donor[2 * nodes + 1] + offset) % period
        mixed[2 * nodes] = (donor[2 * nodes] - offset) % period
        return mixed

    def _offsets(self, times: Index, other: Index) -> list[int]:
        """The steps by which `other` must move on to agree with `times` at most nodes."""
        if self._is_pinned:
            return [0]
        period = self._terrain.period
        votes = np.bincount((times[1:-2:2] - other[1:-2:2]) % period, minlength=period)
        likeliest = np.argsort(-votes)[:_OFFSETS]
        return [int(offset) for offset in likeliest if votes[offset] >= _LEAST_VOTES * votes.max()]

    def _fused(self, found: Priced, offer: Index) -> Priced:
        nodes = np.flatnonzero(found.times[1::2] != offer[1::2]).astype(np.int32)
        if not len(nodes):
            return found
        times = found.times.copy()
        fuse(self._terrain, self._flow, self._weights, times, offer, nodes)
        fused = self.priced(times)
        return fused if fused.cost < found.cost * (1 - 1e-9) else found
