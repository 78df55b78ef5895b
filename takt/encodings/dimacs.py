"""A formula as the text of DIMACS CNF or group CNF, made piece by piece."""

from collections.abc import Callable, Iterator
from itertools import chain

from takt.encodings.formula import HARD, GroupedFormula
from takt.encodings.order import Clause
from takt.model.errors import InputError
from takt.model.groups import Groups
from takt.model.network import Network
from takt.model.progress import Progress

# About three gigabytes of text.
MAX_CLAUSES = 100_000_000

# Two literals for each event, and a selector for each of two lines.
_WIDEST = 6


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

    def text(self, progress: Callable[[Progress], None] | None) -> Iterator[str]:
        """`progress` counts the clauses so far."""
        size = f"{self.formula.variables} {self.clauses}"
        yield f"p gcnf {size} {len(self.formula.group_names)}\n" if self._grouped else f"p cnf {size}\n"
        written = 0
        for group, clauses in _blocks(self.formula, self._grouped):
            yield _lines(f"{{{group}}} " if self._grouped else "", clauses)
            written += len(clauses)
            if progress is not None:
                progress(Progress(stage="Writing clauses", done=written, total=self.clauses))


def _blocks(formula: GroupedFormula, grouped: bool) -> Iterator[tuple[int, list[Clause]]]:
    for event in range(len(formula.network.events)):
        yield HARD, formula.event_clauses(event)
    for row in range(len(formula.network.arcs)):
        yield formula.arc_clauses(row)
    for group, selector in enumerate(formula.selectors if grouped else (), 1):
        yield group, [[selector]]


def _lines(prefix: str, clauses: list[Clause]) -> str:
    """One format for the whole block is several times as fast as a join for each clause."""
    formats = [f"{prefix}{'%d ' * width}0\n" for width in range(_WIDEST + 1)]
    return "".join([formats[len(clause)] for clause in clauses]) % tuple(chain.from_iterable(clauses))
