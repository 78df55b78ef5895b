"""A conflict too large to be drawn leg by leg: which lines are tied at which stations, and how often."""

from collections import Counter, defaultdict

from takt.model.nouns import arc_noun
from takt.model.words import counted, listed
from takt.report.arithmetic.legs import Leg
from takt.report.drawing.canvas import HALO, MARGIN, PALE, SMALL, WIDTH, Canvas
from takt.report.stories.phrases import at_stations, tally_text
from takt.report.svg import GREY, INK, fitted, text_width

_MOST_ROWS, _MOST_COLUMNS, _MOST_SPANS = 30, 26, 5
_NAMES, _HEAD, _ROW = 130, 92, 19


def draw_overview(canvas: Canvas) -> str:
    """Returns a note for the legend."""
    folded = canvas.folded
    row_noun = "line" if folded.lines else "event"
    column_noun = "station" if len(folded.stations) > 2 else "line" if folded.lines else "type"
    cells: defaultdict[tuple[str, str], set[Leg]] = defaultdict(set)
    for tie in folded.ties:
        for end, other in ((tie.tail, tie.head), (tie.head, tie.tail)):
            row = (end.train or "no line") if folded.lines else f"event {end.id}"
            column = {"station": end.station, "line": other.train, "type": arc_noun(tie.type)}[column_noun]
            cells[row, column or f"no {column_noun}"].add(tie)
    rows = _busiest(cells, 0, _MOST_ROWS, row_noun)
    columns = _busiest(cells, int(column_noun != row_noun), _MOST_COLUMNS, column_noun)
    shown: defaultdict[tuple[str, str], set[Leg]] = defaultdict(set)
    for (row, column), ties in cells.items():
        shown[rows[row], columns[column]] |= ties
    by = {"station": "at each station", "line": "with each line", "type": "by type"}[column_noun]
    place = at_stations(folded.stations) * (column_noun != "station")
    heading = f"{counted(len(folded.core.arcs), 'arc')}{place}: how many wishes tie each {row_noun} {by}"
    canvas.prose(heading, fill=INK, bold=True)
    _draw_grid(canvas, list(dict.fromkeys(rows.values())), list(dict.fromkeys(columns.values())), shown)
    canvas.y += 10
    for arc_type, _ in Counter(tie.type for tie in folded.ties).most_common():
        ties_of_type = [tie for tie in folded.ties if tie.type == arc_type]
        spans = Counter(canvas.clock.span((tie.least, tie.most)) for tie in ties_of_type).most_common()
        asked = listed([span + f" ({times:,}×)" * (len(spans) > 1) for span, times in spans], _MOST_SPANS)
        canvas.prose(f"{tally_text(ties_of_type)}: {asked}", fill=INK)
    return "The discs count wishes other than runs and stops: too many to draw singly."


def _busiest(cells: dict[tuple[str, str], set[Leg]], axis: int, most: int, noun: str) -> dict[str, str]:
    """Each name on an axis with the heading under which it is counted, in the order in which they are shown."""
    count: Counter[str] = Counter()
    for key, ties in cells.items():
        count[key[axis]] += len(ties)
    names = [name for name, _ in count.most_common()]
    kept = len(names) if len(names) <= most else most - 1
    rest = counted(len(names) - kept, f"other {noun}")
    return {name: name if place < kept else rest for place, name in enumerate(names)}


def _draw_grid(canvas: Canvas, rows: list[str], columns: list[str], cells: dict[tuple[str, str], set[Leg]]) -> None:
    left, top = (
        MARGIN + _NAMES + 8,
        canvas.y + min(_HEAD, max((text_width(name, SMALL) for name in columns), default=0)) + 12,
    )
    pitch = min(60.0, (WIDTH - MARGIN - left) / max(len(columns), 1))
    for place, row in enumerate(rows):
        y = top + _ROW * (place + 0.5)
        if place % 2 == 0:
            canvas.box(MARGIN, y - _ROW / 2, left - MARGIN + pitch * len(columns), _ROW, PALE)
        canvas.label((left - 8, y), row, _NAMES, "end")
    for place, column in enumerate(columns):
        x = left + pitch * (place + 0.5)
        canvas.line(x, top, x, top + _ROW * len(rows), "#c9d0d8")
        upright = f"translate({x + 3.5:.1f} {top - 5:.1f}) rotate(-90)"
        canvas.text(0, 0, fitted(column, _HEAD, SMALL), fill=GREY, font_size=SMALL, transform=upright)
    for (row, column), ties in cells.items():
        x, y = left + pitch * (columns.index(column) + 0.5), top + _ROW * (rows.index(row) + 0.5)
        is_marked = any(map(canvas.given, ties))
        canvas.add("circle", cx=x, cy=y, r=8.5, fill=HALO if is_marked else canvas.colour(row), stroke=INK)
        figure = str(len(ties)) if len(ties) < 100 else "99+"
        canvas.label((x, y), figure, 20, "middle", fill=INK if is_marked else "white", size=9)
    canvas.y = top + _ROW * len(rows)
