"""What another format tells of a plan. Its trains have times only here and there, and need not list every station."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


class ImportedCall(NamedTuple):
    """A train at a station. Without `is_timed`, the times are yet to be estimated. Those that are timed but not
    `is_exact` are the source's own estimates.
    """

    station: str
    arrival: int = 0
    departure: int = 0
    stops: bool = False
    is_timed: bool = False
    is_exact: bool = False
    platform: str = ""


@dataclass(kw_only=True, eq=False)
class ImportedTrain:
    """A train. Bit d of `days` stands for day d, and `extra` are further cells of its row."""

    id: str
    type: str
    days: int
    visits: list[ImportedCall]
    extra: dict[str, str] = field(default_factory=dict)

    @property
    def path(self) -> tuple[str, ...]:
        return tuple([visit.station for visit in self.visits])


class Continuation(NamedTuple):
    """The vehicle of `first` leaves `station` as `second`, whose day is `lag` days later."""

    first: ImportedTrain
    second: ImportedTrain
    station: str
    lag: int


class ImportedSection(NamedTuple):
    """A section, with as much as is known of it."""

    start: str
    end: str
    km: float | None = None
    tracks: int | None = None


@dataclass
class RuleRows:
    """Each row once and in order, with its cells as in the table's layout."""

    accepted: dict[tuple[str, ...], None] = field(default_factory=dict)
    precedences: dict[tuple[str, ...], None] = field(default_factory=dict)
    transfers: dict[tuple[str, ...], None] = field(default_factory=dict)

    def accept(self, one: str, other: str, start: str, end: str | None = None) -> None:
        """At a station, or on the section between two."""
        self.accepted[(one, other, start, "", "") if end is None else (one, other, "", start, end)] = None

    def leave_in_order(self, first: str, second: str, station: str, lag: int) -> None:
        self.precedences[station, first, second, "0", str(lag)] = None

    def wait_for(self, first: str, second: str, station: str, lag: int) -> None:
        self.transfers[station, first, second, "0", "no", str(lag)] = None


@dataclass(kw_only=True)
class Outline:
    """`stations` have the cells of their rows. `ways` has the stations between two that a train lists in a row.

    `platforms` and `transfer_times` are by station. The latter are read only for a periodic concept.
    """

    file: str
    settings: dict[str, str]
    days: int
    stations: dict[str, dict[str, str]]
    links: dict[frozenset[str], ImportedSection]
    ways: dict[tuple[str, str], list[str]]
    runs: list[ImportedTrain]
    continuations: list[Continuation] = field(default_factory=list)
    rules: RuleRows = field(default_factory=RuleRows)
    platforms: dict[str, list[str]] = field(default_factory=dict)
    transfer_times: dict[str, int] = field(default_factory=dict)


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
