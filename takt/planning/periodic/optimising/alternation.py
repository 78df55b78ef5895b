"""Routing and optimising in turn: the passengers' paths give the weights, and the new timetable new paths."""

from functools import partial
from typing import NamedTuple

import numpy as np

from takt.model.demand import PassengerNetwork
from takt.model.network import Floats, Ints, Network
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.optimising.incumbent import Incumbent
from takt.planning.periodic.optimising.optimiser import Optimiser
from takt.planning.periodic.passengers.estimates import LengthEstimates
from takt.planning.periodic.passengers.paths import path_costs
from takt.planning.periodic.passengers.router import Router
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import raise_if_stopped
from takt.solvers.workers import Team

# With less time left than this, a MILP gets all of it.
_SHORTEST_MILP_SECONDS = 4
# The workers end so many seconds early, for their last timetable to arrive.
_HANDOVER = 0.04


class AlternationJob(NamedTuple):
    """A timetable's value is its travel time, plus `constant` and the total of `costs`. None is below `bound`."""

    journeys: PassengerNetwork
    estimates: LengthEstimates
    costs: Costs
    constant: float
    bound: float
    start: Ints
    deadline: float
    seed: int


def first_weights(network: Network, router: Router) -> Floats:
    return router.journeys.weights(router.route(LengthEstimates(network, router.journeys).first()).loads)


def alternate(optimiser: Optimiser, router: Router, settings: Settings) -> None:
    """Where the paths are few enough to list, a MILP in which the passengers choose among them gives a proof."""
    incumbent, objective = optimiser.incumbent, optimiser.incumbent.objective
    if incumbent.is_optimal or settings.is_over():
        return
    trainsets = objective.costs(np.zeros(len(objective.network.arcs)))
    paths = None if optimiser.params.one_pass else path_costs(router.journeys, trainsets)
    if optimiser.params.method == "search":
        search = partial(_search, incumbent, router, trainsets)
        if paths is None:
            search(settings)
        else:
            optimiser.run(paths, settings, search)
    else:
        _solve(optimiser, router, settings if paths is None else settings.share(1 / 2))
        if paths is not None:
            optimiser.run(paths, settings)


def _search(incumbent: Incumbent, router: Router, trainsets: Costs, settings: Settings) -> None:
    """Each worker runs rounds of its own, and gets the best timetable after each."""
    assert settings.deadline is not None
    if incumbent.is_optimal or settings.is_over():
        return
    objective, network = incumbent.objective, incumbent.objective.network
    incumbent.enter("Routing and optimising")
    job = AlternationJob(
        journeys=router.journeys,
        estimates=LengthEstimates(network, router.journeys),
        costs=trainsets,
        constant=objective.constant,
        bound=incumbent.bound,
        start=incumbent.times,
        deadline=settings.deadline - _HANDOVER,
        seed=settings.seed,
    )
    with Team(settings.jobs) as team:
        team.start("takt.planning.periodic.optimising.alternation_worker:search", job)
        for message in team.messages(lambda: incumbent.is_optimal or settings.is_over(), incumbent.compiling):
            if message.kind != "done":
                team.reply(message.worker, (incumbent.value, incumbent.times))
                if message.content is not None:
                    incumbent.offer(message.content)


def _solve(optimiser: Optimiser, router: Router, settings: Settings) -> None:
    """Solve MILPs until the best timetable's own loads lead to no better one."""
    incumbent, is_first = optimiser.incumbent, True
    weights = first_weights(incumbent.objective.network, router)
    while not (incumbent.is_optimal or settings.is_over()):
        before = incumbent.value
        is_last = settings.deadline is not None and settings.deadline - monotonic() < _SHORTEST_MILP_SECONDS
        exact = optimiser.solve(incumbent.objective.costs(weights), settings if is_last else settings.share(1 / 2))
        raise_if_stopped(exact)
        is_settled = exact.status == "optimal" or optimiser.params.one_pass
        if is_last or (is_settled and not is_first and incumbent.value == before):
            return
        weights, is_first = router.journeys.weights(router.travel(incumbent.times).loads), False
