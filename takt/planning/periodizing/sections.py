"""The fewest tracks, and with them the longest usual headway, on which trains fit on a section."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count, product
from typing import NamedTuple

import numpy as np

from takt.model.railway.concept import SectionStandard
from takt.model.railway.infrastructure import Section
from takt.model.railway.service_day import ServiceDay
from takt.model.track_assignment import coloured
from takt.planning.periodizing.traffic import ClosePairs, Runs, Traffic

# Seconds, from takt's defaults down. Trains that follow still more closely are taken to use another track.
USUAL_HEADWAYS, USUAL_OPPOSING_GAPS = (180, 150, 120, 90, 60), (60, 30, 0)


class Evidence(NamedTuple):
    runs: Runs
    pairs: ClosePairs


def evidence_of(traffic: Traffic, day: ServiceDay, *, only_exact: bool = False) -> dict[frozenset[str], Evidence]:
    sections = day.infrastructure.sections
    return {
        ends: Evidence(
            runs,
            traffic.close_pairs(ends, max(sections[ends].headway, sections[ends].opposing_gap), only_exact=only_exact),
        )
        for ends, runs in traffic.runs.items()
    }


def standard_for(
    day: ServiceDay, ends: frozenset[str], evidence: Sequence[Evidence], step: int, fewest: int = 1
) -> SectionStandard:
    """What the source states is the starting point, and what the user gives stays even if the trains do not fit."""
    section, given = day.infrastructure.sections[ends], day.given.get(ends, ())
    shortest_interval = min(int(each.runs.every.min()) for each in evidence)
    headways = _choices(section.headway, USUAL_HEADWAYS, step, "headway" in given)
    headways = [each for each in headways if each <= shortest_interval or "headway" in given] or [shortest_interval]
    gaps = _choices(section.opposing_gap, USUAL_OPPOSING_GAPS, step, "opposing_gap" in given)
    stated = section.tracks if "tracks" in day.stated[ends] else 1
    for tracks in count(stated if "tracks" in given else max(fewest, stated)):
        wider = replace(section, tracks=tracks)
        if all(_fits(wider, headways[-1], gaps[-1], each) for each in evidence):
            choices = product(headways, gaps)
            return SectionStandard(tracks, *next(at for at in choices if all(_fits(wider, *at, e) for e in evidence)))
        if "tracks" in given:
            break
    # The conflicts that remain are the user's to see, so nothing else gives way for them.
    return SectionStandard(section.tracks, headways[0], gaps[0])


def widened_by_estimates(
    day: ServiceDay,
    standards: Mapping[frozenset[str], SectionStandard],
    estimated: Mapping[frozenset[str], Evidence],
    exact: Mapping[frozenset[str], Evidence],
    step: int,
) -> dict[frozenset[str], SectionStandard]:
    """Between two double tracks, trains that meet at estimated times are not moved aside to save a track."""
    double = {name for ends, each in standards.items() if each.tracks > 1 for name in ends}
    return {
        ends: standard_for(day, ends, [exact[ends]], step, 2)
        for ends, (_, pairs) in estimated.items()
        if standards[ends].tracks == 1 and ends <= double and (pairs.margin[~pairs.is_following] < 0).any()
    }


def _choices(longest: int, usual: Collection[int], step: int, is_given: bool) -> list[int]:
    return [longest, *(each for each in usual if each < longest and each % step == 0 and not is_given)]


def _fits(section: Section, headway: int, gap: int, evidence: Evidence) -> bool:
    one, other, is_following, margin = evidence.pairs
    clashes = np.where(is_following, margin < max(headway, 1), (margin < gap) & (section.tracks % 2 == 1))
    if section.tracks <= 2 or not clashes.any():
        return not clashes.any()
    # A direction's own tracks come before the one in the middle.
    there, back = (list(map(int, section.tracks_towards(forward))) for forward in (True, False))
    options = [there if forward else back[::-1] for forward in evidence.runs.forward.tolist()]
    return not on_one_track(np.column_stack([one, other])[clashes].tolist(), options)


def on_one_track(clashes: Sequence[Sequence[int]], options: Sequence[Sequence[int]]) -> list[Sequence[int]]:
    """The pairs that clash even with the best tracks that can be found among each train's `options`."""
    tracks = coloured(clashes, options)
    return [pair for pair in clashes if tracks[pair[0]] == tracks[pair[1]]]
