"""The parent's part in proving bounds and reasons."""

from collections.abc import Callable

from takt.planning.periodic.resolving.incumbent import Findings
from takt.planning.periodic.resolving.proof_worker import Answer, Errand, Job, News
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.workers import Team

# A worker that ends by itself is kept for the next stage, which saves more time than this.
_GRACE_SECONDS = 0.5
_SECONDS_TO_LOAD = 10


def run_errands(
    errands: list[list[Errand]], findings: Findings, settings: Settings, on_compile: Callable[[], None]
) -> None:
    """Give each worker its list, and enter what they tell into `findings`. Loading and compiling is not their time."""
    assert findings.times is not None and settings.deadline is not None
    job = Job(findings.costs, findings.times, errands, settings.deadline, settings.solver, settings.seed)
    heard = [(findings.times, 0)] * len(errands)
    patience = monotonic() + _SECONDS_TO_LOAD + max(own[0].seconds for own in errands)
    ends = dict.fromkeys(range(len(errands)), patience)
    with Team(len(errands)) as team:
        team.start("takt.planning.periodic.resolving.proof_worker:prove", job)
        for message in team.messages(lambda: monotonic() >= max(ends.values()) or settings.is_over(), on_compile):
            if message.kind == "done":
                del ends[message.worker]
            else:
                news: News = message.content
                ends[message.worker] = news.deadline + _GRACE_SECONDS
                _enter(news, findings)
                times, cuts = heard[message.worker]
                is_known = findings.times is times or findings.times is news.times
                heard[message.worker] = findings.times, len(findings.cuts)
                if not settings.is_over():
                    team.reply(message.worker, Answer(None if is_known else findings.times, findings.cuts[cuts:]))


def _enter(news: News, findings: Findings) -> None:
    if news.times is not None:
        findings.offer(news.times)
    if news.reason is not None:
        findings.note(news.reason)
    findings.cuts += news.cuts
    findings.prove(news.bound)
