"""The problem of adding some series of trains to a plan."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.additions import least_journey, members_of, with_trains
from takt.model.railway.calendar import DAY
from takt.model.railway.freedom import Freedom, TimeBounds, bounds_of
from takt.model.railway.parts import part_of
from takt.model.railway.plan import PlanRecord
from takt.model.railway.requests import Series
from takt.model.railway.rules import separations
from takt.model.railway.section_tracks import SectionTracks, track_groups
from takt.model.railway.separations import CallPairs, Rule, RuleTerm, Separations, joined, table_of
from takt.planning.aperiodic.problem import NewTrains, PlanOptions, PlanProblem

# More than any headway or gap that is not looked up.
_MARGIN = 1800


class InsertionProblem:
    """`members` has the trains of each series, in a `problem` whose first trains are the plan's own.

    If those are `movable`, they keep their slack. New trains take longer than their least running times only if they
    `may_run_slower`, or their template states by how much. If `in_turn`, no train of a series runs without those
    before it.
    """

    def __init__(
        self,
        plan: PlanRecord,
        series: Sequence[Series],
        *,
        movable: bool = False,
        may_run_slower: bool = True,
        in_turn: bool = False,
    ) -> None:
        self.series, self.first = series, len(plan.trains)
        self.added = members_of(series)
        ends = np.cumsum([self.first, *(each.trains for each in series)]).tolist()
        self.members = [list(range(start, end)) for start, end in pairwise(ends)]
        self.plan = with_trains(plan, self.added)
        first = self.plan.train_columns.first
        self.first_departure, self.last_arrival = 2 * first[:-1] + 1, 2 * first[1:] - 2
        rules = joined(self._slack(), *self._orders(), *(self._abreast() if in_turn else ()))
        bounds = self._bounds(Freedom(slack=None if movable else 0), may_run_slower)
        self.problem = PlanProblem(self.plan, bounds, PlanOptions(strict=True), NewTrains(self.first, rules))
        self.existing: Mask = np.arange(self.problem.size) < self.first

    def events(self, train: int) -> slice:
        return slice(self.first_departure[train] - 1, self.last_arrival[train] + 2)

    @cached_property
    def places(self) -> Ints:
        """Where each of the problem's rules applies: a station's row, or a section's plus the number of stations. It
        is -1 for those that only hold the search to what it was asked for.
        """
        table, calls = self.problem.table, self.plan.call_columns
        call = table.calls[:, 0]
        places = np.where(table.is_on_section, len(self.plan.stations) + calls.section[call], calls.station[call])
        return np.where(table.rule >= Rule.ORDER, -1, places)

    def path(self, train: int) -> list[int]:
        """The places that a train passes, in order."""
        calls, rows = self.plan.call_columns, self.plan.calls_of(train)
        ways = zip((len(self.plan.stations) + calls.section[rows]).tolist(), calls.station[rows].tolist(), strict=True)
        return list(dict.fromkeys([place for pair in ways for place in pair][1:]))

    def place_name(self, place: int) -> str:
        if place < len(self.plan.stations):
            return self.plan.stations[place].id
        section = self.plan.sections[place - len(self.plan.stations)]
        return f"{section.start}–{section.end}"

    def linked(self, trains: Mask, among: Mask) -> Mask:
        """These trains, and those `among` the others that they can affect, directly or through each other."""
        while (more := (self.problem.near(trains) | self.problem.sharing_tracks(trains)) & among & ~trains).any():
            trains = trains | more
        return trains

    def _bounds(self, freedom: Freedom, may_run_slower: bool) -> TimeBounds:
        plan, calls = self.plan, self.plan.call_columns
        earliest, latest, least, most = bounds_of(plan, freedom)
        for train, (series, number) in enumerate(self.added, self.first):
            own, window = self.events(train), series.windows[number]
            start, end = own.start, own.stop - 2
            most[[start, end]] = least[[start, end]]
            if not may_run_slower and plan.train_columns.max_extra_run[train] < 0:
                runs = np.arange(start + 1, end, 2)
                most[runs] = least[runs] + calls.starting[runs // 2] + calls.braking[runs // 2 + 1]
            elapsed = np.concatenate([[0], np.cumsum(least[start : end + 1])]) - least[start]
            earliest[own], latest[own] = window.least + elapsed, window.most + elapsed + series.slack
            latest[start + 1] -= series.slack
        return TimeBounds(earliest, latest, least, most)

    def _slack(self) -> Separations:
        trains = np.arange(self.first, len(self.plan.trains))
        longest = [
            least_journey(self.plan, train) + each.series.slack for train, each in enumerate(self.added, self.first)
        ]
        pairs = CallPairs(self.first_departure[trains] // 2, self.last_arrival[trains] // 2, 0 * trains)
        return table_of(Rule.SLACK, pairs, 0, [[RuleTerm(False, 0, 1, -np.array(longest, dtype=np.int64))]])

    def _orders(self) -> Iterator[Separations]:
        """A series keeps its frequency between any two of its trains. Without one, they keep their order."""
        for series, trains in zip(self.series, self.members, strict=True):
            calls = self.first_departure[trains] // 2
            if series.gaps:
                one, other = np.array(list(combinations(range(len(trains)), 2)), dtype=np.int64).reshape(-1, 2).T
                least, most = (np.array(series.leads)[other] - np.array(series.leads)[one]).T
                terms = [RuleTerm(True, 1, 1, least), RuleTerm(False, 1, 1, -most)]
                yield table_of(Rule.FREQUENCY, CallPairs(calls[one], calls[other], 0 * one), 0, [terms])
            else:
                runs = calls[:, None] + np.arange(1, len(self.plan.calls_of(trains[0])))
                pairs = CallPairs(runs[:-1].ravel(), runs[1:].ravel(), 0 * runs[1:].ravel())
                yield table_of(Rule.ORDER, pairs, -1, [[RuleTerm(True, end, end, 0) for end in (0, 1)]])

    def _abreast(self) -> Iterator[Separations]:
        """Of trains that keep their order on a run with n tracks, each is a headway behind the nth before it.

        The guarded rows imply that, but a MILP would have to try all choices of tracks to see it.
        """
        plan, tracks = self.plan, SectionTracks(self.plan)
        for series, trains in zip(self.series, self.members, strict=True):
            if series.gaps or not trains or not plan.train_columns.days[trains[0]]:
                continue
            kind, own = plan.train_columns.type[trains[0]], plan.calls_of(trains[0])
            for run in (run for run in own if len(tracks.options(run)) > 1):
                runs, count = self.first_departure[trains] // 2 + run - own[0], len(tracks.options(run))
                headway = plan.infrastructure.headway(plan.sections[plan.call_columns.section[run]], kind, kind)[0]
                pairs = CallPairs(runs[:-count], runs[count:], 0 * runs[count:])
                yield table_of(Rule.HEADWAY, pairs, -1, [[RuleTerm(True, end, end, headway) for end in (0, 1)]])


def surroundings(plan: PlanRecord, series: Sequence[Series]) -> Ints:
    """The templates, and the trains that come near their paths at the time of day when new ones can be there."""
    calls, times, is_near = plan.call_columns, plan.times, np.zeros(len(plan.trains), dtype=np.bool_)
    margin = max(_MARGIN, plan.infrastructure.largest_gap)
    comes = np.where(calls.section < 0, times[::2], np.roll(times[1::2], 1))
    goes = np.where(np.roll(calls.section, -1) < 0, times[1::2], np.roll(times[::2], -1))
    for each in series:
        rows = plan.calls_of(each.template)
        lasts = int(times[2 * rows[-1] + 1] - times[2 * rows[0]]) + each.slack
        start = each.window.least - int(calls.min_dwell[rows].max()) - margin
        end = each.windows[-1].most + lasts + margin
        is_then = ((comes - start) % DAY <= end - start) | ((start - comes) % DAY <= goes - comes)
        is_near[calls.train[np.isin(calls.station, calls.station[rows]) & is_then]] = True
        is_near[each.template] = True
    return np.flatnonzero(_with_those_beside(plan, is_near))


def _with_those_beside(plan: PlanRecord, trains: Mask) -> Mask:
    """These trains, and all that may have to change tracks on a section if they do."""
    if not SectionTracks(plan).is_wide.any():
        return trains
    table = separations(plan, plan.times, plan.times)
    rows = np.flatnonzero(table.guard)
    groups, owners, wider = track_groups(table, rows), plan.call_columns.train[table.calls[rows]], trains.copy()
    wider[owners[np.isin(groups, groups[trains[owners].any(axis=1)])]] = True
    return wider


def cut_to(plan: PlanRecord, series: Sequence[Series]) -> tuple[PlanRecord, dict[int, int]]:
    """The plan with just the `surroundings`, and the row that each of its trains has there."""
    kept = surroundings(plan, series).tolist()
    return part_of(plan, kept), {old: new for new, old in enumerate(kept)}
