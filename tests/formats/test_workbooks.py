"""A workbook with a sheet for each section reads as the text file does."""

import io
import json
import pickle
import zipfile
from datetime import datetime, time, timedelta

import pytest
from click.testing import CliRunner
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH
from synthetic.workbooks import saved_bytes, typed, workbook_of

import takt
from takt.app.cli.main import takt as command
from takt.formats.workbook.package import XlsxPackage

EXAMPLES = ["valley.pen", "riverland.rail", "coastline.rail", "highfell.rail"]


@pytest.fixture
def stored(saved):
    def store(book, name="book.xlsx", *, old=b"", new=b""):
        """`old` and `new` change the XML."""
        with (
            zipfile.ZipFile(io.BytesIO(saved_bytes(book))) as source,
            zipfile.ZipFile(copy := io.BytesIO(), "w") as target,
        ):
            for member in source.namelist():
                target.writestr(member, source.read(member).replace(old, new))
        return saved({name: copy.getvalue()})

    return store


@pytest.fixture
def plan(example):
    return workbook_of(example("coastline.rail"))


@pytest.fixture
def clean(meaning, root):
    return meaning(root / "data/coastline.rail")


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_workbook_reads_as_its_text(name, example, stored, saved, meaning, root):
    path, expected = stored(workbook_of(example(name))), meaning(root / "data" / name)
    sheets = takt.read_sheets(path)
    assert meaning(path) == meaning(saved({name: sheets.text()})) == expected
    assert sheets.file == f"book.{name.partition('.')[2]}"


@pytest.mark.parametrize("name", EXAMPLES[:3])
@pytest.mark.parametrize("separator", [";", "\0"])
def test_a_text_file_that_was_saved_as_one_sheet(name, separator, example, stored, meaning, root):
    book = Workbook()
    for line in example(name).splitlines():
        book.active.append([typed(cell.strip()) for cell in line.split(separator)])
    assert meaning(stored(book)) == meaning(root / "data" / name)


def test_sheets_never_take_the_name_of_their_workbook(plan, stored):
    assert takt.read_sheets(stored(plan, "plan.rail")).file == "plan.rail.rail"


def titles(book):
    for sheet in book:
        sheet.insert_rows(1, 3)
        sheet["A1"], sheet["A2"] = "[Draft] of 4 January; by Kim", "# no data"
        sheet.merge_cells("A1:D1")
        sheet.title = f" {sheet.title.upper()}"


def margins(book):
    for sheet in book:
        sheet.insert_cols(1)
        sheet.insert_rows(3)


def keys_under_a_header(book):
    book["railway"].insert_rows(1)
    book["railway"]["A1"], book["railway"]["B1"], book["railway"]["C3"] = "Key", "Value", "a remark"
    book["railway"]["A3"] = "Name:"
    book["railway"].append(["headway"])


def merged(book):
    book["trains"].merge_cells("B4:B7")
    book["trains"].merge_cells("E2:F2")
    book["calls"].merge_cells("A2:A6")


def hidden_and_empty(book):
    book["sections"].sheet_state = "hidden"
    book["calls"].row_dimensions[3].hidden = True
    book.create_sheet("lines")
    book.create_sheet("Sheet 2").append(["#N/A", "=1+1", "scratch"])
    old = book.create_sheet("old")
    old.append(["[railway]"])
    old.sheet_state = "veryHidden"


def formatted_to_the_end(book):
    book["calls"]["XFD1048576"].font = Font(bold=True)


def times_as(convert, format):
    def change(book):
        for cell in (cell for row in book["calls"]["C2:D41"] for cell in row):
            cell.value = convert(cell.value)
            cell.number_format = format

    return change


def durations_with_formats(book):
    for name, value, format in (("D2", time(0, 5), "mm:ss"), ("D3", 5, '0 "min"'), ("D4", 299.99999999999994, "0")):
        book["trains"][name], book["trains"][name].number_format = value, format
    book["stations"]["D2"], book["stations"]["D3"] = False, True


def days_from_1904(book):
    book.epoch = MAC_EPOCH


def in_days(span):
    return span / timedelta(days=1)


