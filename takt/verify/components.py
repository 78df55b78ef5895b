"""Deciding one component of a link graph: the SAT solver and the search over train orders take turns."""

from functools import cache

from pysat.solvers import Glucose42

from takt.verify.clock import CheckClock
from takt.verify.cnf import ComponentFormula
from takt.verify.elimination import ANCHOR, LinkGraph
from takt.verify.headway_cliques import FEWEST_TRAINS, AllowedGaps, headway_cliques
from takt.verify.train_orders import TrainOrderSearch

_FIRST_CONFLICTS = 2000
_CONFLICTS_BEFORE_ORDER_SEARCH = 10_000
# A step of the order search takes about as long as this many conflicts of the solver.
_CONFLICTS_A_STEP = 4
# On a track that is less full, the solver needs no help.
_LEAST_LOAD = 0.7
# Where this share of all pairs of events is linked, the order search has the first turn.
_DENSE = 0.4


def solve_component(graph: LinkGraph, component: list[int], clock: CheckClock) -> dict[int, int]:
    """Times for one connected component. Raises ContradictionError if it has none."""
    links = [link for event in component for link in graph.links[event]]
    is_dense = len(component) >= FEWEST_TRAINS and len(links) >= _DENSE * len(component) ** 2
    with Glucose42() as solver:
        formula, conflicts = cache(lambda: ComponentFormula(solver, graph, component, clock)), _FIRST_CONFLICTS
        times = None if is_dense else formula().solve(_CONFLICTS_BEFORE_ORDER_SEARCH)
        tracks = _full_tracks(AllowedGaps(graph, component, clock), clock) if times is None else []
        while times is None:
            for track in tracks.copy():
                if (passing := track.search(conflicts // _CONFLICTS_A_STEP // len(tracks))) is None:
                    continue
                if passing.keys() >= {*component, ANCHOR} and all(sign == 1 for _, sign in links):
                    return {event: passing[event] % graph.periods[event] for event in component}
                if (times := formula().solve(conflicts, passing)) is not None:
                    return times
                tracks.remove(track)
            times = formula().solve(conflicts if tracks else None)
            conflicts *= 2
        return times


def _full_tracks(gaps: AllowedGaps, clock: CheckClock) -> list[TrainOrderSearch]:
    """A search for each heavily loaded track, the fullest first. Of cliques on the same events, the fullest is kept."""
    tracks: dict[frozenset[int], TrainOrderSearch] = {}
    for track in sorted(
        (TrainOrderSearch(gaps, trains, clock) for trains in headway_cliques(gaps, clock)), key=lambda t: -t.load
    ):
        if track.load >= _LEAST_LOAD:
            tracks.setdefault(track.events, track)
    return list(tracks.values())
