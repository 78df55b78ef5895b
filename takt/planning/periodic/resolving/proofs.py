"""The parent's part in proving bounds and reasons."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from takt.model.network import Ints
from takt.planning.periodic.bounds.cut_lp import Cut
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.resolving.incumbent import RelaxationIncumbent
from takt.planning.records import Reason
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.workers import Team

# A worker that ends by itself is kept for the next stage, which saves more time than this.
_GRACE_SECONDS = 0.5
_SECONDS_TO_LOAD = 10


class ProofTask(NamedTuple):
    """Of the links, it takes those whose row leaves the remainder `part` when divided by `parts`.

    With `until_positive`, the work on a bound ends once that is above 0.
    """

    kind: Literal["bound", "reasons"]
    seconds: float
    part: int
    parts: int
    until_positive: bool = False


@dataclass(frozen=True, eq=False)
class ProofJob:
    """`tasks` has a list for each worker, and none runs past the `deadline`."""

    costs: Costs
    times: Ints
    tasks: list[list[ProofTask]]
    deadline: float
    solver: str | None
    seed: int


class ProofUpdate(NamedTuple):
    """`deadline` is the task's. The parent replies with a `ProofReply`."""

    deadline: float
    bound: float = 0
    times: Ints | None = None
    cuts: tuple[Cut, ...] = ()
    reason: Reason | None = None


class ProofReply(NamedTuple):
    """What the worker does not have yet: a better timetable, and cuts."""

    times: Ints | None
    cuts: list[Cut]


def run_proofs(
    tasks: list[list[ProofTask]], incumbent: RelaxationIncumbent, settings: Settings, on_compile: Callable[[], None]
) -> None:
    """Give each worker its list, and enter their results. A task's seconds begin once its worker has loaded."""
    assert incumbent.times is not None and settings.deadline is not None
    job = ProofJob(incumbent.costs, incumbent.times, tasks, settings.deadline, settings.solver, settings.seed)
    known = [(incumbent.times, 0)] * len(tasks)
    patience = monotonic() + _SECONDS_TO_LOAD + max(own[0].seconds for own in tasks)
    ends = dict.fromkeys(range(len(tasks)), patience)
    with Team(len(tasks)) as team:
        team.start("takt.planning.periodic.resolving.proof_worker:prove", job)
        for message in team.messages(lambda: monotonic() >= max(ends.values()) or settings.is_over(), on_compile):
            if message.kind == "done":
                del ends[message.worker]
            else:
                update: ProofUpdate = message.content
                ends[message.worker] = update.deadline + _GRACE_SECONDS
                _enter(update, incumbent)
                times, cuts = known[message.worker]
                is_known = incumbent.times is times or incumbent.times is update.times
                known[message.worker] = incumbent.times, len(incumbent.cuts)
                if not settings.is_over():
                    team.reply(message.worker, ProofReply(None if is_known else incumbent.times, incumbent.cuts[cuts:]))


def _enter(update: ProofUpdate, incumbent: RelaxationIncumbent) -> None:
    if update.times is not None:
        incumbent.offer(update.times)
    if update.reason is not None:
        incumbent.note(update.reason)
    incumbent.cuts += update.cuts
    incumbent.prove(update.bound)
