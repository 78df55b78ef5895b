"""Reduction with costs: links in a row are one chain, which takes the steps it lacks from its cheapest links.

It is plain Python, unlike `takt.mus.reduction`, so that a cycle is solved without loading any kernel.
"""

from collections.abc import Iterator
from math import gcd, inf
from typing import NamedTuple

import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs


class MovableBound(NamedTuple):
    """One bound of a link, which may move by `steps`. Bound 2n is the lower one of link n, and 2n + 1 its upper."""

    rate: float
    bound: int
    steps: int


class Chain(NamedTuple):
    """A window that costs nothing, and the bounds that can move it `earlier` or `later`, the cheapest first."""

    tail: int
    head: int
    sign: int
    lower: int
    span: int
    modulus: int
    earlier: tuple[MovableBound, ...]
    later: tuple[MovableBound, ...]

    @property
    def is_constant(self) -> bool:
        """Whether it is a loop that no time changes."""
        return self.tail == self.head and self.sign == 1

    def slack(self, tail: Ints, head: Ints) -> Ints:
        return (head - self.sign * tail - self.lower) % self.modulus

    def table(self) -> Floats:
        """The cost of each slack; infinite where it is not allowed."""
        table = np.full(self.modulus, np.inf)
        later, earlier = self._prices(self.later), self._prices(self.earlier)
        table[: self.span + 1 + len(later)] = np.concatenate([np.zeros(self.span + 1), later])
        last = table[self.modulus - len(earlier) :]
        np.minimum(last, earlier[::-1], out=last)
        return table

    def moves(self, tail: int, head: int) -> tuple[float, dict[int, int]]:
        """What these times cost, and the steps by bound that allow them: of equally cheap ones, the fewest."""
        slack, offers = (head - self.sign * tail - self.lower) % self.modulus, []
        for movables, lacking in ((self.later, max(0, slack - self.span)), (self.earlier, self.modulus - slack)):
            moves, cost, left = {}, 0.0, lacking
            for movable in movables:
                moves[movable.bound] = min(movable.steps, left)
                cost, left = cost + movable.rate * moves[movable.bound], left - moves[movable.bound]
            offers.append((inf if left else cost, lacking, moves))
        cost, _, moves = min(offers, key=lambda offer: offer[:2])
        return cost, moves

    def towards(self, node: int) -> "Chain":
        """The same, with `node` as its head."""
        if self.head == node:
            return self
        turned = self._replace(tail=self.head, head=node)
        return turned._negated() if self.sign == 1 else turned

    def joined(self, other: "Chain") -> "Chain":
        """The chain from this one's tail to the other's, by way of the head that they share."""
        back, modulus = other._negated(), gcd(self.modulus, other.modulus)
        earlier, later = tuple(sorted(self.earlier + back.earlier)), tuple(sorted(self.later + back.later))
        lower, span = (self.lower + back.lower) % modulus, min(self.span + back.span, modulus - 1)
        chain = Chain(self.tail, other.tail, self.sign * other.sign, lower, span, modulus, earlier, later)
        return chain if other.sign == 1 else chain._negated()

    def _prices(self, movables: tuple[MovableBound, ...]) -> Floats:
        """What 1, 2, 3 and more steps to one side cost, as far as they are allowed and of use."""
        room, steps = self.modulus - 1 - self.span, []
        for movable in movables:
            steps.append(min(movable.steps, room))
            room -= steps[-1]
        return np.cumsum(np.repeat([movable.rate for movable in movables], np.array(steps, dtype=np.int64)))

    def _negated(self) -> "Chain":
        return self._replace(lower=(-self.lower - self.span) % self.modulus, earlier=self.later, later=self.earlier)


class ChainReduction:
    """The `chains` that are left without trees, fixed links and nodes between two links. The least cost is the same."""

    def __init__(self, costs: Costs) -> None:
        graph = costs.graph
        self.nodes, self.period, self.anchor = graph.nodes, graph.period, graph.anchor
        self._chains: dict[int, Chain] = {}
        self._at: list[set[int]] = [set() for _ in range(graph.nodes)]
        self._steps: list[tuple[int, list[Chain]]] = []
        self._count = 0
        for chain in _single_links(costs):
            self._add(chain)
        waiting = list(range(graph.nodes))
        while waiting:
            waiting += self._eliminate(waiting.pop())
        self.chains = list(self._chains.values())

    def timetable(self, kernel_times: Ints) -> Ints:
        """The cheapest timetable that keeps the times of the nodes that are left."""
        times, moves = kernel_times.tolist(), dict[int, int]()
        for chain in self.chains:
            moves |= chain.moves(times[chain.tail], times[chain.head])[1]

        def window(chain: Chain) -> tuple[int, int, int]:
            earlier, later = (
                sum(moves.get(movable.bound, 0) for movable in side) for side in (chain.earlier, chain.later)
            )
            return chain.sign * times[chain.tail] + chain.lower - earlier, earlier + chain.span + later, chain.modulus

        for node, reaching in reversed(self._steps):
            times[node] = _time_in_both(window(reaching[0]), window(reaching[-1]), self.period)
        return np.array(times, dtype=np.int64)

    def _add(self, chain: Chain) -> None:
        if chain.span < chain.modulus - 1:
            self._count += 1
            self._chains[self._count] = chain
            if not chain.is_constant:
                self._at[chain.tail].add(self._count)
                self._at[chain.head].add(self._count)

    def _eliminate(self, node: int) -> list[int]:
        """Let a node's time follow from its neighbours', if it can. Return those of them that have changed."""
        keys = sorted(self._at[node])
        chains = [self._chains[key].towards(node) for key in keys]
        if node == self.anchor or not chains or any(chain.tail == node for chain in chains):
            return []
        fixed = [c for c in chains if not (c.span or c.earlier or c.later) and c.modulus == self.period]
        if len(chains) > 2 and not fixed:
            return []
        for key, chain in zip(keys, chains, strict=True):
            del self._chains[key]
            self._at[chain.tail].discard(key)
        self._at[node].clear()
        through = (fixed or chains)[0]
        self._steps.append((node, fixed[:1] or chains))
        for chain in chains:
            if chain is not through:
                self._add(chain.joined(through))
        return [chain.tail for chain in chains]


def _single_links(costs: Costs) -> Iterator[Chain]:
    rows = zip(costs.graph.links.tolist(), costs.first.tolist(), costs.last.tolist(), costs.rate.tolist(), strict=True)
    for row, ((tail, head, sign, lower, span, modulus), first, last, rate) in enumerate(rows):
        earlier = (MovableBound(rate, 2 * row, first),) * (first > 0)
        later = (MovableBound(rate, 2 * row + 1, span - last),) * (span > last)
        yield Chain(tail, head, sign, (lower + first) % modulus, min(last, span) - first, modulus, earlier, later)


def _time_in_both(one: tuple[int, int, int], other: tuple[int, int, int], period: int) -> int:
    """Each window is an earliest time, a span and the modulus by which it repeats. They are known to overlap."""
    (earliest, span, modulus), (other_earliest, other_span, other_modulus) = one, other
    for start in range(earliest, earliest + period, modulus):
        late = (start - other_earliest) % other_modulus
        if (wait := 0 if late <= other_span else other_modulus - late) <= span:
            return (start + wait) % period
    return earliest % period
