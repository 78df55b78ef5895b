"""What writing to a foreign format takes: refusing what it cannot mean, numbering ids, and naming the losses."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from takt.formats.columns import Columns, arc_texts, event_texts
from takt.model.errors import InputError
from takt.model.network import ZERO, Network

_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")


@dataclass
class Export:
    """A network on its way into a format whose ids are numbers.

    A writer takes the columns that it can hold out of `events` and `arcs`, and adds its `files`.
    """

    network: Network
    format: str
    path: Path
    files: dict[Path, str] = field(default_factory=dict)
    losses: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        arcs = self.network.arc_columns
        if (symmetry := arcs.of_type("symmetry")).any():
            raise self.refusal(f"symmetry arcs, such as arc '{arcs.id[symmetry.argmax()]}'")
        self.events, self.arcs = event_texts(self.network), arc_texts(self.network)
        if numbers := self._renumber(self.events, "event"):
            for end in ("from", "to"):
                self.arcs[end] = [numbers[name] for name in self.arcs[end]]
            if ZERO in numbers:
                self.losses.append(
                    f"{self.format} fixes no event: shift a timetable until event {numbers[ZERO]}, '{ZERO}', is at 0"
                )
        self._renumber(self.arcs, "arc")

    def refusal(self, what: str) -> InputError:
        return InputError(f"{self.format} cannot hold {what}; write a .pen file instead", self.path)

    def require_one_period(self) -> None:
        if "period" in self.events:
            raise self.refusal("events with a period of their own")

    def lose(self, what: str, names: Iterable[str]) -> None:
        if listed := ", ".join(names):
            self.losses.append(f"{self.format} has no place for {what}: {listed}")

    def lose_columns(self) -> None:
        """Name the columns with content that the writer did not take."""
        for item, columns in (("event", self.events), ("arc", self.arcs)):
            self.lose(f"these {item} columns", (name for name, column in columns.items() if any(column)))

    def _renumber(self, columns: Columns, item: str) -> dict[str, str]:
        numbers = numbering(columns["id"])
        if numbers:
            columns["id"] = [numbers[name] for name in columns["id"]]
            self.losses.append(f"{self.format} ids are numbers: the {item}s are numbered from 1, in their order")
        return numbers


def numbering(names: Sequence[str]) -> dict[str, str]:
    """A number from 1 for each distinct name; nothing if all are numbers already."""
    distinct = dict.fromkeys(names)
    if all(map(_NUMBER.fullmatch, distinct)):
        return {}
    return {name: str(number) for number, name in enumerate(distinct, 1)}
