"""Times and tracks for the links of a graph together with guarded arcs."""

from collections.abc import Iterator

import numpy as np
from pysat.solvers import Glucose42

from takt.model.network import Ints
from takt.verify.clock import CheckClock
from takt.verify.elimination import ANCHOR, ContradictionError, LinkGraph
from takt.verify.residues import Residues
from takt.verify.timetable import Rules
from takt.verify.track_counting import CountedStay, Separation, heavy_loads, packed
from takt.verify.track_formula import FormulaWithTracks
from takt.verify.track_rules import TrackRules

_CONFLICTS_FOR_A_PACKING = 500


class TrackSearch:
    """Making it eliminates the events of the graph that the guarded arcs in these `rows` do not need."""

    def __init__(self, rules: Rules, choices: TrackRules, rows: Ints, graph: LinkGraph, clock: CheckClock) -> None:
        self._rules, self._choices, self._rows, self._graph, self._clock = rules, choices, rows, graph, clock
        columns = np.stack([choices.choice, choices.first, choices.last, choices.least], axis=-1)[rows].tolist()
        self._ends = [(tuple(tail), tuple(head)) for tail, head in columns]
        self._extras = {end: self._possible_extras(*end[1:]) for pair in self._ends for end in pair}
        kept = {first for _, first, _, _ in self._extras}
        kept |= {last for (_, _, last, _), extras in self._extras.items() if extras.bits.bit_count() > 1}
        graph.eliminate(kept)
        self.events = [event for each in graph.components() if not kept.isdisjoint(each) for event in each]

    def solve(self) -> tuple[dict[int, int], dict[int, int]]:
        """The times of its `events` and the tracks of the arcs' choices, or a ContradictionError."""
        graph, separations = self._graph, list(self._separations())
        options = self._choices.options(end[0] for end in self._extras)
        loads = heavy_loads(separations, options, self._clock)
        packings = [packed(load, options, self._clock) for load in loads]
        tight = packings[0] if packings else {}
        if all(other != ANCHOR and sign == 1 for event in self.events for other, sign in graph.links[event]):
            first = next(iter(tight), separations[0].tail.first)
            time = tight.get(first, graph.guess[first])
            graph.require(ANCHOR, first, 1, Residues(1, graph.periods[first]).shifted(time))
        with Glucose42() as solver:
            formula = FormulaWithTracks(solver, graph, self.events, separations, options, loads, self._clock)
            # The solver is slow to fill tracks to the last step, so it first tries the packing.
            times = formula.solve(_CONFLICTS_FOR_A_PACKING, tight) if tight else None
            if times is None and (times := formula.solve(None)) is None:
                raise ContradictionError
            return times, formula.tracks()

    def _possible_extras(self, first: int, last: int, least: int) -> Residues:
        """The steps by which a stay may exceed the least, as far as the links between its two events tell."""
        graph, period = self._graph, self._graph.periods[first]
        if first == last:
            return Residues(1, period).shifted(-least)
        stays = graph.domain(last).plus(graph.domain(first).signed(-1))
        if not (bits := stays.bits & graph.links[last].get((first, 1), stays).bits):
            raise ContradictionError
        return Residues(bits, period).shifted(-least)

    def _separations(self) -> Iterator[Separation]:
        """What a stay must exceed the least by becomes part of the bounds, where counting sees it."""
        stays = {}
        for end, extras in self._extras.items():
            choice, first, last, least = end
            possible = self._possible_extras(first, last, least) if extras.bits.bit_count() > 1 else extras
            stay, forced = CountedStay(choice, first, possible.modulus), possible.least()
            varies = possible.bits.bit_count() > 1
            stays[end] = stay._replace(last=last, least=least + forced) if varies else stay, forced
        for row, (one, other) in zip(self._rows.tolist(), self._ends, strict=True):
            (tail, later), (head, sooner) = stays[one], stays[other]
            lower, upper = int(self._rules.lower[row]) + later, int(self._rules.upper[row]) - sooner
            yield Separation(tail, head, lower, upper, int(self._rules.modulus[row]))
