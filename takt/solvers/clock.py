"""The clock of all time limits. It stands still while a kernel is compiled, so a first run searches as long as any.

Write `from takt.solvers.clock import monotonic` in place of `from time import monotonic`, in parents and workers
alike, and never mix the two. Kernels need no more than one of the decorators of `takt.solvers.jit`.

A worker's clock is set to its parent's at the start of each job, so a job may bring deadlines. From then on it stops
only for the worker's own compiling, and the parent's for that of any worker. So a worker can time its own steps, and
its parent never finds it late because another has compiled. A reply should give spans of time, not deadlines.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Reading(NamedTuple):
    """What the search clock showed at a time of the system's clock, which the processes of one machine share."""

    shown: float
    system_time: float


class SearchClock:
    """It runs at the system's pace, except while any cause holds it."""

    def __init__(self, system_time: Callable[[], float] = time.monotonic) -> None:
        self._system_time, self._lock = system_time, threading.RLock()
        self._causes: set[object] = set()
        self._observers: list[Callable[[bool], None]] = []
        # How far it is behind the system, and since when it stands. One value, so that reading needs no lock.
        self._state: tuple[float, float | None] = (0.0, None)

    def now(self) -> float:
        return self.reading().shown

    def reading(self) -> Reading:
        system_time = self._system_time()
        lag, held_since = self._state
        return Reading((system_time if held_since is None else min(held_since, system_time)) - lag, system_time)

    @property
    def is_held(self) -> bool:
        return self._state[1] is not None

    def set_to(self, reading: Reading) -> None:
        with self._lock:
            self._state = (reading.system_time - reading.shown, reading.system_time if self.is_held else None)

    def hold(self, cause: object) -> None:
        with self._lock:
            self._causes.add(cause)
            if not self.is_held:
                self._change(self._state[0], self._system_time())

    def release(self, cause: object) -> None:
        """A cause that does not hold the clock is ignored."""
        with self._lock:
            self._causes.discard(cause)
            lag, held_since = self._state
            if held_since is not None and not self._causes:
                self._change(lag + self._system_time() - held_since, None)

    @contextmanager
    def observed(self, observer: Callable[[bool], None]) -> Iterator[None]:
        """Within the block, `observer` gets each new value of `is_held`, in the thread that changed it."""
        with self._lock:
            self._observers.append(observer)
        try:
            yield
        finally:
            with self._lock:
                self._observers.remove(observer)

    def forget_threads(self) -> None:
        """For the child of a fork, where nobody is left to release the clock."""
        self._lock, self._causes, self._observers = threading.RLock(), set(), []
        self.release(None)

    def _change(self, lag: float, held_since: float | None) -> None:
        self._state = (lag, held_since)
        for observer in self._observers:
            observer(self.is_held)


search_clock = SearchClock()
monotonic = search_clock.now


def part_way(deadline: float, share: float) -> float:
    """The time by which this share of the seconds that are left until the deadline will have passed."""
    return (now := monotonic()) + share * (deadline - now)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=search_clock.forget_threads)
