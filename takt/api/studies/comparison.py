"""What a scenario does to the conflicts of the base.

Two extractions choose different conflicts even from one network, so the lists are not compared. Each conflict's own
wishes are looked up in the other network, and tested there.
"""

from collections.abc import Callable

from takt.api.studies.arc_matching import ArcMatcher
from takt.api.studies.feasibility import checked_feasible, searched_feasible
from takt.model.progress import Progress
from takt.model.results.comparison import ComparedConflict, Comparison
from takt.model.results.scenario import Scenario
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings


def compared(base: Scenario, scenario: Scenario) -> Comparison:
    forth, back = ArcMatcher(base.network, scenario.network), ArcMatcher(scenario.network, base.network)
    fates = [
        ComparedConflict(own, other, conflict, counterparts.of(conflict.core.arcs), is_of_base=own is base)
        for own, other, counterparts in ((base, scenario, forth), (scenario, base, back))
        for conflict in own.conflicts
    ]
    return Comparison(base, scenario, tuple(forth.changes()), fates)


def decide(comparison: Comparison, settings: Settings, progress: Callable[[Progress], None] | None) -> None:
    """Test the conflicts, the easy ones first. Ctrl-C is raised, and leaves the rest undecided."""
    for done, fate in enumerate(comparison.fates):
        if progress is not None:
            progress(Progress(stage=f"Comparing {comparison.scenario.name}", done=done, total=len(comparison.fates)))
        fate.feasible = checked_feasible(*fate.question(), settings)
    hard = comparison.with_verdict("undecided")
    for done, fate in enumerate(hard):
        if settings.deadline is not None and not settings.is_over():
            share = (settings.deadline - monotonic()) / (len(hard) - done)
            fate.feasible = searched_feasible(*fate.question(), settings, share)
