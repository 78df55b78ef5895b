"""Proving that given times leave some trains no tracks, and finding those trains."""

from collections.abc import Iterator, Sequence

from takt.verify.clock import CheckClock
from takt.verify.track_counting import Options, maximal_cliques, outnumbering
from takt.verify.track_formula import Pair, separating_tracks


def crowds(pairs: Sequence[Pair], options: Options, clock: CheckClock) -> Iterator[frozenset[int]]:
    """Sets of choices that have no assignment in which each of the `pairs` differs. None just if all have one."""
    cliques = {frozenset(outnumbering(clique, options)) for clique in maximal_cliques(pairs)} - {frozenset()}
    left = list(pairs)
    for clique in sorted(cliques, key=lambda each: (-len(each), sorted(each))):
        # Trains that meet in turn make very many cliques. One whose pairs have all been named says nothing new.
        if len(rest := _outside(left, clique)) < len(left):
            yield clique
            left = rest
    while not _fits(left, options, clock):
        crowd = {choice for pair in left for choice in pair}
        for choice in sorted(crowd):
            if not _fits([pair for pair in left if choice not in pair and crowd.issuperset(pair)], options, clock):
                crowd.remove(choice)
        yield frozenset(crowd)
        left = _outside(left, frozenset(crowd))


def _outside(pairs: Sequence[Pair], crowd: frozenset[int]) -> list[Pair]:
    return [pair for pair in pairs if not crowd.issuperset(pair)]


def _fits(pairs: Sequence[Pair], options: Options, clock: CheckClock) -> bool:
    clock.raise_if_expired()
    return not pairs or separating_tracks(pairs, options, clock) is not None
