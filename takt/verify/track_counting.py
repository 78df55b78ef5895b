"""Counting for full stations and sections: trains that are all kept apart must fit into the time of the tracks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, islice
from math import lcm
from typing import NamedTuple

from takt.verify.clock import CheckClock
from takt.verify.elimination import ContradictionError

# A graph can have very many cliques. Leaving some out costs time and never an answer.
_MOST_CLIQUES_SEEN = 2000
_MOST_CLIQUES_COUNTED = 16
_MOST_PACKING_STEPS = 100_000
# In a place that is less full, the solver needs no help.
_LEAST_LOAD = 0.6

Options = Mapping[int, frozenset[int]]


class CountedStay(NamedTuple):
    """It begins at the event `first`, and exceeds the least by `(t[last] - t[first] - least) mod period`.

    `last` is None if it never does.
    """

    choice: int
    first: int
    period: int
    last: int | None = None
    least: int = 0


class Separation(NamedTuple):
    """On the same track, `head` begins `lower` to `upper` steps after `tail`, less their extra stays at each end."""

    tail: CountedStay
    head: CountedStay
    lower: int
    upper: int
    modulus: int


class Load(NamedTuple):
    """By choice, the steps of each `period` for which its trains keep all these others off their track.

    They do so from the event in `firsts` on.
    """

    steps: dict[int, int]
    firsts: dict[int, int]
    period: int


def maximal_cliques(pairs: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    # Slow to load, and only networks with choices need it.
    import networkx as nx

    return map(sorted, islice(nx.find_cliques(nx.Graph(list(pairs))), _MOST_CLIQUES_SEEN))


def heavy_loads(separations: Sequence[Separation], options: Options, clock: CheckClock) -> list[Load]:
    """The fullest sets of stays of which each two are kept apart."""
    stays = list(dict.fromkeys(stay for each in separations for stay in (each.tail, each.head)))
    number = {stay: position for position, stay in enumerate(stays)}
    holds: dict[tuple[int, int], int] = {}
    for each in separations:
        one, other, after = number[each.tail], number[each.head], each.lower % each.modulus
        before = each.modulus - after - (each.upper - each.lower)
        if each.upper < each.lower:
            after, before = each.tail.period, each.head.period
        is_wider = after + before > holds.get((one, other), 0) + holds.get((other, one), 0)
        if each.tail.choice != each.head.choice and min(after, before) > 0 and is_wider:
            holds[one, other], holds[other, one] = after, before
    loads = []
    for clique in maximal_cliques(holds):
        clock.raise_if_expired()
        period = lcm(*(stays[one].period for one in clique))
        steps = {
            stays[one].choice: min(holds[one, other] for other in clique if other != one) * period // stays[one].period
            for one in clique
        }
        loads.append(Load(steps, {stays[one].choice: stays[one].first for one in clique}, period))
    shares = [max(_share(load, options, tracks) for tracks in _track_sets(load.steps, options)) for load in loads]
    fullest = sorted(range(len(loads)), key=lambda position: -shares[position])[:_MOST_CLIQUES_COUNTED]
    return [loads[position] for position in fullest if shares[position] >= _LEAST_LOAD]


def packed(load: Load, options: Options, clock: CheckClock) -> dict[int, int]:
    """Times for the first events that put the trains end to end on their tracks, or none if that takes too long.

    This is bin packing. A ContradictionError says that no way of giving out the tracks leaves each within the period.
    """
    if any(_share(load, options, tracks) > 1 for tracks in _track_sets(load.steps, options)):
        raise ContradictionError
    choices = sorted(load.steps, key=lambda choice: (len(options[choice]), -load.steps[choice]))
    classes = equal_tracks(choices, options)
    # Equal tracks are told apart only by how full they are, so each class of them is kept sorted.
    waiting = [(tuple[int, ...](), tuple((0,) * len(tracks) for tracks in classes))]
    seen: set[object] = set()
    while waiting:
        clock.raise_if_expired()
        starts, filled = waiting.pop()
        if len(starts) == len(choices):
            return {load.firsts[choice]: start for choice, start in zip(choices, starts, strict=True)}
        if len(seen) > _MOST_PACKING_STEPS:
            return {}
        choice = choices[len(starts)]
        for at, (tracks, own) in enumerate(zip(classes, filled, strict=True)):
            for position, used in enumerate(own if tracks[0] in options[choice] else ()):
                fuller = tuple(sorted((*own[:position], used + load.steps[choice], *own[position + 1 :])))
                after = (*filled[:at], fuller, *filled[at + 1 :])
                if fuller[-1] <= load.period and after not in seen:
                    seen.add(after)
                    waiting.append(((*starts, used), after))
    raise ContradictionError


def equal_tracks(choices: Sequence[int], options: Options) -> list[list[int]]:
    """The tracks by class. Those of one class are allowed to the same of these choices, so they can be swapped."""
    classes = defaultdict(list)
    for track in sorted(frozenset().union(*(options[choice] for choice in choices))):
        classes[tuple(track in options[choice] for choice in choices)].append(track)
    return list(classes.values())


def outnumbering(clique: Sequence[int], options: Options) -> list[int]:
    """Choices among these that are more than the tracks they may take, or none if no such set is seen."""
    for tracks in _track_sets(clique, options):
        if len(confined := [choice for choice in clique if options[choice] <= tracks]) > len(tracks):
            return confined
    return []


def _track_sets(choices: Iterable[int], options: Options) -> list[frozenset[int]]:
    """Sets of tracks to which some of the choices are confined, the largest first."""
    own = {options[choice] for choice in choices}
    joined = {one | other for one, other in combinations(own, 2) if one & other}
    return sorted({frozenset().union(*own), *joined, *own}, key=lambda tracks: (-len(tracks), sorted(tracks)))


def _share(load: Load, options: Options, tracks: frozenset[int]) -> float:
    needed = sum(steps for choice, steps in load.steps.items() if options[choice] <= tracks)
    return needed / (len(tracks) * load.period)
