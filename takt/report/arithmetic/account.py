"""The simplest arithmetic that accounts for a conflict."""

from contextlib import suppress
from dataclasses import dataclass

from takt.model.errors import InputError
from takt.model.network import Network
from takt.report.arithmetic.crowd import Crowd, crowd_of
from takt.report.arithmetic.deduction import deduce
from takt.report.arithmetic.gaps import TooIntricateError
from takt.report.arithmetic.legs import Folded, fold
from takt.report.arithmetic.loop import Loop, loop_of
from takt.report.arithmetic.routes import Finding, routes_of


@dataclass(frozen=True, eq=False)
class Account:
    """At most one of `loop`, `crowd` and `findings` is given, and that one proves the conflict."""

    folded: Folded
    loop: Loop | None = None
    crowd: Crowd | None = None
    findings: tuple[Finding, ...] = ()


def account_of(core: Network) -> Account:
    folded = fold(core)
    routes = routes_of(folded.legs)
    loop = loop_of(routes)
    if not routes or (loop is not None and loop.closes):
        raise InputError("these arcs are no conflict: a timetable meets them all")
    if loop is not None:
        return Account(folded, loop=loop)
    with suppress(TooIntricateError):
        if (crowd := crowd_of(routes)) is not None:
            return Account(folded, crowd=crowd)
    along = [(place / len(train.events), event) for train in folded.trains for place, event in enumerate(train.events)]
    sequence = [event for _, event in sorted(along, key=lambda entry: entry[0])]
    return Account(folded, findings=deduce(routes, sequence))
