"""Deconflicting a draft, after Forsgren et al.: hand tasks to workers, keep the best times, and check them.

Workers get parts of the day that cannot affect each other, so their gains add up.
"""

from collections.abc import Callable, Mapping
from itertools import cycle
from math import inf
from typing import Any, NamedTuple

import numpy as np

from takt.model.errors import InputError, TaktError
from takt.model.interruption import interruption_put_off
from takt.model.network import Ints, Mask
from takt.model.progress import COMPILING, OnProgress, report_progress
from takt.model.railway.calendar import DAY
from takt.model.railway.changes import changes
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import PlanRecord
from takt.model.results.deconfliction import ConflictMeasure, DeconflictionRecord
from takt.model.results.plan_check import PlanCheck, checked
from takt.planning.aperiodic.deconfliction_worker import DeconflictionTask, TaskKind
from takt.planning.aperiodic.problem import BoundedTimes, PlanBound, PlanProblem, full_scope
from takt.solvers.clock import monotonic, search_clock
from takt.solvers.settings import Settings
from takt.solvers.stream import StoppableSearch
from takt.solvers.workers import Message, Team

_SECONDS_BETWEEN_PLANS = 2
# Where each stage ends, as a share of the time from the first descent on.
_DESCENT, _COOLING, _QUENCH, _PROOF = 0.04, 0.74, 0.77, 0.95
# A draft with so few conflicts may well be solved outright, and gets this share of the time for it first.
_FEW_CONFLICTS, _FIRST_PROOF = 40, 0.15
_POLISH: tuple[TaskKind, ...] = ("retime", "retime", "retime", "neighbourhoods", "anneal", "neighbourhoods")
_TURN_SECONDS = 0.3
_MOST_CALLS_TO_RETIME = 5_000
# A worker that has not answered for so long after its time is taken for lost.
_GRACE_SECONDS = 90


def deconflict_draft(
    problem: PlanProblem,
    freedom: Freedom,
    settings: Settings,
    options: Mapping[str, Any],
    on_plan: Callable[[PlanRecord], None] | None,
    progress: OnProgress,
) -> DeconflictionRecord:
    """`options` are those of `deconflict`, checked, as the result records them."""
    draft, objective = problem.draft, problem.options.objective
    reported, next_report = draft.times, settings.began

    def on_stage(stage: str) -> None:
        nonlocal reported, next_report
        report_progress(progress, stage, 0, cost=search.score.conflicts, bound=search.bound.conflicts)
        if on_plan and search.best is not None and search.best is not reported and monotonic() > next_report:
            reported, started = search.best, monotonic()
            on_plan(_verified(search, draft, freedom, objective)[0])
            next_report = monotonic() + max(_SECONDS_BETWEEN_PLANS, 20 * (monotonic() - started))

    search = DeconflictionScheduler(problem, settings, on_stage)
    search.run(by_milp=options["method"] == "milp")
    with interruption_put_off() as noticed:
        plan, after = _verified(search, draft, freedom, objective)
        return DeconflictionRecord(
            status="unknown" if search.best is None else "optimal" if search.is_optimal else "feasible",
            objective=objective,
            conflicts=search.score.conflicts,
            deviation=search.score.deviation,
            bound=search.bound.conflicts,
            deviation_bound=search.bound.deviation if search.bound.conflicts == search.score.conflicts else None,
            plan=plan,
            draft=draft,
            before=checked(draft, draft, None),
            after=after,
            changes=changes(draft, plan),
            interrupted=search.interrupted or noticed.is_set(),
            failure=search.failure,
            seconds=settings.seconds_spent(),
            options=options,
        )


def _verified(
    search: "DeconflictionScheduler", draft: PlanRecord, freedom: Freedom, objective: ConflictMeasure
) -> tuple[PlanRecord, PlanCheck]:
    """The best plan and its check, which uses none of the search's windows and tables."""
    plan = draft if search.best is None else draft.retimed(search.best)
    after = checked(plan, draft, freedom)
    found = (after.conflict_seconds if objective == "seconds" else after.conflict_count, after.deviation)
    if search.best is not None and (
        after.wrong_moves or found != search.score[1:3] or search.bound > search.score[1:3]
    ):
        raise TaktError("internal error: the plan that the search found does not pass the check, so it is withheld")
    return plan, after


