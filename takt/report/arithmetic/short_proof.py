"""The simplest arithmetic that proves a conflict."""

from contextlib import suppress
from dataclasses import dataclass

from takt.model.errors import InputError
from takt.model.network import Network
from takt.report.arithmetic.deduction import deduce
from takt.report.arithmetic.gaps import TooManyRangesError
from takt.report.arithmetic.legs import FoldedConflict, fold
from takt.report.arithmetic.loop import Loop, loop_of
from takt.report.arithmetic.pigeonhole import Pigeonhole, pigeonhole_of
from takt.report.arithmetic.routes import Lemma, routes_of


@dataclass(frozen=True, eq=False)
class ShortProof:
    """At most one of `loop`, `pigeonhole` and `lemmas` is given, and that one proves the conflict."""

    folded: FoldedConflict
    loop: Loop | None = None
    pigeonhole: Pigeonhole | None = None
    lemmas: tuple[Lemma, ...] = ()


def short_proof(core: Network) -> ShortProof:
    folded = fold(core)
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
