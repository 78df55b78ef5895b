"""Track occupation charts: a row for each track of a station or a section, over one cycle of a morning."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle as in_turn
from itertools import pairwise

from takt.model.railway.infrastructure import Section
from takt.model.railway.service import Service
from takt.model.railway.stays import StationStay
from takt.model.words import counted, distinct
from takt.report.drawing.track_rows import TrackBar, TrackChart, TrackRow
from takt.report.svg import GREY, Picture, text_width, wrapped
from takt.report.timetables import track_text as words
from takt.report.timetables.frame import COLOURS
from takt.report.timetables.times import HOUR, MORNING, cycle_of, time_text
from takt.report.timetables.track_use import StationUse

_WIDTH, _MARGIN, _SMALL = 800, 12, 10
_MOST_EMPTY_ROWS, _MOST_STRIPS, _MOST_TIERS = 8, 8, 2
_LONGEST_LINE = 14
_NO_TRACK = "No track"
_COLOURS = {
    words.STOPS: "#1f6fb2",
    words.PASSES: "#475569",
    words.TURNS: "#15803d",
    words.RUNS_ON: "#a35a00",
    words.COUPLES: "#7e22ce",
    words.SIDING: "#0e7490",
    words.BEGINS_OR_ENDS: "#be185d",
}
_SIGNS = {words.TURNS: "⇄ ", words.RUNS_ON: "→ ", words.COUPLES: "+ ", words.SIDING: "↓↑ "}


def station_chart(service: Service, use: StationUse) -> str:
    picture, rows = Picture(f"Track occupation of {use.name}", _WIDTH), list(_station_rows(service, use))
    empty = [row for row in rows if not row.bars]
    left_out = len(empty) * (len(empty) > _MOST_EMPTY_ROWS)
    _draw_strips(picture, [row for row in rows if row.bars or not left_out], use.cycle)
    shown = {bar.colour for row in rows for bar in row.bars}
    _draw_legend(
        picture, [(_SIGNS.get(kind, "") + kind, colour) for kind, colour in _COLOURS.items() if colour in shown]
    )
    notes = [f"A bar's pale end is the track gap of {use.station.track_gap} s."] * bool(use.station.track_gap)
    if use.are_chosen:
        notes.append("The figures at the right say how much of the time each track is held, over the whole chart.")
    else:
        notes.append("No tracks were chosen: the rows only show how many trains are here at once.")
    notes += [f"Not shown: {counted(left_out, 'track')} without trains."] * bool(left_out)
    return _finished(picture, " ".join(notes))


def section_title(service: Service, section: Section) -> str:
    return f"{service.station_name(section.start)} – {service.station_name(section.end)}"


def section_chart(service: Service, section: Section) -> str:
    runs = [
        (course, one, other)
        for course in service.courses
        for one, other in pairwise(course.calls)
        if {one.station, other.station} == section.ends
    ]
    colours = dict(zip(distinct(course.line for course, _, _ in runs), in_turn(COLOURS)))
    bars: dict[str, list[TrackBar]] = {str(track + 1): [] for track in range(section.tracks)} | {"": []}
    for course, one, other in runs:
        bar = TrackBar(one.departure, other.arrival, service.train_to(course), colours[course.line], every=course.every)
        slope = 1 if one.station == section.start else -1
        bars[other.section_track].append(replace(bar, slope=slope, captions=(_brief_line(course.line),)))
    rows = [
        TrackRow(f"Track {track}" if track else _NO_TRACK, own, not track)
        for track, own in bars.items()
        if own or (track and section.tracks <= _MOST_EMPTY_ROWS)
    ]
    picture = Picture(f"Track occupation of {section_title(service, section)}", _WIDTH)
    _draw_strips(picture, rows, cycle_of(course for course, _, _ in runs))
    top, bottom = map(service.station_name, (section.start, section.end))
    return _finished(picture, f"A line is a train's run. In each row, {top} is at the top and {bottom} at the bottom.")


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.005 or not share else "<1%"


def _station_rows(service: Service, use: StationUse) -> Iterator[TrackRow]:
    def bars(stays: Iterable[StationStay]) -> list[TrackBar]:
        return [_bar(service, use, stay) for stay in stays]

    if use.are_chosen:
        for track in use.station.platforms:
            name = f"Track {track}" if track[:1].isdigit() else track
            yield TrackRow(name, bars(use.on(track)), note=percent(use.share(track)))
        yield from (TrackRow(_NO_TRACK, bars(own), is_alarm=True) for own in use.stacked(use.on("")))
    else:
        for number, own in enumerate(use.stacked(use.stays)):
            yield TrackRow("A track" if number < use.tracks else _NO_TRACK, bars(own), number >= use.tracks)
    for own in use.stacked(use.sidings, 0):
        yield TrackRow("A siding", [_siding_bar(service, stay) for stay in own])


def _bar(service: Service, use: StationUse, stay: StationStay) -> TrackBar:
    kind, names = words.stay_words(service, use, stay)
    between = {time for each in stay.trains for time in (each.arrival, each.departure)} - {stay.start, stay.end}
    return TrackBar(
        stay.start,
        stay.end,
        names[-1],
        _COLOURS[kind],
        use.station.track_gap,
        tip=words.stay_text(service, stay),
        captions=tuple(_brief(name, stay) for name in names),
        times=(_minute(stay.start), _minute(stay.end)),
        marks=tuple(sorted(between)),
    )


def _siding_bar(service: Service, stay: StationStay) -> TrackBar:
    name, tip = " → ".join(distinct(each.train.course.line for each in stay.trains)), words.stay_text(service, stay)
    times = _minute(stay.start), _minute(stay.end)
    return TrackBar(
        stay.start, stay.end, name, _COLOURS[words.SIDING], tip=tip, captions=(_brief(name, stay),), times=times
    )


def _brief(text: str, stay: StationStay) -> str:
    for line in sorted({each.train.course.line for each in stay.trains}, key=lambda line: (-len(line), line)):
        text = text.replace(line, _brief_line(line))
    return text


def _brief_line(line: str) -> str:
    """A long name mostly goes on to tell the line's ends after its type."""
    return line.split()[0] if len(line.strip()) > _LONGEST_LINE else line


