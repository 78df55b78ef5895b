"""Moving estimated times out of other trains' way, since a guess is no evidence of a conflict."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.writing import Plan
from takt.model.network import Ints, Mask
from takt.model.railway.separations import Separations

MAX_SHIFT = 180

_MOVED = RemarkKind(
    "moved_estimates", "Moved the estimated times of", "train", "by up to 3 minutes, to keep clear of others"
)
_SHIFTS = np.arange(-MAX_SHIFT, MAX_SHIFT + 1, 10)
_COLUMNS = np.arange(len(_SHIFTS))
# Which of the shifts a call may take.
_ANY, _NONE = slice(None), slice(len(_SHIFTS) // 2, len(_SHIFTS) // 2 + 1)
_SIGNS = np.array([1, 1, -1, -1])
_SIGNED_SHIFTS = _SIGNS[:, None] * _SHIFTS
_NO_TERM = -(10**9)
# No run gets shorter than this share of its first estimate.
_LEAST_SHARE = 0.8
# Any second of conflict outweighs any shifts.
_CONFLICT_COST = 10_000
_ROUNDS = 4
_MAX_LEGS = 100_000


def fitted(plan: Plan, estimated: Mask, table: Separations, remarks: Remarks) -> Plan:
    """`estimated` is by call, and `table` has the rules on sections. The least running times follow the new times."""
    calls = plan.call_columns
    is_on_the_way = (calls.section >= 0) & (np.roll(calls.section, -1) >= 0)
    legs = _Legs(plan.times, estimated & is_on_the_way, table)
    if not legs.fit():
        remarks.say("Not all estimated times were compared with other trains, so some may cause false conflicts")
    for train in np.unique(calls.train[legs.times[::2] != plan.times[::2]]).tolist():
        remarks.add(_MOVED, plan.trains[train])
    runs = np.where(calls.section < 0, 0, legs.times[::2] - np.roll(legs.times[1::2], 1))
    return replace(plan, times=legs.times, call_columns=replace(calls, min_run=runs))


def uncertain_legs(estimated: Mask) -> Mask:
    """A leg goes by the call that it leads to."""
    return estimated | np.roll(estimated, 1)


class _Legs:
    """A row of the table has four terms for each of its two legs: what is missing for that leg's train to be ahead at
    its start and at its end, and the same to be behind. Each is the other train's time, with a sign, and a constant.
    """

    def __init__(self, guess: Ints, estimated: Mask, table: Separations) -> None:
        self._guess, self._estimated, self.times = guess, estimated, guess.copy()
        self._is_uncertain = uncertain_legs(estimated)
        self._table = table = table[np.flatnonzero(self._is_uncertain[table.calls].any(axis=1))]
        order = np.argsort(table.calls.ravel(), kind="stable")
        order = order[self._is_uncertain[table.calls.ravel()[order]]]
        rows, legs = order // 2, table.calls.ravel()[order]
        self._starts = np.searchsorted(legs, np.arange(len(estimated) + 1))
        self._others, self._constants = np.zeros((len(legs), 4), dtype=np.int64), np.full((len(legs), 4), _NO_TERM)
        for term, sign in enumerate(_SIGNS.tolist()):
            own, other = (table.earlier, table.later)[::sign]
            event = 2 * legs - 1 + term % 2
            leg, *place = np.nonzero(own[rows] == event[:, None, None])
            self._others[leg, term] = other[rows[leg], *place]
            self._constants[leg, term] = table.gap[rows[leg], *place] + sign * guess[event[leg]]
        self._last_seen: dict[int, bytes] = {}

    def fit(self) -> bool:
        """One stretch between two of the source's times after the other. False if there were too many."""
        timed, done = np.flatnonzero(~self._estimated), 0
        for _ in range(_ROUNDS):
            before, legs = self.times.copy(), self._table.calls[self._table.missing(self.times) > 0].ravel()
            ends = np.unique(np.searchsorted(timed, legs[self._is_uncertain[legs]]))
            for first, last in zip(timed[ends - 1].tolist(), timed[ends].tolist(), strict=True):
                self._fit(first, last)
                if (done := done + last - first) > _MAX_LEGS:
                    return False
            if np.array_equal(before, self.times):
                break
        return True

    def _fit(self, first: int, last: int) -> None:
        """The cheapest times between two calls, as a shortest path through each station's shifts."""
        starts = self._starts[first + 1 : last + 2].tolist()
        rows = slice(starts[0], starts[-1])
        unshifted = self._constants[rows] - _SIGNS * self.times[self._others[rows]]
        if self._last_seen.get(first) == (seen := unshifted.tobytes()):
            return
        self._last_seen[first] = seen
        terms = np.maximum(unshifted[..., None] + _SIGNED_SHIFTS, 0).astype(np.int32)
        guess = self._guess[2 * first + 1 : 2 * last + 1].tolist()
        cost, steps = np.zeros(1), []
        for leg in range(last - first):
            enter, leave = _ANY if leg else _NONE, _ANY if first + leg + 1 < last else _NONE
            total = cost[:, None] + _shift_costs(guess[2 * leg + 1] - guess[2 * leg])[enter, leave]
            if len(own := terms[starts[leg] - starts[0] : starts[leg + 1] - starts[0]]):
                ahead_or_behind = np.maximum(own[:, ::2, enter, None], own[:, 1::2, None, leave])
                total += np.minimum(ahead_or_behind[:, 0], ahead_or_behind[:, 1]).sum(axis=0) * _CONFLICT_COST
            steps.append(best := total.argmin(axis=0))
            cost = total[best, _COLUMNS[: len(best)]]
        chosen, shifts = 0, []
        for best in steps[:0:-1]:
            shifts += [_SHIFTS[chosen := best[chosen]]] * 2
        events = slice(2 * first + 2, 2 * last)
        self.times[events] = self._guess[events] + shifts[::-1]


@lru_cache(maxsize=1_000)
def _shift_costs(run: int) -> NDArray[np.float64]:
    """For a run of so many seconds, by the shift at its start and that at its end."""
    return np.where(run + _SHIFTS - _SHIFTS[:, None] < _LEAST_SHARE * run, np.inf, np.abs(_SHIFTS))
