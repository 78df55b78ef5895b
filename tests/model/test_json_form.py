"""Records as JSON data."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from types import MappingProxyType

from takt.model.json_form import json_of
from takt.model.thresholds import Thresholds


@dataclass
class Stop:
    name: str
    tracks: tuple[int, ...] = (1, 2)
    _hidden: int = 0


def test_a_record_gives_its_public_fields_in_order():
    assert list(json_of(Stop("A")).items()) == [("name", "A"), ("tracks", [1, 2])]


def test_a_given_value_takes_the_place_of_its_key_or_comes_last():
    data = json_of(Stop("A"), "version tracks name", more=None, tracks=3)
    assert list(data.items()) == [("version", 1), ("tracks", 3), ("name", "A"), ("more", None)]


def test_nested_values_become_plain():
    values = (Stop("B", ()), Thresholds(2), Path("a.pen"), date(2025, 3, 1), MappingProxyType({"a": 1}))
    plain = json_of(Stop("A"), "", all=values)["all"]
    thresholds = {"default": 2, "types": {}, "arcs": {}}
    assert plain == [{"name": "B", "tracks": []}, thresholds, "a.pen", "2025-03-01", {"a": 1}]
    assert type(plain[-1]) is dict
