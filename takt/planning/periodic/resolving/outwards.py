"""Resolving a large railway with [times]: first with its lines held to them, then with ever more of them released.

A search of the whole network moves every line. So it comes last, and counts only if it saves enough for that, or is
proved to be the cheapest.
"""

import logging
from collections.abc import Iterable
from dataclasses import replace
from math import inf

import numpy as np

from takt.model.network import Ints, Mask, Network
from takt.model.progress import OnProgress
from takt.mus.held_lines import HeldLines
from takt.mus.session import Session
from takt.planning.periodic.costs import Costs, relaxation_costs, relaxed_graph
from takt.planning.periodic.resolving.closeness import SHIFTS_A_STEP, ReferenceTimes
from takt.planning.periodic.resolving.incumbent import RelaxationIncumbent
from takt.planning.periodic.resolving.resolver import Resolver
from takt.planning.periodic.tracks.crowding import holds
from takt.solvers.settings import Settings
from takt.solvers.stream import StoppableSearch, raise_if_stopped

# Each is a share of the time that is left when its stage begins.
_OUTWARDS, _PART, _WHOLE, _MOVING_BACK = 0.6, 0.15, 0.3, 0.35
# Arcs may next give way by the most that any does now, divided by this.
_NARROWING = 3
_STAGE = "Keeping the times"
_log = logging.getLogger(__name__)


def resolve_outwards(
    network: Network,
    reference: ReferenceTimes,
    costs: Costs,
    rigid: Mask,
    caps: Ints,
    settings: Settings,
    progress: OnProgress,
    given: Iterable[Ints | None],
) -> Resolver:
    """The result costs no more than any of the `given` timetables that is within the caps."""
    near = _NearbySearch(network, reference.whole, costs, rigid, caps, progress)
    near.attempt(lambda: near.go_outwards(settings.share(_OUTWARDS)))
    found, most = [near.best.times], inf
    for times in given:
        if times is not None and holds(costs.graph, times):
            near.best.offer(times)
            found, most = [*found, times], min(most, costs.total(times))
    share = 0 if near.interrupted else 1 if near.best.times is None else _WHOLE
    whole = Resolver(costs, rigid, settings.share(share), progress, explains=False)
    whole.run(reference.whole if near.best.times is None else near.best.times)
    whole.note_stop(near)
    if whole.incumbent.times is None:
        return whole
    most = min(most, whole.incumbent.cost) if whole.incumbent.is_optimal() else most
    allowed = [times for times in (*found, whole.incumbent.times) if times is not None and costs.total(times) <= most]
    allowed += [each for times in allowed if holds(costs.graph, each := reference.centred(times))]
    rate = costs.rate[~rigid & (costs.rate > 0)].min(initial=1)

    def weighed(times: Ints) -> float:
        return costs.total(times) + float(rate * reference.steps(times).sum()) / SHIFTS_A_STEP

    best = min(allowed, key=weighed)
    if best is not found[0] and not (whole.interrupted or whole.failure):
        near.attempt(lambda: near.move_back(costs.steps(best), settings.share(_MOVING_BACK)))
        whole.note_stop(near)
        best = best if near.moved_back is None else min(best, near.moved_back, key=weighed)
    if not (whole.interrupted or whole.failure):
        nearer = reference.nearest(best, settings.share(_MOVING_BACK), progress, caps=costs.steps(best))
        whole.note_stop(nearer)
        best = best if nearer.times is None else nearer.times
    whole.conclude(best, settings)
    return whole


class _NearbySearch(StoppableSearch):
    def __init__(
        self, network: Network, start: Ints, costs: Costs, rigid: Mask, caps: Ints, progress: OnProgress
    ) -> None:
        self._network, self._start, self._progress = network, start, progress
        self._held = held = HeldLines(network, start)
        self._pins = (0, len(held.network.arcs) - len(caps))
        self._caps = np.pad(caps, self._pins)
        pinned = relaxation_costs(held.network, self._caps, np.pad(costs.rate, self._pins))
        self._costs, self._rigid = pinned, np.pad(rigid, self._pins, constant_values=True)
        self.best = RelaxationIncumbent(costs, lambda: None)
        self.moved_back: Ints | None = None

    def go_outwards(self, settings: Settings) -> None:
        """The arcs where the trouble is may give way by ever less, which releases the lines that are in the way."""
        held, caps = self._held, self._caps
        is_near, is_open = held.part(self._costs.graph), np.zeros(len(caps), dtype=np.bool_)
        steps, most = caps, self._network.period
        while not settings.is_over():
            held.times = held.conflict = None
            self._fit(held, steps, settings)
            if held.times is not None:
                self.best.offer(held.times)
                self._resolve_part(held.times, settings.share(_PART))
                _log.info("With arcs that give way by up to %d steps, the cost is %g", most, self.best.cost)
                if not (most and self.best.cost):
                    return
                most = min(most, int(self.best.steps.max())) // _NARROWING
            elif held.conflict is not None and (steps < caps)[held.conflict.core].any():
                is_open[held.conflict.core] = True
            else:
                return
            steps = np.where(is_open, caps, np.minimum(caps, most * is_near))

    def move_back(self, steps: Ints, settings: Settings) -> None:
        """Seek a timetable in which no arc gives way by more than these steps, and few lines move."""
        held = HeldLines(self._network, self._start)
        self._fit(held, np.pad(steps, self._pins), settings)
        self.moved_back = held.times

    def _fit(self, held: HeldLines, steps: Ints, settings: Settings) -> None:
        with Session(self.best.costs.graph, settings, self._progress) as session:
            held.search(session, _STAGE, graph=relaxed_graph(self._costs, steps))
        raise_if_stopped(session)

    def _resolve_part(self, times: Ints, settings: Settings) -> None:
        held, whole = self._held, self._held.start.copy()
        whole[: len(times)] = times
        rows = np.flatnonzero(held.part(self._costs.graph))
        part, nodes = replace(self._costs, graph=held.hardened(self._costs.graph)).part(rows)
        events = nodes[nodes < len(whole)]
        search = Resolver(part, self._rigid[rows], settings, self._progress, explains=False)
        search.run(whole[events])
        if search.incumbent.times is not None:
            whole[events] = search.incumbent.times
            self.best.offer(whole[: len(times)] % self._network.event_columns.period)
        raise_if_stopped(search)
