"""However a search ends, it keeps what it found and leaves no process behind."""

import json
import os
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from processes import LAKESIDE, PATIENCE, ROOT, answer, crowded_track, run, started, wait_until, workers

import takt
from takt.model.interruption import termination_as_interruption
from takt.solvers.stream import stream

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are looked up in /proc")

PLAIN = ("--method", "plain")


def with_room_for(size, code="from takt.__main__ import main; main()"):
    """A program that can write no larger file."""
    return sys.executable, "-c", f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size})); {code}"


@pytest.fixture
def endless(tmp_path):
    return crowded_track(tmp_path / "endless.pen")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.json"


def wait_until_in_the_solver(process):
    """The first conflict must be printed although the search never ends."""
    assert process.stdout.readline().startswith("Conflict 1")
    before = sum(workers(process).values())
    wait_until(lambda: sum(workers(process).values()) > before + 20)


def ended(process, out, status):
    """The text and the JSON of a command that is about to end."""
    assert process.wait(PATIENCE) == status
    assert not workers(process)
    text = process.stdout.read() + process.stderr.read()
    assert "Traceback" not in text
    return text, json.loads(out.read_text())


def assert_kept_the_loop(result):
    assert [conflict["arcs"] for conflict in result["conflicts"]] == [["loop"]]
    assert (result["status"], result["complete"], result["witness"]) == ("unresolvable", False, None)


def test_the_time_limit_ends_a_solver(endless, out):
    with started("extract-conflicts", endless, "--method", "plain", "--time-limit", 2, "--json", out) as process:
        text, result = ended(process, out, 3)
    assert "Stopped at the time limit" in text and not (result["complete"] or result["interrupted"])
    # On a busy machine the limit may come before the first conflict.
    assert len(result["conflicts"]) == text.count("Conflict ")


@pytest.mark.parametrize(("command", "key"), [("extract-conflicts", "witness"), ("solve", "timetable")])
def test_no_time_gives_no_answer(command, key):
    result = answer(command, LAKESIDE, "--time-limit", 0, status=3)
    assert (result["status"], result[key]) == ("unknown", None)


@pytest.mark.parametrize(
    ("send", "options"),
    [
        (os.kill, ["--method", "plain"]),
        (os.killpg, ["--method", "plain", "--solver", "cadical195"]),
        (os.killpg, ["--method", "plain", "--solver", "lingeling"]),
    ],
)
def test_ctrl_c_ends_a_solver(endless, out, tmp_path, send, options):
    with started("extract-conflicts", endless, *options, "--json", out, "--save-conflicts", tmp_path) as process:
        wait_until_in_the_solver(process)
        send(process.pid, signal.SIGINT)
        text, result = ended(process, out, 130)
    assert "Interrupted" in text and result["interrupted"]
    assert_kept_the_loop(result)
    assert list(takt.read(tmp_path / "conflict-1.pen").arcs) == ["loop"]


def test_the_time_limit_ends_reading(tmp_path):
    os.mkfifo(tmp_path / "slow.pen")
    result = answer("extract-conflicts", tmp_path / "slow.pen", "--time-limit", 0, status=3)
    assert [result[key] for key in ("status", "complete", "conflicts", "witness")] == ["unknown", False, [], None]


def test_ctrl_c_ends_reading(tmp_path, out):
    os.mkfifo(slow := tmp_path / "slow.pen")
    with started("solve", slow, "--json", out) as process, slow.open("w"):
        process.send_signal(signal.SIGINT)
        _, result = ended(process, out, 130)
    assert (result["status"], result["timetable"], result["interrupted"]) == ("unknown", None, True)


