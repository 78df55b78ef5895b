import pytest

import takt


def test_all_three_levels(saved):
    text = 'Default = 3\ninterval = 1\n[Types]\n"Stop sync" = 2.5\n[arcs]\n17 = 0\n"Zürich 1" = 8\n'
    expected = takt.Thresholds(3, {"interval": 1, "stop_sync": 2.5}, {"17": 0, "Zürich 1": 8})
    assert takt.read_thresholds(saved({"t.toml": text.encode("utf-16")})) == expected


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("\ndefualt = 3", 2, "unknown key 'defualt'; did you mean 'default'?"),
        ("[type]\ntransfer = 3", 1, "did you mean 'types'?"),
        ("[types]\ntransfers = 3", 2, "did you mean 'transfer'?"),
        ("default = 1\nrun = 3", 2, "run arcs cannot be relaxed"),
        ("[arcs]\n1 = 2\n7 = -1", 3, "the threshold of arc '7' must be a number of minutes"),
        ("default = 2,5", 1, "a decimal point, not a comma"),
        ("types = 3", 1, "must be a table"),
        ("transfer = 1\n[types]\ntransfer = 2", 1, "given twice"),
        ("# nothing", None, "gives no threshold"),
    ],
)
def test_fault(text, line, message, saved, refusal):
    error = refusal(saved({"t.toml": text}), takt.read_thresholds)
    assert error.line == line
    assert message in error.message
