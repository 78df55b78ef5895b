"""Reduction: a smaller graph that has a timetable exactly if the given one has, and the way back from it.

Nodes joined by fixed links become one. Then, until nothing changes, links that a parallel one implies are dropped,
trees are dropped, and chains become single links. Guarded links go where tracks are plenty, and else keep their nodes.
"""

from dataclasses import replace
from math import gcd

import numpy as np

from takt.model.guards import LAST, LEAST
from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Ints, Mask
from takt.mus.roomy_choices import crowded_links, leaving_order, make_room
from takt.solvers.jit import inner_jit, jit

# A step of elimination: two links that point at the eliminated node, side by side.
_STEP = 12


class Reduction:
    """The `kernel` of some links of a graph. `link_of` gives, for each of `rows`, the kernel link it went into.

    With `chains_only`, no nodes are merged and no link is dropped for a parallel one. Then every subset of the
    kernel, too, is feasible exactly if its links' members are, which a proof of minimality needs.
    """

    def __init__(self, graph: Graph, rows: Ints, *, chains_only: bool = False) -> None:
        self.rows, self._graph, self._roomy = rows, graph, rows[:0]
        part, self._nodes = graph.part(rows)
        links, self._period = part.links, part.period
        self._root, self._offset = np.arange(part.nodes), np.zeros(part.nodes, dtype=np.int64)
        self._fixed = (links[:, SPAN] == 0) & (links[:, SIGN] == 1) & (links[:, MODULUS] == part.period)
        self._fixed &= (alive := ~part.guarded) & (not chains_only)
        crowded = self._crowded(np.flatnonzero(~alive))
        firsts = links[crowded, : HEAD + 1]
        contract(links, self._fixed, part.anchor, part.period, self._root, self._offset)
        self._fixed &= links[:, LOWER] == 0  # A fixed link that contradicts the others stays, as a loop.
        self._ends = links[:, [TAIL, HEAD]]

        is_kept = np.arange(part.nodes) == part.anchor
        if part.guards is not None:
            table = part.guards.table
            lasts = table[crowded, LAST : LAST + 2]
            table[crowded, LEAST : LEAST + 2] += self._offset[firsts] - self._offset[lasts]
            table[crowded, LAST : LAST + 2] = self._root[lasts]
            is_kept[self._ends[crowded]] = is_kept[self._root[lasts]] = True
        self._guards = part.guards

        merged_into = np.arange(len(rows))
        steps, done = np.empty((part.nodes, _STEP), dtype=np.int64), 0
        while True:
            if not chains_only:
                living = np.flatnonzero(alive)
                ends = np.sort(links[living][:, [TAIL, HEAD]], axis=1)
                _drop_implied(links, alive, living[np.argsort(ends[:, 0] * part.nodes + ends[:, 1], kind="stable")])
            before, done = done, _eliminate(links, alive, merged_into, is_kept, steps, done)
            if done == before or chains_only:
                break
        self._steps, alive[crowded] = steps[:done], True

        living = np.flatnonzero(alive)
        self.link_of = np.where(alive, np.cumsum(alive) - 1, NONE)[merged_into]
        along = np.ones(len(rows), dtype=np.bool_)
        along[merged_into[~part.along]] = False
        self.kernel, self._kernel_nodes = replace(part, along=along).part(living)
        self.kernel_nodes = self._nodes[self._kernel_nodes]

    def _crowded(self, guarded: Ints) -> Ints:
        """Those of the `guarded` positions among the rows that may be short of tracks."""
        if self._graph.guards is None or not len(guarded):
            return guarded
        self._rank = leaving_order(self._graph.guards, self.rows[guarded])
        is_crowded = np.isin(self.rows[guarded], crowded_links(self._graph.guards, self.rows[guarded], self._rank))
        self._roomy = self.rows[guarded[~is_crowded]]
        return guarded.compress(is_crowded)

    def kernel_times(self, times: Ints) -> Ints:
        """A timetable of the graph, as one of the kernel."""
        return times[self.kernel_nodes]

    def restore(self, kernel_times: Ints, times: Ints) -> None:
        """Write into `times` a timetable that breaks one link for each that the kernel's times break."""
        local = times[self._nodes]
        local[self._kernel_nodes] = kernel_times
        _undo(self._steps, local, self._period)
        times[self._nodes] = (local[self._root] + self._offset) % self._period
        if self._guards is not None:
            times[self._nodes[self._guards.choices]] = local[self._guards.choices]
        if len(self._roomy):
            make_room(self._graph, self._roomy, self._rank, times)

    def members(self, kernel_links: Ints) -> Ints:
        """The rows that went into these kernel links."""
        return self.rows[self._went_into(kernel_links)]

    def support(self, kernel_links: Ints) -> Ints:
        """Rows that imply these kernel links: their members, and the fixed links inside the nodes those touch."""
        is_member = self._went_into(kernel_links)
        touched = np.zeros(len(self._root), dtype=np.bool_)
        touched[self._ends[is_member]] = True
        if self._guards is not None:
            touched[self._guards.nodes_of(np.flatnonzero(is_member))] = True
        return self.rows.compress(is_member | (self._fixed & touched[self._ends[:, 0]]))

    def _went_into(self, kernel_links: Ints) -> Mask:
        chosen = np.zeros(len(self.kernel.links) + 1, dtype=np.bool_)  # NONE finds the spare entry.
        chosen[kernel_links] = True
        return chosen[self.link_of]


