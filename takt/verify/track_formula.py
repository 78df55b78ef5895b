"""The checker's own clauses for choices of track, alone or together with the times."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, count, pairwise
from math import ceil, gcd

from pysat.solvers import Glucose42

from takt.verify.clock import CheckClock
from takt.verify.cnf import ComponentFormula, solve_in_time
from takt.verify.elimination import LinkGraph
from takt.verify.residues import Residues
from takt.verify.track_counting import CountedStay, Load, Options, Separation, equal_tracks

# The time that a track has is counted in at most so many parts.
_MOST_PARTS = 120

Clauses = list[list[int]]
Pair = tuple[int, int]


def rival_groups(pairs: Iterable[Pair]) -> list[list[int]]:
    """The connected sets of choices, each with those that have the most rivals first."""
    groups: dict[int, list[int]] = {}
    rivals: Counter[int] = Counter()
    for pair in dict.fromkeys(pairs):
        rivals.update(pair)
        smaller, larger = sorted((groups.setdefault(choice, [choice]) for choice in pair), key=len)
        if smaller is not larger:
            larger += smaller
            groups.update(dict.fromkeys(smaller, larger))
    distinct = {group[0]: group for group in groups.values()}.values()
    return sorted(sorted(group, key=lambda choice: (-rivals[choice], choice)) for group in distinct)


class TrackClauses:
    """`takes[choice][track]` are the variables. Of assignments that differ by swapping equal tracks, one is kept."""

    def __init__(self, pairs: Iterable[Pair], options: Options, new_variable: Callable[[], int]) -> None:
        self._groups, self._options, self._new = rival_groups(pairs), options, new_variable
        self.takes = {
            choice: {track: new_variable() for track in sorted(options[choice])}
            for group in self._groups
            for choice in group
        }

    def one_each(self) -> Iterator[Clauses]:
        for own in self.takes.values():
            yield [list(own.values()), *([-one, -other] for one, other in combinations(own.values(), 2))]
        for group in self._groups:
            for tracks in equal_tracks(group, self._options):
                users = [self.takes[choice] for choice in group if tracks[0] in self._options[choice]]
                for earlier, later in pairwise(tracks):
                    yield list(self._first_used(users, earlier, later))

    def apart(self, one: int, other: int) -> Clauses:
        mine, theirs = self.takes[one], self.takes[other]
        return [[-mine[track], -theirs[track]] for track in mine if track in theirs]

    def within(self, load: Load) -> Iterator[Clauses]:
        """No track is given more than it has time for. The times imply that, but the solver would not see it."""
        unit = max(gcd(*load.steps.values()), ceil(load.period / _MOST_PARTS))
        for track in sorted({track for choice in load.steps for track in self.takes[choice]}):
            # For each sum of parts, a literal that is true if some of the choices so far reach it on this track.
            reached: dict[int, int] = {}
            for choice, steps in load.steps.items():
                if track not in self.takes[choice] or steps < unit:
                    continue
                takes, clauses = self.takes[choice][track], []
                grown = [(used + steps // unit, [-takes, -before]) for used, before in reached.items()]
                kept, reached = [(used, [-before]) for used, before in reached.items()], {}
                for used, unless in [(steps // unit, [-takes]), *grown, *kept]:
                    if used not in reached and used * unit <= load.period:
                        reached[used] = self._new()
                    clauses.append([*unless, reached[used]] if used in reached else unless)
                yield clauses

    def taken(self, model: Sequence[int]) -> dict[int, int]:
        return {
            choice: next(track for track, variable in own.items() if model[variable - 1] > 0)
            for choice, own in self.takes.items()
        }

    def _first_used(self, users: Sequence[dict[int, int]], earlier: int, later: int) -> Iterator[list[int]]:
        """The later track is taken only after some choice has taken the earlier one."""
        is_used: list[int] = []
        for takes in users:
            yield [-takes[later], *is_used]
            variable = self._new()
            yield [-variable, takes[earlier], *is_used]
            is_used = [variable]


def separating_tracks(pairs: Sequence[Pair], options: Options, clock: CheckClock) -> dict[int, int] | None:
    """A track for each choice in the pairs such that each pair differs, or None if there is no such assignment."""
    tracks = TrackClauses(pairs, options, count(1).__next__)
    with Glucose42() as solver:
        for clauses in (*tracks.one_each(), *(tracks.apart(*pair) for pair in pairs)):
            solver.append_formula(clauses)
        return tracks.taken(solver.get_model()) if solve_in_time(solver, [], clock) else None


class FormulaWithTracks(ComponentFormula):
    """The links among these events, and separations that bind only on the same track."""

    def __init__(
        self,
        solver: Glucose42,
        graph: LinkGraph,
        events: list[int],
        separations: Sequence[Separation],
        options: Options,
        loads: Sequence[Load],
        clock: CheckClock,
    ) -> None:
        super().__init__(solver, graph, events, clock)
        self._times = cache(lambda event: graph.domain(event).members())
        self._overstays: dict[CountedStay, list[int]] = {}
        pairs = [(each.tail.choice, each.head.choice) for each in separations]
        self._tracks = TrackClauses(pairs, options, self._new_variable)
        self._add(self._tracks.one_each())
        for load in loads:
            self._add(self._tracks.within(load))
        sharing = {pair: self._new_variable() for pair in dict.fromkeys(pairs)}
        for pair, shares in sharing.items():
            self._add([[[*clause, shares] for clause in self._tracks.apart(*pair)]])
        for pair, separation in zip(pairs, separations, strict=True):
            self._separate(separation, sharing[pair])

    def tracks(self) -> dict[int, int]:
        """Those of the last solution."""
        return self._tracks.taken(self._solver.get_model())

    def _separate(self, separation: Separation, shares: int) -> None:
        tail, head, lower, upper, modulus = separation
        if upper < lower:
            self.settle(-shares)
            return
        allowed = Residues.interval(lower, upper, modulus)
        self._require_if(shares, tail.first, self._times(tail.first), head.first, 1, allowed)
        # For each step by which a train overstays, one more gap between the two beginnings is forbidden.
        for stay, other, offset in ((tail, head.first, lower), (head, tail.first, -upper)):
            if stay.last is not None:
                overstays = self._overstaying(stay, stay.last)
                self._add(
                    [
                        [-shares, -overstays[step], *self._not_at(other, time)]
                        for step in range((time - offset) % modulus, stay.period, modulus)
                    ]
                    for time in self._times(other)
                )

    def _overstaying(self, stay: CountedStay, last: int) -> list[int]:
        """By step, a variable that is true from the stay's beginning on, for as many steps as it exceeds the least."""
        if stay not in self._overstays:
            self._overstays[stay] = variables = [self._new_variable() for _ in range(stay.period)]
            self._add(
                [
                    [variable, *unless, -ends]
                    for unless in (self._not_at(stay.first, step), [-variables[step - 1]])
                    for ends in self._not_at(last, step + stay.least)
                ]
                for step, variable in enumerate(variables)
            )
        return self._overstays[stay]