def interrupt(*_, **__):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    "call",
    [
        "extract-conflicts lakeside.pen",
        "solve lakeside.pen",
        "explain lakeside.pen",
        "resolve lakeside.pen",
        "optimize valley.pen",
        "sweep lakeside.pen",
        "deconflict coastline.rail",
        "schedule highfell.rail",
    ],
)
def test_ctrl_c_between_reading_and_searching_leaves_no_stale_json(command, out, monkeypatch, call):
    name, source = call.split()
    out.write_text("{}")
    monkeypatch.setattr(takt, name.replace("-", "_"), interrupt)
    command(name, ROOT / "data" / source, "--json", out, status=130)
    assert [json.loads(out.read_text())[key] for key in ("status", "interrupted")] == ["unknown", True]


@pytest.mark.parametrize("stopped_in", ["read", "search"])
@pytest.mark.parametrize(
    ("first", "then"), [("extract-conflicts", "explain"), ("solve", "resolve --start"), ("solve", "optimize --start")]
)
def test_an_early_stop_keeps_the_result_that_was_to_be_improved(command, out, monkeypatch, first, then, stopped_in):
    network, (name, *option) = ROOT / "data/valley.pen", then.split()
    command(first, network, "--json", out)
    before = out.read_text()
    monkeypatch.setattr(takt, "read" if stopped_in == "read" else name, interrupt)
    command(name, network, *option, out, "--json", out, status=130)
    assert out.read_text() == before


@pytest.mark.parametrize("stopped_in", ["reading", "waiting"])
@pytest.mark.parametrize(
    "call",
    [
        "extract-conflicts lakeside.pen",
        "solve lakeside.pen",
        "explain lakeside.pen",
        "resolve lakeside.pen",
        "optimize valley.pen",
        "sweep lakeside.pen --to 1 --journal journal --csv earlier.csv",
        "report lakeside.pen -o earlier.html",
        "report coastline.rail -o earlier.html",
        "extract-conflicts coastline.rail",
        "deconflict coastline.rail -o earlier.rail",
        "schedule highfell.rail -o earlier.rail",
    ],
)
def test_ctrl_c_before_any_finding_keeps_the_earlier_files(command, tmp_path, monkeypatch, call, stopped_in):
    name, source, *rest = call.split()
    for path in (paths := [tmp_path / f"earlier.{ending}" for ending in ("json", "csv", "html", "rail")]):
        path.write_text('{"status": "optimal"}')
    starts = ["solvers.workers.Team.start", "api.sweeps.scheduler.Scheduler._hand_out"]
    for target in ["read", "read_plan"] if stopped_in == "reading" else starts:
        monkeypatch.setattr(f"takt.{target}", interrupt)
    command(name, ROOT / "data" / source, *rest, "--json", "earlier.json", status=130)
    assert {path.read_text() for path in paths} == {'{"status": "optimal"}'}


# Ctrl-C arrives while this module is being imported, whose code would turn it into another error.
DURING_IMPORT = """import signal, sys, time
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            sys.meta_path.remove(self)
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise KeyboardInterrupt if name.endswith("interruption") else ImportError(name)
sys.meta_path.insert(0, Finder())
from takt.__main__ import main
main()
"""


@pytest.mark.parametrize("module", ["takt.model.interruption", "lazy_loader", "click", "takt.app.cli.solve", "numpy"])
def test_ctrl_c_during_an_import_ends_quietly(tmp_path, out, module):
    os.mkfifo(slow := tmp_path / "slow.pen")
    out.write_text('{"status": "feasible"}')
    done = run("solve", slow, "--json", out, program=(sys.executable, "-c", DURING_IMPORT.format(module=module)))
    assert (done.returncode, out.read_text()) == (130, '{"status": "feasible"}') and "Traceback" not in done.stderr


def test_ctrl_c_in_a_destructor_is_not_lost():
    class Unlucky:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt), termination_as_interruption():
        Unlucky()
        wait_until(lambda: False)


def test_ctrl_c_ends_solve(tmp_path, out):
    network = crowded_track(tmp_path / "endless.pen", with_loop=False)
    with started("solve", network, "--jobs", 2, "--json", out) as process:
        wait_until(lambda: sum(workers(process).values()) > 150)
        os.killpg(process.pid, signal.SIGINT)
        _, result = ended(process, out, 130)
    assert (result["status"], result["timetable"], result["interrupted"]) == ("unknown", None, True)


