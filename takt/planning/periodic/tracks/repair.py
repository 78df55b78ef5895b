"""From a cheap timetable that overfills some places to one that finds its tracks."""

import numpy as np

from takt.model.network import Ints
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.planning.periodic.costs import Costs, relaxed_graph
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort

_MOVES_A_LINK = 10


def repaired_by_breakout(costs: Costs, times: Ints, rng: np.random.Generator, deadline: float) -> Ints | None:
    """That search chooses tracks, but knows no costs. So no priced link may lose at first, and then ever more."""
    effort, more = Effort(rng, None), 0
    steps = np.where(costs.rate > 0, costs.steps(times), costs.graph.period)
    while monotonic() < deadline and more < 4 * costs.graph.period:
        graph = relaxed_graph(costs, steps + more)
        search = BreakoutSearch(SearchState(graph, effort, graph.with_tracks(times)), np.flatnonzero(graph.binding()))
        if search.run(_MOVES_A_LINK * (100 + len(search.kernel.links))):
            return graph.event_times(search.best_times())
        more = max(1, 4 * more)
    return None
