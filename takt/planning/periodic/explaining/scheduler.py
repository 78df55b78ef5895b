"""Sharing out examinations among workers: the small ones first, and the open ones again with a larger budget."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from takt.model.links import Graph
from takt.model.network import Ints, Mask
from takt.planning.periodic.explaining.examination import Examination
from takt.solvers.effort import Effort
from takt.solvers.search_params import DEFAULT_PARAMS, SearchParams
from takt.solvers.settings import Settings
from takt.solvers.worker_main import Channel
from takt.solvers.workers import Team

_FIRST_BUDGET = 400
_GROWTH = 4


class UnmaskingJob(NamedTuple):
    """Up to `most` conflicts of the `present` links besides the `known` ones."""

    graph: Graph
    present: Mask
    known: list[Ints]
    times: Ints
    most: int
    seed: int
    solver: str | None
    params: SearchParams = DEFAULT_PARAMS


def finish_closed_forms(examinations: list[Examination], is_over: Callable[[], bool], *, briefly: bool = False) -> None:
    """Finish those that have a closed form. No solver runs, so this may be done outside a worker."""
    effort = Effort(np.random.default_rng(0), "")
    for examination in examinations:
        if not examination.finished and not is_over():
            list(examination.advance(effort, 0, briefly=briefly))


def examine(examinations: list[Examination], settings: Settings, on_news: Callable[[], None]) -> None:
    """Replace each examination by better ones, until all are finished, one is refuted or the time is over."""
    tries = {number: 0 for number, examination in enumerate(examinations) if not examination.finished}
    if not tries or settings.is_over():
        return
    with Team(min(settings.jobs, len(tries))) as team:
        team.start("takt.planning.periodic.explaining.scheduler:work", settings.solver)
        for message in team.messages(lambda: not tries or settings.is_over()):
            if message.content is not None:
                number, examination = message.content
                examinations[number] = max(examination, examinations[number], key=Examination.progress)
                if examination.refuted:
                    return
                if examination.finished:
                    tries.pop(number, None)
                on_news()
            if message.kind == "gain":
                team.reply(message.worker, number in tries)
            elif tries:
                # One that is out with another worker may be handed out again, so the loss of a worker loses nothing.
                number = min(tries, key=lambda number: (tries[number], len(examinations[number].core.arcs)))
                budget, seed = _FIRST_BUDGET * _GROWTH ** min(tries[number], 12), [settings.seed, tries[number]]
                team.reply(message.worker, (number, examinations[number], budget, seed))
                tries[number] += 1


def work(channel: Channel, solver: str, _: int) -> None:
    """A worker's side of `examine`."""
    outcome = None
    while True:
        number, examination, budget, seed = channel.ask("next", outcome)
        outcome = number, examination
        for _pause in examination.advance(Effort(np.random.default_rng(seed), solver), budget):
            if not channel.ask("gain", outcome):
                break
