"""Model rotation (Belov and Marques-Silva): from a timetable that breaks one chain to those that break only another.

Each shows that a conflict needs that chain, at a small part of the cost of a SAT call.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from pysat.solvers import Glucose42

from takt.model.errors import TaktError
from takt.model.network import Ints, Mask
from takt.verify.clock import CheckClock
from takt.verify.cnf import ClauseLimitError, ComponentFormula
from takt.verify.elimination import ANCHOR, ContradictionError, LinkGraph
from takt.verify.residues import Residues
from takt.verify.timetable import Rules

# Another timetable for the same chain can lead to other chains, so jumps and the costlier pushes may return so often.
_VISITS_BY_JUMP = 8
_VISITS_BY_PUSH = 2
# A push that has not come to rest after so many moves for each event is going round in circles.
_MOVES_AN_EVENT = 4

_Times = dict[int, int]
# The chains along which a push has come, the last one first.
_Trail = tuple[int, "_Trail"] | None
# Fewer chains are as quickly asked about one by one.
_FEWEST_CHAINS = 4
_CONFLICTS_A_CHAIN = 5000
# After so many chains in a row without an answer, the conflict is probably one for the order search.
_MOST_FAILURES = 2


class ArcChain(NamedTuple):
    """It holds when `(t[head] - sign * t[tail] - lower) mod modulus <= span`. `rows` are its arcs."""

    tail: int
    head: int
    sign: int
    lower: int
    span: int
    modulus: int
    rows: list[int]


class ArcChains:
    """Series reduction: a path of periodic arcs becomes one chain, whose inner times are filled in afterwards.

    `chain_of` is by arc. Dropping any one arc of a chain removes its whole constraint.
    """

    def __init__(self, rules: Rules) -> None:
        self._rules, self.chains = rules, list[ArcChain]()
        self.chain_of = np.zeros(len(rules.tail), dtype=np.int64)
        ends = dict(enumerate(zip(rules.tail.tolist(), rules.head.tolist(), strict=True)))
        is_plain = (rules.sign == 1) & (rules.periods[rules.tail] == rules.periods[rules.head])
        at: dict[int, list[int]] = defaultdict(list)
        for row, pair in ends.items():
            for event in pair:
                at[event].append(row)
        passed = {event for event, own in at.items() if len(own) == 2 and is_plain[own].all()} - {rules.zero}
        # For each event inside a chain: it, the chain, and the sums of lower bounds and of spans up to it.
        inner: list[tuple[int, int, int, int]] = []
        # What is left for the second round are rings, which begin anywhere.
        for first in sorted(at, key=passed.__contains__):
            for row in at[first]:
                if row not in ends:
                    continue
                passed.discard(first)
                event, lower, span, members = first, 0, 0, []
                while True:
                    tail, head = ends.pop(row)
                    least, most, sign = int(rules.lower[row]), int(rules.upper[row]), int(rules.sign[row])
                    lower += least if event == tail or sign == -1 else -most
                    event, span = head if event == tail else tail, span + most - least
                    members.append(row)
                    if event not in passed:
                        break
                    inner.append((event, len(self.chains), lower, span))
                    row = sum(at[event]) - row
                self.chain_of[members] = len(self.chains)
                self.chains.append(ArcChain(first, event, sign, lower, span, int(rules.modulus[row]), members))
        self._inner = np.array(inner, dtype=np.int64).reshape(-1, 4).T
        self._table = np.array([chain[:6] for chain in self.chains], dtype=np.int64).reshape(-1, 6).T

    def filled(self, times: Ints) -> Ints:
        """These times, with new ones inside the chains. Of a chain that does not hold, only the last arc breaks."""
        tail, head, sign, lower, _, modulus = self._table
        slack = (times[head] - sign * times[tail] - lower) % modulus
        event, chain, least, span = self._inner
        filled = times.copy()
        filled[event] = (times[tail[chain]] + least + np.minimum(slack[chain], span)) % self._rules.periods[event]
        return filled


class ModelRotation:
    """`needed` marks the periodic arcs without which the others were seen to have a timetable."""

    def __init__(self, rules: Rules, arcs: Mask, clock: CheckClock) -> None:
        self.rules, self._rows, self._clock = rules.of_rows(np.flatnonzero(arcs)), np.flatnonzero(arcs), clock
        self.chains = ArcChains(self.rules)
        self.needed = np.zeros_like(arcs)
        self._visits = [0] * len(self.chains.chains)
        self._broken_at: dict[int, _Times] = {}
        # By event, its chains as seen from it: number, other end, sign, lower bound, span and modulus.
        self._at: dict[int, list[tuple[int, int, int, int, int, int]]] = defaultdict(list)
        for number, (tail, head, sign, lower, span, modulus, _) in enumerate(self.chains.chains):
            self._at[tail].append((number, head, sign, lower, span, modulus))
            if head != tail:
                self._at[head].append((number, tail, sign, lower if sign == -1 else -lower - span, span, modulus))
        # Without sums, `zero` may move like any event, since all times can be shifted back afterwards.
        self._can_shift = bool((self.rules.sign == 1).all())

    def learn_from(self, times: Ints) -> None:
        """Mark what this timetable and its rotations show. It is of use only if it breaks a single chain."""
        broken = set(self.chains.chain_of[self.rules.broken(times)].tolist())
        if len(broken) != 1:
            return
        events = list(self._at)
        first = broken.pop(), dict(zip(events, times[events].tolist(), strict=True))
        self._confirm(*first)
        waiting = deque([(*first, True)])
        while waiting:
            start, ends, may_push = waiting.popleft()
            self._clock.raise_if_expired()
            for moves in (self._jumps, self._pushes)[: 1 + may_push]:
                for chain, moved in moves(start, ends):
                    self._confirm(chain, moved)
                    waiting.append((chain, moved, self._visits[chain] <= _VISITS_BY_PUSH))

    def open_chains(self) -> list[int]:
        """The chains that are not known to be needed."""
        return [chain for chain, visits in enumerate(self._visits) if not visits]

    def nearest(self, number: int) -> Ints | None:
        """Of the timetables seen, one whose broken chain is the fewest chains away from this one."""
        chain = self.chains.chains[number]
        reached = list(dict.fromkeys((chain.tail, chain.head)))
        for event in reached:
            if event in self._broken_at:
                return self.timetable(self._broken_at[event])
            reached += {other for _, other, *_ in self._at[event]}.difference(reached)
        return None

    def timetable(self, ends: _Times) -> Ints:
        """Times for all events, from those at the ends of the chains."""
        times = np.zeros(len(self.rules.periods), dtype=np.int64)
        times[list(ends)] = list(ends.values())
        times = self.chains.filled(times - ends.get(self.rules.zero, 0))
        return np.asarray(times % self.rules.periods)

    def _confirm(self, chain: int, ends: _Times) -> None:
        """Nothing is taken on trust from the pushes: the whole timetable is held to the arcs."""
        self._visits[chain] += 1
        if self._visits[chain] > 1:
            return
        tail, head, *_, rows = self.chains.chains[chain]
        self._broken_at[tail] = self._broken_at[head] = ends
        if np.flatnonzero(self.rules.broken(self.timetable(ends))).tolist() != rows[-1:]:
            raise TaktError("the checker found a timetable that breaks the wrong arc; this is a bug in takt")
        self.needed[self._rows[rows]] = True

    def _jumps(self, broken: int, times: _Times) -> Iterator[tuple[int, _Times]]:
        """Move one end of the broken chain to any time at which just one other chain breaks."""
        tail, head, *_ = self.chains.chains[broken]
        for event in sorted({tail, head} - (set() if self._can_shift else {self.rules.zero})):
            if any(other == event for _, other, *_ in self._at[event]):
                continue
            period, once, twice, breaking = int(self.rules.periods[event]), 0, 0, {}
            for chain, other, sign, lower, span, modulus in self._at[event]:
                allowed = Residues.interval(times[other] - lower - span, times[other] - lower, modulus).signed(sign)
                breaking[chain] = bits = allowed.complement().repeated(period).bits
                once, twice = once | bits, twice | once & bits
            for chain, bits in breaking.items():
                if chain != broken and bits & ~twice and self._visits[chain] < _VISITS_BY_JUMP:
                    yield chain, times | {event: Residues(bits & ~twice, period).least()}

    def _pushes(self, broken: int, times: _Times) -> Iterator[tuple[int, _Times]]:
        """Repair the broken chain by moving either end either way, so that one other chain breaks instead."""
        tail, head, sign, lower, span, modulus, _ = self.chains.chains[broken]
        slack = (times[head] - sign * times[tail] - lower) % modulus
        for step in (span - slack, modulus - slack) if tail != head else ():
            for event, other, move in ((head, tail, step), (tail, head, -sign * step)):
                held = {event, other} if self._can_shift else {event, other, self.rules.zero}
                if event == self.rules.zero and not self._can_shift:
                    continue
                # Only a chain that lies on every trail back to a held event can end the push by giving way.
                trail = self._push(times.copy(), event, move, held, None)
                suspects = [chain for chain in trail if self._visits[chain] < _VISITS_BY_PUSH]
                while suspects:
                    spared, moved = suspects.pop(), times.copy()
                    if trail := self._push(moved, event, move, held, spared):
                        suspects = [chain for chain in suspects if chain in trail]
                    else:
                        yield spared, moved

    def _push(self, times: _Times, first: int, move: int, held: set[int], spared: int | None) -> list[int]:
        """Move an event, and propagate the move along the chains. Returns the trail on which that fails, if it does."""
        times[first] += move
        waiting: deque[tuple[int, bool, _Trail]] = deque([(first, move > 0, None)])
        moves_left = _MOVES_AN_EVENT * len(times)
        while waiting:
            event, is_later, trail = waiting.popleft()
            now, moves_left = times[event], moves_left - 1
            for chain, other, sign, lower, span, modulus in self._at[event]:
                slack = (times[other] - sign * now - lower) % modulus
                if slack > span and chain != spared:
                    if other in held or moves_left < 0:
                        return list(_along((chain, trail)))
                    goes_later = is_later == (sign == 1)
                    times[other] += modulus - slack if goes_later else span - slack
                    waiting.append((other, goes_later, (chain, trail)))
        return []


def _along(trail: _Trail) -> Iterator[int]:
    while trail is not None:
        chain, trail = trail
        yield chain


def try_open_chains(rotation: ModelRotation, clock: CheckClock) -> None:
    """Look briefly for a timetable without each open chain, and give it to the rotation. Failure proves nothing.

    One formula serves them all, so that the solver keeps what it learns.
    """
    chains, rules = rotation.chains.chains, rotation.rules
    numbers = [number for number in rotation.open_chains() if chains[number].tail != chains[number].head]
    if len(numbers) < _FEWEST_CHAINS:
        return
    ends = Counter(event for chain in chains for event in chain[:2])
    links = [(*chain[:3], Residues.interval(chain.lower, chain.lower + chain.span, chain.modulus)) for chain in chains]
    graph, can_shift = LinkGraph({event: int(rules.periods[event]) for event in ends}, clock), (rules.sign == 1).all()
    fixed = max(ends, key=ends.__getitem__) if can_shift else rules.zero
    with suppress(ContradictionError, ClauseLimitError), Glucose42() as solver:
        if fixed in ends:
            graph.require(ANCHOR, fixed, 1, Residues(1, graph.periods[fixed]))
        for number in sorted(set(range(len(chains))).difference(numbers)):
            graph.require(*links[number])
        graph.eliminate({event for number in numbers for event in chains[number][:2]})
        formula, failures = ComponentFormula(solver, graph, list(graph.links), clock), 0
        selectors = {number: formula.optional(*links[number]) for number in numbers}
        for number in numbers:
            for settled in selectors.keys() - rotation.open_chains():
                formula.settle(selectors.pop(settled))
            if number not in selectors:
                continue
            if (near := rotation.nearest(number)) is not None:
                formula.prefer({event: int(near[event] - near[fixed] * can_shift) for event in graph.links})
            times = formula.solve(_CONFLICTS_A_CHAIN, chosen=[selectors[each] for each in selectors if each != number])
            if times is not None:
                rotation.learn_from(rotation.timetable(graph.extend(times)))
            failures = failures + 1 if times is None else 0
            if failures == _MOST_FAILURES:
                return
