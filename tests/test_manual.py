"""The manual's examples run, and the public API is the one it lists."""

import re
import shlex
import subprocess
import sys

import pytest
from click.testing import CliRunner
from processes import ROOT

import takt
from takt.app.cli.main import takt as cli

PAGES = sorted(path.relative_to(ROOT).as_posix() for pattern in ("*.md", "[a-z]*/*.md") for path in ROOT.glob(pattern))
# Their examples need files of the user's own.
UNRUNNABLE = {("docs/importing.md", "sh"), ("encodings/README.md", "python")}


def blocks(path, language):
    return re.findall(rf"```{language}\n(.*?)```", path.read_text(encoding="utf-8"), re.S)


def pages_with(language, mark):
    """The tutorial has a test of its own."""
    pages = [page for page in PAGES if (page, language) not in UNRUNNABLE and page != "docs/tutorial.md"]
    return [page for page in pages if any(re.search(mark, block, re.M) for block in blocks(ROOT / page, language))]


def output_of(page):
    """Of its commands. They run in this process, so that all share their workers."""
    output = ""
    for line in (line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("takt ")):
        done = CliRunner().invoke(cli, shlex.split(line, comments=True)[1:], catch_exceptions=False)
        assert done.exit_code == line.endswith("exits with 1"), (line, done.output)
        output += done.output
    return output


@pytest.fixture
def checkout(root, tmp_path, monkeypatch):
    """A folder with the examples, so that their output lands outside the repository."""
    for name in ("data", "mus", "tests"):
        (tmp_path / name).symlink_to(root / name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages_with("sh", "^takt "))
def test_the_commands_run(root, checkout, page):
    assert output_of(root / page)


def test_the_tutorial_runs_and_quotes_what_it_prints(root, checkout, tmp_path):
    page = root / "docs/tutorial.md"
    exec(*blocks(page, "python"), {})
    output, example = output_of(page), (root / "data/riverland.rail").read_text()
    quotes = [
        line
        for block in re.findall(r"```(\w*)\n(.*?)```", page.read_text(), re.S)
        if not block[0]
        for line in block[1].splitlines()
    ]
    assert len(quotes) > 15 and all(line.removesuffix("...").strip() in output + example for line in quotes)
    assert "by 22 minutes" in output and "Optimal" in output and "Least feasible threshold: 3" in output
    assert "Double track" in (tmp_path / "study.html").read_text(encoding="utf-8")


def test_the_smallest_railway_of_the_manual_has_a_timetable(root, tmp_path):
    (text,) = re.findall(r"```\n(\[railway].*?)```", (root / "docs/lines.md").read_text(encoding="utf-8"), re.S)
    (tmp_path / "small.rail").write_text(text)
    assert takt.solve(takt.read(tmp_path / "small.rail")).status == "feasible"


@pytest.mark.parametrize("page", pages_with("python", "."))
def test_the_python_examples_run(root, checkout, page):
    examples = blocks(root / page, "python")
    assert examples
    for example in examples:
        exec(example, {})


def test_the_manual_lists_every_public_name(root):
    listed = set(re.findall(r"`(\w+)`", (root / "docs/api.md").read_text(encoding="utf-8")))
    assert set(takt.__all__) <= listed
    assert all(getattr(takt, name).__doc__ for name in takt.__all__)


def test_links_between_pages_lead_somewhere(root):
    for page in map(root.joinpath, PAGES):
        for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text(encoding="utf-8")):
            target = page.parent / (name or page.name)
            assert target.exists(), (page, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], page


def test_the_site_loads_nothing_from_other_hosts(root, tmp_path):
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path], cwd=root, check=True)
    text = "".join(file.read_text("utf-8") for kind in ("html", "css") for file in tmp_path.rglob(f"*.{kind}"))
    loaded = re.findall(r"""(?:\bsrc=|<link [^>]*href=|url\()["']?([^"')]+)""", text)
    assert "architecture.svg" in loaded
    assert [each for each in loaded if re.match(r"(https?:)?//", each)] == []
