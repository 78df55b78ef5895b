"""Input past the stated limits is refused by a process with little memory and little CPU time."""

import io
import json
import os
import sys
import zipfile

import pytest
from processes import ROOT, run
from synthetic.corridor import Corridor
from synthetic.workbooks import saved_bytes, workbook_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")

CAPPED = """
import json, resource, sys
import takt
from takt.formats.plans.detection import is_plan

resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
readers = {"toml": takt.read_thresholds, "json": takt.read_timetable}
for path in sys.argv[1:]:
    try:
        (takt.read_plan if is_plan(path) else readers.get(path.rpartition(".")[2], takt.read))(path)
        print(json.dumps("accepted"))
    except takt.InputError as error:
        print(json.dumps(error.message))
"""
PEN = "[network]\nperiod = 60\n[events]\nid\n1\n[arcs]\nid; type; from; to; lower; upper\n"
FEED = dict.fromkeys(("routes.txt", "trips.txt", "stop_times.txt", "calendar.txt"), "a\n")
SHEET = "xl/worksheets/sheet2.xml"
LINTIM = {"Events-periodic.giv": "1; departure; 1; 1\n"}


def packed(members, method=zipfile.ZIP_DEFLATED, **stated):
    """`stated` gives the last member other sizes than it has."""
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
        for name, size in stated.items():
            setattr(archive.filelist[-1], name, size)
    return content.getvalue()


def workbook(old, new, method=zipfile.ZIP_DEFLATED, strings=None, **stated):
    with zipfile.ZipFile(io.BytesIO(saved_bytes(workbook_of(PEN)))) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    if strings:
        space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        members["xl/sharedStrings.xml"] = f'<sst xmlns="{space}"><si><t>{strings}</t></si></sst>'
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
        entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
        members["[Content_Types].xml"] = members["[Content_Types].xml"].replace("</Types>", entry)
    members[SHEET] = members.pop(SHEET).replace(old, new)
    return packed(members, method, **stated)


def with_rows(rows, **options):
    return workbook("</sheetData>", f"{rows}</sheetData>", **options)


def with_picture(size):
    with zipfile.ZipFile(io.BytesIO(with_rows(""))) as archive:
        return packed({name: archive.read(name) for name in archive.namelist()} | {"xl/a.png": ""}, file_size=size)


