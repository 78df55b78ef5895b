"""The time limit of a check."""

from math import inf
from time import monotonic


class CheckTimeoutError(Exception):
    """The time limit has passed."""


class CheckClock:
    def __init__(self, seconds: float | None) -> None:
        self._end = inf if seconds is None else monotonic() + seconds

    def raise_if_expired(self) -> None:
        if monotonic() >= self._end:
            raise CheckTimeoutError