def test_ctrl_c_ends_the_compiler(tmp_path, out):
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    with started("extract-conflicts", LAKESIDE, "--json", out, env=cold) as process:
        assert process.stderr.readline().startswith("Compiling")
        os.killpg(process.pid, signal.SIGINT)
        _, result = ended(process, out, 130)
    assert result["interrupted"] and not result["complete"]


def test_the_other_worker_finishes_if_one_is_killed(tmp_path, out):
    builder = takt.NetworkBuilder(60)
    for number in range(200):
        ends = [builder.add_event(f"{number}{end}") for end in "ab"]
        builder.add_arc("run", *ends, 10, 10)
        builder.add_arc("overall", *ends, 5, 9 if number < 3 else 10)
    takt.write(network := builder.build(), tmp_path / "net.pen")
    with started("extract-conflicts", tmp_path / "net.pen", "--jobs", 2, "--json", out) as process:
        wait_until(lambda: len(workers(process)) == 2)
        os.kill(min(workers(process)), signal.SIGKILL)
        _, result = ended(process, out, 0)
    assert len(result["conflicts"]) == 3 and result["complete"]
    assert takt.check(network, result).status == "valid"


def test_the_loss_of_all_workers_is_reported(endless, out):
    with started("extract-conflicts", endless, "--method", "plain", "--json", out) as process:
        wait_until_in_the_solver(process)
        for worker in workers(process):
            os.kill(worker, signal.SIGKILL)
        text, result = ended(process, out, 3)
    assert "was killed" in text and "was killed" in result["failure"]
    assert_kept_the_loop(result)


def test_the_loss_of_the_leading_worker_is_not_blamed_on_the_time_limit(tmp_path, monkeypatch):
    (tmp_path / "doomed.py").write_text(
        "import os, time\n"
        "def work(channel, job, number):\n"
        "    if number == 0: os.kill(os.getpid(), 9)\n"
        "    while True: time.sleep(0.05); channel.ask('state')\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("takt.solvers.workers._idle", [])
    heard = []
    until_heard = SimpleNamespace(is_over=lambda: len(heard) > 30)
    ending = stream("doomed:work", None, until_heard, lambda kind, _: heard.append(kind), None, workers=2)
    assert len(heard) > 30 and "was killed" in ending.failure


@pytest.mark.parametrize("solver", ["glucose4", "lingeling"])
def test_workers_go_with_a_killed_parent(endless, solver):
    with started("extract-conflicts", endless, "--method", "plain", "--solver", solver) as process:
        wait_until_in_the_solver(process)
        process.kill()
        wait_until(lambda: not workers(process))
        assert process.wait() == -signal.SIGKILL


@pytest.mark.parametrize(("command", "status"), [("extract-conflicts", 0), ("solve", 1)])
def test_a_closed_pipe_does_not_cost_the_json(out, command, status):
    with started(command, LAKESIDE, "--method", "plain", "--json", out) as process:
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (status, "")
    assert takt.check(takt.read(LAKESIDE), json.loads(out.read_text())).status == "valid"


def test_a_closed_pipe_ends_a_search_that_writes_nothing_else(endless):
    with started("extract-conflicts", endless, "--method", "plain") as process:
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read(), workers(process)) == (3, "", {})


def test_a_full_disk_is_reported():
    done = run("solve", LAKESIDE, "--method", "plain", "--json", "/dev/full")
    assert done.returncode == 2 and "no space left" in done.stderr


def test_full_standard_output_does_not_cost_the_json(out):
    call = ("extract-conflicts", LAKESIDE, *PLAIN, "--json", out)
    with Path("/dev/full").open("w") as full, started(*call, stdout=full) as process:
        assert process.wait(PATIENCE) == 2 and "no space left" in process.stderr.read()
    assert len(json.loads(out.read_text())["conflicts"]) == 5


