"""Placing requested trains round the existing ones, after Barber et al."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from takt.model.interruption import interruption_put_off
from takt.model.progress import OnProgress, report_progress
from takt.model.railway.additions import members_of
from takt.model.railway.changes import changes
from takt.model.railway.clashes import Clash, clashes
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import PlanRecord
from takt.model.railway.requests import Request
from takt.model.results.insertion import RequestOutcome, ScheduleMode, ScheduleObjective, ScheduleRecord
from takt.planning.aperiodic.insertion.infeasibility import MAX_WIDENING, Remedy, RequestConflict, obstacles
from takt.planning.aperiodic.insertion.placing import FEW_CALLS
from takt.planning.aperiodic.insertion.problem import cut_to
from takt.planning.aperiodic.insertion.scheduling_worker import ScheduleState, SchedulingJob
from takt.planning.aperiodic.insertion.verification import verified_insertion
from takt.solvers.settings import Settings
from takt.solvers.stream import seconds_for_workers, stream

# Which of the requests are met, by falling priority.
Met = tuple[bool, ...]


def schedule_requests(
    plan: PlanRecord,
    settings: Settings,
    *,
    objective: ScheduleObjective,
    mode: ScheduleMode | None,
    move_existing: bool,
    time_limit: float,
    progress: OnProgress,
) -> ScheduleRecord:
    """Without a `mode`, the number of new calls decides it."""
    requests = sorted(plan.requests, key=lambda each: -each.priority)
    calls = sum(each.trains * len(plan.calls_of(each.template)) for own in requests for each in own.series)
    mode = mode or ("complete" if calls <= FEW_CALLS else "incremental")
    part, rows, asked = _relevant_part(plan, requests, move_existing)
    reports = _WorkerReports(settings, progress)
    job = SchedulingJob(part, asked, objective, mode, move_existing, seconds_for_workers(time_limit), settings.seed)
    ending = stream(
        "takt.planning.aperiodic.insertion.scheduling_worker:work", job, settings, reports.take, progress, settings.jobs
    )
    with interruption_put_off() as noticed:
        met, found, score = reports.best or ScheduleState((False,) * len(requests), part.times, (0, 0, 0))
        own = plan.times.copy()
        own[np.isin(plan.train_of_event, rows)] = found[: len(part.times)]
        added = {each.id: members_of(each.series) * is_met for each, is_met in zip(requests, met, strict=True)}
        members = [each for request in added.values() for each in request]
        times = np.concatenate([own, found[len(part.times) :]])
        result, trains = verified_insertion(plan, members, times, Freedom(slack=None if move_existing else 0))
        later, outcomes = result.trains[len(plan.trains) :], []
        for number, request in enumerate(requests):
            ids, later = later[: len(added[request.id])], later[len(added[request.id]) :]
            outcomes.append(
                reports.outcome(request.id, met[:number], ids, () if ids else obstacles(result, request, set(later)))
            )
        open_ones, bound = sum(each.status == "undecided" for each in outcomes), reports.bounds.get(met, 0)
        return ScheduleRecord(
            status="unknown" if open_ones == len(met) else "feasible" if open_ones or bound < score[0] else "optimal",
            objective=objective,
            mode=mode,
            cost=score[0],
            bound=bound,
            requests=tuple(outcomes),
            plan=result,
            draft=plan,
            added=trains,
            conflicts=tuple(each for each in clashes(plan) if not each.accepted),
            changes=changes(plan, plan.retimed(own)),
            finished=not open_ones,
            interrupted=ending.interrupted or noticed.is_set(),
            failure=ending.failure,
            seconds=settings.seconds_spent(),
            seconds_to_plan=reports.first_seen.get(met),
        )


class _WorkerReports:
    def __init__(self, settings: Settings, progress: OnProgress) -> None:
        self._settings, self._progress = settings, progress
        self.best: ScheduleState | None = None
        self.bounds: dict[Met, int] = {}
        self.first_seen: dict[Met, float] = {}
        self._reasons: dict[Met, RequestConflict] = {}
        self._remedies: dict[Met, dict[str, Remedy]] = {}

    def take(self, kind: str, content: Any) -> None:
        if kind == "state":
            self.best = min(self.best or content, content, key=lambda each: each.rank)
            self.first_seen.setdefault(content.met, self._settings.seconds_spent())
        elif kind == "impossible":
            self._remedies.setdefault(content, {})
        elif kind == "change" and content[2] is not None:
            self._remedies[content[0]][content[1]] = content[2]
        elif kind == "reason":
            self._reasons[content[0]] = content[1]
        elif kind == "bound":
            self.bounds[content[0]] = content[1]
        if self.best is not None:
            met, cost, bound = self.best.met, self.best.score[0], self.bounds.get(self.best.met)
            report_progress(self._progress, "Placing requests", sum(met), total=len(met), cost=cost, bound=bound)

    def outcome(self, name: str, before: Met, trains: tuple[str, ...], in_the_way: tuple[Clash, ...]) -> RequestOutcome:
        reason, remedies = self._reasons.get(before, RequestConflict((), (), (), False)), self._remedies.get(before, {})
        return RequestOutcome(
            id=name,
            status="met" if trains else "impossible" if before in self._remedies else "undecided",
            trains=trains,
            in_conflict=reason.trains,
            rules=reason.rules,
            places=reason.places,
            in_the_way=in_the_way,
            minimal=reason.is_minimal,
            remedies={term: each.seconds for term, each in remedies.items()},
            least=tuple(term for term, each in remedies.items() if each.is_least),
        )


def _relevant_part(
    plan: PlanRecord, requests: Sequence[Request], movable: bool
) -> tuple[PlanRecord, list[int], Sequence[Request]]:
    """The trains that a widened request may meet, their rows, and the requests on them. Moves can spread to all."""
    if movable:
        return plan, list(range(len(plan.trains))), requests
    widest = [each.widened("window", MAX_WIDENING).widened("frequency", MAX_WIDENING) for each in requests]
    part, rows = cut_to(plan, [each for request in widest for each in request.series])
    series = [tuple(replace(each, template=rows[each.template]) for each in request.series) for request in requests]
    return part, list(rows), [replace(request, series=own) for request, own in zip(requests, series, strict=True)]
