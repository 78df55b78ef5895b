"""`takt.check`: verify a timetable or a result against its network."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any, Literal, Protocol

from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.progress import OnProgress, report_progress
from takt.model.railway.timed_part import timed_part
from takt.model.thresholds import CapsLike, Thresholds, ThresholdsLike, as_thresholds, caps_by_type
from takt.verify.checklist import CheckList, CheckStep, extraction_checklist, solution_checklist
from takt.verify.claims import (
    ExplanationClaims,
    ExtractionClaims,
    ResolutionClaims,
    SolutionClaims,
    SweepClaims,
    read_claims,
)
from takt.verify.clock import CheckClock, CheckTimeoutError
from takt.verify.cnf import MAX_CLAUSES, ClauseLimitError
from takt.verify.explanation import explanation_steps
from takt.verify.measure_claims import is_ranking, ranking_from_json
from takt.verify.measures import ranking_checklist
from takt.verify.old_results import model_and_note
from takt.verify.resolution import resolution_checklist
from takt.verify.result import CheckResult, Violation


class HasJson(Protocol):
    def to_json(self) -> Mapping[str, Any]: ...


def check(
    network: Network,
    result: Mapping[str, Any] | HasJson | None = None,
    *,
    thresholds: ThresholdsLike | None = None,
    group_by: Literal["arc", "line", "group"] | None = None,
    remainder: Iterable[str] | None = None,
    caps: CapsLike = None,
    scenario: str | None = None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> CheckResult:
    """Verify a timetable, or the result of `solve`, `optimize`, `resolve`, `explain`, `extract_conflicts`, `sweep` or
    `measures`.

    The check shares no code with the search.

    `result` maps event ids to times, or is a result or its JSON; None stands for `network.timetable`. A timetable is
    held to the bounds as written unless `thresholds` is given. For an extraction, `thresholds`, `group_by` and
    `remainder` replace what it records, and so do `caps` for a resolution. Of a sweep over several networks, the rows
    of the one called `scenario` are checked. `progress` counts the claims checked.

    A saved result or timetable without platforms is held to the old model, which a `UserWarning` says.

    The time limit, in seconds, and Ctrl-C end the check early; the result then lists what is `unchecked`.
    """
    if not isinstance(network, Network):
        raise InputError(f"expected a Network, not {type(network).__name__}; for a plan, call takt.check_plan")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"the time limit must be a number of seconds, 0 or more, not {time_limit!r}")
    clock = CheckClock(time_limit)
    if result is None and (result := (network := timed_part(network)).timetable) is None:
        raise InputError("the network comes with no timetable; give a timetable or a result to check")
    result = result.to_json() if hasattr(result, "to_json") else result
    if is_ranking(result):
        if any(each is not None for each in (thresholds, group_by, remainder, caps, scenario)):
            raise InputError("a ranking of measures is held to the caps that it records, and takes no further options")
        return _run(ranking_checklist(network, ranking_from_json(result, network), clock), progress)
    claims, (network, note) = read_claims(result), model_and_note(network, result)
    if note:
        warnings.warn(note, stacklevel=2)
    relaxation = None if thresholds is None else as_thresholds(thresholds)
    if (group_by is not None or remainder is not None) and not isinstance(claims, ExtractionClaims):
        raise InputError("a grouping and a remainder apply only to the result of an extraction")
    if relaxation is not None and isinstance(claims, ResolutionClaims | SweepClaims):
        raise InputError("thresholds apply only to a timetable or an extraction; a resolution has caps, a row its own")
    if caps is not None and not isinstance(claims, ResolutionClaims):
        raise InputError("caps apply only to the result of resolve; a timetable can be held to thresholds")
    if scenario is not None and not isinstance(claims, SweepClaims):
        raise InputError("a scenario can be chosen only from the result of a sweep")
    if isinstance(claims, SolutionClaims):
        checklist = solution_checklist(network, claims, relaxation, clock)
    elif isinstance(claims, ResolutionClaims):
        checklist = resolution_checklist(
            network, claims if caps is None else replace(claims, caps=caps_by_type(caps)), clock
        )
    elif isinstance(claims, SweepClaims):
        checklist = _sweep_checklist(network, claims, scenario, clock)
    else:
        claims = _overridden(claims, relaxation, group_by, remainder)
        checklist = extraction_checklist(network, claims, clock)
        if isinstance(claims, ExplanationClaims):
            checklist.steps.extend(explanation_steps(network, claims, clock))
    return replace(_run(checklist, progress), notes=(note,) * bool(note))


def _overridden(
    claims: ExtractionClaims, thresholds: Thresholds | None, group_by: str | None, remainder: Iterable[str] | None
) -> ExtractionClaims:
    if group_by not in (None, "arc", "line", "group"):
        raise InputError(f"group_by must be arc, line or group, not {group_by!r}")
    if isinstance(remainder, str):
        remainder = [remainder]
    return replace(
        claims,
        thresholds=thresholds or claims.thresholds,
        group_by=group_by or claims.group_by,
        remainder=claims.remainder if remainder is None else tuple(map(str, remainder)),
    )


def _run(checklist: CheckList, progress: OnProgress) -> CheckResult:
    violations, confirmed, too_large = list(checklist.faults), [], []
    done, interrupted = 0, False
    try:
        for step in checklist.steps:
            report_progress(progress, "Checking", done, total=len(checklist.steps))
            try:
                if found := list(step.run()):
                    violations += found
                else:
                    confirmed.append(step.claim)
            except ClauseLimitError:
                too_large.append(f"{step.claim} (Deciding this takes more than {MAX_CLAUSES:,} clauses.)")
            done += 1
    except (CheckTimeoutError, KeyboardInterrupt) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
    return CheckResult(
        violations=tuple(violations),
        confirmed=tuple(confirmed),
        unchecked=(*too_large, *(step.claim for step in checklist.steps[done:])),
        weighted_slack=checklist.weighted_slack,
        interrupted=interrupted,
        minutes=checklist.minutes,
        cost=checklist.cost,
    )


def _sweep_checklist(network: Network, claims: SweepClaims, scenario: str | None, clock: CheckClock) -> CheckList:
    names = claims.networks
    if scenario is None and len(names) > 1:
        scenario = network.name
    if scenario is not None and scenario not in names:
        raise InputError(f"the sweep has rows of {', '.join(map(repr, names))}; name one of these as the scenario")
    steps = []
    for number, (name, row) in enumerate(claims.rows, 1):
        if scenario in (None, name):
            whose = f" ({name}; other networks' rows are left out)" * (len(names) > 1)
            times = " and its witness" if row.complete else ", its timetable and its open arcs" * (row.best is not None)
            claim = f"Row {number}{whose} holds: its status, each conflict{times}."
            steps.append(CheckStep(claim, partial(_check_row, network, row, number, clock)))
    return CheckList([], steps)


def _check_row(network: Network, row: ExtractionClaims, number: int, clock: CheckClock) -> Iterator[Violation]:
    """A row's checklist is made only when it is due, since it is as large as the network."""
    clock.raise_if_expired()
    checklist = extraction_checklist(network, row, clock)
    violations, undecided = list(checklist.faults), None
    for step in checklist.steps:
        try:
            violations += step.run()
        except (ClauseLimitError, CheckTimeoutError) as error:
            undecided = error
    if undecided is not None and not violations:
        raise undecided
    return (replace(each, message=f"Row {number}: {each.message}", row=number) for each in violations)
