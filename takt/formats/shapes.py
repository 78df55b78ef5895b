"""Whether JSON has the shape that its reader expects, and where it does not.

A shape is `str`, `bool`, `int` or `float` (any finite number); `None`; a set of words; `[shape]` for a list;
`{str: shape}` for a mapping; `{"key": shape}` for an object with at least these keys; or a tuple of alternatives.
"""

from collections.abc import Mapping
from typing import Any

from takt.model.errors import InputError

_NAMES = {str: "a text", bool: "true or false", int: "a whole number", float: "a number", None: "null"}
_LARGEST = 2**62


def require_shape(data: Any, shape: Any, place: str = "") -> None:
    """`place` is the path to `data`, such as `rows[3].conflicts`."""
    choices = shape if isinstance(shape, tuple) else (shape,)
    fitting = [choice for choice in choices if _begins_like(data, choice)]
    if not fitting:
        raise InputError(f"{place or 'it'} must be {' or '.join(map(_name, choices))}")
    shape = fitting[0]
    if isinstance(shape, list):
        for index, item in enumerate(data):
            require_shape(item, shape[0], f"{place}[{index}]")
    elif isinstance(shape, dict):
        for key in data if str in shape else shape:
            inner = f"{place}.{key}".removeprefix(".")
            if key not in data:
                raise InputError(f"{inner} is missing")
            require_shape(data[key], shape.get(key, shape.get(str)), inner)


def _begins_like(data: Any, shape: Any) -> bool:
    if isinstance(shape, list):
        return isinstance(data, list | tuple)
    if isinstance(shape, dict):
        return isinstance(data, Mapping)
    if isinstance(shape, set):
        return isinstance(data, str) and data in shape
    if shape in (int, float):
        return isinstance(data, int | shape) and not isinstance(data, bool) and abs(data) < _LARGEST
    return data is None if shape is None else isinstance(data, shape)


def _name(shape: Any) -> str:
    if isinstance(shape, set):
        return f"one of {', '.join(sorted(shape))}"
    return "a list" if isinstance(shape, list) else "an object" if isinstance(shape, dict) else _NAMES[shape]
