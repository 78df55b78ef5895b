"""A runner whose jobs go to a Dask cluster. Dask itself runs a job again when its worker is lost."""

import pickle
import threading
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from time import monotonic
from typing import Any, Generic

from takt.model.errors import InputError
from takt.model.version import __version__
from takt.solvers.clock import search_clock
from takt.solvers.runners import Argument, JobContext, PendingJob, Result, RunnerLostError

_CONNECT_SECONDS = 3.0
# The scheduler is asked no more often than this, and a caller who wants to stop waits no longer for it.
_POLL_SECONDS = 0.25
# A job that is compiling says so at each poll. After this much silence it has finished, or its worker is lost.
_SILENT_SECONDS = 1.0


class ClusterRunner:
    """Each thread of a Dask worker is a slot. `patience` shortens the wait for the scheduler, in seconds."""

    def __init__(self, address: str, patience: float | None = None) -> None:
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"the scheduler must be an address such as tcp://host:8786, not {address!r}")
        dask = _distributed()
        timeout = _CONNECT_SECONDS if patience is None else min(_CONNECT_SECONDS, patience + 0.5)
        try:
            dask.comm.get_address_host_port(address)  # A client that meets a malformed address does not close.
            self._client = dask.Client(address, timeout=timeout, set_as_default=False)
        except (OSError, TimeoutError):
            raise InputError(f"no Dask scheduler answers at {address}; is `dask scheduler` running there?") from None
        except (ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot use the scheduler '{address}': {error}") from None
        self.news: Any = None
        self.ended = threading.Event()
        self._lost = f"the connection to the scheduler at {address} was lost"
        self._stop_name = f"takt-stop-{uuid.uuid4().hex}"
        self._slots, self._next_count = 0, 0.0
        self._is_stopped = False
        with suppress(OSError, TimeoutError):  # A lost scheduler shows at the next count of the slots.
            self._client.subscribe_topic(self._stop_name, self._on_compiling)

    def slots(self) -> int:
        if self._client.status != "running":
            raise RunnerLostError(self._lost)
        if monotonic() >= self._next_count:
            with suppress(OSError, TimeoutError):  # A busy scheduler is asked again later.
                self._slots = sum(self._client.nthreads(callback_timeout=1).values())
            self._next_count = monotonic() + _POLL_SECONDS
        return self._slots

    def submit(self, function: Callable[[Argument, JobContext], Result], argument: Argument) -> PendingJob[Result]:
        # The argument travels with the job, since data that is scattered beforehand dies with its worker.
        payload = zlib.compress(pickle.dumps((function, argument), pickle.HIGHEST_PROTOCOL), 1)
        try:
            future = self._client.submit(_run, payload, __version__, self._stop_name, key=f"takt-{uuid.uuid4().hex}")
        except Exception:
            raise RunnerLostError(self._lost) from None
        future.add_done_callback(lambda _: self.ended.set())
        return _RemoteJob(future)

    def stop(self) -> None:
        self._is_stopped = True
        self._signal("event_set")

    def close(self) -> None:
        self._signal("event_clear")
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=_POLL_SECONDS)

    def _on_compiling(self, _: object) -> None:
        if not self._is_stopped:
            search_clock.hold(cause := object())
            expiry = threading.Timer(_SILENT_SECONDS, search_clock.release, [cause])
            expiry.daemon = True
            expiry.start()

    def _signal(self, action: str) -> None:
        """What `distributed.Event` does, but with a limit on the wait."""
        if self._client.status == "running":
            with suppress(OSError, TimeoutError):
                call = getattr(self._client.scheduler, action)
                self._client.sync(call, name=self._stop_name, callback_timeout=_POLL_SECONDS)


class _RemoteJob(Generic[Result]):
    def __init__(self, future: Any) -> None:
        self._future = future

    def done(self) -> bool:
        return bool(self._future.done())

    def result(self) -> Result:
        try:
            result: Result = self._future.result(timeout=_CONNECT_SECONDS)
        except Exception as error:
            reason = str(error).strip().partition("\n")[0] or type(error).__name__
            raise RunnerLostError(f"the cluster could not run the job: {reason}") from None
        return result


def _run(payload: bytes, version: str, stop_name: str) -> Any:
    """A job, as a Dask worker runs it."""
    if version != __version__:
        raise RunnerLostError(f"a worker has takt {__version__}, not {version}")
    dask = _distributed()
    worker, stop = dask.get_worker(), dask.Event(stop_name)
    task = worker.state.tasks[worker.get_current_task()]
    next_poll, is_stopped = monotonic() + _POLL_SECONDS, False

    def stopped() -> bool:
        nonlocal next_poll, is_stopped
        if not is_stopped and monotonic() >= next_poll:
            # Dask cannot end a running task. When its client has gone, it only marks the task.
            is_stopped = task.state == "cancelled" or worker.status.name.startswith("clos") or stop.is_set()
            if search_clock.is_held:
                worker.log_event(stop_name, "compiling")
            next_poll = monotonic() + _POLL_SECONDS
        return is_stopped

    function, argument = pickle.loads(zlib.decompress(payload))
    return function(argument, JobContext(stopped, lambda _: None))


def _distributed() -> Any:
    try:
        return import_module("distributed")
    except ImportError:
        raise InputError("a scheduler needs Dask, which is takt's extra `cluster`: pip install '.[cluster]'") from None
