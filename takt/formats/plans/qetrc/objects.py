"""The objects of qETRC's JSON, with a clear error for each that is not as the program writes it."""

import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from takt.model.numerals import parse_number
from takt.model.railway.source import Source

Object = Mapping[str, Any]


def members(parent: Object, key: str, source: Source) -> list[Object]:
    """The list of objects under a key; empty if the key is missing."""
    found = parent.get(key) or []
    if not isinstance(found, list) or not all(isinstance(member, dict) for member in found):
        raise source.fault(f"'{key}' must be a list of objects")
    return found


def words(value: object) -> str:
    """A name on one line; empty for what is no text or number."""
    text = unicodedata.normalize("NFC", str(value)) if isinstance(value, str | int) else ""
    return " ".join(text.encode(errors="replace").decode().replace("\0", "").split())


def numeric(value: Any) -> Any:
    """Scripts that write diagrams may put a number in quotes, or write 3 as 3.0. Anything else stays as it is."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = parse_number(value.strip(), ".", whole=False)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def option(diagram: Object, key: str, default: int, source: Source) -> int:
    """Older versions keep their options among those of the picture."""
    parts = (diagram.get("options"), *diagram.values())
    value = numeric(next((part[key] for part in parts if isinstance(part, dict) and key in part), default))
    if not isinstance(value, int) or value < 0:
        raise source.fault(f"'{key}' must be a whole number")
    return value
