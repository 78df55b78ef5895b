"""The loop over a team's messages, and the worker entry points, which no import or type check sees."""

import ast
import inspect
import pkgutil
import re
import subprocess
import sys
import tomllib

import pytest
from processes import ROOT

from takt.solvers import workers
from takt.solvers.stream import Ending, ending_of, raise_if_stopped
from takt.solvers.workers import SearchFailedError, Team

JOBS = """
import os, time

def add(channel, term, number):
    return channel.ask("number", number) + term

def wait(channel, _, number):
    time.sleep(600)

def die_first(channel, _, number):
    return number or os._exit(1)

def fail(channel, _, number):
    raise ValueError("on purpose")
"""


@pytest.fixture
def team(tmp_path, monkeypatch):
    (tmp_path / "sample_jobs.py").write_text(JOBS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(workers, "_idle", [])
    with Team(2) as team:
        yield team
    workers.dismiss_workers()


def test_the_messages_end_when_all_workers_are_done(team):
    team.start("sample_jobs:add", 5)
    values = {}
    for message in team.messages(lambda: False):
        if message.kind == "done":
            values[message.worker] = message.content
        else:
            team.reply(message.worker, 10 * message.content)
    assert values == {0: 5, 1: 15}


def test_the_messages_end_when_the_search_is_over_though_none_comes(team):
    team.start("sample_jobs:wait", None)
    polls = []
    assert not list(team.messages(lambda: len(polls) == 3, on_poll=lambda: polls.append(None)))
    assert len(polls) == 3


def test_a_lost_worker_is_not_waited_for(team):
    team.start("sample_jobs:die_first", None)
    assert list(team.messages(lambda: False)) == [(1, "done", 1)]
    assert "ended with status 1" in team.exit_reason(0) and team.exit_reason(1) is None


def test_messages_about_an_earlier_job_are_dropped(team):
    team.start("sample_jobs:add", 5)
    team.start("sample_jobs:die_first", None)
    assert [message.kind for message in team.messages(lambda: False)] == ["done"]


def test_an_error_in_a_worker_is_raised_in_the_parent(team):
    team.start("sample_jobs:fail", None)
    with pytest.raises(SearchFailedError, match="on purpose"):
        team.first_message(None)


@pytest.mark.parametrize("ending", [Ending(), Ending(interrupted=True), Ending(failure="killed")])
def test_what_stopped_a_step_stops_the_search(ending):
    assert ending_of(lambda: raise_if_stopped(ending)) == ending


def entry_points():
    """Each string of the form `takt.module:function`, with the module that has it."""
    for path in sorted((ROOT / "takt").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and re.fullmatch(r"takt\.[\w.]+:\w+", str(node.value)):
                yield ".".join(path.relative_to(ROOT).with_suffix("").parts), node.value


def may_import(importer, imported):
    """By the contracts of import-linter. Its layers are listed from the top down."""

    def within(module, packages):
        return any(f"{module}.".startswith(f"{package.strip()}.") for package in packages)

    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for contract in settings["tool"]["importlinter"]["contracts"]:
        if within(importer, contract.get("source_modules", ())) and within(imported, contract["forbidden_modules"]):
            return False
        prefix = "".join(f"{container}." for container in contract.get("containers", ())[:1])
        layers = [[prefix + name.strip() for name in re.split("[|:]", layer)] for layer in contract.get("layers", ())]
        places = [[n for n, layer in enumerate(layers) if within(module, layer)] for module in (importer, imported)]
        if all(places) and places[0] > places[1]:
            return False
    return True


def test_every_entry_point_is_a_job_that_its_caller_may_import():
    points = [(caller, name) for caller, name in entry_points() if not name.startswith("takt.app.")]
    assert len(points) >= 10
    for caller, name in points:
        parameters = list(inspect.signature(pkgutil.resolve_name(name)).parameters)
        assert len(parameters) == 3 and parameters[0].lstrip("_") == "channel", name
        assert may_import(caller, name.partition(":")[0]), f"{caller} starts {name}"
    assert not may_import("takt.mus.collector", "takt.planning.periodic.costs")
    assert not may_import("takt.report.story", "takt.mus.worker")


def test_the_callers_of_the_entry_points_do_without_numba():
    callers = ", ".join(sorted({caller for caller, _ in entry_points()}))
    code = f"import sys, {callers}; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"
