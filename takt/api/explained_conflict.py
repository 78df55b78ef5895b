"""A conflict with its significance and its ways out."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from takt.api.conflict import Conflict
from takt.model.network import Network
from takt.report.explanation_text import explained_lines, significance_text
from takt.report.lap_text import lap_warnings
from takt.report.story import Story, story_of
from takt.report.way_text import change_text, way_text


@dataclass(frozen=True, kw_only=True)
class WayOut:
    """Wider bounds for some arcs, with which `timetable` meets a conflict's whole core.

    `minutes` says how far each of these arcs gives way from its bounds as written, and `bounds` gives its new lower
    and upper bound in steps. `cost` weighs the minutes by `relax_cost`. The way is `proved` if none is cheaper that
    leaves the main arc of each earlier way alone; a `spread` one, if none is cheaper within the least threshold.

    `trainsets` is how many more trainsets the timetable needs than the shortest wished times would. It is None if
    the conflict touches no turnaround's line, or if the number is open; `trainsets_note` says it in words.
    """

    minutes: dict[str, float]
    bounds: dict[str, tuple[int, int]]
    total_minutes: float
    cost: float
    proved: bool
    spread: bool
    trainsets: int | None
    trainsets_note: str | None
    timetable: dict[str, int] = field(repr=False)
    _core: Network = field(compare=False, repr=False)

    def explain(self) -> str:
        """The way out for people to read. The wording may change between releases."""
        return " ".join([way_text(self._core, self.bounds), *lap_warnings(self._core, self.timetable)])

    def to_json(self) -> dict[str, Any]:
        return {
            "text": self.explain(),
            "changes": [self._change(arc) for arc in self.minutes],
            "minutes": self.total_minutes,
            "cost": self.cost,
            "proved": self.proved,
            "spread": self.spread,
            "trainsets": self.trainsets,
            "trainsets_note": self.trainsets_note,
            "timetable": self.timetable,
        }

    def _change(self, arc_id: str) -> dict[str, Any]:
        arc, (lower, upper) = self._core.arcs[arc_id], self.bounds[arc_id]
        return {
            "arc": arc_id,
            "type": arc.type,
            "minutes": self.minutes[arc_id],
            "bound": "lower" if lower < arc.lower else "upper",
            "lower": lower,
            "upper": upper,
            "text": change_text(self._core, arc_id, lower, upper),
        }


@dataclass(frozen=True, kw_only=True)
class ExplainedConflict:
    """A conflict of `explain`. All figures are minutes, count from the bounds as written, and are about its core.

    `number` is its place in the extraction, or after those among the unmasked ones; `rank` is its place by
    significance. It is `resolvable` if some of its arcs can be relaxed.

    `threshold_bounds` encloses the least threshold, the same for all its relaxable arcs, at which it vanishes; it is
    None if there is none. `minutes_bounds` encloses the least total by which its arcs must give way or, if it is
    unresolvable, change. The two bounds are equal unless the search was stopped; an upper bound may then be None.
    """

    conflict: Conflict
    number: int
    rank: int
    resolvable: bool
    threshold_bounds: tuple[float, float | None] | None
    minutes_bounds: tuple[float, float | None]
    ways_out: tuple[WayOut, ...]

    @property
    def least_threshold(self) -> float | None:
        """The exact figure; None if it is open or the conflict is unresolvable."""
        return _exact(self.threshold_bounds)

    @property
    def least_minutes(self) -> float | None:
        """The exact figure; None if it is open."""
        return _exact(self.minutes_bounds)

    @property
    def exact(self) -> bool:
        """Whether both figures are."""
        return self.least_minutes is not None and (self.least_threshold is not None or not self.resolvable)

    def explain(self) -> str:
        """The story, the significance and the ways out, for people to read. The wording may change between releases."""
        return "\n".join(line.text for line in explained_lines(self))

    def picture(self) -> str:
        """A self-contained SVG of the conflict, with its cheapest way out marked."""
        # Only here, since an extraction shows the figures without it.
        from takt.report.conflict_picture import conflict_picture

        return conflict_picture(
            self.conflict._core_network, highlight=self.ways_out[0].minutes if self.ways_out else {}
        )

    def to_json(self) -> dict[str, Any]:
        return self.conflict.to_json() | {
            "number": self.number,
            "rank": self.rank,
            "resolvable": self.resolvable,
            "exact": self.exact,
            "least_threshold": self.least_threshold,
            "threshold_bounds": self.threshold_bounds and list(self.threshold_bounds),
            "least_minutes": self.least_minutes,
            "minutes_bounds": list(self.minutes_bounds),
            "significance": significance_text(self),
            "story": self._story.to_json(),
            "ways_out": [way.to_json() for way in self.ways_out],
        }

    @cached_property
    def _story(self) -> Story:
        return story_of(self.conflict._core_network)


def _exact(bounds: tuple[float, float | None] | None) -> float | None:
    return bounds[0] if bounds is not None and bounds[0] == bounds[1] else None
