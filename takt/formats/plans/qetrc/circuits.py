"""A diagram's circuits: the trains that one set of carriages runs, one after the other."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from takt.formats.plans.imports.outline import Continuation, ImportedTrain
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.qetrc.objects import Object, members, words
from takt.model.railway.calendar import DAY
from takt.model.railway.source import Source

_UNTIED = RemarkKind(
    "untied_trips",
    "Could not tie",
    "train",
    "to the one before it in its circuit, since they do not meet on the diagram's railways",
    "Deconflicting moves each of them freely",
)


class TrainParts(NamedTuple):
    """What is left of a train. `start` and `end` are the stations of its first and last row, if on the railways."""

    runs: Sequence[ImportedTrain]
    start: str | None
    end: str | None


def continuations(
    diagram: Object, trains: Mapping[str, TrainParts], period: int, source: Source, remarks: Remarks
) -> Iterator[Continuation]:
    """`period` is in days. A train that leaves the line and comes back at the same station continues there too."""
    for parts in trains.values():
        for first, second in pairwise(parts.runs):
            if first.visits[-1].station == second.visits[0].station:
                yield _next_run(first, second, period)
    for circuit in members(diagram, "circuits", source):
        order = members(circuit, "order", source._replace(item=f"circuit {words(circuit.get('name'))}"))
        # A virtual train is only a name, even if the diagram has one like it.
        for one, other in pairwise(
            None if each.get("virtual") else trains.get(words(each.get("checi"))) for each in order
        ):
            if one and other:
                first, second = one.runs[-1], other.runs[0]
                if one.end == first.visits[-1].station == second.visits[0].station == other.start:
                    yield _next_run(first, second, period)
                else:
                    remarks.add(_UNTIED, f"{second.id} to {first.id}")


def _next_run(first: ImportedTrain, second: ImportedTrain, period: int) -> Continuation:
    end = first.visits[-1]
    return Continuation(
        first, second, end.station, -((second.visits[0].departure - end.arrival) // (period * DAY)) * period
    )
