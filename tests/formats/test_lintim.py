"""What only LinTim has: helper events, repeated headways, and settings from outside the dataset."""

import pytest

import takt

pytestmark = pytest.mark.filterwarnings("ignore:.*gen_vehicle_speed")

EVENTS, ACTIVITIES = "timetabling/Events-periodic.giv", "timetabling/Activities-periodic.giv"
CONCEPT, DEMAND = "line-planning/Line-Concept.lin", {"basis/OD.giv": "11; 40; 9\n"}


def repeating(first, second):
    return {
        "basis/Config.cnf": 'period_length; 60\ninclude_if_exists; "State-Config.cnf"\n',
        "basis/State-Config.cnf": 'ean_model_headway; "LCM_REPRESENTATION"\n',
        EVENTS: '1; "departure"; 4; 7; 0; >; 1\n2; "departure"; 4; 9; 0; <; 1\n',
        ACTIVITIES: '1; "headway"; 1; 2; 2; 58; 0\n',
        CONCEPT: f"# line-id; edge-order; edge-id; frequency\n7; 1; 3; {first}\n8; 1; 3; 0\n9; 1; 3; {second}\n",
    }


@pytest.mark.parametrize(("first", "second"), [(1, 1), (2, 1), (2, 3), (4, 2), (8, 1)])
def test_a_headway_holds_between_all_trains_of_its_lines(saved, first, second):
    network = takt.read(saved(repeating(first, second)))
    for time in range(60):
        gaps = [(time + 60 * b / second - 60 * a / first) % 60 for a in range(first) for b in range(second)]
        assert bool(takt.check(network, {"1": 0, "2": time}).violations) == any(not 2 <= gap <= 58 for gap in gaps)


def test_repeated_headways_need_the_frequencies(saved, refusal):
    assert "its line '9' has no frequency" in refusal(saved(repeating(2, 0))).message
    with pytest.warns(UserWarning, match="Line-Concept.lin, which is missing"):
        takt.read(saved({name: text for name, text in repeating(2, 2).items() if name != CONCEPT}))


def test_headways_are_not_written_where_they_would_be_repeated_again(saved):
    folder = saved(repeating(2, 2))
    with pytest.raises(takt.InputError, match="set ean_model_headway"):
        takt.write(takt.read(folder / "timetabling"), folder)


@pytest.mark.parametrize("kind", ["fix", "virtual"])
@pytest.mark.parametrize("format", ["lintim", "timpasslib"])
def test_helper_events_belong_to_no_line(samples, saved, tmp_path, kind, format):
    files = dict(samples["lintim"])
    files[EVENTS] += f'3; "{kind}"; -1; -1; 0; >; 1\n'
    files[ACTIVITIES] += '3; "virtual"; 3; 1; 40; 40; 0\n'
    network = takt.read(saved(files))
    assert network.events["3"] == takt.Event(id="3", line="", kind="clock", station="", period=600)
    assert (network.arcs["3"].type, network.arcs["3"].lower) == ("other", 40)
    takt.write(network.subnetwork(["1", "3"]), tmp_path / "out", format=format)
    assert dict(takt.read(tmp_path / "out").events) == dict(network.events)


def test_the_change_penalty_of_a_missing_global_config(samples, saved):
    files = samples["lintim"] | DEMAND
    with pytest.warns(UserWarning, match="Global-Config.cnf is missing, so each transfer costs 20"):
        assert takt.read(saved(files)).settings == {"change_penalty": "20"}
    assert takt.read(saved(files | {"basis/Private-Config.cnf": "ean_change_penalty; 4\n"})).settings == {
        "change_penalty": "4"
    }
    assert takt.read(saved(files | {"basis/Config.cnf": "period_length; 600\n"})).settings == {}


def test_a_written_dataset_takes_its_place_in_lintim(samples, saved, recwarn):
    network = takt.read(saved(samples["lintim"] | DEMAND | {"basis/Config.cnf": "period_length; 600\n"}))
    folder = saved({"Global-Config.cnf": "ean_change_penalty; 20\ntim_model; MATCH\n"}).parent / "town"
    for _ in range(2):
        takt.write(network, folder, format="lintim")
    assert (folder / "basis/Config.cnf").read_text().splitlines()[1] == 'include; "../../Global-Config.cnf"'
    assert takt.read(folder).settings == {"change_penalty": "0"} and not recwarn.list


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ('ean_model_change; "LCM_SIMPLIFICATION"', "LCM_SIMPLIFICATION is not used"),
        ("tim_respect_fixed_times; true", "the fixed times may move"),
        ('include; "More.cnf"', "'More.cnf' is missing"),
        ("ean_change_penality; 3", "is it 'ean_change_penalty'"),
    ],
)
def test_a_setting_that_is_not_followed_gets_a_note(samples, saved, row, words):
    with pytest.warns(UserWarning, match=f"Private-Config.cnf:1: .*{words}"):
        takt.read(saved(samples["lintim"] | {"basis/Private-Config.cnf": row + "\n"}))
