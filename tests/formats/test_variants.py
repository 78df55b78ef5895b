"""Files as people, editors and spreadsheets save them give the clean file's network."""

import csv
import io
import re
import unicodedata

import pytest

import takt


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


def test_numbered_ids_with_a_point(samples, saved, content):
    files = samples["timpasslib"]
    changed = {name: re.sub(r"(?m)^(\d+);", r"\1.0;", text) for name, text in files.items()}
    assert content(takt.read(saved(changed))) == content(takt.read(saved(files)))


def test_windows_letters_that_happen_to_be_utf_8(pen, saved):
    name = "„Groß“"
    assert takt.read(saved({"n.pen": pen.replace("Zürich and back", name).encode("cp1252")})).name == name


@pytest.mark.parametrize(("name", "code_page"), [("Москва", "cp1251"), ("北京南", "gbk"), ("東京駅", "cp932")])
def test_other_scripts_are_not_guessed(name, code_page, pen, saved, refusal):
    error = refusal(saved({"n.pen": pen.replace("ü", "u").replace("Olten", name).encode(code_page)}))
    assert (error.line, error.message.endswith("save it as UTF-8")) == (9, True)
