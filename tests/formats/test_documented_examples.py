import re

import takt


def test_the_examples_in_the_manual_are_read(root, saved):
    network, *_, thresholds, _ = re.findall(
        r"```\w*\n(.*?)```", (root / "docs/formats.md").read_text("utf-8"), re.DOTALL
    )
    assert list(takt.read(saved({"n.pen": network})).events) == ["1", "2", "3", "zero"]
    expected = takt.Thresholds(3, {"transfer": 5, "symmetry": 1}, {"3": 0})
    assert takt.read_thresholds(saved({"t.toml": thresholds})) == expected