@inner_jit
def _find(root: Ints, offset: Ints, node: int) -> int:
    """The root of a node. Afterwards the node points at it, and `offset` is its time minus the root's."""
    top, total = node, 0
    while root[top] != top:
        total += offset[top]
        top = root[top]
    while root[node] != node:
        parent, own = root[node], offset[node]
        root[node], offset[node] = top, total
        node, total = parent, total - own
    return top


@inner_jit
def contract(links: Ints, fixed: Mask, anchor: int, period: int, root: Ints, offset: Ints) -> None:
    """Merge the ends of `fixed` links, and rewrite all links in place to join the roots."""
    for row in range(len(links)):
        if fixed[row]:
            tail, head = links[row, TAIL], links[row, HEAD]
            tail_root, head_root = _find(root, offset, tail), _find(root, offset, head)
            gap = (offset[tail] + links[row, LOWER] - offset[head]) % period
            if tail_root != head_root and head_root == anchor:
                root[tail_root], offset[tail_root] = head_root, -gap
            elif tail_root != head_root:
                root[head_root], offset[head_root] = tail_root, gap
    for node in range(len(root)):
        _find(root, offset, node)
    for row in range(len(links)):
        tail, head = links[row, TAIL], links[row, HEAD]
        links[row, LOWER] = (links[row, LOWER] + links[row, SIGN] * offset[tail] - offset[head]) % links[row, MODULUS]
        links[row, TAIL], links[row, HEAD] = root[tail], root[head]


@inner_jit
def _point_at(links: Ints, row: int, node: int) -> None:
    """Turn a link round, if need be, so that `node` is its head."""
    if links[row, HEAD] != node:
        links[row, TAIL], links[row, HEAD] = links[row, HEAD], node
        if links[row, SIGN] == 1:
            links[row, LOWER] = (-links[row, LOWER] - links[row, SPAN]) % links[row, MODULUS]


@inner_jit
def _drop_implied(links: Ints, alive: Mask, by_ends: Ints) -> None:
    """Drop links that a parallel one implies. `by_ends` lists the living rows with parallel ones side by side."""
    start = 0
    for position in range(len(by_ends)):
        row = by_ends[position]
        _point_at(links, row, max(links[row, TAIL], links[row, HEAD]))
        if links[row, TAIL] != links[by_ends[start], TAIL] or links[row, HEAD] != links[by_ends[start], HEAD]:
            start = position
        # Looking back a bounded way keeps a huge bundle linear.
        for earlier in range(max(start, position - 256), position):
            other = by_ends[earlier]
            if alive[other] and links[other, SIGN] == links[row, SIGN] and links[other, MODULUS] == links[row, MODULUS]:
                shift, room = links[other, LOWER] - links[row, LOWER], links[row, SPAN] - links[other, SPAN]
                if shift % links[row, MODULUS] <= room:
                    alive[row] = False
                    break
                if -shift % links[row, MODULUS] <= -room:
                    alive[other] = False


