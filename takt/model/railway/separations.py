"""Rules between trains as one table of time differences."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY, seen_from
from takt.model.railway.plan import PlanRecord

# In place of an event, the midnight that begins the first train's day.
MIDNIGHT = -1
ORDERS = 3


class Rule(IntEnum):
    """The last three are not the railway's, but hold a search to what it was asked for."""

    HEADWAY = 0
    SINGLE_TRACK = 1
    POSSESSION = 2
    ARRIVAL_GAP = 3
    RECEPTION = 4
    EXPEDITION = 5
    NO_PASSING = 6
    SAME_TRACK = 7
    CLOSING_TIME = 8
    TRANSFER = 9
    PRECEDENCE = 10
    ORDER = 11
    FREQUENCY = 12
    SLACK = 13

    @property
    def text(self) -> str:
        return self.name.lower().replace("_", " ")


# By guard, how many calls after each of a row's own its run ends.
_RUNS_AFTER = np.array([(0, 0), (0, 0), (1, 1), (0, 1)])


class Guard(IntEnum):
    """The two runs that must be on one track of a section for a row to apply: those that lead to its calls, those that
    leave them, or the one that leads to the first and the one that leaves the second.
    """

    NONE = 0
    ARRIVING = 1
    LEAVING = 2
    CROSSING = 3

    def runs(self, calls: Ints) -> Ints:
        return np.asarray(calls + _RUNS_AFTER[self])


@dataclass(frozen=True, eq=False)
class Separations:
    """A row holds if, in one of three orders, both terms do: `t[later] - t[earlier] >= gap`, by row, order and term.

    It is between two `calls`, or the runs that lead to them. The second train's day lags `lag` days behind the
    first's, which the gaps include. Of each train, the terms have only the event in `links` and the one after it.
    A row for one of the plan's closures has its number as `closure`, and one call twice; all others have -1.
    A row with a `guard` applies only on some choices of tracks, which the methods here do not look at.
    """

    rule: Ints
    calls: Ints
    lag: Ints
    links: Ints
    earlier: Ints
    later: Ints
    gap: Ints
    closure: Ints
    guard: NDArray[np.int8]

    def __len__(self) -> int:
        return len(self.rule)

    def __getitem__(self, rows: Ints | Mask) -> "Separations":
        return Separations(*(getattr(self, each.name)[rows] for each in fields(self)))

    def missing(self, times: Ints) -> Ints:
        """The seconds by which each row is broken, in the better order."""
        return self.worst(times, times)

    def worst(self, earliest: Ints, latest: Ints) -> Ints:
        """No times within these windows break a row by more."""
        return np.asarray(np.maximum(self.by_order(earliest, latest).min(axis=1), 0))

    def breakable(self, earliest: Ints, latest: Ints) -> "Separations":
        return self[self.worst(earliest, latest) > 0]

    def by_order(self, earliest: Ints, latest: Ints) -> Ints:
        return np.asarray((self.gap - times_at(earliest, self.later) + times_at(latest, self.earlier)).max(axis=2))

    def runs(self, rows: Ints) -> Ints:
        """The two runs of each of these rows' guards."""
        return np.asarray(self.calls[rows] + _RUNS_AFTER[self.guard[rows]])

    @property
    def is_on_section(self) -> Mask:
        return np.isin(self.rule, (Rule.HEADWAY, Rule.SINGLE_TRACK, Rule.POSSESSION, Rule.ORDER))


def times_at(times: Ints, events: Ints) -> Ints:
    return np.where(events == MIDNIGHT, 0, times[events])


class CallPairs(NamedTuple):
    first: Ints
    second: Ints
    lag: Ints

    def where(self, mask: Mask) -> "CallPairs":
        return CallPairs(*(column[mask] for column in self))

    def swapped(self) -> "CallPairs":
        return CallPairs(self.second, self.first, -self.lag)


class RuleTerm(NamedTuple):
    """One difference. `earlier` and `later` count from each train's link; if it `leads`, the first train is earlier."""

    leads: bool
    earlier: int
    later: int
    gap: Ints | int


