"""Telling a plan from a periodic network, and the format that it has."""

import re
from os import PathLike
from pathlib import Path

from takt.formats.inputs import ZIP_MARK, is_workbook, lines_of, read_input
from takt.formats.json_text import starts_an_object
from takt.formats.lines import Lines, split_lines
from takt.formats.sections import section_starts
from takt.formats.tables import key_name
from takt.formats.text import names_in, read_content, read_text
from takt.model.errors import InputError

_GTFS_FILES = {"stop_times.txt", "trips.txt", "routes.txt", "agency.txt"}
_QETRC_ENDINGS = (".pyetgr", ".pyetdb")
_QETRC_MARKS = re.compile(r'"(?:zhanming|checi|qetrc_version)"\s*:')
_PERIODIC = {"network", "events", "arcs", "lines"}
_FENCE = re.compile(r"\A\s*+```\w*+")
_HEAD_BYTES = 1 << 16


def is_plan(path: str | PathLike[str], content: str | Lines | None = None) -> bool:
    """Whether `read_plan` is the reader for it. This never raises, and leaves a pipe unread.

    `content` is that of the file, if it was read already.
    """
    path = Path(path)
    try:
        if is_gtfs(path):
            return True
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(_HEAD_BYTES)
        if start.startswith(ZIP_MARK):
            return _is_workbook_with_trains(path, content)
        # Without null bytes, the marks are the same in every encoding.
        head = start.replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
        if starts_an_object(_FENCE.sub("", head)):
            return is_qetrc(head, path) or is_qetrc(read_text(path, quietly=True), path)
        names = _section_names(split_lines(head.replace('"', ""), ""))
        if names & _PERIODIC or not (names or path.suffix.lower() == ".rail"):
            return False
        return _has_trains(path, content)
    except (InputError, OSError, ValueError):
        return False


def is_gtfs(path: Path) -> bool:
    """A folder with files of a feed, its stop_times.txt, or any zip archive."""
    try:
        if path.is_dir():
            return not _GTFS_FILES.isdisjoint(name.lower() for name in names_in(path))
        return path.is_file() and (path.suffix.lower() == ".zip" or path.name.lower() == "stop_times.txt")
    except (OSError, ValueError):
        return False


def is_qetrc(text: str, path: Path) -> bool:
    return starts_an_object(text) and (path.suffix.lower() in _QETRC_ENDINGS or bool(_QETRC_MARKS.search(text)))


def _is_workbook_with_trains(path: Path, content: str | Lines | None) -> bool:
    """The names of its sheets mostly tell, but a sheet may be empty, or hold all sections."""
    if not is_workbook(archive := read_content(path)):
        return False
    from takt.formats.workbook.reading import sheet_names

    names = sheet_names(archive, str(path))
    if ("trains" in names) != bool(names & _PERIODIC):
        return "trains" in names
    return _has_trains(path, content)


def _has_trains(path: Path, content: str | Lines | None) -> bool:
    names = _section_names(lines_of(read_input(path, quietly=True) if content is None else content, path))
    return "trains" in names and not names & _PERIODIC


def _section_names(lines: Lines) -> set[str]:
    return set(map(key_name, section_starts(lines).values()))
