"""What a planner asks of the lines. One function a kind of wish; each gives its wishes ids that only they decide."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from takt.model.handovers import RING, THROUGH, TURNAROUND
from takt.model.railway.lines import Course, Line, Moment, Span
from takt.model.railway.source import Source
from takt.model.railway.transfers import turns_back


@dataclass(frozen=True)
class WishTerms:
    """Where a wish comes from, and the `weight`, `threshold`, `relax_cost` and `note` of its arc."""

    source: Source
    weight: float = 0
    threshold: float | None = None
    relax_cost: float = 1
    note: str = ""


class Concession(NamedTuple):
    """The seconds by which the wish with the id `arc` may be shorter, and longer, than its own row says."""

    arc: str
    shorter: int
    longer: int
    source: Source


class FullHour(NamedTuple):
    """The beginning of the hour in which a course sets out, if it runs less often than hourly."""

    course: Course

    @property
    def id(self) -> str:
        return f"{self.course.name}.hour"


@dataclass(frozen=True, kw_only=True)
class Wish:
    """Some train's `head` follows some train's `tail`, or midnight, by `least` to `most` seconds.

    `type` is that of its arc, and `rule` what the planner calls it. Without a `most`, any longer time will do.
    With a `modulus`, which divides the frequencies, only the remainder counts: 3600 speaks of the minute of the hour.
    The bounds of a wish that is not `exact` do not call for shorter steps: an interval takes the nearest whole ones,
    and any other those within.
    """

    id: str
    type: str
    rule: str
    tail: Moment | FullHour | None
    head: Moment | FullHour
    least: int
    most: int | None
    terms: WishTerms = field(compare=False)
    modulus: int | None = None
    exact: bool = True


def connection(arrival: Moment, departure: Moment, wait: Span, terms: WishTerms, rule: str = "connection") -> Wish:
    """A transfer wish. The shortest wait between any two of the trains counts."""
    again = departure.place.removeprefix(departure.visit.station)
    name = f"transfer.{arrival.place}.{arrival.course.name}.{departure.course.name}{again}"
    return Wish(
        id=name, type="transfer", rule=rule, tail=arrival, head=departure, least=wait.least, most=wait.most, terms=terms
    )


def turnarounds(line: Line, least: int, most: int | None, terms: WishTerms) -> Iterator[Wish]:
    """The turnarounds at both ends. A one-way line turns only if it is a ring."""
    for arriving, leaving in zip(line.courses, line.courses[::-1], strict=True):
        if arriving.last.visit.station == leaving.first.visit.station:
            yield handover(arriving.last, leaving.first, least, most, terms)


def handover(arrival: Moment, departure: Moment, least: int, most: int | None, terms: WishTerms) -> Wish:
    """The train that ends with the `arrival` leaves as the one that begins with the `departure`."""
    runs_on = arrival.course is departure.course and not turns_back(arrival, departure)
    return Wish(
        id=f"turnaround.{arrival.course.name}.{arrival.place}",
        type="turnaround",
        rule=RING if runs_on else TURNAROUND if arrival.course.line == departure.course.line else THROUGH,
        tail=arrival,
        head=departure,
        least=least,
        most=most,
        terms=terms,
    )


def coupling(kind: str, arrival: Moment, departure: Moment, wait: Span, terms: WishTerms) -> Wish:
    """A split, from a train's arrival to its portion's departure; or a join, from the portion's to the train's."""
    name = f"{kind}.{arrival.visit.station}.{arrival.course.name}.{departure.course.name}"
    return Wish(
        id=name,
        type="turnaround",
        rule=kind,
        tail=arrival,
        head=departure,
        least=wait.least,
        most=wait.most,
        terms=terms,
    )


def slot(
    moment: Moment, window: Span, terms: WishTerms, rule: str = "slot", modulus: int | None = None, exact: bool = True
) -> Wish:
    """One of the trains is there within the window, in seconds after midnight."""
    return Wish(
        id=f"{rule.split()[-1]}.{moment.id}",
        type="slot",
        rule=rule,
        tail=None,
        head=moment,
        least=window.least,
        most=window.most,
        terms=terms,
        modulus=modulus,
        exact=exact,
    )


def journey(departure: Moment, arrival: Moment, time: Span, terms: WishTerms) -> Wish:
    """A bound on the journey time of one train."""
    name = f"journey.{departure.course.name}.{departure.place}-{arrival.place}"
    return Wish(
        id=name,
        type="overall",
        rule="journey",
        tail=departure,
        head=arrival,
        least=time.least,
        most=time.most,
        terms=terms,
    )


def intervals(moments: Sequence[Moment], gap: int | None, tolerance: int, terms: WishTerms) -> Iterator[Wish]:
    """Each line follows the one before by `gap`. Without one they are spread evenly, in this order."""
    cycle = gcd(*(moment.course.every for moment in moments))
    is_ring = gap is None and len(moments) > 2
    least, most = (cycle // len(moments), -(-cycle // len(moments))) if gap is None else (gap, gap)
    for before, after in pairwise([*moments, *moments[:is_ring]]):
        yield Wish(
            id=f"interval.{before.course.name}.{after.id}",
            type="interval",
            rule="interval",
            tail=before,
            head=after,
            least=least - tolerance,
            most=most + tolerance,
            terms=terms,
            exact=gap is not None,
        )


def symmetry(
    line: Line,
    total: int,
    tolerance: int,
    terms: WishTerms,
    only: Collection[Moment] | None = None,
    modulus: int | None = None,
) -> Iterator[Wish]:
    """Each time of the outward course, or `only` these, and its mirror image add up to twice the symmetry minute.

    A sum that fixed and equal durations carry over from the last one is not asked for again: it would be relaxed twice.
    """
    is_carried = False
    for moment, mirror, keeps_sum in _mirrored(line):
        is_carried &= keeps_sum
        if not is_carried and (only is None or moment in only):
            is_carried = True
            yield Wish(
                id=f"symmetry.{line.id}.{moment.place}.{moment.kind}",
                type="symmetry",
                rule="symmetry",
                tail=moment,
                head=mirror,
                least=total - tolerance,
                most=total + tolerance,
                terms=terms,
                modulus=modulus,
            )


def _mirrored(line: Line) -> Iterator[tuple[Moment, Moment, bool]]:
    """Each outward moment, its mirror image, and whether both are a fixed, equal time from the pair before."""
    out, back = line.out, line.back
    if back is None:
        return
    last = len(out.visits) - 1
    for position, visit in enumerate(out.visits):
        opposite = last - position
        if position > 0:
            is_fixed = visit.run.least == visit.run.most and visit.run == back.visits[opposite + 1].run
            yield Moment(out, position, "arr"), Moment(back, opposite, "dep"), is_fixed
        if position < last:
            both = (visit, back.visits[opposite])
            is_fixed = both[0].dwell == both[1].dwell and all(each.is_rigid for each in both)
            yield Moment(out, position, "dep"), Moment(back, opposite, "arr"), is_fixed
