"""Answers lead with their finding, and name what a planner has to look at."""

import json

import pytest

import takt


def crowded(draft_file, pairs):
    """Each pair is a second closer together than the one before."""
    calls = []
    for number in range(pairs):
        hour, minute = divmod(40 * number, 60)
        for name, second in ((f"A{number}", 0), (f"B{number}", 50 - number)):
            calls += [
                f"{name}; Birch; ; {hour}:{minute:02}:{second:02}",
                f"{name}; Cedar; {hour}:{minute + 10}:{second:02};",
            ]
    trains = "\n".join(["id", *dict.fromkeys(call.partition(";")[0] for call in calls)])
    return draft_file(*calls, trains=trains, sections="from; to; headway\nBirch; Cedar; 180")


def test_the_check_of_a_large_plan_leads_with_its_summary_and_lists_the_worst(command, draft_file):
    path = crowded(draft_file, 30)
    text = command("check", path, status=1).stdout
    assert text.startswith("Invalid: 30 conflicts (headway 30)")
    assert "The places with most conflicts: Birch–Cedar (30)." in text
    rows = [line for line in text.splitlines() if "Birch–Cedar  headway" in line]
    assert len(rows) == 20 and "A29, B29" in rows[0] and "A10, B10" in rows[-1]
    text = command("check", path, "--all", status=1).stdout
    assert text.startswith("Invalid: 30 conflicts") and text.count("Birch–Cedar  headway") == 30


def test_the_check_of_a_network_lists_the_greatest_misses(command, tmp_path):
    builder = takt.NetworkBuilder(60)
    builder.add_event("a")
    for miss in range(1, 26):
        builder.add_event(f"b{miss}")
        builder.add_arc("run", "a", f"b{miss}", miss, miss)
    takt.write(builder.build(), tmp_path / "net.pen")
    takt.write_timetable(dict.fromkeys(builder.build().events, 0), tmp_path / "times.json")
    lines = command("check", "net.pen", "times.json", status=1).stdout.splitlines()
    assert lines[:2] == ["Invalid: 25 violations (run 25).", "The worst 20; --all lists every one:"]
    assert len(lines) == 22 and lines[2].endswith("must be 25.") and lines[-1].endswith("must be 6.")
    assert len(command("check", "net.pen", "times.json", "--all", status=1).stdout.splitlines()) == 26


def test_a_refusal_names_the_train_and_the_section(root):
    result = takt.schedule(takt.read_plan(root / "data/highfell.rail"), jobs=1, time_limit=600)
    timber = result.requests[1]
    assert timber.minimal and "R2" in timber.in_conflict and timber.places
    assert set(timber.places) <= {"Riverton–Mill", "Mill–Ford", "Ford–Abbey", "Abbey–Highfell"}
    assert f"single track at {timber.places[0]}" in result.summary[1]


def test_without_time_for_a_proof_the_obstacles_are_still_named(root):
    result = takt.schedule(takt.read_plan(root / "data/highfell.rail"), jobs=1, time_limit=0)
    first = result.requests[1].in_the_way[0]
    # Timber is between Ford and Abbey from 7:47 to 7:55, and R2 until 7:48.
    assert (set(first.trains), set(first.stations)) == ({"Timber>1", "R2"}, {"Ford", "Abbey"})
    assert any(f"at {first.place} (single track, 7:47)" in sentence for sentence in result.summary)


def test_a_freight_train_has_a_time_at_every_station(command, tmp_path):
    (tmp_path / "g.pen").write_text(
        "[network]\nperiod = 60\n[events]\nid; line; kind; station; time; stops\n"
        "a; G>; dep; Ash; 0; no\nb; G>; arr; Birch; 5; no\nc; G>; dep; Birch; 5; no\nd; G>; arr; Cedar; 9; no\n"
        "e; G>; dep; Cedar; 12; no\nf; G>; arr; Dale; 20; no\n[arcs]\nid; type; from; to; lower; upper\n"
        "1; run; a; b; 5; 5\n2; stop; b; c; 0; 0\n3; run; c; d; 4; 4\n4; stop; d; e; 3; 3\n5; run; e; f; 8; 8\n"
    )
    rows = [line.split() for line in command("timetables", "g.pen", "--line", "G").stdout.splitlines()[1:5]]
    assert rows == [["6:00", "Ash"], ["passes", "6:05", "Birch"], ["6:09", "6:12", "Cedar"], ["6:20", "Dale"]]


def test_timetables_and_rollout_take_the_scenario_of_a_study(command, root, tmp_path):
    networks = {name: takt.read(root / f"data/{name}.pen") for name in ("lakeside", "lakeside-upgrade")}
    study = takt.study(networks, search=["resolve"], jobs=1, time_limit=600)
    (tmp_path / "study.json").write_text(json.dumps(study.to_json()))
    for (name, network), scenario in zip(networks.items(), study.to_json()["scenarios"], strict=True):
        expected = takt.timetables(network, scenario["resolution"]["timetable"]).to_json()
        done = command("timetables", root / f"data/{name}.pen", "study.json", "--json", "-")
        assert json.loads(done.stdout) == expected and f"resolved timetable of {name} is taken" in done.stderr
        with pytest.warns(UserWarning, match="resolved timetable"):
            assert takt.timetables(network, study).to_json() == expected
    assert "trains a day" in command("rollout", root / "data/lakeside.pen", "study.json").stdout
    assert "compares lakeside and" in command("rollout", root / "data/valley.pen", "study.json", status=2).stderr


def test_of_a_sweep_the_first_timetable_without_conflicts_is_taken(command, root):
    nets = [root / "data/lakeside.pen", root / "data/lakeside-upgrade.pen"]
    command("sweep", *nets, "--from", 6, "--to", 8, "--jobs", 1, "--json", "sweep.json")
    assert "at threshold 7, the first without conflicts" in command("timetables", nets[0], "sweep.json").stderr
    assert "verified" in command("rollout", nets[1], "sweep.json").stdout
    command("sweep", nets[0], "--from", 0, "--to", 1, "--jobs", 1, "--json", "low.json")
    assert "low.json: this sweep has no timetable" in command("timetables", nets[0], "low.json", status=2).stderr
