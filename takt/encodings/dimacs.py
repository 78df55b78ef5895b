"""A network as grouped clauses, and these as the text of DIMACS CNF or group CNF. See `encodings/README.md`."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from takt.encodings.order import Clause, OrderEncoding
from takt.encodings.tracks import TrackEncoding
from takt.model.errors import InputError
from takt.model.groups import REMAINDER, Groups
from takt.model.links import graph_of
from takt.model.network import ZERO, Network, arc_periods
from takt.model.progress import OnProgress, report_progress

# About three gigabytes of text.
MAX_CLAUSES = 100_000_000

HARD = 0


class GroupedFormula:
    """The clauses of a network that is already relaxed, made one arc at a time, since a country has millions.

    Groups count from 1, in the order of their first arc, and HARD is the group of what always holds. With `selectors`,
    group g has the variable `order.variables + g`, and an arc counts while those of its groups are true.
    The variables for choices of track come last.
    """

    def __init__(self, network: Network, groups: Groups, *, selectors: bool) -> None:
        self.network = network
        self.order = OrderEncoding(network.event_columns.period.tolist())
        used = [owner for owner in dict.fromkeys(groups.owners.ravel().tolist()) if owner != REMAINDER]
        numbers = {owner: number for number, owner in enumerate(used, 1)}
        self.group_names = [groups.names[owner] for owner in used]
        self.selectors = range(self.order.variables + 1, self.order.variables + 1 + len(used) * selectors)
        self.tracks = TrackEncoding(graph_of(network), self.order, self.order.variables + len(self.selectors))
        self.variables = self.tracks.variables
        self._groups_of = [sorted({numbers[o] for o in pair if o != REMAINDER}) for pair in groups.owners.tolist()]
        arcs = network.arc_columns
        signs = np.where(arcs.of_type("symmetry"), -1, 1)
        self._arcs = np.column_stack(
            [arcs.tail, arcs.head, signs, arcs.lower, arcs.upper - arcs.lower, arc_periods(network)]
        )

    def event_clauses(self, event: int) -> list[Clause]:
        fixed = self.order.at(event, 0) if self.network.event_columns.id[event] == ZERO else []
        return self.order.ladder(event) + [[literal] for literal in fixed]

    def arc_clauses(self, row: int) -> tuple[int, list[Clause]]:
        """The group that holds an arc's clauses, and the clauses. Those that selectors guard are hard."""
        groups = self._groups_of[row]
        tail, head, sign, lower, span, modulus = self._arcs[row].tolist()
        guards = [self.selectors[group - 1] for group in groups] if self.selectors else []
        group = groups[0] if groups and not guards else HARD
        if self.network.arc_columns.guarded[row]:
            return group, self.tracks.link_clauses(row, guards)
        return group, self.order.arc(tail, head, sign, lower, span, modulus, guards)

    def count_clauses(self) -> int:
        """The number of all event and arc clauses. Only those for tracks are made for it, and only up to the limit."""
        guarded, for_tracks = self.network.arc_columns.guarded, 0
        of_links = (self.tracks.link_clauses(row, ()) for row in np.flatnonzero(guarded).tolist())
        for clauses in chain(self.tracks.definitions(), of_links):
            if (for_tracks := for_tracks + len(clauses)) > MAX_CLAUSES:
                break
        tail, head, sign, lower, span, modulus = self._arcs[~guarded].T
        periods = self.network.event_columns.period
        # Each time of the tail forbids one stretch in each turn of the modulus, and one more where a stretch wraps.
        width = np.maximum(modulus - 1 - span, 0)
        per_arc = periods[tail] * (periods[head] // modulus) + periods[tail] // modulus * (width - 1)
        # A loop's slack takes only every stride-th value, each equally often.
        stride = np.gcd(1 - sign, modulus)
        allowed = np.clip((span - -lower % stride) // stride + 1, 0, modulus // stride)
        per_loop = modulus - allowed * stride
        zero = self.network.event_columns.position.get(ZERO)
        fixed = 0 if zero is None else len(self.order.at(zero, 0))
        per_arc = np.where(tail == head, per_loop, per_arc)[width > 0]
        return int(np.maximum(periods - 2, 0).sum() + fixed + per_arc.sum() + for_tracks)

    def variable_map(self) -> dict[str, Any]:
        """What an outsider needs to read a model as times, and a set of groups as arcs."""
        events, ids = self.network.event_columns, self.network.arc_columns.id
        return {
            "events": {
                name: {"first": first, "period": period}
                for name, first, period in zip(events.id, self.order.first, self.order.periods, strict=True)
            },
            "groups": [
                {"number": number, "name": name, "selector": self.selectors[number - 1] if self.selectors else None}
                for number, name in enumerate(self.group_names, 1)
            ],
            "arcs": dict(zip(ids, self._groups_of, strict=True)),
        } | self._track_map()

    def _track_map(self) -> dict[str, Any]:
        if (stays := self.network.occupation_columns) is None:
            return {}
        takes = [self.tracks.takes[len(self.network.events) + number] for number in stays.choice_number.tolist()]
        rows = zip(stays.id, stays.place, takes, strict=True)
        return {"tracks": {name: {place.tracks[at]: each for at, each in own.items()} for name, place, own in rows}}


class Dimacs:
    """The order encoding of a network that is already relaxed. With `grouped`, each clause names its group."""

    def __init__(self, network: Network, groups: Groups, *, grouped: bool, selectors: bool) -> None:
        self.formula, self._grouped = GroupedFormula(network, groups, selectors=selectors), grouped
        self.clauses = self.formula.count_clauses() + grouped * len(self.formula.selectors)
        if self.clauses > MAX_CLAUSES:
            raise InputError(
                f"the formula would have {self.clauses:,} clauses, and the limit is {MAX_CLAUSES:,}; "
                "use longer steps or a part of the network"
            )

    def text(self, progress: OnProgress) -> Iterator[str]:
        """`progress` counts the clauses so far."""
        size = f"{self.formula.variables} {self.clauses}"
        yield f"p gcnf {size} {len(self.formula.group_names)}\n" if self._grouped else f"p cnf {size}\n"
        written = 0
        for group, clauses in _blocks(self.formula, self._grouped):
            yield _lines(f"{{{group}}} " if self._grouped else "", clauses)
            written += len(clauses)
            report_progress(progress, "Writing clauses", written, total=self.clauses)


def _blocks(formula: GroupedFormula, grouped: bool) -> Iterator[tuple[int, list[Clause]]]:
    for event in range(len(formula.network.events)):
        yield HARD, formula.event_clauses(event)
    for clauses in formula.tracks.definitions():
        yield HARD, clauses
    for row in range(len(formula.network.arcs)):
        yield formula.arc_clauses(row)
    for group, selector in enumerate(formula.selectors if grouped else (), 1):
        yield group, [[selector]]


def _lines(prefix: str, clauses: list[Clause]) -> str:
    """One format for the whole block is several times as fast as a join for each clause."""
    formats = [f"{prefix}{'%d ' * width}0\n" for width in range(max(map(len, clauses), default=0) + 1)]
    return "".join([formats[len(clause)] for clause in clauses]) % tuple(chain.from_iterable(clauses))
