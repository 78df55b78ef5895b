"""`takt example` hands out the files of `data`."""

import json

import pytest

import takt


def test_every_file_is_listed_and_nothing_is_written(command, root, tmp_path):
    done = command("example", "--json", "-")
    names = {each["name"] for each in json.loads(done.stdout)["examples"]}
    assert names == {path.name for path in (root / "data").glob("[a-z]*") if path.suffix != ".takt"}
    assert all(name in done.stderr for name in names) and not list(tmp_path.iterdir())
    assert json.loads(done.stdout) == takt.example().to_json()


def test_one_is_copied_to_here_and_all_to_a_folder(command, root, tmp_path):
    command("example", "Valley")
    assert [path.name for path in tmp_path.iterdir()] == ["valley.pen"]
    command("example", "-o", "new/folder")
    for name in (takt.example().paths.keys() - {"meadowland"}) | {"meadowland/stop_times.txt"}:
        assert (tmp_path / "new/folder" / name).read_bytes() == (root / "data" / name).read_bytes()


def test_a_changed_file_is_replaced_only_when_asked(command, tmp_path):
    for _ in range(2):
        command("example", "valley.pen")
    (tmp_path / "valley.pen").write_text("mine")
    assert "--overwrite" in command("example", "lakeside", "valley", status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    command("example", "valley", "--overwrite")
    assert takt.read(tmp_path / "valley.pen").arcs


@pytest.mark.parametrize(("name", "words"), [("lakside", "did you mean 'lakeside.pen'"), ("../x", "the examples are")])
def test_an_unknown_name_is_refused(name, words):
    with pytest.raises(takt.InputError, match=words):
        takt.example(name)
