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
from pathlib import Path
from time import perf_counter

_MEGABYTES_A_UNIT = 1 / 2**20 if sys.platform == "darwin" else 1 / 2**10
# Ample for a command to notice its own time limit.
_GRACE_SECONDS = 30


@dataclass(frozen=True)
class Run:
    """`megabytes` is the peak of the largest process: the command itself, or a worker that it waited for."""

    seconds: float
    megabytes: float
    status: int
    output: str
    errors: str

    @property
    def complaint(self) -> str:
        """The command's last words."""
        return (self.errors.strip() or self.output.strip() or f"exit status {self.status}").splitlines()[-1].strip()


def measure(command: Sequence[object], time_limit: float | None = None) -> Run:
    """Run a command. One that overruns `time_limit` by far is killed, with its workers.

    A child's peak starts at its parent's, so the benchmarks load no network themselves.
    """
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors, start_new_session=True)

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        watchdog = threading.Timer((time_limit or 0) + _GRACE_SECONDS, kill)
        if time_limit is not None:
            watchdog.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            kill()
            raise
        finally:
            watchdog.cancel()
        seconds = perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        return Run(seconds, usage.ru_maxrss * _MEGABYTES_A_UNIT, process.returncode, output.read(), errors.read())


def script(name: str) -> list[str]:
    """The command for a script of this project."""
    return [sys.executable, str(Path(__file__).parent.parent / name)]