def cases():
    lines, plan = ((ROOT / "data" / name).read_text(encoding="utf-8") for name in ("riverland.rail", "coastline.rail"))
    merged = '<row r="900000"><c><v>1</v></c></row></sheetData><mergeCells><mergeCell ref="A1:XFD900000"/></mergeCells>'
    wordy, shared = f'<c t="inlineStr"><is><t>{"row " * 2_010_000}</t></is></c>', '<c t="s"><v>0</v></c>'
    chain = {f"{number}.cnf": f"include; {number + 1}.cnf\n" for number in range(20)}
    fan = {f"{number}.cnf": f"include; {number + 1}.cnf\n" * 50 for number in range(8)}
    return [
        ({"n.pen": "\n" * 10_000_001}, "10,000,000 lines"),
        ({"n.pen": PEN + "1;" * 2_000_000 + "\n"}, "200 columns"),
        ({"n.pen": PEN.replace("60", "86401")}, "limit of 86,400"),
        ({"n.pen": PEN + "1; run; 1; 1; 0; 1e10\n"}, "limit of 1,000,000,000"),
        ({"l.rail": lines.replace("period = 60", "period = 1441")}, "1,440"),
        ({"l.rail": lines.replace("IC1 to Highfield", "IC1" + " " * 100_000 + "x")}, "unknown line"),
        ({"p.rail": plan.replace("1111111;", "1" * 4001 + ";")}, "4,000 days"),
        ({"d.pyetgr": '{"line":' + "[" * 1_000_000}, "nested too deeply"),
        ({"drawing": '{"nodes":' + "[" * 1_000_000}, "nested too deeply"),
        ({"t.json": "[" * 1_000_000}, "nested too deeply"),
        ({"t.toml": "default = " + "[" * 1_000_000}, "nested too deeply"),
        ({"t.toml": "a." * 200_000 + "a = 1"}, "nested too deeply"),
        ({**LINTIM, "Config.cnf": "include; a.cnf\n", "a.cnf": "include; Config.cnf\n"}, "loop"),
        ({**LINTIM, "Config.cnf": "include; 0.cnf\n", **chain}, "nested 10 deep"),
        ({**LINTIM, "Config.cnf": "include; 0.cnf\n", **fan}, "limit of 100"),
        ({"f.zip": packed({**FEED, "stops.txt": "a"}, file_size=10**10)}, "256 MB"),
        ({"f.zip": packed({**FEED, "stops.txt": "a\n" * 6_000_000})}, "200 times"),
        ({"f.zip": packed({**FEED, "stops.txt": "a" * 6_000_000}, zipfile.ZIP_BZIP2, file_size=99)}, "damaged"),
        ({"b.xlsx": with_rows("", file_size=10**10)}, "256 MB"),
        ({"b.xlsx": with_rows("<row/>" * 2_000_000)}, "200 times"),
        ({"b.xlsx": with_rows(f"<row>{'<c/>' * 3_000_000}</row>", method=zipfile.ZIP_STORED)}, "8 MB"),
        ({"b.xlsx": with_rows(f"<row>{wordy}</row>", method=zipfile.ZIP_STORED)}, "a row or another part"),
        ({"b.xlsx": with_rows(f"<row>{shared}</row>", strings="a" * 8_100_000)}, "8 MB"),
        ({"b.xlsx": with_rows(f"<row>{shared * 9}</row>", strings="a" * 10**6)}, "the row is past the limit of 8 MB"),
        ({"b.xlsx": with_picture(300 * 10**6)}, "256 MB"),
        ({"b.xlsx": workbook("</sheetData>", merged.replace("900000", "9", 1))}, "merged cells"),
        ({"b.xlsx": with_rows('<row r="9999999999"/>')}, "1,048,576 rows"),
        ({"b.xlsx": with_rows('<row><c t="s"><v>0</v></c></row>' * 300, strings="a" * 10**6)}, "as text"),
        ({"b.xlsx": workbook("</sheetData>", merged)}, "merged cells"),
        ({"b.xlsx": workbook("<worksheet", '<!DOCTYPE a [<!ENTITY a "a">]><worksheet')}, "entities"),
    ]


def test_input_past_a_limit_is_refused(saved):
    with (huge := saved({"huge.pen": ""})).open("wb") as file:
        file.truncate(10**10)
    limits = {huge: "256 MB", "/dev/zero": "256 MB"} | {saved(files): limit for files, limit in cases()}
    # Each thread of numpy reserves memory.
    done = run(*limits, program=(sys.executable, "-c", CAPPED), env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    assert done.returncode == 0, done.stdout + done.stderr
    messages = map(json.loads, done.stdout.splitlines())
    assert [pair for pair in zip(limits.values(), messages, strict=True) if pair[0] not in pair[1]] == []


def test_converting_a_feed_is_measured(tmp_path):
    for name, text in Corridor(3, 0).gtfs().items():
        (tmp_path / name).write_text(text)
    script = (sys.executable, ROOT / "scripts/benchmark_reading.py")
    done = run("--convert", tmp_path, "--runs", 1, "--json", tmp_path / "rows.json", program=script)
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "rows.json").read_text())["rows"][0]["trains"] == 3


def test_the_growth_of_reading_is_measured(tmp_path):
    script = (sys.executable, ROOT / "scripts/benchmark_reading.py")
    done = run("plan", "--scale", 0.005, "--runs", 1, "--json", tmp_path / "rows.json", program=script)
    assert done.returncode == 0, done.stderr
    (row,) = json.loads((tmp_path / "rows.json").read_text())["rows"]
    assert (row["usual"]["items"], row["large"]["items"]) == (200, 2_000)
