"""Sweeps on a real Dask scheduler, which the test starts on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import closing, suppress
from importlib import import_module

import psutil
import pytest

import takt
from takt.solvers.clock import search_clock
from takt.solvers.cluster import ClusterRunner


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def start_cluster(size, tmp_path, spawn, until):
    """The scheduler's address and process, and the workers' processes."""
    card = tmp_path / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", card]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    scheduler = spawn("dask", "scheduler", "--port", 0, *common, **quiet)
    own = ["--nthreads", 1, "--no-nanny", "--local-directory", tmp_path]
    workers = [spawn("dask", "worker", *common, *own, **quiet) for _ in range(size)]
    until(lambda: card.exists() and card.read_text().endswith("}"))
    return json.loads(card.read_text())["address"], scheduler, workers


def test_compiling_on_the_cluster_holds_the_callers_clock_until_the_worker_is_lost(tmp_path, spawn, until, monkeypatch):
    (tmp_path / "endless.py").write_text(
        "import time\n"
        "from takt.solvers.clock import search_clock\n"
        "def compile_for_ever(_, contact):\n"
        "    search_clock.hold('a kernel')\n"
        "    while not contact.stopped(): time.sleep(0.01)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    address, _, (worker,) = start_cluster(1, tmp_path, spawn, until)
    with closing(ClusterRunner(address)) as runner:
        runner.submit(import_module("endless").compile_for_ever, None)
        until(lambda: search_clock.is_held)
        worker.kill()
        until(lambda: not search_clock.is_held)


def test_no_row_is_lost_with_a_worker(lakeside, pigeons, tmp_path, spawn, until):
    address, scheduler, workers = start_cluster(2, tmp_path, spawn, until)
    searchers, finished, finished_at_kill = [], [], []

    def kill_a_busy_worker(_):
        # A worker starts its searching process with its first row, which cannot be done before that has loaded.
        busy = [worker for worker in workers if not finished_at_kill and worker.children()]
        if len(busy) == 2:
            searchers.extend(busy[0].children())
            busy[0].kill()
            busy[0].wait()
            workers.remove(busy[0])
            finished_at_kill.append(len(finished))

    result = takt.sweep(lakeside, range(9), scheduler=address, on_row=finished.append, progress=kill_a_busy_worker)
    assert finished_at_kill[0] < 9 and result.finished
    assert [len(row.sizes) for row in result.rows] == [5, 4, 3, 2, 2, 1, 1, 0, 0]
    assert all(takt.check(lakeside, row).status == "valid" for row in result.rows)

    # A row that is cut short comes home, and its search does not stay behind on the cluster.
    searchers += workers[0].children()
    (row,) = takt.sweep(pigeons, [0], scheduler=address, time_limit=1).rows
    assert not row.finished and row.extraction.failure is None
    until(lambda: not any(map(is_alive, [*searchers, *workers[0].children()])))

    def kill_the_scheduler(_):
        if workers[0].children() and scheduler.poll() is None:
            searchers.extend(workers[0].children())
            scheduler.kill()

    lost = takt.sweep(pigeons, [0], scheduler=address, progress=kill_the_scheduler)
    assert not lost.finished and "was lost" in lost.failure
    until(lambda: not any(map(is_alive, searchers)))


def test_an_unreachable_cluster_is_a_clear_error(lakeside):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{probe.getsockname()[1]}"
        # The port stays ours, so that no other program answers on it.
        with pytest.raises(takt.InputError, match=f"no Dask scheduler answers at {address}"):
            takt.sweep(lakeside, [0], scheduler=address, time_limit=0.1)


def test_a_missing_extra_is_a_clear_error(lakeside, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(takt.InputError, match="extra `cluster`"):
        takt.sweep(lakeside, [0], scheduler="never used")
