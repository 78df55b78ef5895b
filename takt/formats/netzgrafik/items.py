"""The objects of the editor's JSON, with a clear error for each that is not as the editor writes it."""

import re
import unicodedata
from collections.abc import Mapping
from math import floor
from typing import Any

from takt.formats.json_text import starts_an_object
from takt.formats.rail.durations import MAX_SECONDS
from takt.model.railway.source import Source

Id = int | str

_MARKS = re.compile(r'"(?:trainrunSections|trainruns|nodes)"\s*:\s*\[')


def is_netzgrafik(text: str) -> bool:
    return starts_an_object(text) and _MARKS.search(text) is not None


class EditorObject:
    """A key that is missing or null gives the `default`, and without one a fault."""

    def __init__(self, data: object, source: Source) -> None:
        if not isinstance(data, dict):
            raise source.fault("expected an object, as the Netzgrafik-Editor writes it")
        self.data: dict[str, Any] = data
        self.source = source

    def has(self, key: str) -> bool:
        return self.data.get(key) is not None

    def part(self, key: str, default: dict[str, Any] | None = None) -> "EditorObject":
        return EditorObject(
            self._get(key, dict, "an object", default), self.source._replace(item=f"{self.source.item} {key}".strip())
        )

    def each(self, key: str, noun: str, default: list[Any] | None = None) -> list["EditorObject"]:
        members = self._get(key, list, "a list", default)
        ids = (member.get("id", "?") if isinstance(member, dict) else "?" for member in members)
        return [
            EditorObject(member, self.source._replace(item=f"{noun} {id!s:.20}".removesuffix(".0")))
            for member, id in zip(members, ids, strict=True)
        ]

    def by_id(self, key: str, noun: str, default: list[Any] | None = None) -> dict[Id, "EditorObject"]:
        items: dict[Id, EditorObject] = {}
        for item in self.each(key, noun, default):
            if items.setdefault(item.key("id"), item) is not item:
                raise item.source.fault("its id is repeated")
        return items

    def key(self, key: str) -> Id:
        found = self._get(key, int | float | str, "an id", None)
        if isinstance(found, float) and not found.is_integer():
            raise self.source.fault(f"'{key}' must be an id")
        return found if isinstance(found, str) else int(found)

    def reference(self, key: str, items: Mapping[Id, Any]) -> Any:
        if (found := items.get(self.key(key))) is None:
            raise self.source.fault(f"its {key} is {self.key(key)!r:.20}, which the file does not have")
        return found

    def text(self, key: str) -> str:
        words = unicodedata.normalize("NFC", str(self._get(key, str | int, "a text", "")))
        return " ".join(words.encode(errors="replace").decode().replace("\0", "").split())

    def flag(self, key: str, default: bool) -> bool:
        return bool(self._get(key, bool, "true or false", default))

    def number(self, key: str, default: float | None = None) -> float:
        value = self._get(key, int | float | str, "a number", default)
        try:
            number = float(value)
        except (ValueError, OverflowError):
            raise self.source.fault(f"'{key}' must be a number") from None
        if not abs(number) <= 1e9:
            raise self.source.fault(f"its {key} is out of range")
        return number

    def seconds(self, key: str, default_minutes: float | None = None) -> int:
        """A duration, which the file gives in minutes."""
        if not 0 <= (seconds := round(60 * self.number(key, default_minutes))) <= MAX_SECONDS:
            raise self.source.fault(f"its {key} must be from 0 minutes to 7 days")
        return seconds

    def least_seconds(self, key: str, default_minutes: float | None = None) -> int:
        """A least duration. It is rounded down, so that times that keep it still do so once they are rounded."""
        return min(self.seconds(key, default_minutes), max(floor(60 * self.number(key, default_minutes) + 0.01), 0))

    def _get(self, key: str, kind: Any, what: str, default: Any) -> Any:
        value = self.data.get(key)
        if value is None and default is None:
            raise self.source.fault(f"'{key}' is missing; is this a whole export of the Netzgrafik-Editor?")
        if value is not None and not isinstance(value, kind):
            raise self.source.fault(f"'{key}' must be {what}")
        return default if value is None else value
