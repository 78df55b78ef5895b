"""The code is laid out and named as the manual says. import-linter checks the layers."""

import re


def test_the_way_to_a_report_names_real_files(root):
    way = (root / "docs/architecture.md").read_text(encoding="utf-8").split("\n## ")[2]
    paths = re.findall(r"`(\w+/[\w/]+\.py)`", way)
    assert paths and all((root / "takt" / path).is_file() for path in paths)
