"""A big-M MILP over times in windows, as in Forsgren et al.: one of several sets of differences must hold."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from takt.model.network import Floats, Ints
from takt.model.railway.separations import MIDNIGHT
from takt.solvers.milp import Milp

# Rounding all times down from one fraction keeps every difference with whole bounds. Halves are too common for it.
_FRACTION = 0.3


class Difference(NamedTuple):
    """`t[later] - t[earlier] >= gap`. If it `gives`, the disjunction's violation is taken off the gap."""

    earlier: int
    later: int
    gap: int
    gives: bool = True


Options = Sequence[Sequence[Difference]]


class DisjunctiveModel:
    """Only times whose window is more than a point get a column. Each column has a `start`, by the `times` given.

    With `keep_choices`, the option that suits these times best is the only one, which leaves a linear program.
    """

    def __init__(self, earliest: Ints, latest: Ints, times: Ints, *, keep_choices: bool = False) -> None:
        self._earliest, self._latest, self._times = earliest, latest, times
        self.keeps_choices, self.is_infeasible = keep_choices, False
        self.events: dict[int, int] = {}
        self.kinds: list[str] = []
        self.start: list[float] = []
        self.upper: list[float] = []
        self._lower: list[float] = []
        self._integer: list[bool] = []
        self._row_bounds: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    def column(self, kind: str, upper: float, start: float, *, lower: float = 0, integer: bool = False) -> int:
        self.kinds.append(kind)
        self._lower.append(lower)
        self.upper.append(upper)
        self.start.append(start)
        self._integer.append(integer)
        return len(self.start) - 1

    def binary(self, kind: str, start: bool) -> int:
        if self.keeps_choices:
            return self.column(kind, start, start, lower=start)
        return self.column(kind, 1, start, integer=True)

    def time(self, event: int) -> int:
        """The column of an event's time. It counts from the start of the window, so that all numbers stay small."""
        if event not in self.events:
            earliest = int(self._earliest[event])
            self.events[event] = self.column(
                "t", int(self._latest[event]) - earliest, int(self._times[event]) - earliest
            )
        return self.events[event]

    def row(self, times: Mapping[int, int], others: Mapping[int, float], lower: float, upper: float = inf) -> None:
        """Bound a sum of `times`, by event, and `others`, by column."""
        number, constant, size = len(self._row_bounds), 0, len(self._entries)
        for event, factor in times.items():
            constant += factor * int(self._earliest[event])
            if self._earliest[event] < self._latest[event]:
                self._entries.append((number, self.time(event), factor))
        self._entries += [(number, column, factor) for column, factor in others.items() if factor]
        if len(self._entries) > size:
            self._row_bounds.append((lower - constant, upper - constant))
        else:
            self.is_infeasible |= not lower <= constant <= upper

    def either(self, options: Options, most: int = 0, unless: int | None = None) -> int | None:
        """Demand that one option hold, violated by `most` at most. Return the violation's column, if it needs one.

        Nothing is demanded where the column `unless` is 1.
        """
        worst = min(self._missing(option, self._earliest, self._latest) for option in options)
        if worst <= 0:
            return None
        most = int(min(most, worst))
        options = [option for option in options if self._missing(option, self._latest, self._earliest) <= most]
        if not options:
            self.row({}, {} if unless is None else {unless: 1}, 1)
            return None
        needs = [self._missing(option, self._times, self._times) for option in options]
        best = needs.index(min(needs))
        is_waived = unless is not None and self.start[unless] > 0
        give = self.column("give", most, 0 if is_waived else min(max(needs[best], 0), most)) if most else None
        options = [options[best]] if self.keeps_choices else options
        for option, switch in zip(options, self._switches(len(options), best), strict=True):
            for term in dict.fromkeys(option):
                self._require(term, give if term.gives else None, switch, unless)
        return give

    def milp(self, cost: Mapping[int, float], *, whole_times: bool = False) -> Milp:
        costs, integer = np.zeros(len(self.start)), np.array(self._integer, dtype=np.bool_)
        costs[list(cost)] = list(cost.values())
        integer[list(self.events.values())] = whole_times
        entries, bounds = np.array(self._entries).reshape(-1, 3), np.array(self._row_bounds, np.float64).reshape(-1, 2)
        return Milp(
            cost=costs,
            lower=np.array(self._lower, dtype=np.float64),
            upper=np.array(self.upper, dtype=np.float64),
            integer=integer,
            row_lower=bounds[:, 0].copy(),
            row_upper=bounds[:, 1].copy(),
            row=entries[:, 0].astype(np.int64),
            column=entries[:, 1].astype(np.int64),
            value=entries[:, 2].astype(np.float64),
        )

    def times_of(self, values: Floats) -> Ints:
        """The times of a solution. Those without a column stay as they were given, within their windows."""
        times, events = np.clip(self._times, self._earliest, self._latest), list(self.events)
        times[events] = self._earliest[events] + np.floor(values[list(self.events.values())] + _FRACTION)
        return np.asarray(times)

    def names(self, name_of_event: Callable[[int], str]) -> list[str]:
        names = [f"{kind}_{column}" for column, kind in enumerate(self.kinds)]
        for event, column in self.events.items():
            names[column] = name_of_event(event)
        return names

    def _switches(self, count: int, chosen: int) -> list[tuple[int, bool] | None]:
        """For each option, a binary and the value at which the option must hold."""
        if count == 1:
            return [None]
        if count == 2:
            order = self.binary("order", chosen == 0)
            return [(order, True), (order, False)]
        binaries = [self.binary("choice", number == chosen) for number in range(count)]
        self.row({}, dict.fromkeys(binaries, 1), 1, 1)
        return [(binary, True) for binary in binaries]

    def _require(self, term: Difference, give: int | None, switch: tuple[int, bool] | None, unless: int | None) -> None:
        if (big := term.gap - self._difference(term, self._earliest, self._latest)) <= 0:
            return
        others: dict[int, float] = {} if give is None else {give: 1}
        others |= {} if unless is None else {unless: big}
        lower = term.gap
        if switch is not None:
            others[switch[0]], lower = (-big, lower - big) if switch[1] else (big, lower)
        times = {} if term.later == term.earlier else {term.later: 1, term.earlier: -1}
        self.row({event: factor for event, factor in times.items() if event != MIDNIGHT}, others, lower)

    def _missing(self, option: Sequence[Difference], of_later: Ints, of_earlier: Ints) -> float:
        lacks = ((term.gap - self._difference(term, of_later, of_earlier), term.gives) for term in option)
        return max(lack if gives or lack <= 0 else inf for lack, gives in lacks)

    @staticmethod
    def _difference(term: Difference, of_later: Ints, of_earlier: Ints) -> int:
        later = 0 if term.later == MIDNIGHT else int(of_later[term.later])
        earlier = 0 if term.earlier == MIDNIGHT else int(of_earlier[term.earlier])
        return 0 if term.later == term.earlier else later - earlier
