"""The `takt` command as a real process, and networks that keep it busy."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from uncolourable import uncolourable

import takt

TAKT = (sys.executable, "-m", "takt")
ROOT = Path(__file__).resolve().parents[2]
LAKESIDE = ROOT / "data/lakeside.pen"
# Only so that a fault cannot hang the tests; compiling on a busy machine fits in.
PATIENCE = 300


def run(*arguments, program=TAKT, **options):
    command = [*program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)


def answer(*arguments, status=0):
    """The JSON of a command that must end with this status."""
    done = run(*arguments, "--json", "-")
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


@contextmanager
def started(*arguments, **options):
    """A command in a process group of its own, of which nothing outlives the block."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    # A test run in the background would hand down that Ctrl-C is ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*TAKT, *map(str, arguments)], text=True, start_new_session=True, **pipes) as process:
        signal.signal(signal.SIGINT, before)
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def on_a_terminal(*arguments, stream, width=80, **settings):
    """What a command that succeeds shows, if this stream is a terminal. `settings` go into its environment."""
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, width))
    shown = b""
    with started(*arguments, env=os.environ | settings, **{stream: terminal}) as process:
        os.close(terminal)
        with suppress(OSError):
            while block := os.read(screen, 4096):
                shown += block
        assert process.wait(PATIENCE) == 0
    os.close(screen)
    return shown


def workers(process):
    """The other living processes of its group, with the clock ticks that each has computed for."""
    found = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = path.read_text().rpartition(")")[2].split()
            if int(fields[2]) == process.pid != int(path.parent.name) and fields[0] != "Z":
                found[int(path.parent.name)] = int(fields[11])
    return found


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def crowded_track(path, *, with_loop=True):
    """Too many trains, which neither SAT nor counting proves; and a loop that is found at once."""
    builder = uncolourable()
    if with_loop:
        builder.add_arc("run", builder.add_event("shuttle"), "shuttle", 1, 1, id="loop")
    takt.write(builder.build(), path)
    return path
