"""A pipe by which Linux ends a worker whose parent has gone.

A worker also watches its input, but cannot while a solver holds the interpreter's lock, as Lingeling does for a whole
call. PR_SET_PDEATHSIG would not do: it fires when the thread that started the worker ends.
"""

import os
import signal
import sys


class Lifeline:
    """The worker must inherit `far_end`. On other systems that is empty, and nothing happens."""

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
