"""Damaged files are read or refused with a message. scripts/fuzz.py goes on for longer."""

import sys

import pytest
from fuzzing.readers import NAMES, readers
from fuzzing.trial import damaged_input, is_accepted
from processes import ROOT, run

ROUNDS = 20


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    return readers(tmp_path_factory.mktemp("input"))


@pytest.mark.parametrize("name", NAMES)
def test_damage_is_refused_or_harmless(name, known):
    assert is_accepted(known[name])
    accepted = 0
    for seed in range(ROUNDS):
        with damaged_input(known[name], seed):
            accepted += is_accepted(known[name])
    assert accepted < ROUNDS


@pytest.mark.skipif(sys.platform == "win32", reason="the script needs timers")
def test_the_longer_run_sums_up():
    done = run("times.tim", "--seconds", 0.01, program=(sys.executable, ROOT / "scripts/fuzz.py"))
    assert (done.returncode, done.stdout.endswith(" 0 failed\n")) == (0, True), done.stdout + done.stderr