def _minute(seconds: int) -> str:
    return time_text(seconds).partition(":")[2]


def _draw_strips(picture: Picture, rows: Sequence[TrackRow], cycle: int) -> None:
    """A long or a crowded cycle is cut into strips below each other, so that each train has room for its name."""

    def windows(count: int) -> list[tuple[int, int]]:
        return list(pairwise(MORNING + cycle * each // count for each in range(count + 1)))

    def has_room(count: int) -> bool:
        tiers = (each for window in windows(count) for each in TrackChart(picture, rows, window).tiers)
        return max(tiers, default=0) <= _MOST_TIERS

    fewest = min(-(-cycle // HOUR), _MOST_STRIPS)
    counts = [count for count in (fewest, 2 * fewest, 3 * fewest) if count <= _MOST_STRIPS]
    for window in windows(next(filter(has_room, counts[:-1]), counts[-1])):
        TrackChart(picture, rows, window).draw(60, time_text)
        picture.y += 6


def _draw_legend(picture: Picture, entries: Iterable[tuple[str, str]]) -> None:
    x = float(_MARGIN)
    for text, colour in entries:
        picture.box(x, picture.y, 14, 10, colour)
        picture.text(x + 18, picture.y + 8.5, text, font_size=_SMALL)
        x += text_width(text, _SMALL) + 30
    picture.y += 14


def _finished(picture: Picture, note: str) -> str:
    for line in wrapped(note, _WIDTH - 2 * _MARGIN, _SMALL):
        picture.text(_MARGIN, picture.y + 10, line, fill=GREY, font_size=_SMALL)
        picture.y += 14
    picture.y += 4
    return picture.finished()
