"""Each reader with clean input for it, made of the examples, and what must hold for whatever it accepts."""

import json
import shutil
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from synthetic.workbooks import saved_bytes, workbook_of

import takt
from takt.formats.demand import demand_of
from takt.formats.gtfs import read_coordinates
from takt.formats.json_text import read_json
from takt.formats.plans.detection import is_plan
from takt.formats.saved.results import saved_results

Read = TypeVar("Read")

NAMES = (
    *("network.pen", "lines.rail", "plan.rail", "requests.rail", "network.xlsx", "lines.xlsx", "plan.xlsx"),
    *("pesplib.txt", "timpasslib", "lintim", "netzgrafik.json", "qetrc.json", "gtfs", "gtfs.zip", "amendment.rail"),
    *("times.json", "times.tim", "thresholds.toml", "coordinates.csv", "result.json"),
    *("choices.pen", "platforms.json", "platforms.csv"),
)
_ROOT = Path(__file__).resolve().parents[2]
_RULES = """
[transfers]
station; from; to; overlap
Weir; R11; R12; 30

[precedences]
station; first; second; gap
Weir; R11; R13; 60

[accepted]
first; second; from; to
IC1; IC2; Weir; Quarry

[closures]
from; to; start; end; days
Weir; Quarry; 02:00; 03:00; 0100000
"""
_AMENDMENT = """[railway]
headway = 120
[stations]
id; tracks
Fenwick; 3
Jct;
[sections]
from; to; km; tracks; via
Port Ellis; Kingsbridge; ; 4;
Fenwick; Jct; 2; ;
Jct; Marsh Cross; ; ;
"""
_TEXTS = {
    "amendment.rail": _AMENDMENT,
    "times.json": '{"version": 1, "timetable": {"a": 1, "b": 22}}',
    "platforms.json": '{"timetable": {"a": 1, "b": 22}, "platforms": {"a": "2a"}, "section_tracks": {"b": "1"}}',
    "platforms.csv": "line,time,platform,section_track,id\nRE,1,2a,,a\nRE,22,,1,b\n",
    "times.tim": "# id; time\n1; 3\n2; 44\n",
    "thresholds.toml": 'default = 3\n[types]\ntransfer = 5.5\n[arcs]\n"a" = 2\n',
    "coordinates.csv": "station,latitude,longitude\nWeir,52.01,1.3\nQuarry,52.045,-1.175\n",
}


class Reader(NamedTuple):
    """`path` is a file, or a folder of which any file may be damaged."""

    path: Path
    read: Callable[[Path], object]


def readers(folder: Path) -> dict[str, Reader]:
    """Their input is written into the folder."""
    with warnings.catch_warnings(action="ignore"):
        _write_input(folder)
    model = partial(_read_model, scratch=folder)
    stations = takt.read_plan(folder / "plan.rail").infrastructure.stations
    calls: dict[str, Callable[[Path], object]] = {
        "amendment.rail": lambda path: takt.read_plan(folder / "gtfs", infrastructure=path),
        "times.json": takt.read_timetable,
        **dict.fromkeys(("times.tim", "platforms.json", "platforms.csv"), takt.read_timetable),
        "thresholds.toml": takt.read_thresholds,
        "coordinates.csv": lambda path: read_coordinates(path, stations),
        "result.json": lambda path: saved_results(read_json(path)),
    }
    return {name: Reader(folder / name, calls.get(name, model)) for name in NAMES}


def _write_input(folder: Path) -> None:
    examples = {"lines.rail": "riverland.rail", "requests.rail": "highfell.rail", "netzgrafik.json": "junction.json"}
    for name, example in examples.items():
        shutil.copy(_ROOT / "data" / example, folder / name)
    shutil.copy(_ROOT / "tests/fixtures/version-1.pen", folder / "network.pen")
    shutil.copy(_ROOT / "tests/fixtures/version-2.pen", folder / "choices.pen")
    plan = (_ROOT / "data/coastline.rail").read_text(encoding="utf-8") + _RULES
    for name, text in {**_TEXTS, "plan.rail": plan, "qetrc.json": _diagram()}.items():
        (folder / name).write_text(text, encoding="utf-8")
    valley = _ROOT / "data/valley.pen"
    for name, format in (("pesplib.txt", "pesplib"), ("timpasslib", "timpasslib"), ("lintim", "lintim")):
        takt.write(takt.read(valley), folder / name, format=format)  # type: ignore[arg-type]
    for name, source in (("network", valley), ("lines", folder / "lines.rail"), ("plan", folder / "plan.rail")):
        (folder / f"{name}.xlsx").write_bytes(saved_bytes(workbook_of(source.read_text(encoding="utf-8"))))
    lines = takt.read(folder / "lines.rail")
    found = takt.extract_conflicts(lines, thresholds=3, method="plain", jobs=1)
    (folder / "result.json").write_text(json.dumps(found.to_json()), encoding="utf-8")
    day = takt.rollout(lines, found.witness, start="06:00", end="06:30", days=7)
    day.write_gtfs(folder / "gtfs.zip")
    day.write_gtfs(folder / "gtfs")
    trip = (folder / "gtfs/stop_times.txt").read_text(encoding="utf-8").splitlines()[1].partition(",")[0]
    (folder / "gtfs/frequencies.txt").write_text(
        f"trip_id,start_time,end_time,headway_secs\n{trip},8:00:00,9:00:00,1800\n"
    )
    (folder / "gtfs/calendar_dates.txt").write_text("service_id,date,exception_type\ndaily,20270105,2\n")


def _diagram() -> str:
    stations = [
        {"zhanming": name, "licheng": 10 * row, "direction": 3, "prevSingle": row > 2, "tracks": ["1", "2"]}
        for row, name in enumerate("ABCD")
    ]
    runs = {"K1": "A 23:50,B 23:59,D 00:22", "K2": "D 08:00,C 08:10,X 08:15,B 08:20,A 08:30"}
    trains = [
        {"checi": [name, "", ""], "type": "fast", "shown": True}
        | {"timetable": [{"zhanming": row[0], "ddsj": row[2:], "cfsj": f"{row[2:]}:30"} for row in rows.split(",")]}
        for name, rows in runs.items()
    ]
    options = {"period_hours": 24, "max_passed_stations": 3}
    return json.dumps({"line": {"name": "Main", "stations": stations}, "trains": trains, "options": options})


def _read_model(path: Path, scratch: Path) -> None:
    """What is accepted can be checked, edited, and written so that it reads back."""
    if is_plan(path):
        plan = takt.read_plan(path)
        takt.check_plan(plan)
        plan.write(scratch / "copy.rail")
        assert _must(takt.read_plan, scratch / "copy.rail").times.tolist() == plan.times.tolist()
    else:
        network = takt.read(path)
        assert takt.info(network).arcs == len(network.arcs)
        takt.write(network, scratch / "copy.pen")
        again = _must(takt.read, scratch / "copy.pen")
        assert (dict(again.events), dict(again.arcs)) == (dict(network.events), dict(network.arcs))
        assert dict(again.occupations) == dict(network.occupations)
        demand_of(network)
    _must(takt.read_sheets, path).text()


def _must(read: Callable[[Path], Read], path: Path) -> Read:
    try:
        return read(path)
    except takt.InputError as error:
        raise AssertionError(f"refused after it was accepted: {error}") from error
