"""What a scenario does to the conflicts of the base.

Two extractions choose different conflicts even from one network, so the lists are not compared. Each conflict's own
wishes are looked up in the other network, and tested there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from takt.api.studies.arc_matching import ArcMatch, ArcMatcher
from takt.api.studies.feasibility import checked_feasible, searched_feasible
from takt.api.studies.scenario import RankedConflict, Scenario
from takt.model.network import Network
from takt.model.progress import Progress
from takt.model.thresholds import Thresholds
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings

Verdict = Literal["removed", "kept", "added", "inherited", "undecided"]
VERDICTS: tuple[Verdict, ...] = ("removed", "added", "kept", "inherited", "undecided")


@dataclass
class ComparedConflict:
    """A conflict `of` one scenario, and whether the wishes that `match` it in the `other` are `feasible`."""

    of: Scenario
    other: Scenario
    conflict: RankedConflict
    match: ArcMatch
    is_of_base: bool
    feasible: bool | None = None

    @property
    def verdict(self) -> Verdict:
        """`kept` is a conflict of the base that stands in the scenario, and `inherited` the reverse."""
        if self.feasible is None:
            return "undecided"
        if self.is_of_base:
            return "removed" if self.feasible else "kept"
        return "added" if self.feasible else "inherited"

    def question(self) -> tuple[Network, Thresholds]:
        """The matching wishes, and the thresholds at which the conflict was found."""
        assert self.of.listing is not None
        return self.other.network.subnetwork(self.match.arcs), self.of.listing.thresholds

    def to_json(self) -> dict[str, Any]:
        own = {"of": self.of.name, "rank": self.conflict.rank, "arcs": list(self.conflict.core.arcs)}
        return own | {
            "counterpart": list(self.match.arcs),
            "dropped": list(self.match.dropped),
            "loose": self.match.loose,
        }


@dataclass(frozen=True)
class Saving:
    """The base's best relaxation less the scenario's. The true saving of cost lies between `least` and `most`."""

    minutes: float
    cost: float
    least: float
    most: float

    @property
    def proved(self) -> bool:
        return self.least == self.most


class Comparison:
    def __init__(self, base: Scenario, scenario: Scenario) -> None:
        self.base, self.scenario = base, scenario
        forth, back = ArcMatcher(base.network, scenario.network), ArcMatcher(scenario.network, base.network)
        self.changes = tuple(forth.changes())
        self.fates = [
            ComparedConflict(own, other, conflict, counterparts.of(conflict.core.arcs), is_of_base=own is base)
            for own, other, counterparts in ((base, scenario, forth), (scenario, base, back))
            for conflict in own.conflicts
        ]

    def decide(self, settings: Settings, progress: Callable[[Progress], None] | None) -> None:
        """Test the conflicts, the easy ones first. Ctrl-C is raised, and leaves the rest undecided."""
        for done, fate in enumerate(self.fates):
            if progress is not None:
                progress(Progress(stage=f"Comparing {self.scenario.name}", done=done, total=len(self.fates)))
            fate.feasible = checked_feasible(*fate.question(), settings)
        hard = self.with_verdict("undecided")
        for done, fate in enumerate(hard):
            if settings.deadline is not None and not settings.is_over():
                share = (settings.deadline - monotonic()) / (len(hard) - done)
                fate.feasible = searched_feasible(*fate.question(), settings, share)

    def with_verdict(self, verdict: Verdict) -> list[ComparedConflict]:
        return [fate for fate in self.fates if fate.verdict == verdict]

    @property
    def saving(self) -> Saving | None:
        before, after = self.base.resolved, self.scenario.resolved
        if before is None or after is None:
            return None
        differences = (
            before["minutes"] - after["minutes"],
            before["cost"] - after["cost"],
            before["bound"] - after["cost"],
            before["cost"] - after["bound"],
        )
        return Saving(*(round(difference, 9) for difference in differences))

    def to_json(self) -> dict[str, Any]:
        saving = self.saving
        return {
            "base": self.base.name,
            "scenario": self.scenario.name,
            **{verdict: [fate.to_json() for fate in self.with_verdict(verdict)] for verdict in VERDICTS},
            "minutes_saved": saving and saving.minutes,
            "cost_saved": saving and saving.cost,
            "cost_saved_bounds": saving and [saving.least, saving.most],
            "changes": [change._asdict() for change in self.changes],
        }
