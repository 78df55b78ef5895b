"""The time limit of a check."""

from math import inf
from time import monotonic


class OutOfTimeError(Exception):
    """The time limit has passed."""


class Clock:
    def __init__(self, seconds: float | None) -> None:
        self._end = inf if seconds is None else monotonic() + seconds

    def tick(self) -> None:
        """Stop the work if the time is up."""
        if monotonic() >= self._end:
            raise OutOfTimeError
