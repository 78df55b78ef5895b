"""A MkDocs hook that lays the site out like the repository, so that the same links work in both.

MkDocs sees only `docs/`, but the pages also link to the README, the examples and some scripts.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The theme's files, the README and the pages, and every file that links lead to from there."""
    theme = [file for file in files if file.src_dir != config.docs_dir]
    waiting = ["README.md", *config.extra_css, *(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]
    found: set[str] = set()
    while waiting:
        name = waiting.pop()
        if name in found or name.startswith("..") or not (ROOT / name).is_file():
            continue  # MkDocs reports the links that lead nowhere.
        found.add(name)
        if name.endswith(".md"):
            targets = re.findall(r"\]\(([^)#]+)", (ROOT / name).read_text(encoding="utf-8"))
            waiting += [posixpath.normpath(posixpath.join(posixpath.dirname(name), each)) for each in targets]
    return Files(theme + [File(name, str(ROOT), config.site_dir, config.use_directory_urls) for name in sorted(found)])
