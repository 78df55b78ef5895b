"""Routing in a worker process, so that even a very large network does not outlast the time limit."""

from collections.abc import Callable

from takt.model.demand import PassengerLoads, PassengerNetwork
from takt.model.network import Floats, Ints
from takt.solvers.clock import monotonic
from takt.solvers.workers import Team


class DeadlineError(Exception):
    """The time limit came during a step that has no partial result."""


class Router:
    """Close it after use. `seconds` is how long the last routing took."""

    def __init__(self, journeys: PassengerNetwork, deadline: float | None, on_compile: Callable[[], None]) -> None:
        self.journeys, self._deadline, self._on_compile = journeys, deadline, on_compile
        self._team: Team | None = None
        self.seconds = 0.0

    def close(self) -> None:
        if self._team is not None:
            self._team.close()

    def warm_up(self) -> None:
        """Have the kernel loaded while the caller does something else."""
        self._start(self.journeys.shortest)

    def travel(self, times: Ints) -> PassengerLoads:
        return self.route(self.journeys.lengths(times))

    def route(self, lengths: Floats) -> PassengerLoads:
        """As `shortest_paths.route`."""
        started, team = monotonic(), self._start(lengths)
        if (message := team.first_message(self._deadline, self._on_compile)) is None:
            raise DeadlineError
        self.seconds = monotonic() - started
        travel: PassengerLoads = message.content
        return travel

    def _start(self, lengths: Floats) -> Team:
        self._team = self._team or Team(1)
        self._team.start("takt.planning.periodic.passengers.shortest_paths:work", (self.journeys.ways, lengths))
        return self._team
