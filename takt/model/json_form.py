"""Records as JSON data. Each `to_json` names its keys in order, and gives only the values that are no attributes."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from pathlib import PurePath
from typing import Any

VERSION = 1


def json_of(record: Any, keys: str | None = None, /, **values: Any) -> dict[str, Any]:
    """An object with the `keys`, which blanks separate, or else with the record's public fields.

    A key's value is the one in `values`, or else the record's attribute; `version` is that of the results' format.
    Any other `values` come last.
    """
    names = [each.name for each in fields(record) if each.name[0] != "_"] if keys is None else keys.split()
    if "version" in names:
        values = {"version": VERSION} | values
    own = {name: values[name] if name in values else getattr(record, name) for name in names}
    return {name: _plain(value) for name, value in (own | values).items()}


def _plain(value: Any) -> Any:
    if hasattr(value, "to_json"):
        return value.to_json()
    if is_dataclass(value):
        return json_of(value)
    if isinstance(value, Mapping):
        # Its values must be plain already: timetables are too large to go through one by one.
        return dict(value)
    if isinstance(value, tuple | list):
        return [each if type(each) is str else _plain(each) for each in value]
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, PurePath) else value
