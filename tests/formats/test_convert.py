import json

from click.testing import CliRunner

from takt.app.cli.main import takt as cli


def convert(*arguments):
    return CliRunner().invoke(cli, ["convert", *map(str, arguments)])


def test_losses_reach_the_terminal_and_the_json(pen, saved, tmp_path):
    result = convert(saved({"n.pen": pen}), "-o", tmp_path / "out", "--format", "LinTim", "--json", "-")
    losses = json.loads(result.stdout)["losses"]
    assert (result.exit_code, len(losses)) == (0, 2)
    assert all(loss in result.stderr for loss in losses)
    assert (tmp_path / "out/timetabling/Events-periodic.giv").is_file()


def test_bad_input_exits_2_and_writes_nothing(pen, saved, tmp_path):
    source = saved({"n.pen": pen.replace("11; 11", "11; 10")})
    result = convert(source, "-o", tmp_path / "out.pen")
    assert (result.exit_code, result.stderr) == (2, f"Error: {source}, line 14: arc '1': upper 10 is below lower 11\n")
    assert list(tmp_path.iterdir()) == []
