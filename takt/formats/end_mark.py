"""Telling that a .pen or .rail file was cut off between two rows.

takt announces near the top that the file has a last line. Both are comments, which every reader of version 1 skips, and
they count no rows, so any edit between them goes unremarked.
"""

from collections.abc import Iterable

from takt.model.railway.source import Source

END = "# End of file"
_ANNOUNCEMENT = f"# takt ends this file with the line: {END}"
_PADDING = ' \t;,"'

MISSING = f"the file may be cut off, since it lacks the last line that takt wrote, '{END}'"


def with_end_mark(text: str) -> str:
    """The announcement takes the place of the empty line below the settings, so that rows keep their numbers."""
    head, gap, rest = text.partition("\n\n")
    if gap and f"\n{head}".count("\n[") <= 1:
        return f"{head}\n{_ANNOUNCEMENT}\n{rest}{END}\n"
    return f"{_ANNOUNCEMENT}\n{text}{END}\n"


def lacks_end_mark(comments: Iterable[str]) -> bool:
    texts = {" ".join(comment.split()).strip(_PADDING) for comment in comments}
    return _ANNOUNCEMENT in texts and END not in texts


def cut_note(file: str) -> str:
    return f"{Source(file)}: {MISSING}; if you shortened it on purpose, add that line again"
