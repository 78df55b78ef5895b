"""Unmasking in a worker process."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from takt.model.links import Graph
from takt.model.network import Ints, Mask
from takt.solvers.effort import Effort
from takt.solvers.settings import Settings
from takt.solvers.worker_main import Channel
from takt.solvers.workers import Team


@dataclass(eq=False)
class Unmasker:
    """Up to `most` conflicts of the `present` links besides the `known` ones. What is `found` outlasts any stop."""

    graph: Graph
    present: Mask
    known: list[Ints]
    times: Ints
    most: int
    found: list[Ints] = field(default_factory=list)
    exhaustive: bool = False

    def run(self, settings: Settings, on_news: Callable[[str], None]) -> None:
        on_news("start")
        if settings.is_over():
            return
        with Team(1) as team:
            team.start("takt.planning.periodic.explaining.unmasking:work", (self, settings.seed, settings.solver))
            for message in team.messages(settings.is_over, lambda: on_news("compiling")):
                if message.kind == "done":
                    self.exhaustive = len(self.found) < self.most
                else:
                    self.found.append(message.content)
                    team.reply(message.worker, None)
                    on_news(message.kind)


def work(channel: Channel, order: tuple[Unmasker, int, str], _: int) -> None:
    # Only here, since numba is slow to import and the parent does without it.
    from takt.planning.periodic.explaining.hidden_conflicts import hidden_conflicts

    job, seed, solver = order
    (graph, step), effort = job.graph.coarsened(), Effort(np.random.default_rng(seed), solver)
    for rows in islice(hidden_conflicts(graph, job.present, job.known, job.times // step, effort), job.most):
        channel.ask("conflict", rows)
