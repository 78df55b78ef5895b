"""The difference between two JSON values, small enough to keep for every edit and usable in both directions."""

from collections.abc import Iterator, Sequence
from typing import Any

# The keys that lead to a value; where in it a stretch of items is replaced, or None for the whole; old; new.
Change = tuple[Sequence[str], int | None, Any, Any]


def difference(old: Any, new: Any, path: tuple[str, ...] = ()) -> Iterator[Change]:
    if old is new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and list(old) == list(new):
        for key in old:
            yield from difference(old[key], new[key], (*path, key))
    elif isinstance(old, tuple) and isinstance(new, tuple):
        shorter = min(len(old), len(new))
        head = next((at for at in range(shorter) if old[at] != new[at]), shorter)
        tail = next((at for at in range(shorter - head) if old[-1 - at] != new[-1 - at]), shorter - head)
        if head + tail < max(len(old), len(new)):
            yield path, head, old[head : len(old) - tail], new[head : len(new) - tail]
    elif old != new:
        yield path, None, old, new


def patched(value: Any, changes: Sequence[Change], *, backwards: bool = False) -> Any:
    """The value itself stays as it is."""
    for path, start, old, new in reversed(changes) if backwards else changes:
        value = _changed(value, path, start, *((new, old) if backwards else (old, new)))
    return value


def _changed(value: Any, path: Sequence[str], start: int | None, old: Any, new: Any) -> Any:
    if path:
        return value | {path[0]: _changed(value[path[0]], path[1:], start, old, new)}
    return new if start is None else (*value[:start], *new, *value[start + len(old) :])
