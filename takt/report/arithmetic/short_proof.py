"""The simplest arithmetic that proves a conflict."""

from contextlib import suppress
from dataclasses import dataclass, replace

from takt.model.errors import InputError
from takt.model.network import Network
from takt.report.arithmetic.crowding import Crowding, crowding_of
from takt.report.arithmetic.deduction import deduce
from takt.report.arithmetic.gaps import TooManyRangesError
from takt.report.arithmetic.legs import FoldedConflict, fold
from takt.report.arithmetic.loop import Loop, loop_of
from takt.report.arithmetic.pigeonhole import Pigeonhole, pigeonhole_of
from takt.report.arithmetic.routes import Lemma, routes_of


@dataclass(frozen=True, eq=False)
class ShortProof:
    """At most one of `loop`, `pigeonhole` and `lemmas` is given, and that one proves the conflict.

    `crowding` is given if arcs are guarded. The other three then are only if the tracks leave no choice.
    """

    folded: FoldedConflict
    loop: Loop | None = None
    pigeonhole: Pigeonhole | None = None
    lemmas: tuple[Lemma, ...] = ()
    crowding: Crowding | None = None

    @property
    def has_arithmetic(self) -> bool:
        return bool(self.loop or self.pigeonhole or self.lemmas)


def short_proof(core: Network) -> ShortProof:
    folded = fold(core)
    if not core.arc_columns.guarded.any():
        return _without_choice(folded)
    crowding = crowding_of(folded)
    is_open = not (crowding.suffice or crowding.load or any(pair.never_share for pair in crowding.pairs))
    if is_open and crowding.has_no_choice:
        # The bounds of a guarded arc are for the least stays. They hold for longer ones too, but may say too little.
        with suppress(InputError):
            return replace(_without_choice(folded), crowding=crowding)
    return ShortProof(folded, crowding=crowding)


def _without_choice(folded: FoldedConflict) -> ShortProof:
    routes = routes_of(folded.legs)
    loop = loop_of(routes)
    if not routes or (loop is not None and loop.closes):
        raise InputError("these arcs are no conflict: a timetable meets them all")
    if loop is not None:
        return ShortProof(folded, loop=loop)
    with suppress(TooManyRangesError):
        if (pigeonhole := pigeonhole_of(routes)) is not None:
            return ShortProof(folded, pigeonhole=pigeonhole)
    along = [(place / len(train.events), event) for train in folded.trains for place, event in enumerate(train.events)]
    sequence = [event for _, event in sorted(along, key=lambda entry: entry[0])]
    return ShortProof(folded, lemmas=deduce(routes, sequence))
