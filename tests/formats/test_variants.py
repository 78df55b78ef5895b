"""Files as people, editors and spreadsheets save them give the clean file's network."""

import csv
import io
import json
import re
import unicodedata

import pytest

import takt
from takt.formats.demand import demand_of
from takt.formats.gtfs import read_coordinates


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def through_spreadsheet(opened_with, saved_with, quoting=csv.QUOTE_MINIMAL):
    def change(text):
        rows = list(csv.reader(text.splitlines(), delimiter=opened_with))
        width, result = max(map(len, rows)) + 2, io.StringIO()
        csv.writer(result, delimiter=saved_with, quoting=quoting).writerows(r + [""] * (width - len(r)) for r in rows)
        return result.getvalue()

    return change


VARIANTS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "one windows letter": lambda text: text.encode().replace("ü".encode(), b"\xfc", 1),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "commas": lambda text: text.replace("; ", ","),
    "tabs": lambda text: text.replace("; ", "\t"),
    "aligned with tabs": lambda text: text.replace("; ", " ;\t"),
    "no-break spaces": lambda text: text.replace("; ", ";\u00a0"),
    "decimal commas": lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text),
    "title": lambda text: "Draft of 4 January\n\n" + text,
    "excel's separator line": lambda text: "sep=;\n" + text,
    "code fence": lambda text: f"```\n{text}```\n",
    "empty rows": each_line(lambda line: f"{line}\n;;;\n  "),
    "comments": lambda text: f'# 5" of rain; "no\n{text}"# the end; really";;\n',
    "indented": each_line(lambda line: f"  {line}  "),
    "trailing separators": each_line(lambda line: f"{line};;;"),
    "spreadsheet": through_spreadsheet(";", ";"),
    "spreadsheet, commas": through_spreadsheet(";", ","),
    "spreadsheet, all quoted": through_spreadsheet(";", ";", csv.QUOTE_ALL),
    "spreadsheet, unicode text": lambda text: through_spreadsheet(";", "\t")(text).encode("utf-16"),
}


@pytest.mark.parametrize("format", ["pen", "pesplib", "timpasslib", "lintim"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_variant_reads_as_the_clean_file(format, variant, samples, saved, content):
    # A comment that ends a line is LinTim's own, and does not pass through a spreadsheet.
    clean = {name: re.sub(r" # \w+", "", text) for name, text in samples[format].items()}
    changed = {name: VARIANTS[variant](text) for name, text in clean.items()}
    assert content(takt.read(saved(changed))) == content(takt.read(saved(clean)))


@pytest.mark.parametrize("name", ["riverland.rail", "coastline.rail"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_variant_of_a_railway_reads_as_the_clean_file(name, variant, example, saved, meaning):
    clean = re.sub(r"; +", "; ", example(name)).replace("Weir", "Mühle").replace("Oakley", "Mühle")
    path = saved({name: VARIANTS[variant](clean)})
    assert meaning(path) == meaning(saved({name: clean}))
    assert meaning(saved({name: takt.read_sheets(path).text()})) == meaning(path)


@pytest.mark.parametrize("variant", VARIANTS)
def test_variant_of_a_small_table_reads_as_the_clean_file(variant, example, saved):
    times = saved({"t.csv": VARIANTS[variant]("id; station; time\nZürich.dep; Zürich; 27\n2; Olten; 58\n")})
    assert takt.read_timetable(times) == {"Zürich.dep": 27, "2": 58}
    stations = takt.read_plan(saved({"p.rail": example("coastline.rail")})).infrastructure.stations
    places = saved({"c.csv": VARIANTS[variant]("Station; Lat; Lon\nWeir; 52.125; -1.375\n")})
    assert read_coordinates(places, stations) == {"Weir": (52.125, -1.375)}


@pytest.mark.parametrize("variant", ["mark", "utf-16", "windows-1252", "cr", "crlf", "code fence"])
def test_variant_of_json_and_toml_reads_as_the_clean_file(variant, example, saved, meaning):
    change, drawing = VARIANTS[variant], example("junction.json")
    assert meaning(saved({"d.json": change(drawing)})) == meaning(saved({"d.json": drawing}))
    assert takt.read_timetable(saved({"t.json": change('{"Zürich": 3}\n')})) == {"Zürich": 3}
    thresholds = takt.read_thresholds(saved({"t.toml": change('default = "1,5"\n[arcs]\n"Zürich" = 2\n')}))
    assert thresholds == takt.Thresholds(1.5, arcs={"Zürich": 2})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('// draft\n{"nodes": []}', "comments"),
        ('{"nodes": [1,]}', "a comma stands before ']'"),
        ('{"nodes": [], “a”: 1}', "straight double quotes"),
        ('{"nodes": [], "a": 1,5}', "decimal point"),
        ('{"nodes": [{"a', "cut off"),
    ],
)
def test_broken_json_names_the_cause(text, cause, saved, refusal):
    assert cause in refusal(saved({"d.json": text})).message


def test_a_diagram_may_spell_its_numbers_loosely(saved):
    stations = [{"zhanming": "A", "licheng": "0"}, {"zhanming": "B", "licheng": "12.5", "direction": 3.0}]
    rows = [{"zhanming": "A", "cfsj": "８：００"}, {"zhanming": "B", "ddsj": "8:10"}]
    diagram = {"line": {"stations": stations}, "trains": [{"checi": "K1", "timetable": rows}]}
    with pytest.warns(UserWarning):
        plan = takt.read_plan(saved({"d.json": json.dumps(diagram | {"options": {"period_hours": 24.0}})}))
    assert (plan.sections[0].km, plan.times[0]) == (12.5, 8 * 3600)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("2027-01-04", date) for date in ("4.1.2027", "4. 1. 2027", "2027/1/4", "04-Jan-2027", "January 4, 2027")),
        *(("2027-01-04", date) for date in ("2027-01-04T00:00:00", "04.01.2027 00:00", "2027年1月4日")),
        *(("23:40:00", time) for time in ("23.40", "23h40", "23 h 40", "11:40\u202fPM", "11.40 p.m.", "23:40 Uhr")),
        *(("23:40:00", time) for time in ("1899-12-30 23:40:00", "23:40:00,000", "２３：４０")),
        *(("24:10:00", time) for time in ("0:10 +1", "00:10 (+1)", "1 day, 0:10:00", "1900-01-01 00:10:00")),
        *(("; 900;", f"; {slack};") for slack in ("15 min", "0:15:00", "12:15:00 AM", "0h15", "９００")),
        ("[calls]", "[calls]\nExported; 4 January; by Kim\nWho; Where; When; ; Least"),
    ],
)
def test_other_spelling_in_a_plan(old, new, example, saved, meaning):
    clean = re.sub(r"; +", "; ", example("coastline.rail"))
    assert old in clean
    assert meaning(saved({"p.rail": clean.replace(old, new)})) == meaning(saved({"p.rail": clean}))


