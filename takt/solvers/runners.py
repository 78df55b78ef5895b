"""Running independent jobs in parallel: the interface of a runner, and the one for this machine."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol, TypeVar

from takt.model.errors import TaktError

Argument = TypeVar("Argument")
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)


class RunnerLostError(TaktError):
    """A job could not be run, through no fault of its own."""


class JobContext(NamedTuple):
    """A job should poll `stopped`, and then return what it has. What it may `tell` its caller can be dropped."""

    stopped: Callable[[], bool]
    tell: Callable[[Any], None]


class PendingJob(Protocol[Result_co]):
    def done(self) -> bool: ...

    def result(self) -> Result_co: ...


class Runner(Protocol):
    """`news` is the last thing that a job told. `ended` is set whenever a job ends."""

    news: Any
    ended: threading.Event

    def slots(self) -> int:
        """How many jobs can run at once just now."""

    def submit(self, function: Callable[[Argument, JobContext], Result], argument: Argument) -> PendingJob[Result]:
        """The function must be importable by its name, and may be run more than once."""

    def stop(self) -> None:
        """Ask all jobs to return."""

    def close(self) -> None: ...


class LocalRunner:
    """Threads suffice, since a job does its searching in worker processes."""

    def __init__(self, slots: int) -> None:
        self.news: Any = None
        self.ended = threading.Event()
        self._slots, self._stop = slots, threading.Event()
        self._threads = ThreadPoolExecutor(slots)

    def slots(self) -> int:
        return self._slots

    def submit(self, function: Callable[[Argument, JobContext], Result], argument: Argument) -> PendingJob[Result]:
        future = self._threads.submit(function, argument, JobContext(self._stop.is_set, self._hear))
        future.add_done_callback(lambda _: self.ended.set())
        return future

    def stop(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.stop()
        self._threads.shutdown(cancel_futures=True)

    def _hear(self, news: Any) -> None:
        self.news = news
