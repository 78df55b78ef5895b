"""A page explains each term of the trade where it first uses it, and names only files that exist."""

import re

import pytest
from processes import ROOT

# By heading in the glossary, the words that need it. Words of everyday railway speech are left out.
TERMS = {
    "event": r"events?",
    "wish": r"wish(es)?",
    "arc": r"arcs?",
    "slack": r"slack",
    "conflict": r"conflicts?",
    "core": r"(?<!two )(?<!processor )cores?",
    "relaxation": r"relax(ation|able|ed|es)?|unresolvable",
    "threshold": r"thresholds?",
    "significance": r"significan(ce|t)",
    "way-out": r"(?<!the )ways? out",
    "extraction": r"extractions?",
    "witness": r"witness(es)?",
    "open-arc": r"open arcs?",
    "remainder": r"remainder",
    "deviation": r"deviation",
    "template": r"templates?",
    "worker": r"workers?",
    "annealing": r"anneal(ing|s|ed)?",
    "sat": r"SAT|CNF",
    "milp": r"MILPs?|HiGHS",
    "link": r"links?",
    "kernel": r"kernels?",
}
MANUAL = sorted(page.relative_to(ROOT).as_posix() for each in ("*.md", "[a-z]*/*.md") for page in ROOT.glob(each))


def prose(text):
    """Without code, headings, quoted titles and links to other pages, which become blanks of the same length."""
    skipped = r'```.*?```|`[^`]*`|^#[^\n]*|"[^"]*"|\[[^]]*\]\((?![\w/.]*glossary)[^)]*\)|(?<=\])\([^)]*\)'
    return re.sub(skipped, lambda found: " " * len(found[0]), text, flags=re.S | re.M).replace("\n", " ")


def unexplained(text):
    """The first uses of terms that are neither in a link to the glossary nor in the italics of a definition."""
    text = prose(text)
    explained = [found.span() for found in re.finditer(r"\[[^]]*\]|(?<![*\w])\*[^*]+\*(?!\*)", text)]
    uses = {term: re.search(rf"\b({words})\b", text, re.I) for term, words in TERMS.items()}
    return {term: use for term, use in uses.items() if use and not any(a < use.start() < b for a, b in explained)}


def test_a_bare_term_is_noticed():
    text = "# Cores\nA *wish* is an [arc](glossary.md#arc), and `link` too. **Witness.** Arcs have a threshold."
    assert set(unexplained(text)) == {"witness", "threshold"}


def test_the_glossary_has_every_term():
    headings = re.findall(r"^### (.*)", (ROOT / "docs/glossary.md").read_text(encoding="utf-8"), re.M)
    assert set(TERMS) <= {heading.lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", sorted(set(MANUAL) - {"docs/glossary.md", "docs/benchmarks.md"}))
def test_terms_are_explained_at_their_first_use(page):
    assert not list(unexplained((ROOT / page).read_text(encoding="utf-8")))


@pytest.mark.parametrize("page", MANUAL)
def test_the_modules_and_folders_that_a_page_names_exist(page):
    """A path is below `takt/`, or from the root of the repository."""
    text = (ROOT / page).read_text(encoding="utf-8")
    paths = re.findall(r"(?<![\w/.*])(?:\w+/)*\w+\.py\b", text) + re.findall(r"`((?:\w+/)+)`", text)
    assert [path for path in paths if not ((ROOT / "takt" / path).exists() or (ROOT / path).exists())] == []