def test_day_and_month_are_not_guessed(example, saved, refusal):
    def dated(date):
        return saved({"p.rail": example("coastline.rail").replace("2027-01-04", date)})

    assert {str(takt.read_plan(dated(date)).first_day) for date in ("31/01/2027", "1/31/2027")} == {"2027-01-31"}
    assert "2027-01-04 or 2027-04-01" in refusal(dated("04/01/2027"), takt.read_plan).message


@pytest.mark.parametrize(
    "rows", ["Origin,Destination,Customers\nA,B,7.5", "Trips\norigin\tdestination\tcustomers\nA\tB\t7,5"]
)
def test_demand_has_its_own_title_and_separator(rows, pen, saved):
    path = saved({"n.pen": f"{pen}[demand]\n{rows}\n"})
    for each in (path, saved({"n.pen": takt.read_sheets(path).text()})):
        assert demand_of(takt.read(each)).customers.tolist() == [7.5]


def test_a_timetable_is_found_under_names_for_groups_of_columns(saved):
    path = saved({"t.csv": "Train,Place,Result,Result\nline,station,time,id\nRE1,Olten,27,a\n"})
    assert takt.read_timetable(path) == {"a": 27}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[network]", "[ Network ]  # the head"),
        ("period = 60", "PERIOD=60.0"),
        ("period = 60", "period = 60  # minutes"),
        ("period = 60", "Period; 60"),
        ("name = Zürich and back", 'name = "Zürich and back"'),
        ("version = 1\n", ""),
        ("id; line; kind; station", "All events of line 1\n ID ;Line; KIND ; Station "),
        ("stop_sync", "Stop Sync"),
        ("dep; Olten", "Departure; Olten"),
        ("11; 11", "11.0; 1,1e1"),
        ("; 1205", "; 1'205"),
        ("; 2500", "; 2,500.0"),
        ("; 2500", "; 2.500,00"),
        ("-3; 7; 0", "\u22123; +7"),
    ],
)
def test_other_spelling_in_a_pen_file(old, new, pen, saved, content):
    changed = saved({"n.pen": pen.replace(old, new)})
    assert content(takt.read(changed)) == content(takt.read(saved({"n.pen": pen})))


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_spreadsheet_that_took_each_line_for_one_cell(quoting, pen, saved, content):
    changed = saved({"n.csv": through_spreadsheet(",", ",", quoting)(pen)})
    assert content(takt.read(changed)) == content(takt.read(saved({"n.pen": pen})))


def test_three_decimals_are_settled_by_the_rest_of_the_column(pen, saved):
    network = takt.read(saved({"n.pen": pen.replace("; 2500", "; 2,500").replace("12.5", "12,5")}))
    assert [arc.weight for arc in network.arcs.values()] == [2.5, 12.5, 0]


@pytest.mark.parametrize("spelling", ["{}.0".format, "{:.2E}".format, lambda number: chr(ord("０") + number)])
def test_numbered_ids_in_another_spelling(spelling, samples, saved, content):
    files = samples["timpasslib"]
    changed = {name: re.sub(r"(?m)^\d(?=;)", lambda id: spelling(int(id[0])), text) for name, text in files.items()}
    assert content(takt.read(saved(changed))) == content(takt.read(saved(files)))


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#WERT!"])
def test_a_row_that_begins_with_a_failed_formula_is_not_lost_in_silence(error, pen, samples, saved):
    files = samples["timpasslib"]
    for read, changed, place in (
        (takt.read, {"n.pen": pen.replace("3; stop_sync", f"{error}; stop_sync")}, "n.pen:16"),
        (takt.read, files | {"Activities.csv": f"{files['Activities.csv']}{error}; wait\n"}, "Activities.csv:6"),
        (takt.read_timetable, {"t.csv": f"{error},20\n2,30\n"}, "t.csv:1"),
    ):
        with pytest.warns(UserWarning, match=f"{place}: the row begins with a spreadsheet's error, {error}"):
            read(saved(changed))


def test_a_column_of_remarks_needs_no_note(example, saved):
    text = example("riverland.rail").replace("latest; note", "latest; Remarks")
    assert takt.read_sheets(saved({"r.rail": text})).notes == ()


def test_a_suggestion_stays_on_one_line(example, saved, refusal):
    text = example("coastline.rail").replace("Northgate;", '"North\ngate\x1b";', 1).replace("Northgate", "Nordgate")
    assert refusal(saved({"p.rail": text}), takt.read_plan).message.endswith(r"mean 'North\ngate\x1b'?")
