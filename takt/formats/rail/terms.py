"""The columns that all tables of wishes share."""

from takt.formats.rail.durations import MINUTES, spoken
from takt.formats.rail.rows import RailRow
from takt.formats.tables import Layout
from takt.model.limits import MAX_WEIGHT
from takt.model.railway.lines import Span
from takt.model.railway.wishes import WishTerms


def wish_layout(item: str, required: tuple[str, ...], others: tuple[str, ...], **aliases: str) -> Layout:
    terms = ("weight", "threshold", "relax_cost", "note")
    return Layout(item, (*required, *others, *terms), required, {"passengers": "weight", **aliases})


def ordered(row: RailRow, least: int, most: int, least_column: str = "min") -> Span:
    if most < least:
        raise row.fault(f"max, {spoken(most)}, is below {least_column}, {spoken(least)}", "max")
    return Span(least, most)


def terms_of(row: RailRow, weight: float = 0) -> WishTerms:
    stated, cost = row.number("weight", 0, MAX_WEIGHT), row.number("relax_cost", 0, MAX_WEIGHT)
    threshold = row.duration("threshold", MINUTES)
    return WishTerms(
        row.source,
        weight=weight if stated is None else stated,
        threshold=None if threshold is None else threshold / 60,
        relax_cost=1 if cost is None else cost,
        note=row.text("note"),
    )
