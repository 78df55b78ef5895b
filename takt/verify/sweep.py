"""The steps that check a sweep: one for each row."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from takt.model.errors import InputError
from takt.model.network import Network
from takt.verify.checklist import CheckList, CheckStep, extraction_checklist
from takt.verify.claims import ExtractionClaims, SweepClaims
from takt.verify.clock import CheckClock, CheckTimeoutError
from takt.verify.cnf import ClauseLimitError
from takt.verify.result import Violation


def sweep_checklist(network: Network, claims: SweepClaims, scenario: str | None, clock: CheckClock) -> CheckList:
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
