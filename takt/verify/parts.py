"""Deciding what folding leaves: the SAT solver and counting take turns."""

from functools import cache

from pysat.solvers import Glucose42

from takt.verify.clock import Clock
from takt.verify.cnf import Formula
from takt.verify.crowds import FEWEST_TRAINS, Gaps, crowds
from takt.verify.folding import ANCHOR, Folding
from takt.verify.sequencing import Sequencer

_FIRST_CONFLICTS = 2000
_CONFLICTS_BEFORE_COUNTING = 10_000
# A step of counting takes about as long as this many conflicts of the solver.
_CONFLICTS_A_STEP = 4
# On a track that is less full, the solver needs no help.
_LEAST_LOAD = 0.7
# Where this share of all pairs of events is linked, counting has the first turn.
_DENSE = 0.4


def solve_part(folding: Folding, part: list[int], clock: Clock) -> dict[int, int]:
    """Times for one connected part of a folding; a ContradictionError if it has none."""
    links = [link for event in part for link in folding.links[event]]
    is_dense = len(part) >= FEWEST_TRAINS and len(links) >= _DENSE * len(part) ** 2
    with Glucose42() as solver:
        formula, conflicts = cache(lambda: Formula(solver, folding, part, clock)), _FIRST_CONFLICTS
        times = None if is_dense else formula().solve(_CONFLICTS_BEFORE_COUNTING)
        tracks = _full_tracks(Gaps(folding, part, clock), clock) if times is None else []
        while times is None:
            for track in tracks.copy():
                if (passing := track.search(conflicts // _CONFLICTS_A_STEP // len(tracks))) is None:
                    continue
                if passing.keys() >= {*part, ANCHOR} and all(sign == 1 for _, sign in links):
                    return {event: passing[event] % folding.periods[event] for event in part}
                if (times := formula().solve(conflicts, passing)) is not None:
                    return times
                tracks.remove(track)
            times = formula().solve(conflicts if tracks else None)
            conflicts *= 2
        return times


def _full_tracks(gaps: Gaps, clock: Clock) -> list[Sequencer]:
    """The fullest first. Of several views of the same events, such as at entry and at exit, only the fullest."""
    tracks: dict[frozenset[int], Sequencer] = {}
    for track in sorted((Sequencer(gaps, trains, clock) for trains in crowds(gaps, clock)), key=lambda t: -t.load):
        if track.load >= _LEAST_LOAD:
            tracks.setdefault(track.events, track)
    return list(tracks.values())
