"""The commands agree with each other in flags, help, completion, refusals and JSON."""

import json
import os
import re
import shlex
import shutil
import sys
from collections import defaultdict

import click
import pytest
from click.shell_completion import ShellComplete
from processes import ROOT, on_a_terminal, run

import takt
from takt.app.cli.catalogue import BY_JOB, COMMANDS, FOR_PLANS
from takt.app.cli.main import takt as cli

SEARCHES = {
    "extract-conflicts": "lakeside.pen",
    "explain": "lakeside.pen",
    "sweep": "lakeside.pen --to 1 --journal journal",
    "resolve": "lakeside.pen",
    "measures": "lakeside.pen",
    "report": "lakeside.pen -o out.html",
    "solve": "valley.pen",
    "optimize": "valley.pen",
    "deconflict": "coastline.rail",
    "schedule": "highfell.rail",
    "saturate": "highfell.rail --template Local --from 06:00 --to 06:45",
}
OTHERS = {
    "build": "riverland.rail -o out.pen",
    "timetables": "junction.json",
    "journeys": "junction.json",
    "stability": "junction.json",
    "rollout": "junction.json",
    "info": "lakeside.pen",
    "check": "junction.json",
    "periodize": "coastline.rail --from 6:00 --period 240 -o out.rail",
    "convert": "lakeside.pen -o out.pen",
    "encode": "lakeside.pen -o out.cnf",
}
CALLS = {name: [name, *text.split()] for name, text in (SEARCHES | OTHERS | {"serve": "valley.pen"}).items()}
ON_PLANS = [["extract-conflicts"], ["explain"], ["report", "-o", "out.html"]]


@pytest.fixture
def examples(command, tmp_path):
    return takt.example(folder=tmp_path).paths


def options_of(name):
    return {each.opts[-1]: each for each in cli.get_command(None, name).params if isinstance(each, click.Option)}


def completions(*words):
    return ShellComplete(cli, {}, "takt", "_TAKT_COMPLETE").get_completions(list(words[:-1]), words[-1])


