"""The runs, stops, turnarounds and connections of a timetable, with the times that they need and that they take."""

from collections.abc import Iterator, Mapping
from math import floor
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.handovers import handover_kinds
from takt.model.network import OPEN_LINE, arc_periods
from takt.model.precedences import Wait
from takt.model.railway.lines import Course, Moment
from takt.model.railway.model import Railway, railway_of
from takt.model.railway.timed import drawn_too_short
from takt.planning.stability.collector import PrecedenceCollector


class TimedMovement(NamedTuple):
    """From the event in the row `tail` to that in `head`, in ticks."""

    kind: Wait
    tail: int
    head: int
    least: int
    planned: int


def movements_of(
    collector: PrecedenceCollector, timetable: Mapping[str, int], supplement: float
) -> list[TimedMovement]:
    """Each lasts the least that its lower bound and its events allow, so a wish that is relaxed lasts longer."""
    network, steps = collector.network, collector.steps
    arcs, periods = network.arc_columns, arc_periods(network)
    lasts = arcs.lower + (steps[arcs.head] - steps[arcs.tail] - arcs.lower) % periods
    # A run that is a minute too short is not taken for one that is nearly a period too long.
    is_nearer = (lasts >= periods) & (arcs.lower - (lasts - periods) < lasts - arcs.upper)
    lasts -= periods * (is_nearer & arcs.of_type("run", "stop") | drawn_too_short(network, timetable))
    kinds = np.select([arcs.of_type("run"), arcs.of_type(*ALONG_LINE)], [Wait.RUN, Wait.STOP], Wait.CONNECTION)
    for row, rule in handover_kinds(arcs).items():
        kinds[row] = Wait[rule.upper().replace(" ", "_")]
    rows = np.flatnonzero(arcs.of_type(*ALONG_LINE, "turnaround", "transfer"))
    columns = (arcs.tail, arcs.head, arcs.lower * collector.step, lasts * collector.step)
    movements = list(map(TimedMovement, map(Wait, kinds[rows].tolist()), *(each[rows].tolist() for each in columns)))
    if railway := railway_of(network):
        least = dict(_technical_times(collector, railway, movements, [arcs.id[row] for row in rows]))
        movements = [each._replace(least=least.get(at, each.least)) for at, each in enumerate(movements)]
    return [_without(supplement, each, collector.second) for each in movements] if supplement else movements


def _without(supplement: float, movement: TimedMovement, second: int) -> TimedMovement:
    """A run gains whole seconds."""
    gain = floor(round(movement.least * supplement / (1 + supplement) / second, 6)) * second
    return movement._replace(least=movement.least - max(gain, 0) * (movement.kind == Wait.RUN))


def timed_courses_of(railway: Railway, rows: Mapping[str, int]) -> Iterator[Course]:
    return (course for course in railway.courses if course.first.id in rows)


def _technical_times(
    collector: PrecedenceCollector, railway: Railway, movements: list[TimedMovement], ids: list[str]
) -> Iterator[tuple[int, int]]:
    """By position, the least times as the railway states them: without supplements, and not rounded up to steps."""
    rows, second = collector.network.event_columns.position, collector.second
    wished = {wish.id: wish.least * second for wish in railway.wishes}
    yield from ((at, wished[name]) for at, name in enumerate(ids) if name in wished)
    onward = {each.tail: at for at, each in enumerate(movements) if each.kind <= Wait.STOP}
    for course in timed_courses_of(railway, rows):
        event = rows[course.first.id]
        for position, visit in enumerate(course.visits[1:], 1):
            pieces, arrival = [], rows[Moment(course, position, "arr").id]
            while event != arrival:
                pieces.append(onward[event])
                event = movements[pieces[-1]].head
            least, planned = (visit.run.least - visit.supplement) * second, sum(movements[at].planned for at in pieces)
            for at in pieces:
                share = least * movements[at].planned // planned if planned else least
                yield at, share
                least, planned = least - share, planned - movements[at].planned
            if event in onward:
                yield onward[event], visit.dwell.least * second
                event = movements[onward[event]].head


class SectionRun(NamedTuple):
    """From the event in the row `entry` at one station to `exit` at the next. `passes` has the ticks from the entry to
    each of its events."""

    entry: int
    exit: int
    passes: Mapping[int, int]
    least: int

    @property
    def planned(self) -> int:
        return self.passes[self.exit]


def section_runs(collector: PrecedenceCollector, movements: list[TimedMovement]) -> list[SectionRun]:
    """The runs, with their pieces on the open line put together."""
    kinds, runs = collector.network.event_columns.kind, [each for each in movements if each.kind == Wait.RUN]
    onward, found = {each.tail: each for each in runs}, []
    for first in (each for each in runs if kinds[each.tail] != OPEN_LINE):
        passes, least, piece = {first.tail: 0, first.head: first.planned}, first.least, first
        while kinds[piece.head] == OPEN_LINE and piece.head in onward and onward[piece.head].head not in passes:
            piece = onward[piece.head]
            passes[piece.head], least = passes[piece.tail] + piece.planned, least + piece.least
        found.append(SectionRun(first.tail, piece.head, passes, least))
    return found
