"""A population of timetables, which are reheated and crossed until the best alone is left.

Which large-scale pattern a cooling ends in is much a matter of luck. So many short coolings, and taking the good parts
of each, beat a long one.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from takt.planning.periodic.annealing.annealer import Annealer, Schedule
from takt.planning.periodic.annealing.cost_tables import Index, Landscape
from takt.planning.periodic.annealing.crossover import Crosser, Priced
from takt.planning.periodic.annealing.job import Job
from takt.planning.periodic.annealing.sweeps import Manner
from takt.planning.periodic.annealing.tuning import (
    LEAST_IN_USE,
    MELTING,
    MOST_IN_USE,
    POLISHING,
    REHEATING,
    Repertoire,
    Style,
)
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# The scale of heat is this share of a line's mean cost, but at least the cost of so many steps on a typical link.
_SCALE_A_LINE, _LEAST_SCALE = 0.3, 16
_REACH, _RISE, _FADE = 0.7, 1.3, 0.93
# Penalties are as low as still ends two coolings in three unbroken.
_SEVERITY_UP, _SEVERITY_DOWN, _LEAST_SEVERITY, _MOST_SEVERITY = 1.2, 1.1, 0.6, 1e4
# A broken result is worth long mending up to this multiple of its parent's cost.
_WORTH_MENDING = 1.1
_FIRST_SWEEPS = 16
_SHARE_FOR_FOUNDING, _MOST_MEMBERS = 0.35, 100
# With time for more sweeps than this, coolings grow longer as well as more numerous.
_AMPLE_SWEEPS, _GROWTH = 30_000, 0.4
# A result is polished if so many times the usual gain of that would make it better than its parent.
_PROMISING, _GAIN_LEARNING = 1.5, 0.3
# Workers keep apart for this share of the time, and then swap their best so many times.
_SHARE_APART, _EXCHANGES = 0.5, 10
_SECONDS_BETWEEN_NEWS = 0.25


class Evolution:
    def __init__(
        self, channel: Channel, job: Job, land: Landscape, rng: np.random.Generator, between: Callable[[], None]
    ) -> None:
        self._channel, self._job, self._land, self._rng = channel, job, land, rng
        self._between = between
        self._annealer = Annealer(land, rng, job.deadline)
        self._crosser = Crosser(land, job.deadline)
        self._best = self._crosser.priced(land.times_of(job.start))
        self._members, self._told, self._told_at = [self._best], self._best, -inf
        self._severity = self._length = 1.0
        self._polishing_gain = 0.0

    def run(self) -> Index:
        """Search until the deadline, and return the best times."""
        everywhere, start = self._annealer.everywhere, self._best
        first = Repertoire(POLISHING, self._rng).usual()._replace(sweeps=_FIRST_SWEEPS)
        self._members = [self._child(start, start.times, everywhere, first)]
        sweeps = self._seconds_left() / self._annealer.seconds_a_sweep
        self._length = max(1, sweeps / _AMPLE_SWEEPS) ** _GROWTH
        if not self._job.keep_close:
            self._found_population(monotonic() + _SHARE_FOR_FOUNDING * self._seconds_left())
        self._evolve()
        return self._best.times

    def _found_population(self, until: float) -> None:
        repertoire = Repertoire(MELTING, self._rng)
        style = repertoire.usual()
        while monotonic() < until and len(self._members) < _MOST_MEMBERS and self._best.cost > 0:
            member = self._child(None, self._best.times, self._annealer.everywhere, style)
            self._admit(member)
            repertoire.note(style, -member.cost)
            style = repertoire.draw()

    def _evolve(self) -> None:
        repertoire = Repertoire(POLISHING if self._job.keep_close else REHEATING, self._rng)
        size, whole, next_exchange = len(self._members), self._seconds_left(), 1 - _SHARE_APART
        while self._annealer.has_time() and self._best.cost > 0:
            seconds = self._seconds_left()
            if seconds / whole < next_exchange:
                next_exchange = seconds / whole - (1 - _SHARE_APART) / _EXCHANGES
                self._exchange()
            self._members.sort(key=lambda member: member.cost)
            del self._members[max(1, round(size ** (seconds / whole))) :]
            style = repertoire.draw()
            if (gain := self._reheat(style)) > 0:
                repertoire.note(style, gain / max(seconds - self._seconds_left(), 1e-6))

    def _reheat(self, style: Style) -> float:
        """Replace a random member by its child, and return what that gains."""
        annealer, members = self._annealer, self._members
        parent = members.pop(int(self._rng.integers(len(members))))
        start, nodes = parent.times, annealer.everywhere
        if members and style.graft < MOST_IN_USE:
            donor = members[int(self._rng.integers(len(members)))]
            start = self._crosser.grafted(start, donor.times, annealer.district(style.graft))
        elif style.district < MOST_IN_USE:
            nodes = annealer.district(style.district)
        child = self._child(parent, start, nodes, style)
        if not self._admit(child):
            members.append(parent)
        return parent.cost - child.cost

    def _child(self, parent: Priced | None, start: Index, nodes: Index, style: Style) -> Priced:
        """Anneal, and cross the result with its parent. A broken result without a parent is crossed with the best."""
        annealer = self._annealer
        to_beat = _WORTH_MENDING * (parent or self._best).cost
        child = self._crosser.priced(annealer.annealed(start, nodes, self._schedule(style), to_beat))
        if child.cost < inf:
            self._severity = max(_LEAST_SEVERITY, self._severity / _SEVERITY_DOWN)
        else:
            self._severity, parent = min(_MOST_SEVERITY, self._severity * _SEVERITY_UP), parent or self._best
        share = len(nodes) / len(annealer.everywhere)
        if child.cost - _PROMISING * share * self._polishing_gain < (inf if parent is None else parent.cost):
            rough, child = child, self._crosser.polished(child, nodes)
            self._polishing_gain += _GAIN_LEARNING * (rough.cost - child.cost - share * self._polishing_gain)
        if parent is not None:
            better, worse = (child, parent) if child.cost <= parent.cost else (parent, child)
            child = self._crosser.crossed(better, worse.times)
        if child.cost < self._best.cost:
            self._best = child
        if self._best is not self._told and monotonic() >= self._told_at + _SECONDS_BETWEEN_NEWS:
            self._told, self._told_at = self._best, monotonic()
            self._channel.ask("better", self._land.timetable_of(self._best.times))
        self._between()
        return child

    def _schedule(self, style: Style) -> Schedule:
        scale = max(_SCALE_A_LINE * self._best.cost / self._annealer.lines, _LEAST_SCALE * self._land.typical_rate)
        manner = Manner(
            reach=_REACH * scale,
            inner_heat=min(1.0, style.inner_heat / style.hot),
            spread=style.spread * (style.spread >= LEAST_IN_USE),
            stiffness=style.stiffness * (style.stiffness >= LEAST_IN_USE),
            shifts=style.shifts,
            rise=_RISE,
            fade=_FADE,
        )
        heats = scale * style.hot, scale * min(style.hot, style.cold)
        return Schedule(*heats, round(style.sweeps * self._length), scale * style.penalty * self._severity, manner)

    def _exchange(self) -> None:
        if (theirs := self._channel.ask("exchange", self._land.timetable_of(self._best.times))) is not None:
            guest = self._crosser.priced(self._land.times_of(theirs))
            if guest.cost < inf and self._admit(guest) and guest.cost < self._best.cost:
                self._best = guest

    def _admit(self, newcomer: Priced) -> bool:
        """Timetables of the same cost are taken for copies, which would crowd out the others."""
        is_new = all(abs(newcomer.cost - member.cost) > 1e-9 * member.cost for member in self._members)
        if is_new:
            self._members.append(newcomer)
        return is_new

    def _seconds_left(self) -> float:
        return self._job.deadline - monotonic()