@pytest.mark.parametrize(
    "change",
    [
        *(titles, margins, keys_under_a_header, merged, hidden_and_empty, formatted_to_the_end),
        *(durations_with_formats, days_from_1904),
        *(times_as(in_days, format) for format in ("h:mm", "[$-409]h:mm AM/PM", "dd.mm.yyyy hh:mm", "General")),
        times_as(lambda span: span // timedelta(hours=1) + span.seconds // 60 % 60 / 100, "0.00"),
    ],
)
def test_what_spreadsheets_and_their_users_do(change, plan, stored, meaning, clean):
    change(plan)
    assert meaning(stored(plan)) == clean


def test_a_formula_gives_the_value_that_was_saved_with_it(plan, stored, meaning, clean):
    plan["trains"]["D2"] = "=5*60"
    assert meaning(stored(plan, old=b"<f>5*60</f><v />", new=b"<f>5*60</f><v>300</v>")) == clean


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("trains", "D3", "=5*60", "the cell D3 has a formula, but no value"),
        ("calls", "A4", "#REF!", "the cell A4 has the error '#REF!'"),
        ("calls", "B9", "Wier", "unknown station 'Wier'"),
        ("calls", "C5", 6.25, "stored as a plain number"),
        ("trains", "A5", "IC1", "first on sheet 'trains', row 2"),
        ("trains", "C4", 1111100111110011111, "keeps only 15 digits"),
        ("trains", "D6", datetime(2027, 5, 1), "slack '2027-05-01' is no number"),
        ("railway", "B3", "soon", "first_day 'soon'"),
        ("stations", "GZ2", "far", "200 columns"),
    ],
)
def test_a_fault_names_its_sheet_and_row(sheet, cell, value, message, plan, stored, refusal):
    plan[sheet][cell].number_format = "General"
    plan[sheet][cell] = value
    path = stored(plan)
    error = pickle.loads(pickle.dumps(refusal(path, takt.read_plan)))
    assert str(error).startswith(f"{path}, sheet '{sheet}', row {cell[-1]}: ") and message in error.message
    assert (error.file, error.line) == (str(path), int(cell[-1]))


def test_a_duration_in_hours_and_minutes_is_ambiguous(plan, stored, refusal):
    plan["trains"]["D2"], plan["trains"]["D2"].number_format = time(2, 30), "h:mm"
    assert "'02:30' is ambiguous" in refusal(stored(plan), takt.read_plan).message


def test_zeros_return_to_a_calendar_only_if_its_length_is_known(plan, stored, refusal):
    for (cell,) in plan["trains"]["C2:C9"]:
        cell.value = 11111
    assert "may have lost zeros" in refusal(stored(plan), takt.read_plan).message
    plan["trains"]["C2"].number_format = "0000000"
    assert set(takt.read_plan(stored(plan)).train_columns.days) == {0b1111100}


def test_a_symmetry_minute_that_was_taken_for_hours(example, stored, saved, meaning):
    book = workbook_of(example("riverland.rail").replace("symmetry = 0", "symmetry = 58:30:00"))
    text = example("riverland.rail").replace("symmetry = 0", "symmetry = 58:30")
    assert meaning(stored(book)) == meaning(saved({"l.rail": text}))


def test_arcs_cite_their_own_sheet(example, stored):
    sources = {arc.source for arc in takt.read(stored(workbook_of(example("riverland.rail")))).arcs.values()}
    assert {f"book.xlsx, {sheet} row 2" for sheet in ("slots", "connections", "journeys")} <= sources


def test_what_is_no_whole_workbook_is_refused(plan, stored, saved, refusal):
    assert "damaged or cut off" in refusal(saved({"b.xlsx": saved_bytes(plan)[:-30]}), takt.read_plan).message
    assert "a sheet for each section" in refusal(stored(Workbook())).message
    del plan["calls"]
    assert refusal(stored(plan), takt.read_plan).message == "the sheet 'calls' is missing or empty"


def test_commands_take_workbooks(plan, stored, tmp_path):
    second = stored(workbook_of("[stations]\nid; tracks\nWeir; 7\n"))
    arguments = ["convert", stored(plan), "--infrastructure", second, "-o", tmp_path / "p.rail", "--json", "-"]
    assert json.loads(CliRunner().invoke(command, list(map(str, arguments))).stdout)["trains"] == 8
    assert takt.read_plan(tmp_path / "p.rail").infrastructure.stations["Weir"].tracks == 7


@pytest.mark.parametrize("name", ["valley.pen", "riverland.rail", "coastline.rail"])
@pytest.mark.parametrize("in_one_sheet", [False, True])
def test_each_sheet_is_parsed_once_for_editing(name, in_one_sheet, example, stored, root, monkeypatch):
    book = Workbook() if in_one_sheet else workbook_of(example(name))
    for line in example(name).splitlines() * in_one_sheet:
        book.active.append([cell.strip() for cell in line.split(";")])
    parsed, rows = [], XlsxPackage.rows
    monkeypatch.setattr(XlsxPackage, "rows", lambda package, tab: parsed.append(tab.name) or rows(package, tab))
    assert takt.read_sheets(stored(book)).tables == takt.read_sheets(root / "data" / name).tables
    assert parsed == book.sheetnames
