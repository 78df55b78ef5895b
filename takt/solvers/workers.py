"""Worker processes. Every search runs in them, because only a process can be stopped at once, whatever it is in.

They are plain child processes, not `multiprocessing`'s, so a caller needs no `__main__` guard on any platform. A worker
that finished its job is kept for the next call, which then need not load the kernels again. A worker that is
compiling holds the search clock, and outlives its job until that kernel is in the cache.
"""

import atexit
import json
import mmap
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from takt.model.errors import TaktError
from takt.solvers.clock import search_clock

_BOOT = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from takt.solvers.worker_main import main; main()"
)
# On Windows. Otherwise each worker of a program without a console would open a window.
_NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)
# The longest wait between two checks of whether a search is over. On Windows, Ctrl-C does not end a wait either.
_POLL_SECONDS = 0.04
_COMPILING = object()
_idle: list["_WorkerProcess"] = []
_retiring: set["_WorkerProcess"] = set()


class SearchFailedError(TaktError):
    """A worker met an error, or all were killed."""


class Message(NamedTuple):
    """A worker's `Channel.ask`, which waits for a `Team.reply`; or, of the kind `done`, the value of its job."""

    worker: int
    kind: str
    content: Any


class Team:
    """Workers that all do the same job, each with its own number. Close it, or use it in a `with` block."""

    def __init__(self, size: int) -> None:
        self._inbox: queue.SimpleQueue[tuple[_WorkerProcess, Any]] = queue.SimpleQueue()
        self._workers: list[_WorkerProcess] = []
        try:
            while len(self._workers) < size:
                self._workers.append(_idle_or_new_worker(self._inbox))
        except BaseException:
            _idle.extend(self._workers)
            raise
        self._living = set(self._workers)
        self._job = object()
        self._waiting = set(self._workers)
        self._is_interrupted = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop the workers that are still working."""
        for worker in self._workers:
            if worker in self._waiting:
                _idle.append(worker)
            elif self._is_interrupted:
                worker.end()
            else:
                worker.retire()

    def start(self, function: str, argument: Any) -> None:
        """Have each worker call `function(channel, argument, its number)`, giving up any earlier job.

        The function is named as `module:name`, so that the parent need not import what only workers use, such as numba.
        """
        self._job = os.urandom(8)
        self._waiting.clear()
        for number, worker in enumerate(self._workers):
            worker.send(("job", self._job, function, argument, number, search_clock.reading()))

    def reply(self, worker: int, content: Any) -> None:
        self._waiting.discard(self._workers[worker])
        self._workers[worker].send(("reply", content))

    def messages(
        self,
        is_over: Callable[[], bool],
        on_compile: Callable[[], None] | None = None,
        on_poll: Callable[[], None] | None = None,
    ) -> Iterator[Message]:
        """The messages about the current job, until `is_over` or until every living worker is done.

        `on_compile` is called when a worker begins to compile a kernel, and `on_poll` before each short wait.
        """
        done: set[_WorkerProcess] = set()
        while self._living - done and not is_over():
            if on_poll is not None:
                on_poll()
            try:
                worker, message = self._inbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            except KeyboardInterrupt:
                self._is_interrupted = True
                raise
            if message is None:
                self._note_lost(worker)
            elif message is _COMPILING:
                if on_compile is not None:
                    on_compile()
            elif message[0] == self._job:
                _, kind, content = message
                if kind == "error":
                    raise SearchFailedError(content)
                if kind == "done":
                    done.add(worker)
                self._waiting.add(worker)  # It now waits, for a reply or a job.
                yield Message(self._workers.index(worker), kind, content)

    def first_message(self, deadline: float | None, on_compile: Callable[[], None] | None = None) -> Message | None:
        """None if the deadline on the search clock comes first."""
        return next(self.messages(lambda: deadline is not None and search_clock.now() >= deadline, on_compile), None)

    def exit_reason(self, worker: int) -> str | None:
        """How it ended, if it is lost."""
        return None if self._workers[worker] in self._living else self._workers[worker].exit_reason()

    def _note_lost(self, worker: "_WorkerProcess") -> None:
        self._living.discard(worker)
        self._waiting.discard(worker)
        if not self._living:
            raise SearchFailedError(worker.exit_reason())


class _WorkerProcess:
    def __init__(self, inbox: queue.SimpleQueue[tuple["_WorkerProcess", Any]]) -> None:
        self.inbox, self.owner = inbox, os.getpid()
        self._log = _new_log()
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._lifeline = Lifeline()
        self._is_compiling, self._lock = False, threading.RLock()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps([str(entry) for entry in sys.path])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            pass_fds=self._lifeline.far_end,
            creationflags=_NO_CONSOLE,
        )
        self._lifeline.tie(self.process.pid)
        # With a thread for each pipe, a busy worker never blocks the caller.
        for pump in (self._read, self._write):
            threading.Thread(target=pump, daemon=True).start()

    def send(self, message: Any) -> None:
        self._outbox.put(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def end(self) -> None:
        with self._lock:
            self.process.kill()
            self.process.wait()
            self._outbox.put(None)
            self._log.close()
            self._lifeline.cut()
            _retiring.discard(self)
        search_clock.release(self)

    def retire(self) -> None:
        """End it, but not in the midst of a kernel, which every later run would then begin anew."""
        with self._lock:
            if self._is_compiling:
                _retiring.add(self)
                search_clock.release(self)
            else:
                self.end()

    def exit_reason(self) -> str:
        status = self.process.wait()
        self._log.seek(0)
        last_line = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        cause = "was killed, perhaps for lack of memory" if status == -9 else f"ended with status {status}"
        return ": ".join([f"the search process {cause}", *last_line])

    def _read(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                message = pickle.load(pipe)
                if isinstance(message, bool):
                    self._note_compiling(message)
                else:
                    self.inbox.put((self, message))
        self._note_compiling(False)
        self.inbox.put((self, None))

    def _note_compiling(self, is_compiling: bool) -> None:
        with self._lock:
            self._is_compiling = is_compiling
            if self in _retiring:
                self.end()
            elif is_compiling:
                search_clock.hold(self)
                self.inbox.put((self, _COMPILING))
            else:
                search_clock.release(self)

    def _write(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as pipe:
            while (data := self._outbox.get()) is not None:
                pipe.write(data)
                pipe.flush()


def _idle_or_new_worker(inbox: queue.SimpleQueue[tuple[_WorkerProcess, Any]]) -> _WorkerProcess:
    with suppress(IndexError):
        while True:
            worker = _idle.pop()
            worker.inbox = inbox
            if worker.owner != os.getpid():  # Inherited by a fork.
                continue
            if worker.process.poll() is None:
                return worker
            worker.end()
    try:
        return _WorkerProcess(inbox)
    except OSError as error:
        raise SearchFailedError(f"no search process could be started: {error.strerror or error}") from None


def _new_log() -> IO[bytes]:
    """For a worker's standard error. A full disk must not stop the search."""
    try:
        return tempfile.TemporaryFile()
    except OSError:
        return Path(os.devnull).open("r+b")


