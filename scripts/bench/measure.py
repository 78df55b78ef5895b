"""The wall time and peak memory of a whole command. Needs Linux or macOS."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from pathlib import Path
from time import perf_counter

_MEGABYTES_A_UNIT = 1 / 2**20 if sys.platform == "darwin" else 1 / 2**10
# Ample for a command to notice its own time limit.
_GRACE_SECONDS = 30
_SECONDS_BETWEEN_LOOKS = 0.1
TIME_LIMIT, MEMORY_LIMIT = "time limit", "memory limit"

# Ctrl-C reaches the main thread alone. It sets this to end what other threads measure.
interrupted = threading.Event()


@dataclass(frozen=True)
class Run:
    """`megabytes` is the peak of the largest process: the command itself, or a worker that it waited for.

    `killed_at` is the limit at which it had to be killed.
    """

    seconds: float
    megabytes: float
    status: int
    output: str
    errors: str
    killed_at: str | None = None
    cpu_seconds: float = 0

    @property
    def complaint(self) -> str:
        """The command's last words."""
        return (self.errors.strip() or self.output.strip() or f"exit status {self.status}").splitlines()[-1].strip()


def measure(
    command: Sequence[object],
    time_limit: float | None = None,
    *,
    grace: float = _GRACE_SECONDS,
    most_megabytes: float | None = None,
) -> Run:
    """Run a command. It is killed, with its workers, `grace` seconds after `time_limit` or beyond `most_megabytes`.

    A child's peak starts at its parent's, so the benchmarks load no network themselves.
    """
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors, start_new_session=True)
        watchdog = _Watchdog(process.pid, inf if time_limit is None else start + time_limit + grace, most_megabytes)
        try:
            watchdog.start()
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            watchdog.kill()
            raise
        finally:
            watchdog.has_ended.set()
        seconds = perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if interrupted.is_set():
            raise KeyboardInterrupt
        output.seek(0)
        errors.seek(0)
        megabytes, limit = usage.ru_maxrss * _MEGABYTES_A_UNIT, watchdog.limit if process.returncode else None
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Run(seconds, megabytes, process.returncode, output.read(), errors.read(), limit, cpu_seconds)


class _Watchdog(threading.Thread):
    def __init__(self, process_id: int, deadline: float, most_megabytes: float | None) -> None:
        super().__init__(daemon=True)
        self._process_id, self._deadline, self._most_megabytes = process_id, deadline, most_megabytes
        self.has_ended = threading.Event()
        self.limit: str | None = None

    def run(self) -> None:
        while not self.has_ended.wait(_SECONDS_BETWEEN_LOOKS):
            if perf_counter() >= self._deadline:
                self.limit = TIME_LIMIT
            elif self._most_megabytes is not None and self._megabytes() > self._most_megabytes:
                self.limit = MEMORY_LIMIT
            if self.limit or interrupted.is_set():
                self.kill()
                return

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self._process_id, signal.SIGKILL)

    def _megabytes(self) -> float:
        import psutil  # Only a memory limit needs it.

        try:
            process = psutil.Process(self._process_id)
            return float(sum(member.memory_info().rss for member in [process, *process.children()])) / 2**20
        except psutil.NoSuchProcess:
            return 0


def script(name: str) -> list[str]:
    """The command for a script of this project."""
    return [sys.executable, str(Path(__file__).parent.parent / name)]
