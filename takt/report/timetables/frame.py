"""The frame of a time-distance diagram: the stations of a route from top to bottom, and time from left to right."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise
from math import atan2, degrees, hypot

from takt.report.svg import FAINT, GREY, Picture, fitted, text_width
from takt.report.timetables.times import HOUR, time_text

COLOURS = (
    "#1f6fb2",
    "#c2410c",
    "#15803d",
    "#7e22ce",
    "#a16207",
    "#0e7490",
    "#be185d",
    "#475569",
    "#4d7c0f",
    "#b91c1c",
)
_WIDTH, _HEIGHT, _TOP, _RIGHT = 800, 400, 26, 18
_LEAST_GAP, _LABEL_SIZE = 16, 9.5
_SINGLE_TRACK, _RULE = "#f6efe2", "#c3cad3"

Point = tuple[float, float]
# A station, and the arrival and departure there.
Stop = tuple[str, int, int]
Sample = Callable[[float, float], None]


class DiagramFrame:
    """Axes for `span` seconds from `start` on.

    `lengths` and `tracks` have an entry for each section of the route.
    """

    def __init__(
        self,
        title: str,
        route: Sequence[str],
        names: Sequence[str],
        lengths: Sequence[float],
        tracks: Sequence[int],
        start: int,
        span: int,
    ) -> None:
        self.picture, self.start, self.span = Picture(title, _WIDTH), start, span
        self._left, self._has_single_track = min(max(text_width(name, 11) for name in names), 160) + 12, 1 in tracks
        height = min(_HEIGHT, 90 * len(lengths)) + 6 * max(len(lengths) - 15, 0)
        gaps = (max(height * length / sum(lengths), _LEAST_GAP) for length in lengths)
        self.heights = list(accumulate(gaps, initial=_TOP))
        self._places = defaultdict(list)
        for (one, top), (other, bottom) in pairwise(zip(route, self.heights, strict=True)):
            self._places[one, other].append((top, bottom))
            self._places[other, one].append((bottom, top))
        self._taken: list[Point] = []
        self._draw_grid(names, tracks)

    def x(self, seconds: float) -> float:
        return self._left + (seconds - self.start) * (_WIDTH - self._left - _RIGHT) / self.span

    def ways(self, stops: Iterable[Stop]) -> list[list[Point]]:
        """The parts of a train's path that lie on the route, as seconds and heights."""
        ways: list[list[Point]] = []
        for (before, arrived, left), (station, arrives, _) in pairwise(stops):
            for start, end in self._places.get((before, station), ()):
                run: list[Point] = [(arrived, start), (left, start), (arrives, end)]
                if ways and ways[-1][-1] == run[0]:
                    ways[-1] += run[1:]
                else:
                    ways.append(run)
        return ways

    def placed(self, way: Sequence[Point], shift: int = 0) -> list[Point]:
        """The points of a train's path on the page, clipped to the span."""
        inside = _clipped([(seconds + shift - self.start, y) for seconds, y in way], self.span)
        return [(self.x(self.start + seconds), y) for seconds, y in inside]

    def stroke(self, points: Sequence[Point], colour: str, tip: str, width: float = 1.3, **style: str) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        line = self.picture.add("polyline", points=path, fill="none", stroke=colour, stroke_width=width, **style)
        self.picture.tip(line, tip)

    def label(self, text: str, points: Sequence[Point], colour: str) -> None:
        """Write the text along the longest run that has room for it, if any has."""
        text = fitted(text, 70, _LABEL_SIZE)
        width = text_width(text, _LABEL_SIZE)
        for (x1, y1), (x2, y2) in sorted(pairwise(points), key=lambda run: -abs(run[1][1] - run[0][1])):
            length = hypot(x2 - x1, y2 - y1)
            for share in (0.3, 0.6) if length > 2 * width else (0.5,) if y1 != y2 and length > width - 4 else ():
                x, y = x1 + share * (x2 - x1), y1 + share * (y2 - y1)
                if all(hypot(x - other[0], y - other[1]) > width + 6 for other in self._taken):
                    self._taken.append((x, y))
                    turn = f"rotate({degrees(atan2(y2 - y1, x2 - x1)):.1f} {x:.1f} {y:.1f})"
                    halo = {"stroke": "white", "stroke_width": "2", "paint_order": "stroke"}
                    self.picture.text(x, y - 3, text, "middle", colour, font_size=_LABEL_SIZE, transform=turn, **halo)
                    return

    def finished(self, legend: Iterable[tuple[str, Sample]]) -> str:
        """The SVG, with a legend below. Each entry is a text, and a function that draws its sample at a point."""
        band = [("single track", self.sample(_SINGLE_TRACK, 10))] * self._has_single_track
        x, y = self._left, self.heights[-1] + 22
        for text, draw in [*legend, *band]:
            text = fitted(text, 200, 11)
            if x + (width := text_width(text, 11) + 36) > _WIDTH:
                x, y = self._left, y + 16
            draw(x + 8, y - 4)
            self.picture.text(x + 21, y, text, font_size=11)
            x += width
        self.picture.y = y + 8
        return self.picture.finished()

    def sample(self, colour: str, width: float = 2, **style: str) -> Sample:
        return lambda x, y: self.picture.line(x - 8, y, x + 8, y, colour, stroke_width=width, **style)

    def _draw_grid(self, names: Sequence[str], tracks: Sequence[int]) -> None:
        picture, left, right = self.picture, self._left, _WIDTH - _RIGHT
        for (top, bottom), count in zip(pairwise(self.heights), tracks, strict=True):
            if count == 1:
                picture.box(left, top, right - left, bottom - top, _SINGLE_TRACK)
        step = 600 * -(-self.span // (2 * HOUR))
        for seconds in range(self.start, self.start + self.span + 1, step):
            picture.line(x := self.x(seconds), _TOP - 4, x, self.heights[-1], _RULE if seconds % HOUR == 0 else FAINT)
            picture.text(x, _TOP - 9, time_text(seconds), "middle", GREY, font_size=10)
        for name, y in zip(names, self.heights, strict=True):
            picture.line(left, y, right, y, _RULE)
            picture.text(left - 7, y + 4, fitted(name, left - 10, 11), "end", font_size=11)
        for (top, bottom), count in zip(pairwise(self.heights), tracks, strict=True):
            if count > 2:
                picture.text(left + 4, (top + bottom) / 2 + 3, f"{count} tracks", "start", GREY, font_size=9)


def _clipped(points: Sequence[Point], span: int) -> list[Point]:
    kept: list[Point] = []
    for (start, top), (end, bottom) in pairwise(points):
        if end > 0 and start < span:
            slope = (bottom - top) / (end - start) if end > start else 0
            kept += [
                (max(start, 0), top + slope * max(-start, 0)),
                (min(end, span), bottom - slope * max(end - span, 0)),
            ]
    return list(dict.fromkeys(kept))
