"""The steps that check a sweep: one for each row."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from takt.model.errors import InputError
from takt.model.network import Network
from takt.verify.claims import Extraction, Sweep
from takt.verify.clock import Clock, OutOfTimeError
from takt.verify.cnf import TooLargeError
from takt.verify.plan import Plan, Step, plan_extraction
from takt.verify.result import Violation


def plan_sweep(network: Network, claims: Sweep, scenario: str | None, clock: Clock) -> Plan:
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
            steps.append(Step(claim, partial(_check_row, network, row, number, clock)))
    return Plan([], steps)


def _check_row(network: Network, row: Extraction, number: int, clock: Clock) -> Iterator[Violation]:
    """A row is planned only when its turn has come, since a plan is as large as the network."""
    clock.tick()
    plan = plan_extraction(network, row, clock)
    violations, undecided = list(plan.faults), None
    for step in plan.steps:
        try:
            violations += step.run()
        except (TooLargeError, OutOfTimeError) as error:
            undecided = error
    if undecided is not None and not violations:
        raise undecided
    return (replace(each, message=f"Row {number}: {each.message}", row=number) for each in violations)
