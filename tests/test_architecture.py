"""The code is laid out and named as the manual says. import-linter checks the layers."""

import ast
import inspect
from collections import defaultdict

import pytest

import takt.api


def test_no_two_classes_share_a_name(root):
    homes = defaultdict(list)
    for path in (root / "takt").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(path.relative_to(root).as_posix())
    assert "Network" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_there_is_one_word_for_aperiodic(root):
    other_word = "un" + "periodic"
    folders = ("takt", "tests", "scripts", "docs")
    paths = [root / "README.md", *(path for folder in folders for path in (root / folder).rglob("*"))]
    texts = {
        path.relative_to(root).as_posix(): path.read_text(encoding="utf-8")
        for path in paths
        if path.suffix in (".py", ".pyi", ".md", ".js", ".html")
    }
    assert "takt/__init__.py" in texts
    assert [name for name, text in texts.items() if other_word in (name + text).lower()] == []


@pytest.mark.parametrize("package", [takt, takt.api], ids=lambda package: package.__name__)
def test_each_lazy_name_loads_and_is_no_module(package):
    assert [name for name in package.__all__ if inspect.ismodule(getattr(package, name))] == []
