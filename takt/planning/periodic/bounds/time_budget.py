"""How one worker divides its time between the lower bound and annealing.

A better timetable is worth more than a better bound. So beyond a least share, the bound gets time only while the best
timetable has settled.
"""

from takt.planning.periodic.bounds.parameters import BudgetParams

_PARAMS = BudgetParams()


class BoundBudget:
    """If the worker `is_alone`, no other anneals while it works on the bound."""

    def __init__(self, began: float, deadline: float, *, is_alone: bool) -> None:
        self._began, self._deadline, self._is_alone = began, deadline, is_alone
        self._spent = self._last_cooling = 0.0
        self._bounds: list[float] = []
        # The seconds of annealing so far, and the best cost by then.
        self._costs: list[tuple[float, float]] = []

    def note_cooling(self, seconds: float, bound: float) -> None:
        self._spent, self._last_cooling = self._spent + seconds, seconds
        self._bounds.append(bound)

    def note_cost(self, now: float, cost: float) -> None:
        self._costs.append((now - self._began - self._spent * self._is_alone, cost))

    def seconds_to_prove(self, now: float) -> float:
        """The most for the next cooling, or 0 if annealing comes first. A cost must have been noted."""
        share = _PARAMS.least_share
        if self._has_timetable_settled():
            share = _PARAMS.most_share_if_alone if self._is_alone else 1
        seconds = min(share * (self._deadline - self._began) - self._spent, self._deadline - now)
        return seconds if seconds > self._last_cooling / 2 and not self._has_bound_stalled() else 0

    def _has_timetable_settled(self) -> bool:
        seconds, cost = self._costs[-1]
        halfway = min((then for at, then in self._costs if at <= seconds / 2), default=self._costs[0][1])
        is_wide = cost > (1 + _PARAMS.wide_gap) * max(self._bounds, default=0)
        trial = _PARAMS.trial_if_wide if is_wide else _PARAMS.trial
        return seconds >= trial * (self._deadline - self._began) and halfway - cost <= _PARAMS.settled * cost

    def _has_bound_stalled(self) -> bool:
        """One cooling may be unlucky, so the last two count."""
        if len(self._bounds) < 3:
            return False
        bound = max(self._bounds[-2:])
        return bound - max(self._bounds[:-2]) <= _PARAMS.stalled * (self._costs[-1][1] - bound)