def test_the_echo_of_ctrl_c_is_ignored_and_a_second_press_is_not(monkeypatch):
    moments, raised = [10, 10.01, 10.5], []
    with termination_as_interruption() as heard:
        for moment in moments:
            monkeypatch.setattr("takt.model.interruption.monotonic", lambda now=moment: now)
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raised.append(moment)
    assert (raised, heard, signal.getsignal(signal.SIGINT)) == ([10, 10.5], [], signal.default_int_handler)


@pytest.mark.parametrize("number", ["SIGTERM", "SIGHUP"])
def test_a_plain_kill_acts_as_ctrl_c(endless, out, number):
    number = getattr(signal, number)
    before = signal.signal(number, signal.SIG_DFL)  # Under nohup, the command would inherit that it is ignored.
    with started("extract-conflicts", endless, *PLAIN, "--json", out) as process:
        signal.signal(number, before)
        wait_until_in_the_solver(process)
        os.killpg(process.pid, number)
        _, result = ended(process, out, 128 + number)
    assert result["interrupted"]
    assert_kept_the_loop(result)


@pytest.mark.parametrize(
    "call",
    [
        "solve valley.pen --method plain -o old.csv",
        "optimize valley.pen --method milp -o old.csv",
        "deconflict coastline.rail -o old.rail",
        "convert coastline.rail -o old.rail",
        "encode valley.pen -o old.cnf",
    ],
)
def test_a_full_disk_leaves_the_old_file(tmp_path, call):
    name, source, *rest = call.split()
    (old := tmp_path / rest[-1]).write_text("old")
    done = run(name, ROOT / "data" / source, *rest, "--json", "-", program=with_room_for(0), cwd=tmp_path)
    assert done.returncode == 2 and "cannot be written: file too large" in done.stderr
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")
    if name not in ("convert", "encode"):
        assert json.loads(done.stdout)["status"] in ("feasible", "optimal")
        assert "Only standard output could be written" in done.stderr


def test_half_a_model_is_not_taken_for_the_whole(tmp_path):
    done = run("optimize", ROOT / "data/valley.pen", "--write-model", "m.mps", program=with_room_for(500), cwd=tmp_path)
    assert done.returncode == 2 and "no room" in done.stderr and not list(tmp_path.iterdir())


def test_kernels_that_cannot_be_kept_still_run(tmp_path):
    (tmp_path / "sample.py").write_text("from takt.solvers.jit import jit\n@jit\ndef twice(x): return 2 * x\n")
    done = run(program=with_room_for(0, "import sample; print(sample.twice(2))"), cwd=tmp_path)
    assert done.stdout == "4\n", done.stderr


def test_ctrl_c_while_writing_costs_no_file(command, tmp_path, monkeypatch):
    write = takt.Plan.write

    def interrupted(*arguments, **options):
        if options:  # Only the last writing has any.
            signal.raise_signal(signal.SIGINT)
        write(*arguments, **options)

    monkeypatch.setattr(takt.Plan, "write", interrupted)
    command("deconflict", ROOT / "data/coastline.rail", "--time-limit", 0, "-o", "a.rail", "--json", "b", status=130)
    assert takt.read_plan(tmp_path / "a.rail").trains and json.loads((tmp_path / "b").read_text())


@pytest.mark.parametrize("module", ["deconfliction", "insertion.scheduling"])
def test_ctrl_c_while_verifying_costs_no_result(monkeypatch, module):
    def interrupted(*_):
        signal.raise_signal(signal.SIGINT)
        return ()

    monkeypatch.setattr(f"takt.planning.aperiodic.{module}.changes", interrupted)
    search = takt.deconflict if module == "deconfliction" else takt.schedule
    assert search(takt.read_plan(ROOT / "data/highfell.rail"), time_limit=0).interrupted


def test_a_worker_that_cannot_start_is_reported(command, monkeypatch):
    monkeypatch.setattr("takt.solvers.workers._idle", [])
    monkeypatch.setattr(sys, "executable", "/no/python")
    assert "no search process could be started" in command("solve", LAKESIDE, status=3).output
