"""Compiling kernels costs no search time, is not lost, and is done again just when it must be."""

import os
import subprocess
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import ROOT, run, wait_until

from takt.solvers import workers
from takt.solvers.clock import Reading, SearchClock, monotonic, search_clock
from takt.solvers.workers import SearchFailedError, Team

# Its kernel is compiled for as long as the gate is shut, so that no test depends on the machine's speed.
GATED = """
import os, time
from numba.extending import overload
from takt.solvers.jit import jit
from takt.solvers.clock import monotonic

def gate(): ...

@overload(gate)
def _():
    while not os.path.exists(os.path.join(os.path.dirname(__file__), "open")):
        time.sleep(0.01)
    return lambda: 1

@jit
def gated():
    return gate()

def work(channel, _, number):
    gated()
    return monotonic()

def read_clock(channel, _, number):
    return monotonic()
"""


@given(st.lists(st.tuples(st.sampled_from(["hold", "release"]), st.integers(0, 2), st.integers(0, 9))))
def test_the_clock_counts_the_seconds_in_which_nothing_holds_it(steps):
    system, causes, counted, heard = [100], set(), 100, []
    clock = SearchClock(lambda: system[0])
    with clock.observed(heard.append):
        for action, cause, seconds in steps:
            getattr(clock, action)(cause)
            causes = causes | {cause} if action == "hold" else causes - {cause}
            system[0] += seconds
            counted += 0 if causes else seconds
            assert (clock.now(), clock.is_held, [False, *heard][-1]) == (counted, bool(causes), bool(causes))


def test_a_clock_that_is_set_while_held_goes_on_from_there():
    system = [100]
    clock = SearchClock(lambda: system[0])
    clock.hold("an earlier job's kernel")
    system[0] = 105
    clock.set_to(Reading(shown=40, system_time=104))
    assert clock.now() == 40
    clock.release("an earlier job's kernel")
    system[0] = 107
    assert clock.now() == 42


@pytest.fixture
def compiling(tmp_path, monkeypatch):
    """A team whose worker is in the midst of compiling."""
    (tmp_path / "gated.py").write_text(GATED)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(workers, "_idle", [])
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    team = Team(1)
    team.start("gated:work", None)
    wait_until(lambda: search_clock.is_held)
    yield team
    team._workers[0].end()


def test_no_deadline_comes_while_a_worker_compiles(compiling, tmp_path):
    held_at, lag = monotonic(), time.monotonic() - monotonic()
    heard, until = [], time.monotonic() + 0.3
    assert not list(compiling.messages(lambda: time.monotonic() > until, lambda: heard.append("compiling")))
    assert monotonic() == held_at and heard == ["compiling"]
    (tmp_path / "open").touch()
    in_worker = compiling.first_message(None).content
    assert not search_clock.is_held and time.monotonic() - monotonic() > lag + 0.2
    assert time.monotonic() - in_worker > lag + 0.2


def test_a_worker_takes_its_parents_time(compiling):
    with Team(1) as other:
        time.sleep(0.1)  # The parent's clock falls behind the system's.
        before = search_clock.reading()
        other.start("gated:read_clock", None)
        assert 0 < other.first_message(None).content - before.shown < time.monotonic() - before.system_time
    workers.dismiss_workers()


def test_a_worker_outlives_its_job_until_the_kernel_is_kept(compiling, tmp_path):
    compiling.close()
    process = compiling._workers[0].process
    assert not search_clock.is_held and process.poll() is None
    (tmp_path / "open").touch()
    wait_until(lambda: process.poll() is not None)
    assert list((tmp_path / "cache").glob("*/gated.gated-*.nbc"))


def test_a_killed_worker_lets_the_clock_run(compiling):
    compiling._workers[0].process.kill()
    with pytest.raises(SearchFailedError):
        compiling.first_message(monotonic() + 1)
    assert not search_clock.is_held


@pytest.fixture
def package(tmp_path):
    """Kernels that reach other files in each way there is. `result()` runs them, and says whether it compiled."""
    folder = tmp_path / "sample"
    folder.mkdir()
    files = {
        "__init__": "",
        "numbers": "FAR = 1",
        "inner": "from takt.solvers.jit import jit_part\nfrom sample.numbers import FAR\n"
        "@jit_part\ndef inner(): return FAR + 10",
        "other": "from takt.solvers.jit import jit\n@jit\ndef other(): return 100\ndef unused(): return 7",
        "outer": "from takt.solvers.jit import jit, search_clock\nfrom sample import other\n"
        "from sample.inner import inner\n@jit\ndef outer(): return inner() + other.other()\n"
        "with search_clock.observed(lambda is_held: is_held and print('compiled')): result = outer()\nprint(result)",
    }
    for name, text in files.items():
        (folder / f"{name}.py").write_text(text + "\n")
    return folder


def output_of(package, **settings):
    env = {key: text for key, text in os.environ.items() if key != "NUMBA_CACHE_DIR"} | settings
    env["PYTHONPATH"] = os.pathsep.join([str(package.parent), str(ROOT)])
    done = run(program=(sys.executable, "-B", "-c", "import sample.outer"), env=env)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_kernel_is_compiled_again_when_what_it_uses_has_changed(package):
    assert output_of(package) == ["compiled", "111"]
    edit(package / "other.py", "return 7", "return 8")
    assert output_of(package) == ["111"]
    edit(package / "numbers.py", "1", "2")
    assert output_of(package) == ["compiled", "112"]
    edit(package / "other.py", "100", "200")
    assert output_of(package) == ["compiled", "212"]
    edit(package / "inner.py", "+ 10", "+ 30")
    assert output_of(package) == ["compiled", "232"]


@pytest.mark.parametrize(
    ("ending", "damage"),
    [
        ("nbi", lambda content: b""),
        ("nbi", lambda content: content.replace(b".1.nbc", b".\0.nbc")),
        ("nbc", lambda content: content[: len(content) // 2]),
        ("nbc", lambda content: content.replace(b"ELF", b"elf").replace(b"outer", b"outre")),
    ],
    ids=["empty index", "wrong index", "half the code", "wrong code"],
)
def test_a_damaged_cache_heals_itself(package, ending, damage):
    output_of(package)
    for path in package.glob(f"__pycache__/*.{ending}"):
        path.write_bytes(damage(path.read_bytes()))
    assert [output_of(package) for _ in range(2)] == [["compiled", "111"], ["111"]]


def test_the_digests_of_all_kernels_are_the_same_in_every_process():
    code = (
        "import importlib, pathlib, numba, takt\n"
        "from takt.solvers.jit_cache import digest\n"
        "for path in sorted(pathlib.Path('takt').rglob('*.py')):\n"
        "    if 'takt.solvers.jit import' in path.read_text(encoding='utf-8'):\n"
        "        for value in vars(importlib.import_module('.'.join(path.with_suffix('').parts))).values():\n"
        "            if isinstance(value, numba.core.dispatcher.Dispatcher): print(digest(value))"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second and len(set(first.split())) > 50


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is where XDG says")
def test_without_a_cache_kernels_are_kept_among_the_temporary_files_if_those_are_private(package, tmp_path):
    # A file in a folder's place stops even root.
    (package / "__pycache__").touch()
    (tmp_path / "cache").touch()
    settings = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
    assert [output_of(package, **settings) for _ in range(2)] == [["compiled", "111"], ["111"]]
    next(tmp_path.glob("takt-kernels-*")).chmod(0o777)
    assert output_of(package, **settings) == ["compiled", "111"]
