"""A way out of a conflict, in a planner's words."""

from collections.abc import Mapping
from math import gcd

import numpy as np

from takt.model.network import ZERO, Network
from takt.model.results.explanation import PLATFORM, SIDINGS, TrackChange
from takt.model.words import minutes, printable, span_text
from takt.report.arithmetic.occupations import occupants_of, occupations_of
from takt.report.stories.places import track_text, where
from takt.report.wishes import sources_text, wish_text

_MOST_CHANGES = 6
# What an arc does when its lower bound falls, and when its upper bound rises.
_DIRECTIONS = {
    "slot": ("earlier", "later"),
    "symmetry": ("off", "off"),
    "headway": ("shorter", "shorter"),
}


def way_text(core: Network, bounds: Mapping[str, tuple[int, int]], track_change: TrackChange | None = None) -> str:
    """One sentence. `bounds` are the new ones of the arcs that give way, the main arc first."""
    changes = [track_change_text(core, track_change)] if track_change else []
    changes += [change_text(core, arc, *new) for arc, new in bounds.items()]
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES - 1 :] = [f"and let {len(changes) - _MOST_CHANGES + 1} more wishes give way"]
    text = "; ".join(changes)
    return f"{text[:1].upper()}{text[1:]}."


def track_change_text(core: Network, change: TrackChange) -> str:
    """As in "give Hub one more track (3 instead of 2)"."""
    if change["kind"] == SIDINGS:
        return printable(f"give {change['place']} sidings, so that a turning train can leave its track")
    occupations = occupations_of(core)
    trains = [each for each in occupants_of(occupations) if each.place.name == change["place"]]
    place = trains[0].place
    if change["kind"] != PLATFORM:
        count = len(place.tracks)
        return printable(f"give {place.name} one more track ({count + 1} instead of {count})")
    assert core.occupation_columns is not None
    stay = occupations[core.occupation_columns.position[change["occupation"]]]
    name = next(each.name for each in trains if stay in each.occupations)
    new, old = track_text(place, [place.tracks.index(change["track"])]), track_text(place, stay.allowed, "or")
    return printable(f"let {name} use {new} {where(place)} (instead of only {old})")


def change_text(core: Network, arc_id: str, lower: int, upper: int) -> str:
    """As in "let the turnaround of S3 at Lakeside be 10 minutes longer (16 instead of at most 6)"."""
    arc, unit = core.arcs[arc_id], core.steps_per_minute
    falls = lower < arc.lower
    old, new = (arc.lower, lower) if falls else (arc.upper, upper)
    limit = "" if arc.lower == arc.upper else "at least " if falls else "at most "
    is_clock_time = arc.tail == ZERO and arc.type != "symmetry"
    direction = _DIRECTIONS.get("slot" if is_clock_time else arc.type, ("shorter", "longer"))[not falls]
    if arc.type == "headway" and not falls:
        # Its upper bound is the headway in the other order, unless it is too low to be meant so.
        period = gcd(core.events[arc.tail].period, core.events[arc.head].period)
        if period // 2 <= old < new <= period:
            old, new, limit = period - old, period - new, limit and "at least "
        else:
            direction = "longer"
    steps = abs(new - old)
    figures = f"{span_text(new, new, unit)} instead of {limit}{span_text(old, old, unit)}"
    if is_clock_time and core.periodic:
        at, was = (minutes(time % core.events[arc.head].period, unit) for time in (new, old))
        figures = f"at minute {at} instead of {was}" + f" at the {'earliest' if falls else 'latest'}" * bool(limit)
    figures += f"; {sources_text([arc])}" * bool(arc.rule and arc.source)
    return f"let {_named(core, arc_id)} be {span_text(steps, steps, unit, unit=True)} {direction} ({figures})"


def _named(core: Network, arc_id: str) -> str:
    """A line stops at a station in both directions, and two ways out must not read alike."""
    arcs, text = core.arc_columns, wish_text(core, arc_id)
    row, stations = arcs.position[arc_id], np.array(core.event_columns.station, dtype=object)
    alike = (arcs.type == arcs.type[row]) & (stations[arcs.tail] == stations[arcs.tail[row]])
    twins = [
        other for other in np.flatnonzero(alike).tolist() if other != row and wish_text(core, arcs.id[other]) == text
    ]
    if not twins:
        return text

    def heading(row: int) -> str:
        runs = arcs.of_type("run")
        onward = stations[arcs.head[runs & (arcs.tail == arcs.head[row])]]
        behind = stations[arcs.tail[runs & (arcs.head == arcs.tail[row])]]
        words = [*(f"towards {name}" for name in onward if name), *(f"coming from {name}" for name in behind if name)]
        return words[0] if words else ""

    own = heading(row)
    return f"{text} ({printable(own if own and own not in map(heading, twins) else f'arc {arc_id}')})"
