"""The order encoding (Großmann et al., "Solving periodic event scheduling problems with SAT").

`encodings/README.md` specifies the variables and clauses.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from takt.model.network import Ints

Clause = list[int]


class OrderEncoding:
    """Times of events with the given periods. Variable `first[e] + k` says that event e is at step k or earlier.

    The last step needs no variable, so an event has one variable fewer than its period has steps.
    """

    def __init__(self, periods: Sequence[int]) -> None:
        self.periods = list(periods)
        *self.first, after_last = accumulate((period - 1 for period in self.periods), initial=1)
        self.variables = after_last - 1

    def ladder(self, event: int) -> list[Clause]:
        """At step k or earlier implies at step k + 1 or earlier."""
        first = self.first[event]
        return [[-variable, variable + 1] for variable in range(first, first + self.periods[event] - 2)]

    def at(self, event: int, time: int) -> list[int]:
        """The literals that, with the ladder, put an event at a time."""
        variable = self.first[event] + time
        return [variable] * (time < self.periods[event] - 1) + [1 - variable] * (time > 0)

    def outside(self, event: int, first: int, last: int) -> list[int]:
        """The literals of which one is true unless an event is at a time from `first` to `last`."""
        variable = self.first[event]
        return [variable + first - 1] * (first > 0) + [-variable - last] * (last < self.periods[event] - 1)

    def arc(
        self, tail: int, head: int, sign: int, lower: int, span: int, modulus: int, selectors: Sequence[int] = ()
    ) -> list[Clause]:
        """Clauses for `(t[head] - sign * t[tail] - lower) mod modulus <= span`, while all selectors are true.

        A sign of -1 makes it a symmetry arc. The modulus must divide the periods of both events.
        """
        if span >= modulus - 1:
            return []
        shape = (self.periods[tail], self.periods[head], sign, lower % modulus, span, modulus)
        firsts = np.array([self.first[tail], self.first[head]])
        clauses: list[Clause] = []
        pattern = _short_arc_pattern if max(shape[:2]) <= _SHORT_PERIOD else _arc_pattern
        for signs, ends, steps in _loop_pattern(*shape) if tail == head else pattern(*shape):
            block = np.empty((len(steps), len(signs) + len(selectors)), dtype=np.int64)
            block[:, : len(signs)] = (steps + firsts[ends]) * signs
            block[:, len(signs) :] = [-selector for selector in selectors]
            clauses += block.tolist()
        return clauses

    def times(self, model: Sequence[int]) -> Ints:
        """The times that a model gives; a variable that it leaves out counts as true."""
        is_false = np.zeros(self.variables + 1, dtype=np.int64)
        known = np.array(model[: self.variables], dtype=np.int64)
        is_false[-known[known < 0]] = 1
        bounds = np.array([*self.first, self.variables + 1]) - 1
        return np.asarray(np.diff(np.cumsum(is_false)[bounds]))


# Clauses of one form: for each literal its sign and its event (0 tail, 1 head), and for each clause their steps.
_Block = tuple[Ints, Ints, Ints]


def _arc_pattern(tail_period: int, head_period: int, sign: int, lower: int, span: int, modulus: int) -> list[_Block]:
    """One clause for each time of the tail and each stretch of head times that the arc then forbids."""
    time = np.arange(tail_period).repeat(head_period // modulus + 1)
    turn = np.tile(np.arange(-1, head_period // modulus), tail_period)
    start = (sign * time + lower + span + 1) % modulus + turn * modulus
    end = start + modulus - span - 2
    time, start, end = time[end >= 0], start[end >= 0], end[end >= 0]
    steps = np.column_stack([time - 1, time, start - 1, end])
    present = np.column_stack([time > 0, time < tail_period - 1, start > 0, end < head_period - 1])
    return _blocks(steps, present)


# Making a pattern costs as much as using it when the period is short; long ones would fill the memory.
_SHORT_PERIOD = 240
_short_arc_pattern = lru_cache(maxsize=2048)(_arc_pattern)


def _loop_pattern(period: int, _: int, sign: int, lower: int, span: int, modulus: int) -> list[_Block]:
    """One clause for each time that an arc from an event to itself forbids."""
    time = np.flatnonzero(((1 - sign) * np.arange(period) - lower) % modulus > span)
    return _blocks(np.column_stack([time - 1, time]), np.column_stack([time > 0, time < period - 1]))


def _blocks(steps: Ints, present: np.ndarray) -> list[_Block]:
    """Leave out the literals that are false by the ends of the period, and sort the clauses by what remains."""
    columns = np.arange(steps.shape[1])
    forms = present @ (1 << columns)
    order = np.argsort(forms, kind="stable")
    cuts = [0, *(np.flatnonzero(np.diff(forms[order])) + 1).tolist(), len(order)] if len(order) else []
    blocks = []
    for begin, end in pairwise(cuts):
        kept = columns[present[order[begin]]]
        blocks.append((1 - 2 * (kept % 2), kept // 2, steps[order[begin:end]][:, kept]))
    return blocks
