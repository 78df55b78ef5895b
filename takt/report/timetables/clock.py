"""A station clock: arrivals point at the dial and departures away from it, so that connections stand side by side."""

from collections.abc import Iterator, Sequence
from math import cos, degrees, pi, sin
from typing import NamedTuple

from takt.model.railway.service import Service
from takt.model.words import minutes
from takt.report.svg import GREY, INK, Picture, fitted, text_width
from takt.report.timetables.tables import Halt
from takt.report.timetables.times import HOUR, cycle_of

_BLUE, _AMBER = "#1f6fb2", "#a35a00"
_SIZE, _LINE_HEIGHT, _LONGEST_LABEL = 11, 13.5, 190
_LEAST_RADIUS, _ARROW, _LEADER = 78, 17, 26


class _Mark(NamedTuple):
    seconds: int
    departs: bool
    text: str


def station_clock(service: Service, station: str, halts: Sequence[Halt]) -> str:
    cycle, name = cycle_of(halt.course for halt in halts), service.station_name(station)
    dial = HOUR if cycle == 2 * HOUR else cycle
    marks = sorted(_marks(service, halts, dial))
    # Half of the rim stays free, so that a label can stand near its minute.
    ring = max(_LEAST_RADIUS + _ARROW + _LEADER, 1.5 * len(marks) * _LINE_HEIGHT / (2 * pi))
    radius = ring - _ARROW - _LEADER * ring / (_LEAST_RADIUS + _ARROW + _LEADER)
    angles = _spread([2 * pi * mark.seconds / dial for mark in marks], _LINE_HEIGHT / ring)
    reach = [ring + 8 + text_width(mark.text, _SIZE) for mark in marks]
    half = max(ring + 10, *(abs(sin(angle)) * far + 8 for angle, far in zip(angles, reach, strict=True)))
    above, below = (
        max(ring, *(way * cos(angle) * far for angle, far in zip(angles, reach, strict=True))) + 10 for way in (1, -1)
    )
    picture = Picture(f"Station clock of {name}", 2 * half)
    picture.y = above + below

    def at(angle: float, distance: float) -> tuple[float, float]:
        return half + distance * sin(angle), above - distance * cos(angle)

    picture.add("circle", cx=half, cy=above, r=radius, fill="none", stroke=INK, stroke_width=1.2)
    for tick in range(60):
        angle = 2 * pi * tick / 60
        picture.line(*at(angle, radius), *at(angle, radius - (3 if tick % 5 else 7)), GREY if tick % 5 else INK)
        if tick % 15 == 0:
            x, y = at(angle, radius - 18)
            picture.text(x, y + 4, minutes(dial * tick // 60, 60), "middle", GREY, font_size=10)
    picture.text(half, above - 6, fitted(name, 2 * radius - 56, 12, True), "middle", font_weight="bold")
    picture.text(half, above + 10, "arrivals", "middle", _AMBER, font_size=10)
    picture.text(half, above + 22, "departures", "middle", _BLUE, font_size=10)
    for mark, angle in zip(marks, angles, strict=True):
        exact, colour = 2 * pi * mark.seconds / dial, _BLUE if mark.departs else _AMBER
        inner, outer = radius + 1.5, radius + _ARROW
        picture.line(*at(exact, outer), *at(angle, ring), colour, stroke_width=0.5, stroke_opacity=0.6)
        picture.line(*at(exact, inner), *at(exact, outer), colour, stroke_width=1.3)
        tip, base = (outer, outer - 7) if mark.departs else (inner, inner + 7)
        corners = [at(exact, tip), at(exact - 3 / base, base), at(exact + 3 / base, base)]
        picture.add("polygon", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in corners), fill=colour)
        (x, y), is_right = at(angle, ring + 3), angle % (2 * pi) < pi
        turn = f"rotate({degrees(angle) + (-90 if is_right else 90):.1f} {x:.1f} {y:.1f})"
        picture.text(x, y + 3.5, mark.text, "start" if is_right else "end", colour, font_size=_SIZE, transform=turn)
    return picture.finished()


def _marks(service: Service, halts: Sequence[Halt], dial: int) -> Iterator[_Mark]:
    for halt in halts:
        course, call = halt.course, halt.course.calls[halt.position]
        sides = [(False, call.arrival, "from", 0)] * halt.arrives + [(True, call.departure, "to", -1)] * halt.departs
        for departs, time, word, end in sides:
            every = course.every if dial % course.every else 0
            first, hours = time % course.every, f", {('even', 'odd')[time // HOUR % 2]} hours" * bool(every)
            for seconds in range(first, max(dial, every), course.every):
                said = f"{course.line} {word} {service.station_name(course.calls[end].station)}"
                minute = minutes(seconds % dial, 60).zfill(2)
                yield _Mark(seconds % dial, departs, f"{minute} {fitted(said, _LONGEST_LABEL, _SIZE)}{hours}")


def _spread(angles: Sequence[float], gap: float) -> list[float]:
    """Angles near these, which rise, that are at least `gap` apart all round."""
    count = len(angles)
    # Three turns, so that crowds across the top spread like any other. Each crowd is centred on its members.
    crowds: list[tuple[float, int]] = []
    for index in range(3 * count):
        total, size = angles[index % count] + 2 * pi * (index // count - 1) - gap * index, 1
        while crowds and crowds[-1][0] / crowds[-1][1] > total / size:
            earlier, members = crowds.pop()
            total, size = total + earlier, size + members
        crowds.append((total, size))
    levels = [total / size for total, size in crowds for _ in range(size)]
    return [levels[index] + gap * index for index in range(count, 2 * count)]
