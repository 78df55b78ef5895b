"""What one row of a sweep can take from the others."""

from collections.abc import Mapping
from statistics import fmean

from takt.pen.arc_types import RELAXABLE
from takt.pen.network import Texts
from takt.sweeps.grid import Point
from takt.sweeps.turn import Standing

_LENDERS = 3


def answers(source: Point, standing: Standing, other: Point) -> bool:
    """Whether a row's result is also that of another row."""
    result = standing.extraction
    if result.status == "feasible":
        return source.at_most(other)
    if result.status != "unresolvable" or not standing.finished or source.network != other.network:
        return False
    # A conflict of the remainder may hold arcs that a threshold moves.
    reason = result.remainder_conflict
    return reason is None or not reason.network.arc_columns.of_type(*RELAXABLE).any()


def loans(point: Point, standings: Mapping[Point, Standing]) -> tuple[dict[str, int] | None, list[Texts]]:
    """A timetable to start from, and cores to try first: the row's own from earlier turns, then its neighbours'."""
    own = standings[point]
    others = [other for other in standings if other.network == point.network and other != point]
    others.sort(key=lambda other: (point.distance(other), other.minutes))
    lenders = [standings[other] for other in others if standings[other].extraction.status != "unknown"][:_LENDERS]
    timetables = [own.draft, *(lender.extraction.witness or lender.draft for lender in lenders)]
    borrowed = sorted((core for lender in lenders for core in _small_cores(lender)), key=len)
    hints = dict.fromkeys([*(conflict.core for conflict in own.extraction.conflicts), *borrowed])
    return next(filter(None, timetables), None), list(hints)


def _small_cores(standing: Standing) -> list[Texts]:
    """Even a conflict of middling size would crowd out the smaller ones that a lower threshold brings."""
    cores = [conflict.core for conflict in standing.extraction.conflicts]
    sizes = [len(core) for core in cores]
    most = max(min(sizes), 0.65 * fmean(sizes)) if sizes else 0
    return [core for core in cores if len(core) <= most]