@inner_jit
def _always_holds(links: Ints, row: int) -> bool:
    if links[row, TAIL] == links[row, HEAD] and links[row, SIGN] == 1:
        return bool(-links[row, LOWER] % links[row, MODULUS] <= links[row, SPAN])
    return bool(links[row, SPAN] >= links[row, MODULUS] - 1)


@inner_jit
def _count_ends(links: Ints, row: int, change: int, tally: Ints) -> None:
    """Keep, for each node, the number of its link ends and the sums of their rows and squared rows.

    With at most two ends left the sums tell the rows, so no adjacency lists need to be kept up.
    """
    for end in (TAIL, HEAD):
        node = links[row, end]
        tally[node, 0] += change
        tally[node, 1] += change * row
        tally[node, 2] += change * row * row


@inner_jit
def _join(links: Ints, first: int, second: int) -> None:
    """Make `first` the link from its tail to the tail of `second`; both point at the node between them."""
    modulus = gcd(links[first, MODULUS], links[second, MODULUS])
    span = links[first, SPAN] + links[second, SPAN]
    lower = links[first, LOWER] - links[second, LOWER] - links[second, SPAN]
    links[first, LOWER] = (lower if links[second, SIGN] == 1 else -lower - span) % modulus
    links[first, HEAD] = links[second, TAIL]
    links[first, SIGN] *= links[second, SIGN]
    links[first, SPAN], links[first, MODULUS] = min(span, modulus - 1), modulus


@jit
def _eliminate(links: Ints, alive: Mask, merged_into: Ints, is_kept: Mask, steps: Ints, done: int) -> int:
    """Eliminate nodes with one or two links, noting each in `steps` from `done` on; return the new number of steps."""
    nodes = len(is_kept)
    tally = np.zeros((nodes, 3), dtype=np.int64)
    for row in range(len(links)):
        alive[row] = alive[row] and not _always_holds(links, row)
        if alive[row]:
            _count_ends(links, row, 1, tally)
    waiting = np.empty(3 * nodes, dtype=np.int64)
    for node in range(nodes):
        waiting[node] = node
    count = nodes
    while count:
        count -= 1
        node = waiting[count]
        degree, total, squares = tally[node, 0], tally[node, 1], tally[node, 2]
        if is_kept[node] or degree == 0 or degree > 2:
            continue
        first = second = total
        if degree == 2:
            first = (total - int(np.sqrt(2.0 * squares - float(total) * total) + 0.5)) // 2
            second = total - first
            if first == second:
                continue
        _point_at(links, first, node)
        _point_at(links, second, node)
        for column in range(6):
            steps[done, column], steps[done, 6 + column] = links[first, column], links[second, column]
        done += 1
        waiting[count], waiting[count + 1] = links[first, TAIL], links[second, TAIL]
        count += 2
        _count_ends(links, first, -1, tally)
        alive[second] = False
        if degree == 2:
            _count_ends(links, second, -1, tally)
            _join(links, first, second)
            merged_into[second] = first
            alive[first] = not _always_holds(links, first)
            if alive[first]:
                _count_ends(links, first, 1, tally)
    for row in range(len(links)):  # A link only ever merges into an earlier row.
        merged_into[row] = merged_into[merged_into[row]]
    return done


@inner_jit
def _undo(steps: Ints, times: Ints, period: int) -> None:
    """Give each eliminated node a time that meets its first link and, if possible, its second; its own if that does."""
    for step in range(len(steps) - 1, -1, -1):
        node = steps[step, HEAD]
        earliest = steps[step, SIGN] * times[steps[step, TAIL]] + steps[step, LOWER]
        other = steps[step, 6 + SIGN] * times[steps[step, 6 + TAIL]] + steps[step, 6 + LOWER]
        span, modulus = steps[step, SPAN], steps[step, MODULUS]
        other_span, other_modulus = steps[step, 6 + SPAN], steps[step, 6 + MODULUS]
        if (times[node] - earliest) % modulus <= span and (times[node] - other) % other_modulus <= other_span:
            continue
        times[node] = earliest % period
        for start in range(earliest, earliest + period, modulus):
            late = (start - other) % other_modulus
            wait = 0 if late <= other_span else other_modulus - late
            if wait <= span:
                times[node] = (start + wait) % period
                break
