"""Whether a conflict from a saved extraction is really minimal."""

import numpy as np

from takt.model.links import HEAD, TAIL
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.least_relaxation import least_relaxation
from takt.solvers.effort import Effort


def has_spare_link(costs: Costs, effort: Effort, budget: int | None) -> bool | None:
    """Whether links without a timetable still have none without one of them; None if the budget did not tell."""
    graph = costs.graph
    ends, untried = graph.links[:, [TAIL, HEAD]], np.ones(len(graph.links), dtype=np.bool_)
    is_passed = np.bincount(ends.ravel(), minlength=graph.nodes) == 2
    is_passed &= np.arange(graph.nodes) != graph.anchor
    while untried.any():
        # Dropping any link of a chain frees the others, so one answer serves them all.
        row = untried.argmax()
        chain, size = np.arange(len(ends)) == row, 0
        while size < (size := int(chain.sum())):
            inner = np.zeros(graph.nodes, dtype=np.bool_)
            inner[ends[chain]] = True
            chain |= (inner & is_passed)[ends].any(axis=1)
        untried &= ~chain
        least = least_relaxation(costs.part(np.delete(np.arange(len(ends)), row))[0], effort, budget=budget)
        if least.times is None:
            return least.proved or None
    return False
