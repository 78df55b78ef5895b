"""The two MILP forms of a periodic network."""

from dataclasses import replace
from typing import Literal

import numpy as np

from takt.model.errors import InputError
from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL
from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.cycle_basis import cycles, spanning_forest
from takt.planning.periodic.milp.formulation import Block, Formulation, Terms, summed

Form = Literal["classical", "cycle"]


def check_form(form: str) -> None:
    if form not in ("classical", "cycle"):
        raise InputError(f"unknown form {form!r}; the forms are classical and cycle")


def formulate(costs: Costs, form: Form, measured: Ints | None = None) -> Formulation:
    """Raises `TooLargeError`, an `InputError`, past the limit of size."""
    check_form(form)
    return ClassicalForm(costs, measured) if form == "classical" else CycleForm(costs, measured)


class CycleForm(Formulation):
    """The slack of a spanning forest gives all times, and each other link closes a cycle: one row.

    A node follows its parent by its link's lower bound and slack, and by a *shift*: a multiple of that modulus.

    With one period and no symmetry, no cycle notices a shift, and none has a column. A cycle with a longer modulus does
    notice it. A root counts as tied to time 0 by a link of modulus 1, so its shift is its time, which sums notice.
    """

    def __init__(self, costs: Costs, measured: Ints | None) -> None:
        super().__init__(costs, measured)
        graph = costs.graph
        self._forest = forest = spanning_forest(graph, self.matters, costs.rate)
        # NONE, the link of a root, finds the added row.
        up = np.vstack([graph.links, [NONE, NONE, 1, 0, 0, 1]])[forest.link]
        self._modulus = np.where(np.arange(graph.nodes) == graph.anchor, graph.period, up[:, MODULUS])
        self._direction = np.where(up[:, HEAD] == np.arange(graph.nodes), 1, -1)
        self._fixed_step = self._direction * (up[:, LOWER] + np.append(self._first, 0)[forest.link])

        kept = np.setdiff1d(np.flatnonzero(self.matters), forest.link)
        closing, rows = graph.links[kept], np.arange(len(kept))
        row, node, factor = cycles(forest, closing, (up[:, SPAN] > 0) | (self._modulus < graph.period))

        has_link = forest.link[node] != NONE
        along = self._slack_terms(
            row[has_link], forest.link[node[has_link]], (factor * self._direction[node])[has_link]
        )
        shifts = self._shift_terms(Terms(row, node, factor * self._modulus[node]), closing[row, MODULUS])
        terms = [along, shifts, self._slack_terms(rows, kept, np.full(len(kept), -1))]

        base = forest.from_root(self._fixed_step).astype(np.int64)
        constant = base[closing[:, HEAD]] - closing[:, SIGN] * base[closing[:, TAIL]] - closing[:, LOWER]
        integers = np.concatenate([along.column[closing[along.row, SIGN] == -1], shifts.column])
        self._finish("cycle", Block("cycle", "link", kept), terms, constant - self._first[kept], integers)

    def _shift_terms(self, by_node: Terms, modulus: Ints) -> Terms:
        """Add a column for each shift that a cycle notices, with as many values as the cycles can tell apart."""
        noticed = by_node.value % modulus != 0
        row, node, value = (part[noticed] for part in by_node)
        self._choices = np.ones(len(self._modulus), dtype=np.int64)
        np.lcm.at(self._choices, node, modulus[noticed] // np.gcd(modulus[noticed], value))
        self._shifted = np.flatnonzero(self._choices > 1)
        self._shifts = self._add(Block("shift", "node", self._shifted), 0, self._choices[self._shifted] - 1)
        return Terms(row, self._shifts[np.searchsorted(self._shifted, node)], value)

    def _steps(self, values: Floats) -> Floats:
        """By node, the time from its parent without the shift."""
        return np.asarray(self._fixed_step + self._direction * np.append(self._slack_in(values), 0)[self._forest.link])

    def _place(self, times: Ints, values: Floats) -> None:
        rest = times - np.append(times, 0)[self._forest.parent] - self._steps(values)
        values[self._shifts] = (rest // self._modulus % self._choices)[self._shifted]

    def _unrounded(self, values: Floats) -> Floats:
        steps = self._steps(values)
        steps[self._shifted] += values[self._shifts] * self._modulus[self._shifted]
        return self._forest.from_root(steps)


class ClassicalForm(Formulation):
    """A column for each node's time, and a row with a whole number of periods for each link."""

    def __init__(self, costs: Costs, measured: Ints | None) -> None:
        super().__init__(costs, measured)
        graph, kept = costs.graph, np.flatnonzero(self.matters)
        tail, head, sign, lower, _, _ = graph.links[kept].T
        mirrored = np.concatenate([tail[sign == -1], head[sign == -1]])

        # A component without symmetry can be shifted as a whole, so one of its nodes is put at 0, like the anchor.
        root = spanning_forest(graph, self.matters, costs.rate).root
        self._origin = np.where(np.isin(root, root[mirrored]) & (root != graph.anchor), NONE, root)
        self._period = replace(graph, links=graph.links[kept]).node_periods()
        latest = np.where(self._origin == np.arange(graph.nodes), 0, self._period - 1)
        self._times = self._add(Block("time", "node", np.arange(graph.nodes)), 0, latest)

        rows, ones = np.arange(len(kept)), np.ones(len(kept), dtype=np.int64)
        ends = Terms(np.tile(rows, 2), self._times[np.concatenate([head, tail])], np.concatenate([ones, -sign]))
        terms = [summed(ends), self._slack_terms(rows, kept, -ones)]
        self._finish("classical", Block("arc", "link", kept), terms, -lower - self._first[kept], self._times[mirrored])

    def _place(self, times: Ints, values: Floats) -> None:
        values[self._times] = (times - np.append(times, 0)[self._origin]) % self._period

    def _unrounded(self, values: Floats) -> Floats:
        return values[self._times]
