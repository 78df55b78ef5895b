import subprocess
import sys
import time

import psutil
import pytest
from uncolourable import uncolourable


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    """The folder of the command's own journals, away from the user's."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setattr("takt.app.cli.journals.user_state_path", lambda *_, **__: tmp_path / "state" / "takt")
    return tmp_path / "state" / "takt" / "sweeps"


@pytest.fixture(scope="session")
def pigeons():
    """Row 0 is beyond SAT and counting; higher rows are easy."""
    return uncolourable("interval", name="pigeons").build()


@pytest.fixture
def spawn():
    """Starts `python -m ...`, and afterwards ends what is left of the processes that it started."""
    started = []

    def start(*words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        started.append(psutil.Popen([sys.executable, "-m", *map(str, words)], **options))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            family = [process, *process.children(recursive=True)]
            for member in family:
                member.kill()
        process.communicate()


@pytest.fixture(scope="session")
def until():
    def wait(condition):
        end = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < end, "waited in vain"
            time.sleep(0.02)
        return value

    return wait
