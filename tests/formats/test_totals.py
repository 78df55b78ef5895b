"""A spreadsheet's row of totals is named, and a real thing of that name is not."""

import re

import pytest
from synthetic.workbooks import saved_bytes, workbook_of

import takt
from takt.formats.demand import demand_of

ADVICE = "row of totals, delete it"
READERS = {"riverland.rail": takt.read, "coastline.rail": takt.read_plan, "highfell.rail": takt.read_plan}


def with_row(text, section, row):
    changed, count = re.subn(rf"(?m)^\[{section}\]\n(?:.+\n)+", lambda table: f"{table[0]}{row}\n", text)
    assert count == 1
    return changed


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("label", ["Total", "SUMME", "Sum:", "Grand Total", "Gesamtergebnis", "Total (5)"])
def test_totals_under_the_stations_get_a_note(name, label, example, saved):
    text = with_row(example(name), "stations", label)
    with pytest.warns(UserWarning, match=ADVICE) as caught:
        sheets = takt.read_sheets(saved({name: text}))
    line = text.splitlines().index(label) + 1
    assert [str(each.message) for each in caught] == list(sheets.notes)
    assert sheets.notes[0].startswith(f"{name}:{line}: the station '{label}' is on no section")
    assert sheets.rows("stations")[-1][0] == label


@pytest.mark.parametrize(("name", "last"), [("riverland.rail", "Reedham"), ("coastline.rail", "Southport")])
def test_a_station_may_be_called_total(name, last, example, saved):
    sheets = takt.read_sheets(saved({name: example(name).replace(last, "Total")}))
    assert (sheets.rows("stations")[-1][0], sheets.notes) == ("Total", ())


@pytest.mark.parametrize("name", READERS)
def test_totals_under_any_other_table_are_named_in_the_fault(name, example, saved, refusal):
    for section in set(re.findall(r"(?m)^\[(\w+)\]", example(name))) - {"railway", "stations"}:
        text = with_row(example(name), section, "Total; ; 240")
        for path in (saved({name: text}), saved({"b.xlsx": saved_bytes(workbook_of(text))})):
            assert ADVICE in str(refusal(path, READERS[name])), section


def test_totals_that_break_a_limit_are_named(example, saved, refusal):
    text = with_row(example("riverland.rail"), "stations", "Total; 21; ; 417.29; 8.36")
    assert re.match(f"latitude 417.29 .*{ADVICE}", refusal(saved({"r.rail": text})).message)


def test_totals_in_a_network(pen, saved, refusal):
    with pytest.warns(UserWarning, match=f"n.pen: the event 'Total' has no arc; .*{ADVICE}"):
        assert "Total" in takt.read(saved({"n.pen": with_row(pen, "events", "Total")})).events
    assert ADVICE in refusal(saved({"n.pen": with_row(pen, "arcs", "Total; ; ; ; 11; 1223")})).message
    demand = takt.read(saved({"n.pen": f"{pen}[demand]\norigin; destination; customers\nA; B; 7\nSum; ; 7\n"}))
    assert ADVICE in refusal(demand, demand_of).message
    named = with_row(with_row(pen, "events", "Total"), "arcs", "Sum; run; 3; Total; 1; 2")
    assert takt.read_sheets(saved({"n.pen": named})).notes == ()


def test_totals_in_pesplib(samples, saved, refusal):
    text = samples["pesplib"]["n.txt"] + "Total; 13; 13; 19; 73; 12502\n"
    assert ADVICE in refusal(saved({"n.txt": text})).message
    with pytest.warns(UserWarning, match=f"the arc 'Total' meets no other; .*{ADVICE}"):
        takt.read(saved({"n.txt": text.partition("\n")[2]}))


def test_totals_in_a_timetable(saved, refusal):
    with pytest.warns(UserWarning, match=f"t.csv:3: the event 'Total' .*{ADVICE}"):
        takt.read_timetable(saved({"t.csv": "1; 20\n2; 30\nTotal; 50\n"}))
    assert takt.read_timetable(saved({"t.csv": "1; 20\nTotal; 7\n"})) == {"1": 20, "Total": 7}
    table = saved({"t.csv": "line,time,id\nRE1,20,a\nTotal,20,\n"})
    assert ADVICE in refusal(table, takt.read_timetable).message


@pytest.mark.parametrize("name", ["Activities.csv", "Timetable.csv"])
def test_totals_in_a_dataset(name, samples, saved, refusal):
    files = samples["timpasslib"]
    assert ADVICE in refusal(saved(files | {name: f"{files[name]}Total; 90\n"})).message


def test_totals_in_an_infrastructure_file(root, saved, refusal):
    second = saved({"i.rail": "[stations]\nid; tracks\nWeir; 4\nTotal; 4\n"})
    assert ADVICE in refusal(root / "data/coastline.rail", takt.read_plan, infrastructure=second).message