def kept_orders(table: Separations, times: Ints, apart: Mask) -> Separations:
    """Rules that keep the present order, at both ends of a section, of each two trains without a conflict there.

    The rows `apart` are of trains on different tracks. Opposite trains that need not share a track have no order.
    """
    has_order = table.is_on_section & (table.closure < 0) & ((table.guard == Guard.NONE) | (table.rule == Rule.HEADWAY))
    table = table[has_order & ((table.missing(times) == 0) | apart)]
    lacks = table.by_order(times, times)
    swaps = lacks[:, 0] > np.maximum(lacks[:, 1], 0)
    first, second = np.where(swaps[:, None], table.calls[:, ::-1], table.calls).T
    pairs = CallPairs(first, second, np.where(swaps, -table.lag, table.lag))
    leads = [times[2 * second + end] + pairs.lag * DAY - times[2 * first + end] for end in (-1, 0)]
    return table_of(Rule.ORDER, pairs, -1, [[RuleTerm(True, end, end, np.minimum(leads[end], 1)) for end in (0, 1)]])


def shared_days(plan: PlanRecord, first: int, second: int, lag: int, closure: int = -1) -> int:
    """The days on which two trains both run, or the first meets a closure, counted as days of the first."""
    days = plan.train_columns.days
    return days[first] & (seen_from(days[second], lag) if closure < 0 else closed_days(plan, closure, lag))


def closed_days(plan: PlanRecord, closure: int, lag: int) -> int:
    """The days d for which the closure applies on d + `lag`. A daily one also applies before and after the plan."""
    days = plan.closures[closure].days
    return -1 if days.bit_count() == plan.days else seen_from(days, lag)


def day_counts(plan: PlanRecord, table: Separations) -> Ints:
    """On how many days each row applies. Trains with the same calendars are counted once."""
    alike: dict[int, int] = {}
    pattern = np.array([alike.setdefault(days, train) for train, days in enumerate(plan.train_columns.days)])
    cases, which = distinct_rows(*pattern[plan.call_columns.train[table.calls]].T, table.lag, table.closure)
    return np.array([shared_days(plan, *case).bit_count() for case in cases], dtype=np.int64)[which]


def is_accepted(plan: PlanRecord, table: Separations) -> Mask:
    calls, accepted = plan.call_columns, np.zeros(len(table), dtype=np.bool_)
    stated = {(*sorted(each[:2]), each.station, each.section) for each in plan.accepted}
    trains, call, on_section = np.sort(calls.train[table.calls]), table.calls[:, 0], table.is_on_section
    places = np.column_stack(
        [trains, np.where(on_section, -1, calls.station[call]), np.where(on_section, calls.section[call], -1)]
    )
    rows = np.flatnonzero(np.isin(trains[:, 0], [each[0] for each in stated]))
    accepted[rows] = [tuple(each) in stated or (*each[:2], -1, -1) in stated for each in places[rows].tolist()]
    return np.asarray(accepted & (table.rule != Rule.PRECEDENCE))


def joined(*tables: Separations) -> Separations:
    return Separations(*(np.concatenate([getattr(one, each.name) for one in tables]) for each in fields(Separations)))


def distinct_rows(*columns: Ints) -> tuple[list[list[int]], Ints]:
    """The distinct rows of these columns, and which of them each row is."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        shifted = column - column.min(initial=0)
        key = key * (shifted.max(initial=0) + 1) + shifted
    _, examples, which = np.unique(key, return_index=True, return_inverse=True)
    return np.column_stack(columns)[examples].tolist(), which


def table_of(rule: Rule, pairs: CallPairs, link: int, orders: Sequence[Sequence[RuleTerm]]) -> Separations:
    """One rule's rows. A `link` of -1 is the run to each call, 0 its stop. Orders and terms repeat to fill a row."""
    calls = np.column_stack([pairs.first, pairs.second])
    links, shape = 2 * calls + link, (len(calls), ORDERS, 2)
    earlier, later, gap = (np.empty(shape, dtype=np.int64) for _ in range(3))
    for order, number in np.ndindex(ORDERS, 2):
        term = orders[order % len(orders)][-number]
        earlier[:, order, number] = links[:, int(not term.leads)] + term.earlier
        later[:, order, number] = links[:, int(term.leads)] + term.later
        gap[:, order, number] = term.gap + pairs.lag * (-DAY if term.leads else DAY)
    closure, guard = np.full(len(calls), -1), np.zeros(len(calls), dtype=np.int8)
    return Separations(np.full(len(calls), rule), calls, pairs.lag, links, earlier, later, gap, closure, guard)
