"""Placing requested trains round the existing ones, after Barber et al."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from takt.api.insertion import limited_settings, verified
from takt.api.results import Schedule, public
from takt.model.errors import InputError
from takt.model.interruption import interruption_put_off
from takt.model.progress import Progress
from takt.model.railway.additions import SeriesMember
from takt.model.railway.changes import changes
from takt.model.railway.clashes import clashes
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import Plan, require_plan
from takt.model.railway.requests import Request
from takt.model.results.insertion import RequestOutcome, ScheduleMode, ScheduleObjective, ScheduleRecord
from takt.planning.aperiodic.insertion.infeasibility import MAX_WIDENING, Remedy, RequestConflict
from takt.planning.aperiodic.insertion.placing import FEW_CALLS
from takt.planning.aperiodic.insertion.problem import cut_to
from takt.planning.aperiodic.insertion.scheduling_worker import ScheduleState, SchedulingJob
from takt.solvers.clock import monotonic
from takt.solvers.stream import seconds_for_workers, stream

Met = tuple[bool, ...]


def schedule(
    plan: Plan,
    *,
    objective: ScheduleObjective = "journey",
    mode: ScheduleMode | None = None,
    move_existing: bool = False,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Schedule:
    """Place the trains of the plan's `[requests]`, by priority. Each request is met whole or not at all.

    The objective is the seconds that the `journey`s take beyond the least, the `stop_time` beyond the least dwells, or
    the number of technical `stops`. The mode `complete` gives all trains to one MILP, `incremental` places and improves
    them a few at a time, and `iterative` repeats one path for each direction. By default the size decides between the
    first two. With `move_existing`, the plan's own trains may move within their slack. Ctrl-C keeps the best plan.
    """
    began = monotonic()
    require_plan(plan)
    settings = limited_settings(time_limit, jobs, seed)
    for noun, given, known in (
        ("objective", objective, get_args(ScheduleObjective)),
        ("mode", mode, (*get_args(ScheduleMode), None)),
    ):
        if given not in known:
            raise InputError(f"unknown {noun} {given!r}; choose from {', '.join(filter(None, known))}")
    if mode == "iterative" and move_existing:
        raise InputError("the mode iterative moves no existing train; choose another mode, or let them stay")
    if not (requests := sorted(plan.requests, key=lambda each: -each.priority)):
        raise InputError(f"{plan.name} has no [requests], so there is nothing to schedule")
    calls = sum(each.trains * len(plan.calls_of(each.template)) for own in requests for each in own.series)
    mode = mode or ("complete" if calls <= FEW_CALLS else "incremental")
    part, rows, asked = _cut(plan, requests, move_existing)
    findings = _Findings(began, progress)
    job = SchedulingJob(
        part, asked, objective, mode, bool(move_existing), seconds_for_workers(time_limit), settings.seed
    )
    ending = stream(
        "takt.planning.aperiodic.insertion.scheduling_worker:work",
        job,
        settings,
        findings.take,
        progress,
        settings.jobs,
    )
    with interruption_put_off() as noticed:
        met, found, score = findings.best or ScheduleState((False,) * len(requests), part.times, (0, 0, 0))
        own = plan.times.copy()
        own[np.isin(plan.train_of_event, rows)] = found[: len(part.times)]
        added = {
            request.id: [SeriesMember(each, number) for each in request.series for number in range(each.trains)]
            * is_met
            for request, is_met in zip(requests, met, strict=True)
        }
        result, trains = verified(
            plan,
            [each for request in added.values() for each in request],
            np.concatenate([own, found[len(part.times) :]]),
            Freedom(slack=None if move_existing else 0),
        )
        ids = iter(result.trains[len(plan.trains) :])
        outcomes = tuple(
            findings.outcome(name, met[:number], tuple(next(ids) for _ in added[name]))
            for number, name in enumerate(added)
        )
        open_ones, bound = sum(each.status == "undecided" for each in outcomes), findings.bounds.get(met, 0)
        record = ScheduleRecord(
            status="unknown" if open_ones == len(met) else "feasible" if open_ones or bound < score[0] else "optimal",
            objective=objective,
            mode=mode,
            cost=score[0],
            bound=bound,
            requests=outcomes,
            plan=result,
            draft=plan,
            added=trains,
            conflicts=tuple(each for each in clashes(plan) if not each.accepted),
            changes=changes(plan, plan.retimed(own)),
            finished=not open_ones,
            interrupted=ending.interrupted or noticed.is_set(),
            failure=ending.failure,
            seconds=round(monotonic() - began, 3),
            seconds_to_plan=findings.first_seen.get(met),
        )
        return public(Schedule, record)


class _Findings:
    def __init__(self, began: float, progress: Callable[[Progress], None] | None) -> None:
        self._began, self._progress = began, progress
        self.best: ScheduleState | None = None
        self.bounds: dict[Met, int] = {}
        self.first_seen: dict[Met, float] = {}
        self._reasons: dict[Met, RequestConflict] = {}
        self._changes: dict[Met, dict[str, Remedy]] = {}

    def take(self, kind: str, content: Any) -> None:
        if kind == "state":
            self.best = min(self.best or content, content, key=lambda each: each.rank)
            self.first_seen.setdefault(content.met, round(monotonic() - self._began, 3))
        elif kind == "impossible":
            self._changes.setdefault(content, {})
        elif kind == "change" and content[2] is not None:
            self._changes[content[0]][content[1]] = content[2]
        elif kind == "reason":
            self._reasons[content[0]] = content[1]
        elif kind == "bound":
            self.bounds[content[0]] = content[1]
        if self._progress is not None and self.best is not None:
            met, _, score = self.best
            stage = "Placing requests"
            self._progress(
                Progress(stage=stage, done=sum(met), total=len(met), cost=score[0], bound=self.bounds.get(met))
            )

    def outcome(self, name: str, before: Met, trains: tuple[str, ...]) -> RequestOutcome:
        reason, remedies = self._reasons.get(before, RequestConflict((), (), False)), self._changes.get(before, {})
        return RequestOutcome(
            id=name,
            status="met" if trains else "impossible" if before in self._changes else "undecided",
            trains=trains,
            in_conflict=reason.trains,
            rules=reason.rules,
            minimal=reason.is_minimal,
            remedies={term: each.seconds for term, each in remedies.items()},
            least=tuple(term for term, each in remedies.items() if each.is_least),
        )


def _cut(plan: Plan, requests: Sequence[Request], movable: bool) -> tuple[Plan, list[int], Sequence[Request]]:
    """To the trains that any remedy may meet. Trains that move pass their changes on, so then all are needed."""
    if movable:
        return plan, list(range(len(plan.trains))), requests
    widest = [each.widened("window", MAX_WIDENING).widened("frequency", MAX_WIDENING) for each in requests]
    part, rows = cut_to(plan, [each for request in widest for each in request.series])
    return (
        part,
        list(rows),
        [
            replace(request, series=tuple(replace(each, template=rows[each.template]) for each in request.series))
            for request in requests
        ],
    )
