"""What another format tells of a plan. Its trains have times only here and there, and need not list every station."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


class ImportedCall(NamedTuple):
    """A train at a station. Without `is_timed`, the times are yet to be estimated."""

    station: str
    arrival: int = 0
    departure: int = 0
    stops: bool = False
    is_timed: bool = False


@dataclass(kw_only=True)
class ImportedTrain:
    """A train. Bit d of `days` stands for day d, and `extra` are further cells of its row."""

    id: str
    type: str
    days: int
    visits: list[ImportedCall]
    extra: dict[str, str] = field(default_factory=dict)


class ImportedSection(NamedTuple):
    """A section, with as much as is known of it."""

    start: str
    end: str
    km: float | None = None
    tracks: int | None = None


@dataclass(kw_only=True)
class Outline:
    """`stations` have the cells of their rows. `ways` has the stations between two that a train lists in a row.

    `accepted` has the cells of that table: two trains, a station, and the ends of a section.
    """

    file: str
    settings: dict[str, str]
    days: int
    stations: dict[str, dict[str, str]]
    links: dict[frozenset[str], ImportedSection]
    ways: dict[tuple[str, str], list[str]]
    runs: list[ImportedTrain]
    accepted: list[tuple[str, str, str, str, str]] = field(default_factory=list)


def distinct(names: Iterable[str]) -> list[str]:
    """A name that comes again gets a number, and never one that makes it another's name."""
    result = list(names)
    taken, seen = set(result), Counter[str]()
    for row, name in enumerate(result):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            result[row] = f"{name} ({seen[name]})"
            taken.add(result[row])
    return result
