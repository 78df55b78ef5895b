"""The journeys that a timetable offers between all stations, and how they differ from those of another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from takt.model.demand import Demand
from takt.model.network import Floats, Mask, Texts

FIGURES = ("minutes", "transfers", "mean_minutes", "mean_with_wait", "per_hour")
# Times that differ by fewer minutes are the same but for rounding.
SAME_MINUTES = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class JourneyMatrix:
    """Each of the `FIGURES` has a row for each origin and a column for each destination, with NaN for no journey.

    `minutes` and `transfers` are those of the shortest journey. `per_hour` counts the journeys that no other beats by
    leaving no earlier and arriving no later, and `mean_minutes` is their mean. `mean_with_wait` is from a random moment
    at the origin to the earliest arrival. `departures` are each station's in an hour.
    """

    stations: Texts
    departures: Floats
    minutes: Floats
    transfers: Floats
    mean_minutes: Floats
    mean_with_wait: Floats
    per_hour: Floats
    demand: Demand | None

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.stations)}

    @cached_property
    def connected(self) -> Mask:
        return ~np.isnan(self.minutes)

    @property
    def unreachable(self) -> Mask:
        return np.asarray(~self.connected & ~np.eye(len(self.stations), dtype=np.bool_))

    @cached_property
    def passengers(self) -> Floats | None:
        """By pair. The demand of other stations is left out."""
        if self.demand is None:
            return None
        count = len(self.stations)
        origins, destinations = (
            [self.position.get(name, count) for name in end] for end in (self.demand.origins, self.demand.destinations)
        )
        passengers = np.zeros((count + 1, count + 1))
        np.add.at(passengers, (origins, destinations), self.demand.customers)
        return passengers[:count, :count]

    @property
    def weights(self) -> Floats:
        """What each pair counts in a mean: its passengers, or 1 without demand."""
        return 1 - np.eye(len(self.stations)) if self.passengers is None else self.passengers

    def mean(self, values: Floats) -> float | None:
        """Over the pairs that have a value."""
        weights = np.where(np.isnan(values), 0, self.weights)
        return float((np.nan_to_num(values) * weights).sum() / weights.sum()) if weights.any() else None

    def between(self, stations: Sequence[str]) -> "JourneyMatrix":
        """The rows and columns of these stations. One that no train serves has no journeys."""
        rows = np.array([self.position.get(name, -1) for name in stations], dtype=np.int64)
        figures: dict[str, Any] = {
            name: np.pad(getattr(self, name), (0, 1), constant_values=np.nan)[np.ix_(rows, rows)] for name in FIGURES
        }
        return replace(self, stations=tuple(stations), departures=np.append(self.departures, 0)[rows], **figures)


@dataclass(frozen=True, eq=False)
class JourneyChanges:
    """Two matrices with the same stations and demand. A pair gains if its mean time with the wait gets shorter."""

    before: JourneyMatrix
    after: JourneyMatrix

    @cached_property
    def saved(self) -> Floats:
        """By pair, the minutes; NaN unless it has a journey in both."""
        saved = self.before.mean_with_wait - self.after.mean_with_wait
        return np.where(np.abs(saved) < SAME_MINUTES, 0, saved)

    @property
    def new(self) -> Mask:
        return self.after.connected & ~self.before.connected

    @property
    def cut(self) -> Mask:
        return self.before.connected & ~self.after.connected

    @cached_property
    def differs(self) -> Mask:
        """The pairs with any figure that is not as it was."""
        pairs = ((getattr(self.before, name), getattr(self.after, name)) for name in FIGURES)
        same = [np.isclose(*pair, rtol=0, atol=SAME_MINUTES, equal_nan=True) for pair in pairs]
        return np.asarray(~np.all(same, axis=0))

    def totals(self) -> dict[str, float | None]:
        """In passengers, or without demand in pairs."""
        weights, saved = self.after.weights, self.saved
        groups = {"gain": saved > 0, "lose": saved < 0, "same": saved == 0, "new": self.new, "cut": self.cut}
        return {
            **{name: float(weights[pairs].sum()) for name, pairs in groups.items()},
            "minutes_gained": float((weights * saved)[saved > 0].sum()),
            "minutes_lost": float((weights * -saved)[saved < 0].sum()),
            "mean_saved": self.after.mean(saved),
        }


def changes_between(before: JourneyMatrix, after: JourneyMatrix) -> JourneyChanges:
    """For the stations of either. Both are weighted by the later demand, or if there is none by the earlier."""
    stations, demand = tuple(dict.fromkeys(after.stations + before.stations)), after.demand or before.demand
    return JourneyChanges(*(replace(each.between(stations), demand=demand) for each in (before, after)))
