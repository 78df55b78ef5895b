"""Series reduction: a path of arcs becomes one chain, and the times of its inner events are filled in afterwards."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints
from takt.verify.timetable import Rules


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
    """Periodic arcs as chains; `chain_of` is by arc. Dropping any one arc of a chain removes its whole constraint."""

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
