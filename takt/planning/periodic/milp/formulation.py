"""What the two MILP forms share: columns for the slack of links, and rows that must make a multiple of a period."""

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

import numpy as np

from takt.model.errors import InputError
from takt.model.links import MODULUS, NONE, SPAN
from takt.model.network import Floats, Ints, Mask
from takt.planning.periodic.costs import Costs
from takt.solvers.milp import Milp

# Beyond this, HiGHS soon needs more than a gigabyte.
MAX_COEFFICIENTS = 2_500_000

# The pieces of a link's slack: the steps before `first`, those that cost nothing, and those after `last`.
_PIECES = ("short", "within", "slack")
_DIRECTIONS = np.array([-1, 1, 1])
_ROUNDINGS = 16


class TooLargeError(InputError):
    """A model has more than MAX_COEFFICIENTS."""

    def __init__(self, form: str) -> None:
        advice = "the classical form or " if form == "cycle" else ""
        super().__init__(
            f"the {form} form of this network has more than {MAX_COEFFICIENTS:,} coefficients, which is the limit; "
            f"use {advice}the default method"
        )


class Terms(NamedTuple):
    """The coefficient `value` of `column` in `row`."""

    row: Ints
    column: Ints
    value: Ints


class Block(NamedTuple):
    """Neighbouring columns or rows of one `kind`, one for each of some links or nodes, their `owners`.

    The owner of a `track` is a choice and a position, and that of a `link and track` a link, a position and a choice.
    """

    kind: str
    of: Literal["link", "node", "track", "link and track"]
    owners: Ints


def links_that_matter(costs: Costs) -> Mask:
    """The links that rule out some times, or make them cost."""
    span = costs.graph.links[:, SPAN]
    return costs.graph.binding() | ((costs.rate > 0) & ((costs.first > 0) | (costs.last < span)))


