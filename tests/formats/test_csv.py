"""Every CSV file guards a formula with one apostrophe, and leaves numbers alone."""

import takt
from takt.formats.cells import csv_text
from takt.report.pages.csv_cells import csv_table


def test_a_formula_is_guarded_once():
    expected = """a,b,c\n'=1+1,"x,""y\"\"\",-2.5\n"""
    assert csv_text([["a", "b", "c"], ["=1+1", 'x,"y"', "-2.5"]]) == expected
    assert csv_table("a b c", [{"c": -2.5, "b": 'x,"y"', "a": "=1+1", "d": 0}]) == expected


def test_no_row_of_a_timetable_becomes_a_comment(pen, saved, tmp_path):
    network = takt.read(saved({"n.pen": pen.replace("S2<", "#2").replace("Olten", "@Olten")}))
    takt.write_timetable({"3": -4}, tmp_path / "t.csv", network=network)
    assert (tmp_path / "t.csv").read_text() == "line,station,kind,time,id\n'#2,'@Olten,dep,-4,3\n"
