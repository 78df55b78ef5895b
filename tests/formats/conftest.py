from dataclasses import asdict, replace

import pytest

import takt
from takt.formats.plans.detection import is_plan

PEN = """\
[network]
version = 1
name = Zürich and back
period = 60

[events]
id; line; kind; station
1; RE1>; dep; Zürich HB
2; RE1>; arr; Olten
3; S2<; dep; Olten

[arcs]
id; type; from; to; lower; upper; weight
1; run; 1; 2; 11; 11; 2500
2; transfer; 2; 3; 3; 1205; 12.5
3; stop_sync; 3; 1; -3; 7; 0
"""

TIMPASSLIB = {
    "Config.csv": '# config_key; value\nptn_name; "Nord Ost"\nperiod_length; 60\nean_change_penalty; 5\n',
    "Events.csv": "# event_id; type; stop_id; line_id; line_direction; line_freq_repetition\n"
    '1; "departure"; 11; 8; >; 1\n2; "arrival"; 40; 8; >; 1\n3; "departure"; 40; 9; <; 2\n',
    "Activities.csv": "# activity_index; type; from_event; to_event; lower_bound; upper_bound\n"
    '1; "drive"; 1; 2; 3; 4\n2; "wait"; 2; 3; 0; 0\n3; "wait"; 2; 3; 0; 3\n4; "change"; 3; 1; 3; 62\n',
    "OD.csv": "# origin; destination; customers\n11; 40; 380\n",
    "Timetable.csv": "1; 28\n2; 31\n3; 31\n",
}

LINTIM = {
    "basis/Config.cnf": 'setting-name; setting-value\ninclude; "../../Global-Config.cnf"\nptn_name; "town"\n'
    "period_length; 600 # tenths\ntime_units_per_minute; 10\ngen_vehicle_speed; 180\n"
    'include_if_exists; "Private-Config.cnf"\n',
    "timetabling/Events-periodic.giv": "# event_id; type; stop-id; line-id; passengers; line-direction; "
    'line-freq-repetition\n1; "departure"; 11; 8; 7; >; 1\n2; "arrival"; 40; 8; 0; >; 1\n',
    "timetabling/Activities-periodic.giv": "# activity_index; type; from_event; to_event; lower_bound; upper_bound; "
    'passengers\n1; "drive"; 1; 2; 30; 45; 7.5 # measured\n2; "turnaround"; 2; 1; 50; 649; 0.0\n',
    "timetabling/Timetable-periodic.tim": "# event-index; time\n1; 590\n2; 20\n",
}


@pytest.fixture(scope="session")
def samples():
    """Small clean input in each format: the text of each file, by its path."""
    return {
        "pen": {"n.pen": PEN},
        "pesplib": {"n.txt": "3 3 120\n1; 1; 2; 17; 18; 7498\n2; 2; 10; 1; 5; 5002\n3; 10; 1; 1; 50; 2\n"},
        "timpasslib": TIMPASSLIB,
        "lintim": LINTIM,
    }


@pytest.fixture
def pen():
    return PEN


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Save files in a new folder; the path is the file's if there is only one."""

    def save(files):
        folder = tmp_path_factory.mktemp("input")
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return folder / name if len(files) == 1 else folder

    return save


@pytest.fixture(scope="session")
def content():
    """All that a network holds, in a form that compares."""

    def of(network):
        return {
            "head": (network.name, network.period, network.steps_per_minute),
            "events": [asdict(event) for event in network.events.values()],
            "arcs": [asdict(arc) for arc in network.arcs.values()],
            "timetable": network.timetable,
            "extra": (network.event_columns.extra, network.arc_columns.extra, network.settings, network.sections),
        }

    return of


@pytest.fixture(scope="session")
def meaning(content):
    """What a file of any kind says, without the places that it says it in."""

    def of(path):
        if is_plan(path):
            plan = takt.read_plan(path)
            trains, calls = plan.train_columns, plan.call_columns
            columns = (plan.times, trains.slack, calls.station, calls.min_run, calls.min_dwell, calls.braking)
            places = [replace(each, source=None) for each in (*plan.stations, *plan.sections)]
            return plan.name, plan.first_day, plan.trains, trains.days, [each.tolist() for each in columns], places
        found = content(takt.read(path))
        return found["head"], found["events"], [arc | {"source": ""} for arc in found["arcs"]]

    return of


@pytest.fixture(scope="session")
def example(root):
    return lambda name: (root / "data" / name).read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def refusal():
    """The error that reading a path must raise."""

    def of(path, read=takt.read, **options):
        with pytest.raises(takt.InputError) as caught:
            read(path, **options)
        return caught.value

    return of
