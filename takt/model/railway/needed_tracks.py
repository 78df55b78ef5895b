"""How many tracks a section needs for the trains of a plan."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from takt.model.railway.plan import PlanRecord
from takt.model.railway.rules import separations
from takt.model.railway.track_colouring import Pair, Tracks, can_keep_apart

MOST_TRACKS = 12

AnyPlan = TypeVar("AnyPlan", bound=PlanRecord)


def fewest_tracks(plan: PlanRecord, sections: Collection[int]) -> dict[int, int]:
    """For each of these sections, the fewest tracks from three on with which its trains can keep apart.

    It is left out if MOST_TRACKS are too few. No train may have a `section_track` there.
    """
    wide = with_section_tracks(plan, dict.fromkeys(sections, 3))
    table, pairs = separations(wide, plan.times, plan.times), defaultdict[int, set[Pair]](set)
    for one, other in np.sort(table.runs(np.flatnonzero(table.guard))).tolist():
        pairs[int(plan.call_columns.section[one])].add((one, other))

    def fits(section: int, tracks: int) -> bool:
        tried = replace(plan.sections[section], tracks=tracks)

        def options(run: int) -> Tracks:
            return tuple(map(int, tried.tracks_towards(plan.station_of(run).id == tried.end)))

        return can_keep_apart(options, pairs[section])

    counts = {each: next((n for n in range(3, MOST_TRACKS + 1) if fits(each, n)), 0) for each in sections}
    return {section: count for section, count in counts.items() if count}


def with_section_tracks(plan: AnyPlan, tracks: Mapping[int, int]) -> AnyPlan:
    """The plan with so many `tracks`, by section."""
    sections = {each.ends: replace(each, tracks=tracks.get(row, each.tracks)) for row, each in enumerate(plan.sections)}
    return replace(plan, infrastructure=replace(plan.infrastructure, sections=sections))