class Formulation(ABC):
    """A `model` whose least objective is the least cost of a timetable, and the way between the two.

    Times are continuous wherever they can be: with the integer columns fixed, the rows bound differences of times by
    whole numbers, so a solution can be rounded at no cost. Only sums, in symmetry links, need whole times.

    The costs have no guards. The `measured` links have columns for their slack even if they always hold.
    """

    model: Milp
    rows: Block

    def __init__(self, costs: Costs, measured: Ints | None) -> None:
        assert costs.graph.guards is None
        self.costs, self.matters = costs, links_that_matter(costs)
        if measured is not None:
            self.matters[measured] = True
        self.blocks: list[Block] = []
        self._columns: list[Floats] = []
        self._count = 0
        span, is_free = costs.graph.links[:, SPAN], costs.rate == 0
        self._first, last = np.where(is_free, 0, costs.first), np.where(is_free, span, np.minimum(costs.last, span))
        self._widths = np.column_stack([self._first, last - self._first, span - last]) * self.matters[:, None]
        self._pieces = np.full(self._widths.shape, NONE)
        for piece, kind in enumerate(_PIECES):
            links = np.flatnonzero(self._widths[:, piece])
            rate = 0 if kind == "within" else costs.rate[links]
            self._pieces[links, piece] = self._add(Block(kind, "link", links), 0, self._widths[links, piece], rate)

    @property
    def slack_columns(self) -> Ints:
        """By link, the column of its costly steps after `last`, or NONE."""
        return self._pieces[:, _PIECES.index("slack")]

    def slack_of(self, links: Ints) -> tuple[Terms, Ints]:
        """In row n, the slack of the n-th of these links as terms and a constant. That of NONE is 0."""
        rows = np.flatnonzero(links != NONE)
        return self._slack_terms(rows, links[rows], np.ones_like(rows)), np.append(self._first, 0)[links]

    def values_of(self, times: Ints) -> Floats:
        """The solution that stands for a timetable which meets every link."""
        values, beyond = np.zeros(self._count), self.costs.slack(times) - self._first
        amounts = np.column_stack([-beyond, beyond, beyond - self._widths[:, 1]]).clip(0, self._widths)
        values[self._pieces[self._pieces != NONE]] = amounts[self._pieces != NONE]
        self._place(times, values)
        modulus = self.costs.graph.links[self.rows.owners, MODULUS]
        values[self._periods] = (self.model.activity(values) - self.model.row_lower) / modulus
        return values

    def times_of(self, values: Floats) -> Ints | None:
        """The cheapest of some roundings of a solution; None if each breaks a link."""
        return min(self.roundings(values), key=self.costs.total, default=None)

    def roundings(self, values: Floats) -> list[Ints]:
        """Timetables beside a solution that meet every link."""
        graph = self.costs.graph
        exact = self._unrounded(np.where(self.model.integer, np.rint(values), values))
        # Rounding all times up from the same fraction keeps their differences within whole bounds. In the middle of
        # a wide gap between the fractions that occur, the solver's tolerances do no harm.
        fractions = np.unique(np.concatenate([exact % 1, [0, 1]]))
        gaps = np.diff(fractions)
        widest = np.argsort(-gaps)[: min(_ROUNDINGS, int((gaps > 1e-4).sum()) or 1)]
        cuts = fractions[widest] + gaps[widest] / 2
        roundings = (np.ceil(exact - cut).astype(np.int64) % graph.period for cut in cuts)
        return [times for times in roundings if not graph.broken(times).any()]

    @abstractmethod
    def _place(self, times: Ints, values: Floats) -> None:
        """Set the columns that the form has added."""

    @abstractmethod
    def _unrounded(self, values: Floats) -> Floats:
        """By node, its time in a solution."""

    def _add(self, block: Block, lower: Ints | int, upper: Ints, cost: Floats | int = 0) -> Ints:
        self.blocks.append(block)
        self._columns.append(np.column_stack(np.broadcast_arrays(lower, upper, cost)).astype(np.float64))
        self._count += len(block.owners)
        return np.arange(self._count - len(block.owners), self._count)

    def _slack_terms(self, rows: Ints, links: Ints, factors: Ints) -> Terms:
        """In each of `rows`, a factor times what the slack of a link exceeds `_first` by."""
        term, piece = np.nonzero(self._pieces[links] != NONE)
        return Terms(rows[term], self._pieces[links[term], piece], factors[term] * _DIRECTIONS[piece])

    def _slack_in(self, values: Floats) -> Floats:
        """By link, what its slack exceeds `_first` by."""
        return np.asarray(np.append(values, 0)[self._pieces] @ _DIRECTIONS)

    def _finish(self, form: str, rows: Block, terms: list[Terms], constant: Ints, integers: Ints) -> None:
        """Make the model: in each row, the terms and the constant add up to a multiple of its link's modulus."""
        row, column, value = (np.concatenate(parts) for parts in zip(*terms, strict=True))
        count, modulus = len(rows.owners), self.costs.graph.links[rows.owners, MODULUS]
        if len(row) + count > MAX_COEFFICIENTS:
            raise TooLargeError(form)
        # Odijk's bounds: the multiples that lie between the least and the greatest sum. If none does, the row fails.
        reach = np.concatenate(self._columns)[column, 1] * value
        least, most = (constant + np.bincount(row, side(reach, 0), count) for side in (np.minimum, np.maximum))
        fewest = -(-least.astype(np.int64) // modulus)
        greatest = np.maximum(fewest, most.astype(np.int64) // modulus)
        self.rows, self._periods = rows, self._add(Block("periods", "link", rows.owners), fewest, greatest)
        lower, upper, cost = np.concatenate(self._columns).T.copy()
        integer = np.zeros(self._count, dtype=np.bool_)
        integer[integers] = integer[self._periods] = True
        self.model = Milp(
            cost=cost,
            lower=lower,
            upper=upper,
            integer=integer,
            row_lower=(-constant).astype(np.float64),
            row_upper=(-constant).astype(np.float64),
            row=np.concatenate([row, np.arange(count)]),
            column=np.concatenate([column, self._periods]),
            value=np.concatenate([value, -modulus]).astype(np.float64),
        )


def summed(terms: Terms) -> Terms:
    """The terms with those in the same place added up, and without zeros."""
    width = int(terms.column.max(initial=0)) + 1
    places, index = np.unique(terms.row * width + terms.column, return_inverse=True)
    value = np.bincount(index, terms.value, len(places)).astype(np.int64)
    return Terms(places[value != 0] // width, places[value != 0] % width, value[value != 0])
