"""PySAT's MUSX, a deletion-based extractor, on the group CNF of `takt encode`. One solver serves all conflicts."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path

from pysat.examples.musx import MUSX
from pysat.formula import WCNF

import takt

# It is a little faster here than MiniSat, the default, and twice as fast as CaDiCaL.
_SOLVER = "glucose4"


def extract(
    network: takt.Network, threshold: int, scratch: Path, on_conflict: Callable[[list[str]], None]
) -> dict[str, int]:
    group_cnf, map_path = scratch / "network.gcnf", scratch / "variables.json"
    takt.encode(network, group_cnf, thresholds=threshold, selectors=True, map_path=map_path)
    variables = json.loads(map_path.read_bytes())
    # MUSX knows no groups. With selectors, each group is one unit clause, and that is soft.
    formula = WCNF()
    for group in variables["groups"]:
        formula.append([group["selector"]], weight=1)
    formula.nv = max([formula.nv, *(event["first"] + event["period"] for event in variables["events"].values())])
    formula.hard = _hard_clauses(group_cnf)
    arc_of_group = {groups[0]: arc for arc, groups in variables["arcs"].items() if groups}
    with MUSX(formula, solver=_SOLVER, verbosity=0) as musx:
        assumption_of_group = dict(enumerate(musx.sels, 1))
        while (groups := musx.compute()) is not None:
            on_conflict([arc_of_group[group] for group in groups])
            for group in groups:
                del assumption_of_group[group]
                musx.oracle.add_clause([-variables["groups"][group - 1]["selector"]])
            musx.sels = list(assumption_of_group.values())
        model = set(musx.oracle.get_model())
    return {
        name: sum(variable not in model for variable in range(event["first"], event["first"] + event["period"] - 1))
        for name, event in variables["events"].items()
    }


def _hard_clauses(group_cnf: Path) -> Iterator[list[int]]:
    """One at a time, since as lists they would take more memory than the solver."""
    with group_cnf.open("rb") as lines:
        for line in lines:
            if line.startswith(b"{0}"):
                yield list(map(int, line.split()[1:-1]))