def resident_bytes(process: int) -> int:
    """The memory that a worker holds. 0 if it has gone, or the system is not Linux."""
    try:
        return int(Path(f"/proc/{process}/statm").read_text().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0


def dismiss_workers() -> None:
    """End the workers that have no job, even those that are still compiling."""
    workers, _idle[:] = [*_idle, *_retiring], []
    for worker in workers:
        if worker.owner == os.getpid():
            worker.end()


@atexit.register
def _dismiss_after_compiling() -> None:
    with suppress(KeyboardInterrupt):
        for worker in list(_retiring):
            if worker.owner == os.getpid():
                worker.process.wait()
    dismiss_workers()


class Lifeline:
    """A pipe by which Linux ends a worker whose parent has gone. The worker must inherit `far_end`, elsewhere empty.

    A worker also watches its input, but cannot while a solver holds the interpreter's lock, as Lingeling does for a
    whole call. PR_SET_PDEATHSIG would not do: it fires when the thread that started the worker ends.
    """

    def __init__(self) -> None:
        ends: tuple[int, ...] = os.pipe() if sys.platform == "linux" else ()
        self.far_end, self._near_end = ends[:1], ends[1:]

    def tie(self, process_id: int) -> None:
        """Have the process killed at the first event on the pipe, which can only be that it was closed."""
        if sys.platform == "linux":
            import fcntl

            (end,) = self.far_end
            fcntl.fcntl(end, fcntl.F_SETOWN, process_id)
            fcntl.fcntl(end, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(end, fcntl.F_SETFL, os.O_ASYNC)
            os.close(end)

    def cut(self) -> None:
        ends, self._near_end = self._near_end, ()
        for end in ends:
            os.close(end)