class _Assignment(NamedTuple):
    """A task that a worker has. Its result counts only if the `epoch` of its start times is still current."""

    task: DeconflictionTask
    epoch: int
    due: float


class DeconflictionScheduler(StoppableSearch):
    """After `run`, `best` are the best times, or None if the hard rules are not met yet. `on_stage` gets the stage."""

    def __init__(self, problem: PlanProblem, settings: Settings, on_stage: Callable[[str], None]) -> None:
        self._problem, self._settings = problem, settings
        self._on_stage, self._full_scope = on_stage, full_scope(problem)
        self._rng = np.random.default_rng(settings.seed)
        self._times = problem.draft.times
        self.score, self.bound = self._full_scope.score(self._times), PlanBound(0, 0)
        self.best: Ints | None = None if self.score.broken else self._times
        first = problem.draft.train_columns.first
        self._by_time = np.argsort((self._times[2 * first[:-1]] + self._times[2 * first[1:] - 1]) // 2 % DAY)
        self._cursor = self._epoch = 0
        self._assignments: dict[int, _Assignment] = {}
        self._began: float | None = None
        self._tries_proof_first = len(self._full_scope.violations(self._times)) <= _FEW_CONFLICTS
        self._has_proved = self._has_solved_whole = False
        self._polish = cycle(_POLISH)

    @property
    def is_optimal(self) -> bool:
        return self.best is not None and self.bound >= self.score[1:3]

    def run(self, *, by_milp: bool) -> None:
        if self.is_optimal:
            return

        def search() -> None:
            with Team(1 if by_milp else self._settings.jobs) as team:
                team.start("takt.planning.aperiodic.deconfliction_worker:work", (self._problem, self._settings.seed))
                self._hand_out_tasks(team, by_milp)

        self.attempt(search)

    def _hand_out_tasks(self, team: Team, by_milp: bool) -> None:
        idle: list[int] = []

        def hand_out() -> None:
            self._assignments = {
                worker: assignment for worker, assignment in self._assignments.items() if monotonic() < assignment.due
            }
            for worker in sorted(idle):
                if (task := self._next_task(by_milp)) is not None:
                    idle.remove(worker)
                    seconds = inf if task.kind in ("start", "whole") else task.seconds or 0
                    self._assignments[worker] = _Assignment(task, self._epoch, monotonic() + seconds + _GRACE_SECONDS)
                    team.reply(worker, task)

        for message in team.messages(self._settings.is_over, lambda: self._on_stage(COMPILING), hand_out):
            if message.kind == "solved":
                self._take_proof(message.content)
                team.reply(message.worker, None)
            elif self._take_result(message):
                return
            else:
                idle.append(message.worker)

    def _take_result(self, message: Message) -> bool:
        """Take in a worker's result, and say whether that was the last task."""
        assignment = self._assignments.pop(message.worker, None)
        if assignment is None or assignment.task.kind in ("prove", "whole"):
            return False
        if isinstance(message.content, str):
            raise InputError(message.content)
        if assignment.task.kind == "load":
            self._began = monotonic()
        elif assignment.task.kind in ("start", "tidy"):
            self._times = self._offer(message.content)
        elif assignment.epoch == self._epoch:
            moves = assignment.task.free[self._problem.draft.train_of_event]
            self._times = self._offer(np.where(moves, message.content, self._times))
        return assignment.task.kind == "tidy"

    def _take_proof(self, solved: BoundedTimes) -> None:
        self.bound = max(self.bound, solved.bound)
        self._offer(solved.times)

    def _offer(self, times: Ints) -> Ints:
        if (score := self._full_scope.score(times)) < self.score and not score.broken:
            self.best, self.score = times, score
        self._on_stage("Cooling" if _DESCENT <= self._progress() < _COOLING else "Improving")
        return times

    def _next_task(self, by_milp: bool) -> DeconflictionTask | None:
        kinds = [assignment.task.kind for assignment in self._assignments.values()]
        everything = np.ones(self._problem.size, np.bool_)
        left = None if self._settings.deadline is None else self._settings.deadline - monotonic()
        if self.best is None:
            broken = self._full_scope.missing(self._times) > self._full_scope.cap
            if kinds:
                return None
            return DeconflictionTask("start", self._times, self._problem.mask(self._problem.owners[broken]), None)
        if self.is_optimal or self._has_solved_whole:
            return None if "tidy" in kinds else DeconflictionTask("tidy", self.best, everything, left)
        if by_milp:
            self._has_solved_whole = True
            return DeconflictionTask("whole", self.best, everything, left and 0.97 * left)
        assert left is not None
        if self._tries_proof_first:
            self._tries_proof_first = False
            return DeconflictionTask(
                "prove", self.best, everything, _FIRST_PROOF * left * (1 + (self._settings.jobs > 1))
            )
        if self._began is None:
            if "load" not in kinds:
                return DeconflictionTask("load", self._times, ~everything, None)
            # The others do without the kernels while those load, and wait while they compile, as the clock does.
            return None if search_clock.is_held else self._for_a_part("neighbourhoods", 0.5)
        return self._task_of_stage(self._progress(), left)

    def _task_of_stage(self, progress: float, left: float) -> DeconflictionTask | None:
        assert self.best is not None
        seconds = min(_TURN_SECONDS, 0.01 * left / max(1 - progress, 0.01))
        if progress < _QUENCH:
            cooled = (progress - _DESCENT) / (_COOLING - _DESCENT)
            return self._for_a_part("anneal", seconds, cooled if cooled >= 0 else 1)
        if self._times is not self.best and (
            not self._epoch or self._full_scope.score(self._times)[:2] > self.score[:2]
        ):
            self._times, self._epoch = self.best, self._epoch + 1
        self._epoch = self._epoch or 1
        if not self._has_proved and (self._settings.jobs > 1 or progress > (_QUENCH + _PROOF) / 2):
            self._has_proved = True
            everything = np.ones(self._problem.size, np.bool_)
            return DeconflictionTask(
                "prove", self.best, everything, left * max(_PROOF - progress, 0) / max(1 - progress, 0.01)
            )
        kind = next(self._polish)
        return self._for_a_part(kind, left if kind == "retime" else min(3 * seconds, left / 3))

    def _for_a_part(self, kind: TaskKind, seconds: float, progress: float = 1) -> DeconflictionTask | None:
        """A task for the next stretch of the day, without the trains that interact with those of another worker."""
        problem = self._problem
        taken: Mask = np.zeros(problem.size, dtype=np.bool_)
        for assignment in self._assignments.values():
            taken |= assignment.task.free & (assignment.task.kind != "prove")
        size = problem.size * (1 if self._settings.jobs == 1 else self._rng.uniform(0.6, 1.2) / self._settings.jobs)
        if problem.size <= _FEW_CONFLICTS:
            size = problem.size
        if kind == "retime":
            size = min(size, _MOST_CALLS_TO_RETIME * 2 * problem.size / len(problem.least))
        in_turn = np.roll(self._by_time, -self._cursor)
        places = np.flatnonzero(~problem.near(taken)[in_turn])[: int(size) + 1]
        if not len(places):
            return None
        self._cursor = (self._cursor + int(places[-1]) + 1) % problem.size
        return DeconflictionTask(kind, self._times, problem.mask(in_turn[places]), seconds, progress)

    def _progress(self) -> float:
        """The share of the time that has passed since the kernels were loaded."""
        if self._began is None or self._settings.deadline is None:
            return 0
        return (monotonic() - self._began) / max(self._settings.deadline - self._began, 1e-3)
