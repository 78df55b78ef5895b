"""The main loop of a worker process."""

import os
import pickle
import queue
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any, BinaryIO

from takt.solvers.clock import search_clock


class _Superseded(BaseException):
    """A new job has come."""


class Channel:
    """A job's connection to the parent process."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe, self._job, self._lock = pipe, None, threading.Lock()
        self.inbox: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()

    def _tell(self, kind: str, content: Any = None) -> None:
        self.send((self._job, kind, content))

    def send(self, message: tuple[Any, str, Any] | bool) -> None:
        """A truth value says whether a kernel is being compiled. It is for the parent's clock, and not for the job."""
        with self._lock:
            pickle.dump(message, self._pipe, pickle.HIGHEST_PROTOCOL)
            self._pipe.flush()

    def ask(self, kind: str, content: Any = None) -> Any:
        """Send a message, and wait for the reply."""
        self._tell(kind, content)
        answer = self.inbox.get()
        if answer[0] == "job":
            raise _Superseded(answer)
        return answer[1]

    def serve(self) -> None:
        order = self.inbox.get()
        while True:
            _, self._job, function, argument, number, _ = order
            try:
                module, name = function.split(":")
                self._tell("done", getattr(import_module(module), name)(self, argument, number))
            except _Superseded as superseded:
                order = superseded.args[0]
                continue
            except MemoryError:
                self._tell("error", "the search ran out of memory")
            except OSError as error:  # Such as a full disk.
                self._tell("error", f"the system refused the search: {error.strerror or error}")
            except Exception:
                self._tell("error", f"the search met an internal error\n{traceback.format_exc()}")
            del argument, order
            order = self.inbox.get()


def main() -> None:
    # Whatever a solver prints must stay out of the messages.
    channel = Channel(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    # On Windows, loading a library such as numpy's hangs while another thread waits on standard input.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # Outside the main thread, PySAT leaves Ctrl-C alone; the main thread meanwhile notices when the parent has gone.
    threading.Thread(target=channel.serve, daemon=True).start()
    with search_clock.observed(channel.send):
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                _pass_on(pickle.load(orders), channel)
        os._exit(0)


def _pass_on(order: tuple[Any, ...], channel: Channel) -> None:
    if order[0] == "job":
        # Already here, since the job may have to wait while an earlier one compiles.
        search_clock.set_to(order[-1])
    channel.inbox.put(order)
