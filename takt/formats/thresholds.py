"""Thresholds in a TOML file."""

import re
import tomllib
from contextlib import suppress
from os import PathLike
from typing import Any

from takt.formats.tables import key_name
from takt.formats.text import read_text
from takt.model.arc_types import ARC_TYPES
from takt.model.errors import InputError, suggestion
from takt.model.numerals import parse_number
from takt.model.table import shown
from takt.model.thresholds import Thresholds

_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)
# The memory of tomllib grows with the square of a dotted key's parts.
_DEEP_KEY = re.compile(r"""(?:^|[{,])(?:(?:[^.,{=#"'\n]|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')++\.){100}""", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"=\s*\d+,\d")


def read_thresholds(path: str | PathLike[str]) -> Thresholds:
    """Read minutes of acceptable relaxation from TOML: `default`, and the tables `[types]` and `[arcs]`.

    Arc types may also stand beside `default`.
    """
    text = read_text(path).replace("\u00a0", " ")
    found: dict[str, dict[str, Any]] = {"default": {}, "types": {}, "arcs": {}}
    for key, value in _parsed(text, path).items():
        name = key_name(key)
        if name in ("types", "arcs"):
            if not isinstance(value, dict):
                raise InputError(f"'{key}' must be a table: write [{name}] above its entries", path, _line(text, key))
            entries = [(name, *entry) for entry in value.items()]
        elif name == "default" or name in ARC_TYPES:
            entries = [("types", key, value)]
        else:
            hint = suggestion(name, [*found, *ARC_TYPES]) or "; expected default, an arc type, [types] or [arcs]"
            raise InputError(f"unknown key {shown(key)}{hint}", path, _line(text, key))
        for table, entry, minutes in entries:
            try:
                _add(found, table, entry, minutes)
            except InputError as error:
                raise InputError(error.message, path, _line(text, entry)) from None
    if not any(found.values()):
        raise InputError("the file gives no threshold; write for instance 'default = 3'", path)
    return Thresholds(found["default"].get("default", 0), found["types"], found["arcs"])


def _add(found: dict[str, dict[str, Any]], table: str, key: str, minutes: Any) -> None:
    """Check one entry on its own, so that its fault has a line."""
    if isinstance(minutes, str):
        with suppress(ValueError):
            minutes = parse_number(minutes.strip(), (), whole=False)
    if table == "arcs":
        Thresholds(arcs={key: minutes})
    elif (key := key_name(key)) == "default":
        table = "default"
        Thresholds(minutes)
    else:
        Thresholds(types={key: minutes})
    if key in found[table]:
        raise InputError(f"the threshold of {shown(key)} is given twice")
    found[table][key] = minutes


def _parsed(text: str, path: str | PathLike[str]) -> dict[str, Any]:
    if _DEEP_KEY.search(text):
        raise InputError("the TOML is nested too deeply", path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the TOML is nested too deeply", path) from None
    except ValueError as error:
        place = _PLACE.fullmatch(str(error))
        problem, lines = place[1] if place else str(error), text.rstrip("\n").split("\n")
        line = min(int(place[2]), len(lines)) if place and place[2] else len(lines)
        if _DECIMAL_COMMA.search(lines[line - 1]):
            problem = "a fraction needs a decimal point, not a comma"
        raise InputError(f"{shown(lines[line - 1])} is no valid TOML: {problem.lower()}", path, line) from None


def _line(text: str, key: str) -> int | None:
    """Where a key stands, which tomllib does not tell."""
    found = re.search(rf"""^[ \t\[]*+["']?{re.escape(key)}["']?[ \t]*+[=\].]""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None
