"""DIMACS CNF and group CNF, written as a stream, and the variable map that goes with them."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

from takt.encodings.formula import HARD, Formula
from takt.encodings.order import Clause
from takt.formats.atomic import atomic_write
from takt.model.errors import InputError
from takt.model.groups import GroupBy, group_arcs, remainder_names
from takt.model.network import Network, require_period
from takt.model.progress import Progress
from takt.model.thresholds import ThresholdsLike, as_thresholds, relaxed

# About three gigabytes of text.
MAX_CLAUSES = 100_000_000

# Two literals for each event, and a selector for each of two lines.
_WIDEST = 6


@dataclass(frozen=True, kw_only=True)
class EncodeResult:
    """The two files that `encode` wrote, and the size of the formula."""

    path: Path
    map_path: Path
    variables: int
    clauses: int
    groups: int

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "output": str(self.path),  # As the other commands call it.
            "path": str(self.path),
            "map_path": str(self.map_path),
            "variables": self.variables,
            "clauses": self.clauses,
            "groups": self.groups,
        }


def encode(
    network: Network,
    path: str | PathLike[str],
    *,
    thresholds: ThresholdsLike = 0,
    group_by: GroupBy = "arc",
    remainder: Iterable[str] = (),
    selectors: bool = False,
    map_path: str | PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> EncodeResult:
    """Write the order encoding of the relaxed network: DIMACS for a path in `.cnf`, group CNF for one in `.gcnf`.

    A `.cnf` is satisfiable just if the network has a timetable. With `selectors`, each group's arcs count only while
    a variable of its own is true, for a solver to assume. The variable map goes to `map_path`, by default the path
    with `.json` added. `progress` counts the clauses written.
    """
    require_period(network, "the order encoding")
    path = Path(path)
    if path.suffix.lower() not in (".cnf", ".gcnf"):
        raise InputError("the name must end in .cnf (DIMACS) or .gcnf (group CNF)", path)
    map_path = Path(f"{path}.json" if map_path is None else map_path)
    if map_path.resolve() == path.resolve():
        raise InputError("the formula and its variable map cannot be the same file", path)
    grouped = path.suffix.lower() == ".gcnf"
    thresholds, remainder = as_thresholds(thresholds), remainder_names(remainder)
    groups = group_arcs(network, group_by, remainder)
    # A clause of a group CNF has one group, but an arc between two lines needs both.
    selectors = selectors or (grouped and group_by == "line")
    formula = Formula(relaxed(network, thresholds), groups, selectors=selectors)
    total = formula.count_clauses() + grouped * len(formula.selectors)
    if total > MAX_CLAUSES:
        raise InputError(
            f"the formula would have {total:,} clauses, and the limit is {MAX_CLAUSES:,}; "
            "use longer steps or a part of the network"
        )
    result = EncodeResult(
        path=path, map_path=map_path, variables=formula.variables, clauses=total, groups=len(formula.group_names)
    )
    settings = {"thresholds": thresholds.to_json(), "group_by": group_by, "remainder": list(remainder)}
    # Both files take their place only after both are written: a failure leaves the old pair.
    with atomic_write(map_path) as map_file, atomic_write(path) as file:
        map_file.write(
            json.dumps({"version": 1} | settings | formula.variable_map(), indent=1, ensure_ascii=False) + "\n"
        )
        file.write(
            f"p gcnf {result.variables} {total} {result.groups}\n" if grouped else f"p cnf {result.variables} {total}\n"
        )
        written = 0
        for group, clauses in _blocks(formula, grouped):
            file.write(_lines(f"{{{group}}} " if grouped else "", clauses))
            written += len(clauses)
            if progress is not None:
                progress(Progress(stage="Writing clauses", done=written, total=total))
    return result


def _blocks(formula: Formula, grouped: bool) -> Iterator[tuple[int, list[Clause]]]:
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
