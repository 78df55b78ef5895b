"""Moving estimated times out of other trains' way, since a guess is no evidence of a conflict."""

from dataclasses import replace

import numpy as np

from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.writing import Plan
from takt.model.network import Ints, Mask
from takt.model.railway.separations import Separations

MAX_SHIFT = 180

_MOVED = RemarkKind(
    "moved_estimates", "Moved the estimated times of", "train", "by up to 3 minutes, to keep clear of others"
)
_SHIFTS = np.arange(-MAX_SHIFT, MAX_SHIFT + 1, 10)
# No run gets shorter than this share of its first estimate.
_LEAST_SHARE = 0.8
# Any second of conflict outweighs any shifts.
_CONFLICT_COST = 10_000
_ROUNDS = 4
_MAX_LEGS = 100_000


def fitted(plan: Plan, estimated: Mask, table: Separations, remarks: Remarks) -> Plan:
    """`estimated` is by call, and `table` has the rules on sections. The least running times follow the new times."""
    legs, calls = _Legs(plan.times, estimated, table), plan.call_columns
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
    def __init__(self, guess: Ints, estimated: Mask, table: Separations) -> None:
        self._guess, self._estimated, self.times = guess, estimated, guess.copy()
        self._is_uncertain = uncertain_legs(estimated)
        self._table = table[np.flatnonzero(self._is_uncertain[table.calls].any(axis=1))]
        order = np.argsort(self._table.calls.ravel(), kind="stable")
        self._rows = order // 2
        self._starts = np.searchsorted(self._table.calls.ravel()[order], np.arange(len(estimated) + 1))

    def fit(self) -> bool:
        """One stretch between two of the source's times after the other. False if there were too many."""
        timed, done = np.flatnonzero(~self._estimated), 0
        for _ in range(_ROUNDS):
            before, legs = self.times.copy(), self._table.calls[self._table.missing(self.times) > 0].ravel()
            for end in np.unique(np.searchsorted(timed, legs[self._is_uncertain[legs]])).tolist():
                self._fit(timed[end - 1], timed[end])
                if (done := done + timed[end] - timed[end - 1]) > _MAX_LEGS:
                    return False
            if np.array_equal(before, self.times):
                break
        return True

    def _fit(self, first: int, last: int) -> None:
        """The cheapest times between two calls, as a shortest path through each station's choices."""
        guess = self._guess
        choices, cost, steps = guess[2 * first + 1 : 2 * first + 2], np.zeros(1), []
        for call in range(first + 1, last + 1):
            shifts = _SHIFTS if call < last else np.zeros(1, dtype=np.int64)
            enter, leave = choices[:, None], guess[2 * call] + shifts[None, :]
            total = cost[:, None] + _CONFLICT_COST * self._missing(call, enter, leave) + np.abs(shifts)
            total[leave - enter < _LEAST_SHARE * (guess[2 * call] - guess[2 * call - 1])] = np.inf
            steps.append((choices, total.argmin(axis=0)))
            choices, cost = leave[0], total.min(axis=0)
        chosen = 0
        for call in range(last - 1, first, -1):
            choices, best = steps[call - first]
            chosen = best[chosen]
            self.times[2 * call : 2 * call + 2] = choices[chosen]

    def _missing(self, call: int, enter: Ints, leave: Ints) -> Ints:
        """The seconds of conflict on a leg, for each pair of times at its ends."""
        table, times = self._table[self._rows[self._starts[call] : self._starts[call + 1]]], self.times
        terms = (table.gap - times[table.later] + times[table.earlier])[..., None, None]
        for event, choices in ((2 * call - 1, enter), (2 * call, leave)):
            sign = (table.earlier == event).astype(np.int64) - (table.later == event)
            terms = terms + sign[..., None, None] * (choices - times[event])
        return np.asarray(terms.max(axis=2).min(axis=1).clip(0).sum(axis=0))
