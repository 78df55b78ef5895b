"""`takt extract-conflicts` and `takt solve` as their users call them."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from processes import LAKESIDE, ROOT, crowded_track, on_a_terminal, run

import takt

# Where the search is not the subject, this saves loading the kernels.
PLAIN = ("--method", "plain")


@pytest.fixture
def answer(command):
    """The JSON of a command. It runs in this process, whose workers have their kernels loaded."""
    return lambda *arguments, status=0: json.loads(command(*arguments, "--json", "-", status=status).stdout)


def arcs_of(result):
    return sorted(sorted(conflict["arcs"]) for conflict in result["conflicts"])


def test_extraction_prints_each_conflict_and_writes_the_contract(tmp_path):
    done = run("extract-conflicts", LAKESIDE, "--threshold", 3, "--json", tmp_path / "out.json")
    result = json.loads((tmp_path / "out.json").read_text())
    assert (done.returncode, result["version"], result["status"], result["complete"]) == (0, 1, "conflicts", True)
    assert result["witness"].keys() == takt.read(LAKESIDE).events.keys()
    assert all(arc in done.stdout for arcs in arcs_of(result) for arc in arcs)
    assert "Conflict 1: 4 arcs of S3, at Lakeside and Castle Point" in done.stdout
    assert "2 significant conflicts of 4 to 8 arcs at threshold 3." in done.stdout
    assert "\x1b" not in done.stdout + done.stderr
    assert run("check", LAKESIDE, tmp_path / "out.json").returncode == 0


@pytest.mark.parametrize(
    ("options", "count"),
    [
        (["--threshold", 7], 0),
        (["--threshold", "turnaround=5"], 4),
        (["--threshold", 7, "--threshold", "transfer=0"], 2),
        (["--threshold", "arc:S3-turn-castle=10"], 4),
        (["--thresholds", ROOT / "data/thresholds.toml"], 1),
        (["--thresholds", ROOT / "data/thresholds.toml", "--threshold", "transfer=7"], 0),
    ],
)
def test_thresholds_of_each_kind(answer, options, count):
    result = answer("extract-conflicts", LAKESIDE, *options, *PLAIN)
    assert (len(result["conflicts"]), result["status"]) == (count, "conflicts" if count else "feasible")
    assert takt.check(takt.read(LAKESIDE), result).status == "valid"


def test_an_unresolvable_conflict_is_an_answer(command):
    done = command("extract-conflicts", ROOT / "mus/hidden.pen", "--threshold", 9, "--json", "-", *PLAIN)
    assert json.loads(done.stdout)["status"] == "unresolvable"
    assert "No threshold helps" in done.stderr


def test_an_infeasible_remainder_is_said_to_be_so(command):
    done = command("extract-conflicts", ROOT / "mus/groups.pen", "--remainder", "fleet,city", *PLAIN)
    assert "The remainder is infeasible by itself" in done.stdout and "R1-to-R2" in done.stdout


def test_conflicts_of_lines_are_named_by_them(command):
    done = command("extract-conflicts", ROOT / "mus/groups.pen", "--group-by", "line", *PLAIN)
    assert done.stdout.startswith("Conflict 1: R1 and R2, through 4 arcs at ")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--threshold", "-1"], "-1"),
        (["--threshold", "soon"], "expected MINUTES"),
        (["--threshold", "tranfser=2"], "'transfer'"),
        (["--threshold", "run=2"], "run"),
        (["--threshold", "arc:S3-in=2"], "cannot be relaxed"),
        (["--threshold", "arc:nowhere=2"], "nowhere"),
        (["--thresholds", "missing.toml"], "no such file"),
        (["--remainder", "nothing"], "nothing"),
        (["--time-limit", "-1"], "time limit"),
        (["--jobs", "0"], "jobs"),
        (["--period", "30"], "period"),
        (["--solver", "kissat"], "ignores assumptions"),
    ],
)
def test_a_bad_option_is_refused(command, options, words):
    done = command("extract-conflicts", LAKESIDE, *options, "--json", "-", status=2)
    assert words in done.stderr and not done.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["extract-conflicts", "--json", "missing/out.json"],
        ["extract-conflicts", "--save-conflicts", "endless.pen"],
        ["solve", "--json", "."],
        ["solve", "-o", "missing/out.csv"],
        ["solve", "-o", "out.xlsx"],
    ],
)
def test_unwritable_output_is_noticed_before_the_search(tmp_path, arguments):
    done = run(*arguments, crowded_track(tmp_path / "endless.pen", with_loop=False), cwd=tmp_path)
    assert done.returncode == 2 and arguments[-1] in done.stderr


@pytest.mark.parametrize("options", [["--threshold", 1], ["--threshold", 1, "--remainder", "run"]])
def test_each_saved_conflict_yields_itself_again(command, answer, tmp_path, options):
    arguments = ["extract-conflicts", LAKESIDE, *options, *PLAIN, "--save-conflicts", tmp_path / "saved"]
    conflicts = answer(*arguments)["conflicts"]
    assert len(list((tmp_path / "saved").iterdir())) == len(conflicts) == 4
    for number, conflict in enumerate(conflicts, 1):
        (again,) = takt.extract_conflicts(takt.read(tmp_path / f"saved/conflict-{number}.pen")).conflicts
        assert sorted(again.arcs) == sorted(conflict["core"])
    assert "earlier run" in command(*arguments, status=2).stderr


def test_an_empty_network_is_feasible(answer, tmp_path):
    takt.write(takt.NetworkBuilder(60).build(), empty := tmp_path / "empty.pen")
    extraction, solution = answer("extract-conflicts", empty), answer("solve", empty)
    assert (extraction["status"], extraction["complete"], extraction["witness"]) == ("feasible", True, {})
    assert (solution["status"], solution["timetable"]) == ("feasible", {})


def test_solve_writes_a_timetable(answer, tmp_path):
    network = takt.read(ROOT / "mus/one-track.pen")
    takt.write(network.subnetwork(list(network.arcs)[1:]), path := tmp_path / "net.pen")
    result = answer("solve", path, "-o", tmp_path / "times.csv")
    assert (result["version"], result["status"]) == (1, "feasible")
    assert takt.read_timetable(tmp_path / "times.csv") == result["timetable"]
    assert takt.check(takt.read(path), result).status == "valid"


def test_solve_proves_that_there_is_none(answer, tmp_path):
    result = answer("solve", LAKESIDE, "-o", tmp_path / "times.csv", status=1)
    assert (result["status"], result["timetable"]) == ("infeasible", None)
    assert takt.check(takt.read(LAKESIDE), result).status == "valid"
    assert not (tmp_path / "times.csv").exists()


@pytest.mark.parametrize("width", [80, 120])
def test_the_text_fits_the_terminal(width):
    pytest.importorskip("termios")
    call = ("extract-conflicts", LAKESIDE, "--threshold", 1, *PLAIN)
    shown = on_a_terminal(*call, stream="stdout", width=width, NO_COLOR="1")
    assert max(map(len, shown.decode().splitlines())) <= width
    assert b"S3-turn-castle" in shown and b"the train blocks the only platform" in b" ".join(shown.split())


def test_a_train_is_listed_as_it_travels():
    (conflict,) = takt.extract_conflicts(takt.read(LAKESIDE), 5).conflicts
    places = [conflict.explain().index(arc) for arc in ("IC1-west-eastwick", "IC1-west-2", "IC1-west-lakeside")]
    assert places == sorted(places)


@pytest.mark.parametrize("command", [[], ["extract-conflicts"], ["solve"]])
def test_help_imports_nothing_slow(command):
    done = run(*command, "--help", program=(sys.executable, "-X", "importtime", "-m", "takt"))
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Example" in done.stdout and "click" in imported
    assert not imported & {"numpy", "numba", "pysat", "rich"}


def test_a_script_needs_no_main_guard_and_may_call_from_threads(tmp_path):
    (tmp_path / "study.py").write_text(
        "import sys, takt\n"
        "from concurrent.futures import ThreadPoolExecutor\n"
        "network = takt.read(sys.argv[1])\n"
        "count = lambda minutes: len(takt.extract_conflicts(network, minutes, method='plain').conflicts)\n"
        "with ThreadPoolExecutor(2) as pool:\n"
        "    print(*pool.map(count, [0, 1, 3, 7]))\n"
        "print(count(5))\n"
    )
    done = run(LAKESIDE, program=(sys.executable, "-W", "error", tmp_path / "study.py"))
    assert (done.stdout, done.stderr) == ("5 4 2 0\n1\n", "")


def test_a_spawned_child_may_search(tmp_path):
    (tmp_path / "study.py").write_text(
        "import multiprocessing, sys, takt\n"
        "def extract(network): return takt.extract_conflicts(network, 3, method='plain')\n"
        "if __name__ == '__main__':\n"
        "    with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
        "        print(len(pool.apply(extract, [takt.read(sys.argv[1])]).conflicts))\n"
    )
    done = run(LAKESIDE, program=(sys.executable, tmp_path / "study.py"))
    assert (done.stdout, done.stderr) == ("2\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is where XDG says")
def test_a_read_only_install_keeps_its_kernels_in_the_users_cache(tmp_path):
    (install := tmp_path / "install").mkdir()
    shutil.copy(Path(takt.__file__).parent / "solvers/jit.py", install)
    (install / "__pycache__").touch()  # A file in the folder's place stops even root.
    (install / "sample.py").write_text(
        "from jit import jit\n@jit\ndef twice(x): return 2 * x\nprint(twice(2), *twice.stats.cache_hits.values())\n"
    )
    env = {key: text for key, text in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    env["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    outputs = [run(program=(sys.executable, install / "sample.py"), env=env).stdout for _ in range(2)]
    assert outputs == ["4\n", "4 1\n"]
