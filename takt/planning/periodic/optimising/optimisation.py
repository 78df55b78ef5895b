"""One optimisation: from a first timetable to the best, and its result at any moment."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from takt.formats.demand import demand_of
from takt.model.arc_types import ALONG_LINE
from takt.model.demand import PassengerLoads, PassengerNetwork, passenger_arcs
from takt.model.errors import InputError
from takt.model.network import Ints, Network
from takt.model.progress import OnProgress
from takt.model.results.conflict import ConflictRecord
from takt.model.results.optimization import OptimizationRecord
from takt.mus.feasibility import decide_feasibility
from takt.planning.periodic.milp.model_file import write_milp
from takt.planning.periodic.optimising.alternation import alternate, first_weights
from takt.planning.periodic.optimising.incumbent import Incumbent, Objective
from takt.planning.periodic.optimising.optimiser import Optimiser, OptimiserParams
from takt.planning.periodic.passengers.router import DeadlineError, Router
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.planning.records import optimization_record, solution_record
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import StoppableSearch, compiling_notice, raise_if_stopped
from takt.solvers.workers import SearchFailedError
from takt.verify.start import Start

# A search ends so long before the deadline, and by three routings more, so that its last timetable can be scored.
_SECONDS_TO_SCORE = 0.1
_SHARE_TO_KEEP_CLOSE, _SECONDS_TO_KEEP_CLOSE = 0.2, 10
_ROUTINGS_WITH_SHIFTS = 4

# It calls its argument with a scratch path, and keeps the file if that says True.
SaveModel = Callable[[Callable[[Path], bool]], bool]


class OptimisationRun(StoppableSearch):
    """`options` are those of `optimize`, checked, as the result records them."""

    def __init__(
        self,
        network: Network,
        params: OptimiserParams,
        settings: Settings,
        options: Mapping[str, Any],
        reference: ReferenceTimes | None,
        on_timetable: Callable[[OptimizationRecord], None] | None,
        progress: OnProgress,
    ) -> None:
        self._network, self._settings, self._options, self._progress = network, settings, options, progress
        self._reference, demand, on_compile = reference, demand_of(network), compiling_notice(progress)
        self._router = (
            None if demand is None else Router(PassengerNetwork(network, demand), settings.deadline, on_compile)
        )
        self._objective = Objective(
            network, options["trainset_cost"], None if options["keep_weights"] else self._router, reference
        )
        on_better = None if on_timetable is None else lambda: on_timetable(self._result(finished=False))
        self._incumbent = Incumbent(self._objective, progress, on_better)
        self._optimiser = Optimiser(self._incumbent, params)
        self._conflict: ConflictRecord | None = None
        self._broken_arcs: int | None = None
        self._start_objective: float | None = None
        self._lacks_model = False

    def run(self, start: Start | None, save_model: SaveModel | None) -> OptimizationRecord:
        self._refuse_empty_objective()
        self._incumbent.notes += [*(start.notes if start else ()), *self._notes()]
        self._lacks_model = save_model is not None
        try:
            try:
                if self._reference is None or self._reference.price:
                    self._optimise(start, save_model)
                else:
                    self._optimise_nearby(start, save_model, self._reference)
            except KeyboardInterrupt:
                self.interrupted = True
                self._incumbent.notes += ["The model was not written."] * self._lacks_model
            except SearchFailedError as error:
                self.failure = str(error)
            except DeadlineError:
                if self._lacks_model:
                    self.failure = "the time limit came before the model was written"
            return self._result(finished=True)
        finally:
            if self._router is not None:
                self._router.close()

    def _optimise(self, start: Start | None, save_model: SaveModel | None) -> None:
        incumbent, objective, router = self._incumbent, self._objective, self._objective.router
        if self._router is not None:
            self._router.warm_up()
        if start is not None and start.is_feasible:
            self._start_objective = incumbent.offer(start.times).value
        if save_model is not None:
            self._write_model(save_model)
        if incumbent.best is None:
            if (times := self._first_timetable(start)) is None:
                return
            incumbent.offer(times)
        if self._router is not None:
            incumbent.enter("Routing the passengers")
            least = self._router.route(self._router.journeys.shortest)
            if router is not None:
                incumbent.prove(least.time + objective.least_for_trainsets)
        settings = replace(self._settings, stopped=incumbent.publish)
        if settings.deadline is not None and self._router is not None:
            scoring = _SECONDS_TO_SCORE + 3 * min(self._router.seconds, 0.02 * (settings.deadline - settings.began))
            settings = replace(settings, deadline=settings.deadline - scoring)
        if self._reference is not None and self._reference.price:
            self._optimise_priced(self._reference, settings)
        elif router is None:
            self._optimiser.run(objective.costs(self._network.arc_columns.weight), settings)
        else:
            alternate(self._optimiser, router, settings)

    def _optimise_priced(self, reference: ReferenceTimes, settings: Settings) -> None:
        """Passengers keep their paths during a round, so its bound holds only where nobody is routed."""
        incumbent, objective, router = self._incumbent, self._objective, self._objective.router
        for rounds_left in range(1 if router is None else _ROUTINGS_WITH_SHIFTS, 0, -1):
            if incumbent.is_optimal or settings.is_over():
                return
            weights = self._network.arc_columns.weight
            if router is not None:
                weights = router.journeys.weights(router.travel(incumbent.times).loads)
            found = reference.nearest(
                incumbent.times,
                settings.share(1 / rounds_left),
                self._progress,
                slack_weights=objective.costs(weights).rate,
                on_better=incumbent.offer if router is None else None,
            )
            if found.times is not None:
                incumbent.offer(found.times)
            if router is None:
                incumbent.prove(found.bound + objective.constant)
            raise_if_stopped(found)

    def _optimise_nearby(self, start: Start | None, save_model: SaveModel | None, reference: ReferenceTimes) -> None:
        whole, incumbent, objective, arcs = self._settings, self._incumbent, self._objective, self._network.arc_columns
        seconds = (
            _SECONDS_TO_KEEP_CLOSE if whole.deadline is None else _SHARE_TO_KEEP_CLOSE * (whole.deadline - whole.began)
        )
        self._settings = replace(whole, deadline=whole.deadline and whole.deadline - seconds)
        self._optimise(start, save_model)
        if incumbent.best is None:
            return
        counts = arcs.weight > 0 if objective.router is None else passenger_arcs(self._network)
        if self._options["trainset_cost"]:
            counts = counts | arcs.of_type(*ALONG_LINE, "turnaround")
        upper = np.where(counts, arcs.lower + objective.rules.slack(incumbent.times), arcs.upper)
        deadline = min(monotonic() + seconds, (whole.deadline or inf) - _SECONDS_TO_SCORE - seconds / 10)
        nearer = reference.nearest(incumbent.times, replace(whole, deadline=deadline), self._progress, upper=upper)
        if nearer.times is not None:
            incumbent.best = (nearer.times, objective.score(nearer.times))
        raise_if_stopped(nearer)

    def _write_model(self, save_model: SaveModel) -> None:
        router = self._objective.router
        weights = self._network.arc_columns.weight if router is None else first_weights(self._network, router)
        self._incumbent.enter("Writing the model")
        costs, form = self._objective.costs(weights), self._optimiser.params.form
        if not save_model(partial(write_milp, self._network, costs, form, self._settings.deadline)):
            raise DeadlineError
        self._lacks_model = False

    def _first_timetable(self, start: Start | None) -> Ints | None:
        stage = "Repairing the start" if start else "Looking for a first timetable"
        found = decide_feasibility(self._network, start.times if start else None, self._settings, self._progress, stage)
        self._conflict, self._broken_arcs = found.conflict, found.broken_arcs
        raise_if_stopped(found)
        return found.times

    def _refuse_empty_objective(self) -> None:
        """Where the user plainly has something to minimise, a search for nothing would mislead."""
        if self._router is None:
            return
        if not self._options["keep_weights"] and not self._router.journeys.is_served():
            raise InputError(
                "no train serves the demand; its origins and destinations must be the stations of events of the "
                "kinds dep and arr. To use the arcs' weights instead, give --keep-weights"
            )
        if self._options["keep_weights"] and not self._network.arc_columns.weight.any():
            raise InputError("the network has no weights to keep; leave out --keep-weights to route its demand")

    def _notes(self) -> list[str]:
        network, objective = self._network, self._objective
        has_weights, is_routed = network.arc_columns.weight.any(), objective.router is not None
        is_priced = self._options["trainset_cost"] > 0
        notes = {
            "The network has no weights and no demand, so there is nothing to minimise: all timetables are equally "
            "good. An arc's weight is the cost of a step of its slack.": not (
                has_weights
                or is_routed
                or self._options.get("shift_cost")
                or (is_priced and objective.circulations.closed)
            ),
            "The weights come from routing the demand, and the arcs' own are not used.": has_weights and is_routed,
            "The cost of a trainset has no effect, as no line has a closed circulation of runs, stops and "
            "turnarounds.": is_priced and not objective.circulations.closed,
            "Between events of different periods, a transfer counts with its shortest wait.": (
                self._router is not None and len(np.unique(network.event_columns.period)) > 1
            ),
        }
        return [note for note, applies in notes.items() if applies]

    def _travel(self, times: Ints) -> PassengerLoads | None:
        """For a result in which the search did not route the passengers."""
        if self._router is not None and self._objective.router is None:
            with suppress(DeadlineError, SearchFailedError):
                return self._router.travel(times)
        return None

    def _result(self, *, finished: bool) -> OptimizationRecord:
        network, incumbent, objective = self._network, self._incumbent, self._objective
        times, score = incumbent.best or (None, None)
        slack = trainsets = travel = passengers = transfers = None
        unrouted: tuple[tuple[str, str, float], ...] = ()
        notes = list(incumbent.notes)
        if times is not None:
            slack = objective.weighted_slack(times)
            if network.arc_columns.of_type("turnaround").any():
                trainsets = objective.circulations.count(times)
            travel = (score and score.travel) or self._travel(times)
            if self._router is not None and travel is None:
                notes.append("The run ended before the passengers were routed, so their travel time is unknown.")
        if self._router is not None and travel is not None:
            journeys = self._router.journeys
            passengers = float(journeys.ways.customers[travel.routed].sum())
            transfers, unrouted = round(float(travel.loads[journeys.is_transfer].sum()), 6), journeys.unrouted(travel)
        is_optimal, hierarchy = incumbent.is_optimal, self._optimiser.hierarchy
        if hierarchy is not None and not is_optimal and not hierarchy.has_placed_all:
            notes.append("The hierarchical method ended before its last group, so it has not improved the timetable.")
        solution = solution_record(network, times, self._conflict, self._broken_arcs, self)
        record = optimization_record(
            solution,
            score and score.value,
            incumbent.bound or None,
            is_optimal=is_optimal,
            notes=tuple(notes),
            options=self._options,
            settings=self._settings,
        )
        return replace(
            record,
            minimised="weighted_slack" if objective.router is None else "travel_time",
            start_objective=self._start_objective,
            weighted_slack=slack,
            travel_time=travel and travel.time,
            passengers=passengers,
            transfers=transfers,
            unrouted=unrouted,
            trainsets=trainsets,
            uncounted_trainsets=dict(objective.circulations.uncounted),
            hierarchy=None if hierarchy is None else hierarchy.to_json(),
            finished=finished,
        )
