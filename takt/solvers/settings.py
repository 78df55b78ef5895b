"""The options that every search takes."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf, isnan
from numbers import Integral, Real
from typing import Literal

from takt.model.errors import InputError
from takt.solvers.clock import monotonic
from takt.solvers.sat import back_end

Method = Literal["fast", "plain"]

MAX_JOBS = 64
# Each worker holds the whole network, and beyond this many they mostly find the same conflicts.
_DEFAULT_JOBS = 4


@dataclass(frozen=True)
class Settings:
    """`deadline` is on the search clock. `stopped` is asked often, and ends a search as that does."""

    deadline: float | None
    jobs: int
    seed: int
    method: Method
    solver: str | None
    stopped: Callable[[], bool] | None = None
    began: float = field(default_factory=monotonic, compare=False)

    def seconds_spent(self) -> float:
        """Since the call `began`, as a result states them."""
        return round(monotonic() - self.began, 3)

    def is_over(self) -> bool:
        is_late = self.deadline is not None and monotonic() >= self.deadline
        return is_late or (self.stopped is not None and self.stopped())

    def share(self, part: float, most_seconds: float = inf) -> "Settings":
        """The settings for a step that gets this part of the time that is left. Without a deadline, it has none."""
        if self.deadline is None:
            return self
        now = monotonic()
        return replace(self, deadline=min(self.deadline, now + min(part * (self.deadline - now), most_seconds)))


def checked_settings(
    time_limit: float | None, jobs: int | None, seed: int, method: Method = "fast", solver: str | None = None
) -> Settings:
    check_seconds(time_limit, "the time limit")
    check_jobs(jobs)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
    if method not in ("fast", "plain"):
        raise InputError(f"unknown method {method!r}; the methods are fast and plain")
    return Settings(
        deadline=None if time_limit is None else monotonic() + time_limit,
        jobs=min(_cores(), _DEFAULT_JOBS) if jobs is None else int(jobs),
        seed=int(seed),
        method=method,
        solver=None if solver is None else back_end(solver),
    )


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not (isinstance(jobs, Integral) and 1 <= jobs <= MAX_JOBS):
        raise InputError(f"jobs must be a whole number from 1 to {MAX_JOBS}, not {jobs!r}")


def check_seconds(limit: float | None, name: str) -> None:
    if limit is not None and (not isinstance(limit, Real) or isnan(limit) or limit < 0):
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {limit!r}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
