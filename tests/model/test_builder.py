import doctest

import numpy as np
import pytest

import takt
from takt.model import network_builder as builder_module


def test_the_docstring_example():
    assert doctest.testmod(builder_module) == (0, 5)


def test_ids_are_text_and_count_past_those_in_use():
    builder = takt.NetworkBuilder(60)
    assert builder.add_event(7) == "7"
    ids = [builder.add_arc("run", 7, "7", np.int64(0), 1.0, id=name) for name in (None, 2, None, "x", None)]
    assert ids == list(builder.build().arcs) == ["1", "2", "3", "x", "4"]


def test_zero_is_an_event_once_it_is_used():
    builder = takt.NetworkBuilder(60)
    builder.add_event("a", period=30)
    before = builder.build()
    builder.add_arc("slot", "zero", "a", 5, 8)
    assert list(before.events) == ["a"]
    assert {event.id: event.period for event in builder.build().events.values()} == {"a": 30, "zero": 60}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"head": "olten"}, "unknown event 'olten' in the column 'to'; did you mean 'Olten'?"),
        ({"type": "rnu"}, "unknown arc type 'rnu'; did you mean 'run'?"),
        ({"upper": 2}, "upper 2 is below lower 3"),
        ({"lower": 2.5}, "lower 2.5 is no whole step"),
        ({"lower": None}, "lower has no value"),
        ({"lower": True}, "lower 'True' is no number"),
        ({"weight": -1}, "weight -1 is negative"),
        ({"threshold": float("inf")}, "threshold 'inf' is no number"),
    ],
)
def test_a_fault_names_its_arc(change, message):
    builder = takt.NetworkBuilder(60)
    arc = {"type": "run", "tail": builder.add_event("Aarau"), "head": builder.add_event("Olten")}
    builder.add_arc(**arc | {"lower": 3, "upper": 4} | change)
    with pytest.raises(takt.InputError) as caught:
        builder.build()
    assert str(caught.value) == f"arc '1': {message}"


@pytest.mark.parametrize("period", [0, -60, 7.5, 86_401, "soon"])
def test_wrong_period(period):
    with pytest.raises(takt.InputError, match="period"):
        takt.NetworkBuilder(period)
