"""Hands trials to a runner, and books what comes back: the measure's standing, and the base's if that has gained."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from takt.model.measures.site import BuildingSite
from takt.model.progress import COMPILING, OnProgress, Progress
from takt.model.railway.measures import Changes, Proposal
from takt.planning.periodic.measures.packages import Tried
from takt.planning.periodic.measures.standing import ROUNDING, Standing
from takt.planning.periodic.measures.trial import BaseEvidence, Trial, TrialState, run_trial
from takt.solvers.clock import monotonic, search_clock
from takt.solvers.runners import PendingJob, Runner, RunnerLostError
from takt.solvers.settings import Settings
from takt.solvers.workers import SearchFailedError

_LEAST_SECONDS = 1.0
_SECONDS_TO_HAND_IN = 3.0
_MOST_FAILURES = 3


class TrialBook:
    """`states` are by the changes, since two measures may be the same. `base` is the best that any trial has found."""

    def __init__(
        self,
        site: BuildingSite,
        base: Standing,
        evidence: BaseEvidence,
        runner: Runner,
        settings: Settings,
        progress: OnProgress,
    ) -> None:
        self.base, self.states = base, dict[Changes, TrialState]()
        self._site, self._evidence, self._runner = site, evidence, runner
        self._settings, self._progress = settings, progress
        self._running: dict[Changes, tuple[PendingJob[TrialState], Trial]] = {}
        self._failures, self._count, self._said_waiting = 0, 0, False
        # Of the trials so far: the seconds that they took, and those that they were given.
        self._took = self._given = 0.0
        self.overhead = len(site.network.arcs) * 5e-5

    def run(self, proposals: Sequence[Proposal], stage: str, until: float, most_seconds: float, latest: float) -> None:
        """One trial for each, with seconds that should let all end by `until`. None begins that would pass `latest`."""
        waiting = list(dict.fromkeys(each.changes for each in proposals))
        total = len(waiting)
        while (waiting or self._running) and not self._settings.is_over():
            slots = min(self._runner.slots(), self._settings.jobs)
            if not slots and not self._said_waiting:
                self._said_waiting = True
                warnings.warn("the cluster has no worker; waiting for one", stacklevel=2)
            while waiting and len(self._running) < slots:
                share = (until - monotonic()) * min(slots, total) / len(waiting) - self.overhead
                seconds = min(most_seconds, max(_LEAST_SECONDS, share / self._use()), (latest - monotonic()) / 2)
                if monotonic() + self.overhead + _LEAST_SECONDS > latest:
                    waiting.clear()
                else:
                    self._submit(waiting.pop(0), seconds)
            self._report(stage, total - len(waiting) - len(self._running), total)
            waiting += self._collect()

    def close(self) -> None:
        """Stop the trials that are running, and book what they hand in."""
        self._runner.stop()
        until = monotonic() + _SECONDS_TO_HAND_IN
        while self._running and monotonic() < until:
            self._collect(is_last=True)

    def finding(self, proposal: Proposal) -> Tried | None:
        state = self.states.get(proposal.changes)
        if state is None or state.standing is None or state.against is None:
            return None
        gain = state.against.cost - state.standing.cost if max(state.against.cost, state.standing.cost) < inf else 0
        # It may yet catch up with what the base has gained since.
        left = max(self.base.cost - gain, 0) if gain > ROUNDING else state.standing.cost
        left = min(left, self.base.cost) if abs(gain) <= ROUNDING and left < inf else left
        return Tried(proposal, left, gain * (gain > ROUNDING), frozenset(state.vanished), state.prospects)

    def findings(self, proposals: Iterable[Proposal]) -> list[Tried]:
        return [finding for each in proposals if (finding := self.finding(each)) is not None]

    def _use(self) -> float:
        """How many seconds a trial takes for each that it is given: few if it proves its result, two with an answer."""
        return min(2.2, max(0.4, (self._took + 3) / (self._given + 2)))

    def _submit(self, changes: Changes, seconds: float) -> None:
        self._count += 1
        parts = (
            state.standing
            for others, state in self.states.items()
            if set(others) < set(changes) and state.standing is not None and state.standing.times is not None
        )
        trial = Trial(
            site=self._site,
            changes=changes,
            before=self.states.get(changes, TrialState()),
            base=self.base,
            evidence=self._evidence,
            parts=tuple(sorted(parts, key=lambda each: each.cost)[:3]),
            seconds=seconds,
            settings=replace(self._settings, jobs=1, seed=self._settings.seed + self._count, stopped=None),
        )
        self._running[changes] = self._runner.submit(run_trial, trial), trial

    def _collect(self, *, is_last: bool = False) -> list[Changes]:
        """Returns those that failed, for another try."""
        self._runner.ended.wait(0.05)
        self._runner.ended.clear()
        failed = []
        for changes, (job, trial) in list(self._running.items()):
            if not job.done():
                continue
            del self._running[changes]
            try:
                self._book(trial, job.result())
            except (RunnerLostError, SearchFailedError) as error:
                self._failures += 1
                if self._failures >= _MOST_FAILURES and not is_last:
                    raise SearchFailedError(str(error)) from None
                failed.append(changes)
        return failed

    def _book(self, trial: Trial, state: TrialState) -> None:
        if not state.trials:
            return
        self._took += state.seconds - trial.before.seconds - state.overhead
        self.overhead += (state.overhead - self.overhead) / 4
        self._given += trial.seconds
        if state.against is not None:
            # A cluster sends back a copy of the base's network.
            state = replace(state, against=(against := replace(state.against, network=self.base.network)))
            if against.cost < trial.base.cost:
                self.base = against.caught_up(trial.base, self.base).proved(self.base.bound)
            self.base = self.base.proved(against.bound)
        self.states[trial.changes] = state

    def _report(self, stage: str, done: int, total: int) -> None:
        if self._progress is not None:
            news = self._runner.news
            is_compiling = news is not None and news.stage == COMPILING and search_clock.is_held
            self._progress(Progress(stage=COMPILING if is_compiling else stage, done=done, total=total))
