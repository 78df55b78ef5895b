"""What a scenario does to the arcs, the conflicts and the least relaxation of the base."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from takt.model.json_form import json_of
from takt.model.network import Network, Texts
from takt.model.results.scenario import RankedConflict, Scenario
from takt.model.thresholds import Thresholds

Verdict = Literal["removed", "kept", "added", "inherited", "undecided"]
VERDICTS: tuple[Verdict, ...] = ("removed", "added", "kept", "inherited", "undecided")


class ArcMatch(NamedTuple):
    """`arcs` are ids in the other network, and `dropped` the own ones that it lacks.

    A match is `loose` if some event could be any of several there. Then `arcs` has the wishes of them all.
    """

    arcs: Texts
    dropped: Texts
    loose: bool


class ArcChange(NamedTuple):
    """An arc's id in either network; None where it does not exist."""

    before: str | None
    after: str | None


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
        return json_of(
            self.match,
            "of rank arcs counterpart dropped loose",
            of=self.of.name,
            rank=self.conflict.rank,
            arcs=list(self.conflict.core.arcs),
            counterpart=self.match.arcs,
        )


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


@dataclass(frozen=True, eq=False)
class Comparison:
    """`fates` has the conflicts of the base, and then those of the scenario."""

    base: Scenario
    scenario: Scenario
    changes: tuple[ArcChange, ...]
    fates: list[ComparedConflict]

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
        return json_of(
            self,
            "base scenario",
            base=self.base.name,
            scenario=self.scenario.name,
            **{verdict: self.with_verdict(verdict) for verdict in VERDICTS},
            minutes_saved=saving and saving.minutes,
            cost_saved=saving and saving.cost,
            cost_saved_bounds=saving and (saving.least, saving.most),
            changes=[change._asdict() for change in self.changes],
        )
