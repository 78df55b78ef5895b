"""A file that takt wrote tells when it was cut off, and may still be edited."""

import warnings

import pytest

import takt

WRITERS = {
    "network.pen": lambda data, path: takt.write(takt.read(data / "lakeside.pen"), path),
    "plan.rail": lambda data, path: takt.read_plan(data / "coastline.rail").write(path),
    "day.rail": lambda data, path: takt.rollout(takt.read(data / "junction.json"), end="6:00").write(path),
    "lines.rail": lambda data, path: without_comments(data / "riverland.rail", path).write(path),
}


def without_comments(source, path):
    path.write_text("".join(line for line in lines_of(source) if not line.startswith("#")).lstrip(), encoding="utf-8")
    return takt.read_sheets(path)


@pytest.fixture(params=WRITERS)
def path(request, root, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        WRITERS[request.param](root / "data", tmp_path / request.param)
    return tmp_path / request.param


def said_of(path, lines):
    """The notes on a file of these lines, or its error."""
    path.write_text("".join(lines), encoding="utf-8")
    with warnings.catch_warnings(record=True, action="always") as notes:
        try:
            (takt.read_plan if path.stem in ("plan", "day") else takt.read)(path)
        except takt.InputError as error:
            return f"Error: {error}"
    return " ".join(str(note.message) for note in notes)


def lines_of(path):
    return path.read_text(encoding="utf-8").splitlines(keepends=True)


def test_a_cut_between_any_two_rows_is_named(path):
    lines = lines_of(path)
    first = next(row for row, line in enumerate(lines) if line.startswith("# takt ends"))
    assert not any(line.startswith("[") for line in lines[:first] if line.strip() not in ("[network]", "[railway]"))
    assert [stop for stop in range(first + 1, len(lines)) if "cut off" not in said_of(path, lines[:stop])] == []
    assert "cut off" not in said_of(path, lines)


@pytest.mark.parametrize("form", ["{};;;\n", '"{}",,\r\n', "  {}\t\n"])
def test_the_marks_survive_a_spreadsheet(path, form):
    lines = [form.format(line.strip()) if "End of file" in line else line for line in lines_of(path)]
    assert "cut off" in said_of(path, lines[:-1]) and "cut off" not in said_of(path, lines)


def test_edits_get_at_most_a_note(root, tmp_path):
    WRITERS["network.pen"](root / "data", path := tmp_path / "network.pen")
    *rows, last, end = lines_of(path)
    for lines in ([*rows, end], [*rows, last, f"new{last}", end], [*rows, last, end, f"new{last}"]):
        assert said_of(path, lines) == ""
    assert said_of(path, [row for row in rows if not row.startswith("#")]) == ""
    assert said_of(path, rows).startswith("network.pen: the file may be cut off")


@pytest.mark.filterwarnings("ignore")
def test_sheets_keep_the_marks_once_and_do_not_hide_a_cut(path):
    whole = takt.read_sheets(path)
    assert whole.text().count("End of file") == 2 and "cut off" not in str(whole.notes)
    said_of(path, lines_of(path)[:-1])
    takt.read_sheets(path).write(path)
    assert "cut off" in str(takt.read_sheets(path).notes)


@pytest.mark.filterwarnings("error")
def test_the_stored_form_opens_and_tells_a_cut(root, tmp_path):
    for name, stored in (("network.pen", "marked.pen"), ("plan.rail", "marked.rail")):
        lines = lines_of(root / "tests/fixtures/version-1" / stored)
        assert said_of(tmp_path / name, lines) == "" and "cut off" in said_of(tmp_path / name, lines[:-2])
    plan = takt.read_plan(root / "tests/fixtures/version-1/marked.rail")
    assert [call.departure for call in plan.calls("Owl")] == [-30, 450]