def test_every_command_is_audited_and_listed_by_its_job(command):
    assert {*CALLS, "example"} == set(COMMANDS)
    text, page = command("--help").stdout, (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    page = re.sub(r"\[(\w+)\]\(glossary[^)]*\)", r"\1", page)
    for job, names in BY_JOB.items():
        assert tuple(re.findall(r"^  (\S+)  +[A-Z]", text.split(f"{job}:\n")[1].split("\n\n")[0], re.M)) == names
        assert f"| {job} |" in page and all(f"`{name}`" in page for name in names)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_is_whole_and_its_examples_are_right(command, name):
    own, text = cli.get_command(None, name), command(name, "--help").stdout
    assert own.short_help.endswith(".") and all(each.help for each in options_of(name).values())
    assert not re.search(r"--[\w-]+ (INTEGER|FLOAT|PATH)\b", text)
    examples = re.findall(rf"^ +takt {name}\b(.*)", text.partition("Example")[2].partition("Options:")[0], re.M)
    assert examples
    for example in examples:
        own.make_context(name, shlex.split(example))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_shared_options_are_there(name):
    flags = options_of(name)
    assert "--json" in flags and ("--set" in flags) == (name != "example")
    assert ({"--time-limit", "--jobs", "--seed"} <= flags.keys()) == (name in SEARCHES)
    assert "--output" not in flags or flags["--output"].opts == ["-o", "--output"]


def test_a_shared_flag_has_one_form():
    forms = defaultdict(set)
    for name in COMMANDS:
        for flag, each in options_of(name).items():
            forms[flag].add((each.type.name, each.is_flag, each.multiple and flag != "--output"))
    assert [flag for flag, own in forms.items() if len(own) > 1] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_files_and_folders_are_completed(name):
    for flag, each in options_of(name).items():
        if flag == "--output" or re.search(r"FILE|FOLDER|\.[a-z]", each.metavar or ""):
            assert [item.type for item in completions(name, flag, "")] == ["file"], flag
    assert name == "example" or [item.type for item in completions(name, "")] == ["file"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have an older bash, or none")
def test_bash_completes_commands_flags_choices_and_examples(tmp_path):
    (tmp_path / "takt").write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m takt "$@"\n')
    (tmp_path / "takt").chmod(0o755)
    script = 'eval "$(_TAKT_COMPLETE=bash_source takt)"'
    for words in ("ext", "solve --ti", "optimize --form cl", "example val"):
        script += f"; COMP_WORDS=(takt {words}) COMP_CWORD={len(words.split())}; _takt_completion takt"
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    done = run("-c", script + '; echo "${COMPREPLY[@]}"', program=[shutil.which("bash")], env=env)
    assert done.stdout == "extract-conflicts --time-limit classical valley.pen\n"


@pytest.mark.parametrize("name", CALLS)
def test_wrong_files_are_refused_alike(command, examples, name):
    _, source, *rest = CALLS[name]
    before = examples[source].read_bytes()
    for arguments, words in (
        ([f"no-{source}", *rest], "no such file"),
        ([source, *rest, "--json", source], "this is an input"),
        ([source, *rest, "--json", "nowhere/out.json"], "its folder does not exist"),
    ):
        done = command(name, *arguments, status=2)
        assert done.stderr.startswith("Error: ") and words in done.stderr and not done.stdout
    assert examples[source].read_bytes() == before


@pytest.mark.parametrize("name", COMMANDS)
def test_each_output_is_checked_before_the_input_is_read(command, tmp_path, name):
    (tmp_path / "file").touch()
    folder, rail = "file/out", "file/out.rail"
    outputs = dict.fromkeys(["--save-conflicts", "--pictures", "--csv", "--gtfs", "--map"], folder)
    outputs |= {"--report": "file/out.html", "--plot": "file/out.svg", "--table": "file/out.csv"}
    outputs |= {"--write-model": "file/out.lp", "--save-network": "file/out.pen", "--apply": "file/out.pen"}
    endings = {"report": "file/out.html"} | dict.fromkeys(["solve", "resolve", "optimize"], "file/out.csv")
    outputs["--output"] = endings.get(name, rail)
    call = CALLS.get(name, [name])
    for flag in outputs.keys() & options_of(name).keys():
        assert f"{outputs[flag]}: cannot be written" in command(*call, flag, outputs[flag], status=2).stderr
    if "--output" in options_of(name):
        command(*call, "-o", "-", status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize(
    "call", [*(CALLS[name] for name in SEARCHES), *([*each, "coastline.rail"] for each in ON_PLANS)], ids=" ".join
)
def test_a_search_without_time_ends_alike(command, examples, call):
    is_answered = call[0] == "deconflict"  # The draft is the best plan so far.
    done = command(*call, "--time-limit", 0, "--json", "-", status=0 if is_answered else 3)
    result = json.loads(done.stdout)
    assert (result["version"], result["interrupted"], result["failure"]) == (1, False, None)
    assert done.stderr and (is_answered or result.get("status") == "unknown" or result["finished"] is False)
    for flag, words in (("--time-limit", "time limit"), ("--jobs", "jobs"), ("--seed", "seed")):
        assert words in command(*call, flag, -1, status=2).stderr


@pytest.mark.parametrize("name", OTHERS)
def test_json_has_standard_output_to_itself(command, examples, name):
    done = command(*CALLS[name], "--json", "-", status=int(name == "check"))
    assert json.loads(done.stdout)["version"] == 1 and done.stderr


@pytest.mark.parametrize("name", sorted(CALLS.keys() - {*FOR_PLANS, "build"}))
def test_a_plan_is_sent_on_to_the_commands_for_it(command, examples, name):
    message = command(name, "coastline.rail", *CALLS[name][2:], status=2).stderr
    assert "single trains" in message and all(other in message for other in FOR_PLANS)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
@pytest.mark.parametrize("call", [["info", "lakeside.pen"], ["convert", "coastline.rail", "-o", "out.rail"]])
def test_a_terminal_shows_progress(examples, call):
    assert b"Reading" in on_a_terminal(*call, stream="stderr", TERM="xterm")
