"""A network as a CNF file, for outside SAT solvers."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from takt.encodings.dimacs import Dimacs
from takt.formats.atomic import write_files
from takt.formats.overwriting import protect_inputs
from takt.model.errors import InputError
from takt.model.groups import GroupBy, group_arcs, remainder_names
from takt.model.json_form import json_of
from takt.model.network import Network, require_period
from takt.model.progress import OnProgress
from takt.model.railway.model import input_files
from takt.model.thresholds import ThresholdsLike, relaxed, thresholds_for


@dataclass(frozen=True, kw_only=True)
class EncodeResult:
    """The two files that `encode` wrote, and the size of the formula."""

    path: Path
    map_path: Path
    variables: int
    clauses: int
    groups: int

    def to_json(self) -> dict[str, Any]:
        # The other commands call their file `output`.
        return json_of(self, "version output path map_path variables clauses groups", output=self.path)


def encode(
    network: Network,
    path: str | PathLike[str],
    *,
    thresholds: ThresholdsLike = 0,
    group_by: GroupBy = "arc",
    remainder: Iterable[str] = (),
    selectors: bool = False,
    map_path: str | PathLike[str] | None = None,
    progress: OnProgress = None,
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
    protect_inputs(input_files(network), [path, map_path])
    grouped = path.suffix.lower() == ".gcnf"
    thresholds, remainder = thresholds_for(thresholds, network), remainder_names(remainder)
    groups = group_arcs(network, group_by, remainder)
    # A clause of a group CNF has one group, but an arc between two lines needs both.
    selectors = selectors or (grouped and group_by == "line")
    dimacs = Dimacs(relaxed(network, thresholds), groups, grouped=grouped, selectors=selectors)
    formula = dimacs.formula
    settings = {"version": 1, "thresholds": thresholds.to_json(), "group_by": group_by, "remainder": list(remainder)}
    variable_map = json.dumps(settings | formula.variable_map(), indent=1, ensure_ascii=False) + "\n"
    write_files({map_path: variable_map, path: dimacs.text(progress)}, make_folders=False)
    return EncodeResult(
        path=path,
        map_path=map_path,
        variables=formula.variables,
        clauses=dimacs.clauses,
        groups=len(formula.group_names),
    )
