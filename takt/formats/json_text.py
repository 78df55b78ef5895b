"""JSON, with the cause named where a text is none."""

import json
import re
from os import PathLike
from typing import Any

from takt.formats.text import read_text
from takt.model.errors import InputError

# Comments are no JSON, but a file with them should reach the message that says so.
_OBJECT = re.compile(r"(?:\s++|//[^\n]*+|/\*.*?\*/)*+\{", re.DOTALL)


def starts_an_object(text: str) -> bool:
    return _OBJECT.match(text) is not None


def parse_json(text: str, file: str | PathLike[str], **hooks: Any) -> Any:
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        raise InputError(f"this is no valid JSON: {_cause(error)}", file, error.lineno) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply, or a number in it is too long", file) from None


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not rest or error.msg.startswith("Unterminated"):
        return "it ends too early; is the file cut off?"
    if rest.startswith(("//", "/*", "#")):
        return "it cannot have comments"
    if rest[0] in "'‘’“”„":
        return 'its texts stand in straight double quotes, as in "text"'
    if before.endswith(",") and rest[0] in "]}":
        return f"a comma stands before '{rest[0]}'"
    if re.fullmatch(r"\d,\d", error.doc[error.pos - 2 : error.pos + 1]):
        return "a fraction needs a decimal point, not a comma"
    return error.msg.lower()


def read_json(path: str | PathLike[str]) -> Any:
    text = read_text(path)
    if not text.strip():
        raise InputError("the file is empty", path)
    return parse_json(text, path)
