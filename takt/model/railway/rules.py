"""The rules that keep trains apart, one function each. The checker, the searches and the MILPs all read their table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY, overlapping, sharing_a_day
from takt.model.railway.plan import CallRule, PlanRecord, planned_stops
from takt.model.railway.section_tracks import SectionTracks
from takt.model.railway.separations import (
    MIDNIGHT,
    CallPairs,
    Guard,
    Rule,
    RuleTerm,
    Separations,
    day_counts,
    distinct_rows,
    joined,
    table_of,
)


def separations(plan: PlanRecord, earliest: Ints, latest: Ints) -> Separations:
    """The rows that times within these windows may break, on a day on which both trains run."""
    return nearby(plan, earliest, latest).breakable(earliest, latest)


def nearby(plan: PlanRecord, earliest: Ints, latest: Ints) -> Separations:
    """The rows of all trains that come near each other."""
    calls, sections, tracks = plan.call_columns, plan.sections, SectionTracks(plan)
    runs = np.flatnonzero(calls.section >= 0)
    reach = max([0, *(each.seconds for each in plan.infrastructure.headways)])
    by_section = [max(each.headway, each.opposing_gap, each.passing_gap or 0, reach) for each in sections]
    reaches = np.array(by_section)[calls.section[runs]]
    pairs = _meeting(plan, runs, calls.section[runs], earliest[2 * runs - 1], latest[2 * runs] + reaches + 1)
    follows = calls.station[pairs.first] == calls.station[pairs.second]
    has_two_way_track = np.array([each.tracks % 2 == 1 for each in sections])[calls.section[pairs.first]]
    gaps = np.array([each.arrival_gap for each in plan.stations])[calls.station]
    arrive = runs[gaps[runs] > 0]
    arrivals = _meeting(plan, arrive, calls.station[arrive], earliest[2 * arrive], latest[2 * arrive] + gaps[arrive])
    table = joined(
        tracks.guarded(_headway(plan, pairs.where(follows)), Guard.ARRIVING),
        tracks.guarded(_single_track(plan, pairs.where(~follows & has_two_way_track)), Guard.ARRIVING),
        _arrival_gap(arrivals, gaps[arrivals.first]),
        *_at_stations(plan, tracks, earliest, latest),
        *_closures(plan, earliest, latest),
        _transfer(plan.transfers),
        _precedence(plan.precedences),
    )
    applies = day_counts(plan, table) > 0
    return table if applies.all() else table[applies]


def _headway(plan: PlanRecord, pairs: CallPairs) -> Separations:
    """On one track in one direction, a train stays behind the other at both ends of the section."""
    behind, ahead = _headways(plan, pairs.first, pairs.second), _headways(plan, pairs.second, pairs.first)
    orders = [[RuleTerm(leads, end, end, gap) for end in (0, 1)] for leads, gap in ((True, behind), (False, ahead))]
    return table_of(Rule.HEADWAY, pairs, -1, orders)


def _single_track(plan: PlanRecord, pairs: CallPairs) -> Separations:
    """In opposite directions on one track, a train enters only after the other has left. How long after depends on
    whether that one has a stop there.
    """
    by_section = [
        (each.opposing_gap if each.passing_gap is None else each.passing_gap, each.opposing_gap)
        for each in plan.sections
    ]
    gap = np.array(by_section)[plan.call_columns.section, planned_stops(plan.call_columns).astype(np.int64)]
    orders = [[RuleTerm(True, 1, 0, gap[pairs.first])], [RuleTerm(False, 1, 0, gap[pairs.second])]]
    return table_of(Rule.SINGLE_TRACK, pairs, -1, orders)


def _arrival_gap(pairs: CallPairs, gap: Ints) -> Separations:
    """Trains reach a station some time apart, from wherever they come."""
    return table_of(Rule.ARRIVAL_GAP, pairs, -1, [[RuleTerm(leads, 1, 1, gap)] for leads in (True, False)])


def _at_stations(plan: PlanRecord, tracks: SectionTracks, earliest: Ints, latest: Ints) -> Iterator[Separations]:
    calls, stations = plan.call_columns, plan.stations
    columns = [(each.kind != "station", each.reception, each.expedition, each.track_gap) for each in stations]
    is_narrow, reception, expedition, track_gap = np.array(columns, dtype=np.int64)[calls.station].T
    track = np.unique(["", *calls.track], return_inverse=True)[1][1:]
    rows = np.flatnonzero(is_narrow | reception | expedition | track)
    reach = np.maximum.reduce([reception, expedition, track_gap])[rows] + 1
    pairs = _meeting(plan, rows, calls.station[rows], earliest[2 * rows], latest[2 * rows + 1] + reach)
    comes, goes = (each[[pairs.first, pairs.second]] for each in (calls.section, np.roll(calls.section, -1)))
    is_single = np.array([*(each.tracks == 1 for each in plan.sections), False])
    cross: Mask = np.asarray(((comes == goes[::-1]) & is_single[comes]).any(axis=0))
    come_alike, go_alike = ((each[0] == each[1]) & (each[0] >= 0) for each in (comes, goes))
    is_wide = tracks.is_wide[pairs.first], np.roll(tracks.is_wide, -1)[pairs.first]
    has_no_loop = is_narrow[pairs.first] > 0
    on_one_track = cross | (come_alike & ~is_wide[0]) | (go_alike & ~is_wide[1])
    yield _no_passing(pairs.where(has_no_loop & on_one_track))
    if tracks.is_wide.any():
        yield from _no_passing_on_one_track(plan, tracks, pairs.where(has_no_loop & ~on_one_track))
    yield _same_track(pairs.where((track[pairs.first] == track[pairs.second]) & (track[pairs.first] > 0)), track_gap)
    for rule, end, gap, sections in ((Rule.RECEPTION, 0, reception, comes), (Rule.EXPEDITION, 1, expedition, goes)):
        applies = (gap[pairs.first] > 0) & (sections >= 0).all(axis=0)
        yield _crossing(rule, pairs.where(applies & cross), end, gap)
        following = pairs.where(applies & come_alike & go_alike)
        yield from (_overtaking(rule, each, end, gap) for each in (following, following.swapped()))


def _no_passing(pairs: CallPairs) -> Separations:
    """Two trains on the same track through a halt or a junction are never there together."""
    return table_of(Rule.NO_PASSING, pairs, 0, [[RuleTerm(leads, 1, 0, 1)] for leads in (True, False)])


def _no_passing_on_one_track(plan: PlanRecord, tracks: SectionTracks, pairs: CallPairs) -> Iterator[Separations]:
    """Beside a section with more than two tracks, a train is on the track that it comes by; if only the way on is
    the same for both, on the one that it leaves by.
    """
    section = plan.call_columns.section
    comes, goes = (each[[pairs.first, pairs.second]] for each in (section, np.roll(section, -1)))
    come_alike, go_alike = ((each[0] == each[1]) & (each[0] >= 0) for each in (comes, goes))
    yield tracks.guarded(_no_passing(pairs.where(come_alike)), Guard.ARRIVING)
    yield tracks.guarded(_no_passing(pairs.where(go_alike & ~come_alike)), Guard.LEAVING)
    for one, ordered in enumerate((pairs, pairs.swapped())):
        cross = (comes[one] == goes[1 - one]) & tracks.is_wide[ordered.first]
        yield tracks.guarded(_no_passing(ordered.where(cross)), Guard.CROSSING)


def _same_track(pairs: CallPairs, gap: Ints) -> Separations:
    """On a station track that the user gave to both, a train arrives only some time after the other has left."""
    return table_of(Rule.SAME_TRACK, pairs, 0, [[RuleTerm(leads, 1, 0, gap[pairs.first])] for leads in (True, False)])


def _crossing(rule: Rule, pairs: CallPairs, end: int, gap: Ints) -> Separations:
    """Trains that cross at the end of a single track arrive some time apart, and leave some time apart."""
    return table_of(rule, pairs, 0, [[RuleTerm(leads, end, end, gap[pairs.first])] for leads in (True, False)])


def _overtaking(rule: Rule, pairs: CallPairs, end: int, gap: Ints) -> Separations:
    """The first arrives some time before the second, and leaves some time after; unless it is not overtaken."""
    apart = RuleTerm(end == 0, end, end, gap[pairs.first])
    return table_of(rule, pairs, 0, [[apart], [RuleTerm(False, 0, 0, 1)], [RuleTerm(True, 1, 1, 1)]])


def _closures(plan: PlanRecord, earliest: Ints, latest: Ints) -> Iterator[Separations]:
    if not plan.closures:
        return
    calls, days = plan.call_columns, range(int(earliest.min()) // DAY, int(latest.max()) // DAY + 1)
    is_planned = planned_stops(calls)
    by_station, by_section = (np.argsort(places, kind="stable") for places in (calls.station, calls.section))
    stations, sections = calls.station[by_station], calls.section[by_section]
    for number, (station, section, *_) in enumerate(plan.closures):
        order, places, own = (by_section, sections, section) if section >= 0 else (by_station, stations, station)
        rows = order[slice(*np.searchsorted(places, [own, own + 1]))]
        yield _closure(plan, number, rows, is_planned, days).breakable(earliest, latest)


def _closure(plan: PlanRecord, number: int, rows: Ints, is_planned: Mask, days: range) -> Separations:
    """No train is on a section in its possession. At a closed station trains may pass, but not stand."""
    closure = plan.closures[number]
    on_section = closure.section >= 0
    lags = np.arange(days.start - closure.end // DAY - 1, days.stop)
    call, lag = (each.ravel() for each in np.meshgrid(rows, lags))
    enters, start, end = 2 * call - on_section, closure.start + lag * DAY, closure.end + lag * DAY
    rule, midnight = Rule.POSSESSION if on_section else Rule.CLOSING_TIME, np.full(len(call), MIDNIGHT)
    before, after = np.array([enters + 1, midnight, -start]), np.array([midnight, enters, end])
    passes = np.where(on_section | is_planned[call], before, np.array([enters + 1, enters, 0 * call]))
    earlier, later, gap = np.repeat(np.stack([before, after, passes], axis=2)[..., None], 2, axis=3)
    table = table_of(rule, CallPairs(call, call, lag), -on_section, [[RuleTerm(True, 0, 0, 0)]])
    return replace(table, earlier=earlier, later=later, gap=gap, closure=np.full(len(call), number))


def _transfer(rules: Sequence[CallRule]) -> Separations:
    """The second train leaves some time after the first has arrived, and if both ways, the first after the second."""
    pairs, overlap, both_ways = _rule_columns(rules)
    back = np.where(both_ways, overlap, -100 * DAY)
    return table_of(Rule.TRANSFER, pairs, 0, [[RuleTerm(True, 0, 1, overlap), RuleTerm(False, 0, 1, back)]])


def _precedence(rules: Sequence[CallRule]) -> Separations:
    """The first train leaves a station before the second."""
    pairs, gap, _ = _rule_columns(rules)
    return table_of(Rule.PRECEDENCE, pairs, 0, [[RuleTerm(True, 1, 1, gap)]])


def _meeting(plan: PlanRecord, calls: Ints, place: Ints, begin: Ints, end: Ints) -> CallPairs:
    """The pairs of calls whose spans overlap at one place on a day on which both trains run. A train does not meet
    itself on the same day.
    """
    train, share_a_day = plan.call_columns.train[calls], sharing_a_day(plan.train_columns.days)

    def meet(first: Ints, second: Ints, lag: Ints) -> Mask:
        ones, others = train[first], train[second]
        return np.asarray(((ones != others) | (lag != 0)) & share_a_day(ones, others, lag))

    first, second, lag = overlapping(place, begin, end, meet)
    return CallPairs(calls[first], calls[second], lag)


def _headways(plan: PlanRecord, leader: Ints, follower: Ints) -> Ints:
    calls, types = plan.call_columns, plan.train_columns.type
    alike: dict[str, int] = {}
    kind = np.array([alike.setdefault(name, train) for train, name in enumerate(types)])[calls.train]
    cases, which = distinct_rows(calls.section[leader], kind[leader], kind[follower])
    seconds = [plan.infrastructure.headway(plan.sections[at], types[one], types[other])[0] for at, one, other in cases]
    return np.array(seconds, dtype=np.int64)[which]


def _rule_columns(rules: Sequence[CallRule]) -> tuple[CallPairs, Ints, Ints]:
    first, second, lag, seconds, both_ways = np.array(rules, dtype=np.int64).reshape(-1, 5).T
    return CallPairs(first, second, lag), seconds, both_ways
