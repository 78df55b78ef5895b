"""The stages of ranking measures, and their shares of the time limit.

The base is resolved first, and its conflicts name the candidates. Each gets a trial, and then do packages of them. What
time is left goes to those whose gain is not proved, the best first.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import inf

import numpy as np

from takt.model.earlier_times import has_stated_times
from takt.model.measures.site import BuildingSite
from takt.model.network import Ints
from takt.model.progress import COMPILING, OnProgress, Progress
from takt.model.railway.measures import TRACK_KINDS, Changes, InfrastructureChange, Proposal, StatedMeasures
from takt.planning.periodic.measures import packages
from takt.planning.periodic.measures.packages import Tried, package_of, prospect_of
from takt.planning.periodic.measures.prospects import NAMED, Prospects, prospects
from takt.planning.periodic.measures.searches import TrialSearches, is_large
from takt.planning.periodic.measures.standing import ROUNDING, Standing
from takt.planning.periodic.measures.trial import BaseEvidence, TrialState
from takt.planning.periodic.measures.trials import TrialBook
from takt.planning.periodic.resolving.resolver import Resolver
from takt.planning.records import Reason
from takt.solvers.clock import monotonic
from takt.solvers.runners import Runner, RunnerLostError
from takt.solvers.settings import Settings
from takt.solvers.stream import StoppableSearch, raise_if_stopped
from takt.solvers.workers import SearchFailedError
from takt.verify.start import own_times


@dataclass(frozen=True)
class RankingParams:
    """Shares are of the time that is left when a stage begins."""

    base: float = 0.11
    small_base: float = 0.3
    """It ends once it is proved, and its proof then spares most measures their search."""
    annealing: float = 0.025
    """For each of up to four more rounds on a large base. What it has left to gain would pass for a measure's."""
    conflicts: float = 0.04
    retiming: float = 0.05
    known_bound: float = 0.02
    singles: float = 0.7
    tracks: float = 0.55
    pairs: float = 0.35
    sets: float = 0.5
    sameness: float = 0.15
    """By so much a candidate's prospect is discounted for each better one of its kind."""
    first_seconds: float = 5
    """The most for each side in a first trial. Each further round may take three times as long."""
    hand_over: float = 2.5e-6
    """The seconds for each arc that it takes to verify a measure's timetable at the end."""


_PARAMS = RankingParams()


