"""The arrays of the difference solver.

Times are unrolled here: they are not taken modulo the period. A link then forbids one range of gaps in each turn of
the clock. A variable stands for one such range. Its literal 2v says that the gap lies before it, and 2v + 1 after it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.network import Ints
from takt.solvers.adjacency import Ends

Records = NDArray[Any]
Index = NDArray[np.int32]
LinkSet = NDArray[np.uint64]  # One bit for each link.


def _record(*, whole: str = "", wide: str = "", real: str = "") -> np.dtype[Any]:
    kinds = {np.float64: real, np.int64: wide, np.int32: whole}
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


# `tail` and `head` are points. `variable` is the first of the link's variables, which are chained by their `next`.
LINK = _record(whole="tail head lower span modulus variable is_active", real="activity")
# `reason` is the clause that implied its value. `place` is in the heap of variables to decide, or NONE.
# `directions` has a bit for each of its literals: the way in which pushing was last cheaper.
# One that `is_bound` stands for no range: 2v says that a bound between two times holds, and 2v + 1 that it does not.
VARIABLE = _record(whole="link next level reason place is_seen directions is_bound", wide="turn", real="activity")
# Point 2n is the time of node n. Point 2n + 1 is minus that time, which turns a sum into a difference.
POINT = _record(whole="parent is_queued is_unchecked", wide="time old_time")
# The time at `target` is at most that at `source` plus `weight`. `next` is the source's next edge.
EDGE = _record(whole="source target next", wide="weight")
# `glue` counts the decision levels of its literals when it was learnt. `used` is the number of a conflict.
CLAUSE = _record(whole="start size glue", wide="used")
# Clause c has the watches 2c and 2c + 1, on its first two literals. While the `blocker` is true, so is the clause.
WATCH = _record(whole="next blocker")
# From the point `tail` to `head` is `lower` to `widest`, and at most `upper` while `link` is active.
WINDOW = _record(whole="node period link tail head lower upper widest")
# How much of each array is in use. Of the `assigned` literals, the clauses have seen the first `propagated`. The
# graph has the first `edges` of their edges, of which each has `copies`: two if the graph has sums, and else one.
# The first variables are the `window_sides`, whose one premise is their `link`, if any.
# `rounded` is the node that was last found at a half step.
COUNTS = _record(
    whole="window_sides rounded",
    wide="variables assigned propagated edges copies level heap unchecked clauses literals conflicts work",
    real="bump",
)


class SolverState(NamedTuple):
    counts: Records
    links: Records  # With sums, one more for each node says that its time is a whole step.
    start: Ints  # The links at each node, as in `Adjacency`.
    ends: Ends
    points: Records
    first_edge: Index  # By point and direction.
    queue: Index  # A ring of points whose edges are to be followed.
    moved: Index
    unchecked: Index  # Points that have moved since their links were looked at.
    variables: Records
    edges: Records  # By literal, copy and direction.
    value: NDArray[np.int8]  # By literal: 1, -1, or 0 while it is open.
    first_watch: Index  # By literal.
    trail: Index
    level_start: Index
    level_stamp: Ints
    heap: Index
    conflict: Index
    learnt: Index
    fact_premises: LinkSet  # By variable: the links from which its value at level 0 follows.
    clauses: Records
    watches: Records
    literals: Index
    premises: LinkSet  # By clause: the links from which it follows.
    core: LinkSet  # The links from which the present conflict follows.


def by_variable(variables: int, words: int) -> dict[str, NDArray[Any]]:
    """The empty arrays whose length follows the number of variables."""
    lists = ("trail", "level_start", "heap")
    return {name: np.zeros(variables + 1, dtype=np.int32) for name in lists} | {
        "variables": np.zeros(variables, dtype=VARIABLE),
        "edges": np.zeros(8 * variables, dtype=EDGE),
        "value": np.zeros(2 * variables, dtype=np.int8),
        "first_watch": np.zeros(2 * variables, dtype=np.int32),
        "level_stamp": np.zeros(variables + 1, dtype=np.int64),
        "conflict": np.zeros(2 * variables, dtype=np.int32),
        "learnt": np.zeros(2 * variables, dtype=np.int32),
        "fact_premises": np.zeros((variables, words), dtype=np.uint64),
    }


def by_clause(clauses: int, literals: int, words: int) -> dict[str, NDArray[Any]]:
    """The same for the learnt clauses."""
    return {
        "clauses": np.zeros(clauses, dtype=CLAUSE),
        "watches": np.zeros(2 * clauses, dtype=WATCH),
        "literals": np.zeros(literals, dtype=np.int32),
        "premises": np.zeros((clauses, words), dtype=np.uint64),
    }