class MeasureRanking(StoppableSearch):
    """After `run`, `base` and `states` have what is known of the `candidates` and of the `packages` that takt made.

    `conflicts` are rows of the base's arcs. `all_sets` has every affordable package, if they were few enough to try.
    """

    def __init__(
        self,
        site: BuildingSite,
        stated: StatedMeasures,
        caps: Mapping[str, float],
        settings: Settings,
        progress: OnProgress,
        *,
        most: int,
        budget: float | None,
    ) -> None:
        self.site, self._stated, self._most, self.budget = site, stated, most, budget
        self._settings, self._progress = settings, progress
        self.is_priced = bool(stated.prices) or any(each.cost is not None for each in stated.own)
        self.base, self.states = Standing(site.network, caps), dict[Changes, TrialState]()
        self.conflicts: list[Ints] = []
        self.is_complete = False
        self.possible = list(site.usual_changes())
        self.candidates = {each.id: self._counted(each) for each in stated.own}
        self.packages: dict[Changes, Proposal] = {}
        self.all_sets: list[Proposal] | None = None
        self._prospects: Prospects = {}

    def run(self, runner: Runner, start: Ints | None, slots: int) -> None:
        """At most `slots` trials run at once."""

        def search() -> None:
            evidence = self._resolve_base(start)
            self._propose()
            if self.base.status == "unknown":
                return
            assert self._settings.deadline is not None
            kept = min(_PARAMS.hand_over * len(self.site.network.arcs) * len(self.candidates), self._left() / 10)
            self._settings = replace(self._settings, deadline=self._settings.deadline - kept)
            book = TrialBook(
                self.site, self.base, evidence, runner, replace(self._settings, jobs=slots), self._progress
            )
            try:
                self._try_all(book)
            except RunnerLostError as error:
                raise SearchFailedError(str(error)) from None
            finally:
                self.states = book.states
                try:
                    book.close()
                finally:
                    self.base = book.base

        self.attempt(search)

    def _resolve_base(self, start: Ints | None) -> BaseEvidence:
        network, own = self.site.network, own_times(self.site.network)
        start = own if start is None and has_stated_times(network) else start
        share = _PARAMS.base if is_large(self.base) else _PARAMS.small_base
        search = Resolver(self.base.costs(), self.base.rigid, self._settings.share(share), self._tell)
        search.run(start, own)
        if search.incumbent.times is None and not (search.conflicts or search.interrupted or search.failure):
            # Nothing can be judged until it is known whether the base has a timetable.
            search = Resolver(self.base.costs(), self.base.rigid, self._settings.share(0.5), self._tell)
            search.run(start, own)
        self.base = self.base.offered(search.incumbent.times).proved(
            inf if search.conflicts else search.incumbent.bound
        )
        self.conflicts, self.is_complete = [each.core for each in search.conflicts], search.complete
        raise_if_stopped(search)
        searches = TrialSearches(self._settings, self._tell)
        prices = None
        if self.base.times is not None:
            self._anneal_base()
            self.conflicts, self.is_complete = searches.conflicts(self.base, _PARAMS.conflicts * self._left())
            if is_large(self.base) and self.base.cost > ROUNDING:
                self.base, prices = searches.retimed(self.base, self.base.times, _PARAMS.retiming * self._left(), 4)
        self._add_written_reasons(search.incumbent.reasons.values())
        known = {
            rows.tobytes(): rows
            for rows in (*self.conflicts, *(each.links for each in search.incumbent.reasons.values()))
        }
        self._prospects = prospects(self.base, self.site.places, known.values(), prices)
        ids = network.arc_columns.id
        arcs = tuple(ids[row] for row in np.unique(np.concatenate([np.zeros(0, np.int64), *known.values()])).tolist())
        bound = (
            0.0 if self.base.times is None else searches.bound_of(self.base, arcs, _PARAMS.known_bound * self._left())
        )
        self.base = self.base.proved(bound)
        conflicts = tuple(tuple(ids[row] for row in rows.tolist()) for rows in self.conflicts)
        return BaseEvidence(conflicts=conflicts, known=arcs, known_bound=bound, start=own if start is None else start)

    def _anneal_base(self) -> None:
        for count in range(1, 5) if is_large(self.base) else ():
            searches = TrialSearches(replace(self._settings, seed=self._settings.seed + count), self._tell)
            self._tell(Progress(stage="Improving", done=0, cost=self.base.cost, bound=self.base.bound))
            before, self.base = self.base, searches.annealed(self.base, _PARAMS.annealing * self._left())
            if count > 1 and self.base is before:
                return

    def _add_written_reasons(self, reasons: Iterable[Reason]) -> None:
        """A reason in which no arc gives way is a conflict too, which a stopped extraction may not have come to."""
        taken = {row for rows in self.conflicts for row in rows.tolist()}
        for reason in reasons:
            if not reason.given.any() and taken.isdisjoint(rows := reason.links.tolist()):
                self.conflicts.append(reason.links)
                taken.update(rows)

    def _propose(self) -> None:
        """Changes that no conflict names fill the list up, since a listed conflict may hide a dearer one."""
        if self.base.cost > ROUNDING:
            self._add_candidates(self._prospects, self._most, least=0)

    def _add_candidates(self, named: Prospects, most: int, least: float) -> list[Proposal]:
        taken = {each.changes for each in self.candidates.values()}
        rated = sorted(((prospect_of((each,), named), each) for each in self.possible), key=lambda each: -each[0])
        # Each further one of a kind counts for less, or the runs along one line would fill the list.
        ranks, merits = Counter[str](), dict[InfrastructureChange, float]()
        for prospect, change in rated:
            if prospect >= least and (change,) not in taken:
                merits[change] = prospect / (1 + _PARAMS.sameness * ranks[change.kind])
                ranks[change.kind] += 1
        best = sorted(merits, key=lambda change: -merits[change])[:most]
        added = [self._proposal(change) for change in best]
        self.candidates |= {each.id: each for each in added}
        return added

    def _proposal(self, change: InfrastructureChange) -> Proposal:
        name = f"{change.kind}.{'-'.join(change.stations)}"
        while name in self.candidates:
            name += "'"
        cost = self._stated.cost_of(change.kind, self.site.km(change.spot))
        return self._counted(Proposal(id=name, changes=(change,), cost=cost))

    def _counted(self, proposal: Proposal) -> Proposal:
        """Without any costs, a budget counts changes."""
        return proposal if self.is_priced or self.budget is None else replace(proposal, cost=len(proposal.changes))

    def _try_all(self, book: TrialBook) -> None:
        self._run(book, list(self.candidates.values()), "Trying the measures", _PARAMS.singles, must=True)
        if book.base.cost > ROUNDING:
            pool = book.findings(self.candidates.values())
            if book.base.bound == inf and min((each.left for each in pool), default=inf) == inf:
                self._make_possible(book)
            if book.base.times is not None and is_large(book.base):
                tracks = [each.proposal for each in pool if each.proposal.changes[0].kind in TRACK_KINDS]
                tracks = [each for each in tracks if self._is_open(book, each)]
                self._run(book, tracks, "Reordering the trains", _PARAMS.tracks)
            found = packages.pairs(book.findings(self.candidates.values()), self._prospects)
            if self.budget is not None:
                found.sort(key=lambda pair: not self._is_affordable(package_of(pair, self.candidates)))
            self._try_sets(book, found[: self._most or len(found)], "Trying pairs", _PARAMS.pairs)
            if self.budget is not None or self.is_priced:
                self._fill_budget(book, inf if self.budget is None else self.budget)
        self._settle(book)

    def _make_possible(self, book: TrialBook) -> None:
        """Add measures until a timetable exists, and then take away those that it does not need."""
        pool = book.findings(self.candidates.values())
        tried = self._try_sets(book, [packages.cover(pool, len(self.conflicts))], "Seeking any timetable", 0.2)
        if not (pool or tried) or self._has_conflict_out_of_reach():
            return
        best = min([*pool, *tried], key=lambda each: each.order)
        while best.left == inf and not self._settings.is_over():
            if self._most:
                self._run(book, self._add_candidates(best.prospects, 6, NAMED), "Trying the measures", 0.1)
            more = packages.partners(best, book.findings(self.candidates.values()))[:3]
            if not (
                tried := self._try_sets(book, [(best.proposal, each) for each in more], "Seeking any timetable", 0.2)
            ):
                return
            best = min(tried, key=lambda each: each.order)
        while best.left < inf and len(best.proposal.parts) > 2 and not best.proposal.is_own:
            smaller = packages.smaller_sets([self.candidates[name] for name in best.proposal.parts])
            if not (tried := self._try_sets(book, list(smaller), "Leaving out what is not needed", 0.15)):
                return
            best = min(tried, key=lambda each: each.order)

    def _has_conflict_out_of_reach(self) -> bool:
        """One with no arc that any change touches, such as between two slots."""
        at = self.site.places
        is_touched = np.zeros(len(self.site.network.arcs), dtype=np.bool_)
        for rows in chain(
            at.runs.values(), at.following.values(), at.opposing.values(), at.stays.values(), at.stops.values()
        ):
            is_touched[rows] = True
        return not all(is_touched[rows].any() for rows in self.conflicts)

    def _fill_budget(self, book: TrialBook, budget: float) -> None:
        pool, stage = book.findings(self.candidates.values()), "Choosing a set"
        every = packages.affordable_sets(list(self.candidates.values()), budget)
        known = [
            *pool,
            *(each for each in book.findings(self.packages.values()) if self._is_more_than_its_parts(book, each)),
        ]
        self._try_sets(
            book, list(packages.greedy_sets(known, budget))[: packages.MOST_SETS // 8], stage, _PARAMS.sets / 2
        )
        if every is not None:
            self.all_sets = [package_of(each, self.candidates) for each in every]
            self._try_sets(book, every, stage, _PARAMS.sets)
            return
        grown: set[Changes] = set()
        while not self._settings.is_over():
            found = book.findings([*self.candidates.values(), *self.packages.values()])
            within = [each for each in found if self._is_affordable(each.proposal)]
            best = [
                each for each in sorted(within, key=lambda each: each.order)[:2] if each.proposal.changes not in grown
            ]
            if not best or best[0].left <= ROUNDING:
                return
            grown |= {each.proposal.changes for each in best}
            sets = []
            for finding in best:
                room = budget - (finding.proposal.cost or 0) + ROUNDING
                others = [each for each in pool if each.proposal.cost is not None and each.proposal.cost <= room]
                sets += [(finding.proposal, each) for each in packages.partners(finding, others)]
            self._try_sets(book, sets, stage, _PARAMS.sets / 3)

    def _is_affordable(self, proposal: Proposal) -> bool:
        return proposal.cost is not None and (self.budget is None or proposal.cost <= self.budget + ROUNDING)

    def _is_more_than_its_parts(self, book: TrialBook, finding: Tried) -> bool:
        parts = book.findings(self.candidates[name] for name in finding.proposal.parts)
        return finding.saved > sum(each.saved for each in parts) + ROUNDING

    def _settle(self, book: TrialBook) -> None:
        """Further trials, ever longer, for what is not proved. On a large network, each moves other lines."""
        seconds, is_local = _PARAMS.first_seconds, is_large(book.base) and book.base.times is not None
        while not self._settings.is_over():
            seconds *= 1.3 if is_local else 3
            if not (book.base.is_settled or is_local):
                searches = TrialSearches(self._settings, self._tell)
                book.base = searches.whole(book.base, None, min(seconds, self._left() / 4))[0]
            pool = book.findings(self.candidates.values())
            made = book.findings(self.packages.values())
            leading = min((each.order for each in made), default=None)
            wanted = {each.changes for each in self.all_sets or ()}
            made = [
                each
                for each in made
                if self._is_more_than_its_parts(book, each)
                or each.proposal.changes in wanted
                or (each.order == leading and (self.budget is not None or book.base.bound == inf))
            ]
            untried = [each for each in self.candidates.values() if each.changes not in book.states]
            ordered = [each.proposal for each in sorted([*pool, *made], key=lambda each: each.order)]
            due = [*untried, *(each for each in ordered if self._is_open(book, each))]
            if self._left() < 2 * book.overhead + 1.5 or (not due and (book.base.is_settled or is_local)):
                return
            # Rather some trials that are long enough to tell than many that are not.
            count = max(len(untried), 2, round(self._left() * self._settings.jobs / seconds / 1.5))
            self._run(book, due[:count], "Settling the gains", 0.9, seconds, must=True)

    def _is_open(self, book: TrialBook, proposal: Proposal) -> bool:
        standing = book.states[proposal.changes].standing
        return standing is not None and not standing.is_settled

    def _try_sets(self, book: TrialBook, sets: Iterable[Sequence[Proposal]], stage: str, share: float) -> list[Tried]:
        """Returns what was found of those that are new."""
        due = {}
        for package in (package_of(parts, self.candidates) for parts in sets if len(parts) > 1):
            same = (each for each in self.candidates.values() if each.changes == package.changes)
            old = self.packages.get(package.changes) or next(same, None)
            is_cheaper = old is None or (package.cost is not None and (old.cost is None or package.cost < old.cost))
            if len(package.parts) > 1 and is_cheaper:
                self.packages[package.changes] = package
            if package.changes not in book.states:
                due[package.changes] = self.packages.get(package.changes, package)
        self._run(book, list(due.values()), stage, share)
        return book.findings(due.values())

    def _run(
        self,
        book: TrialBook,
        proposals: Sequence[Proposal],
        stage: str,
        share: float,
        seconds: float = _PARAMS.first_seconds,
        *,
        must: bool = False,
    ) -> None:
        """Those that `must` be tried may take more than the share. Of the others, the first may."""
        now, left = monotonic(), self._left()
        latest = left if must else min(left, max(1.3 * share * left, 2 * book.overhead + seconds))
        book.run(proposals, stage, now + share * left, seconds, now + latest)

    def _left(self) -> float:
        assert self._settings.deadline is not None
        return self._settings.deadline - monotonic()

    def _tell(self, news: Progress) -> None:
        if self._progress is not None:
            self._progress(news if news.stage == COMPILING else replace(news, stage=f"Without measures. {news.stage}"))
