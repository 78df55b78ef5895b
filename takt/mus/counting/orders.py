"""Branch and bound over the order in which trains pass, and their times. It is exact for their nodes and families."""

from collections.abc import Generator, Iterator
from functools import cache
from itertools import count

import numpy as np

from takt.model.links import HEAD, SIGN, TAIL, Graph
from takt.model.network import Ints, Mask
from takt.mus.counting.headway_cliques import ForbiddenGaps, Train
from takt.mus.counting.tour_bound import BARRED, shortest_round
from takt.solvers.search_params import CountingParams

# Trying so many timings of a family takes about as long as one bound.
_TIMINGS_A_BOUND = 8

# A search that pauses after each bound, and ends with a time for each node or with None.
_Search = Generator[None, None, Ints | None]


class Track:
    """Some trains, their families' `nodes`, and the `rows` of the links between these. Its proofs need no others.

    Inside, trains and nodes go by their places in the lists. A state of the search is a table of the times that each
    node can still take, and the trains that wait.
    """

    def __init__(self, graph: Graph, families: dict[Train, list[int]], params: CountingParams) -> None:
        self._graph, self._params, self._trains, trains = graph, params, families, list(families)
        self.period = period = graph.period
        self.nodes = np.unique(np.concatenate(list(families.values())))
        ends = graph.links[:, [TAIL, HEAD]]
        self.rows = np.flatnonzero(np.isin(ends, self.nodes).all(axis=1) & (graph.links[:, SIGN] == 1))
        links = graph.links[self.rows]
        links[:, [TAIL, HEAD]] = np.searchsorted(self.nodes, ends[self.rows])
        bans = ForbiddenGaps(Graph(links, graph.along[self.rows], len(self.nodes), period), params)
        self._families = [np.searchsorted(self.nodes, family) for family in families.values()]
        self._node = np.array([family[0] for family in self._families])
        self._has_node = np.array([np.isin(range(len(self.nodes)), family) for family in self._families])
        self._offset = np.array([train.offset for train in trains])
        # Whether `t[b] - t[a]` may be d, as `_allowed[a, b, d]`.
        size = (period + 7) // 8
        packed = b"".join(
            row.get(b, 0).to_bytes(size, "little") for row in bans.implied for b in range(len(self.nodes))
        )
        table = np.frombuffer(packed, dtype=np.uint8).reshape(len(self.nodes), len(self.nodes), size)
        self._allowed = np.unpackbits(table, axis=2, count=period, bitorder="little") == 0
        self._allowed[np.eye(len(self.nodes), dtype=np.bool_), 1:] = False
        self._gaps = self._least_gaps()
        self._line_up_alike_trains()
        self.steps_needed = shortest_round(self._gaps)[0]
        self._are_twins, self._not_before = cache(self._test_twins), cache(self._times_from)
        self._timings = count(1)
        self._dead_ends: dict[tuple[int, ...], list[int]] = {}

    def fewest_overfull(self) -> "Track":
        """If the bound alone is above the period: as few of the trains as keep it so."""
        kept = list(range(len(self._gaps)))
        for train in reversed(kept.copy()):
            fewer = [other for other in kept if other != train]
            if len(fewer) > 1 and shortest_round(self._gaps[np.ix_(fewer, fewer)])[0] > self.period:
                kept = fewer
        trains = list(self._trains.items())
        track = (
            self
            if len(kept) == len(trains)
            else Track(self._graph, dict(trains[train] for train in kept), self._params)
        )
        return track if track.steps_needed > self.period else self

    def search(self) -> _Search:
        """Where two trains may coincide, the bound is blind to what that asks of the trains before and behind them.

        So the timetables in which one directly follows the other are sought first, starting there, for all such pairs
        in turn. A pair that has none is barred from following directly, which the bound then knows.
        """
        pairs = {(one, other): self._starting(one, other) for one, other in np.argwhere(self._gaps == 0).tolist()}
        while pairs and self.steps_needed <= self.period:
            for pair, search in list(pairs.items()):
                try:
                    yield next(search)
                except StopIteration as end:
                    if end.value is not None:
                        return np.asarray(end.value)
                    del pairs[pair]
                    self._gaps[pair] = BARRED
        widest = int(np.where(self._gaps < BARRED, self._gaps, 0).sum(axis=0).argmax())
        return (yield from self._starting(widest, None)) if self.steps_needed <= self.period else None

    def _starting(self, first: int, second: int | None) -> _Search:
        waiting = [train for train in range(len(self._gaps)) if train != first]
        for table in self._after(np.ones(self._allowed.shape[1:], dtype=np.bool_), first, 0, waiting):
            if table is None:
                yield
            elif (times := (yield from self._branch(table, waiting, first, first, 0, second))) is not None:
                return times
        return None

    def _branch(self, table: Mask, waiting: list[int], first: int, last: int, now: int, forced: int | None) -> _Search:
        """The `last` train so far passes `now`. The waiting ones must pass before the `first` is due again."""
        if not waiting:
            return np.asarray(table.argmax(axis=1))
        # Nodes that are settled have no bearing on the future, except through the times that they have left open.
        is_begun = np.asarray(np.delete(self._has_node, waiting, axis=0).any(axis=0))
        is_settled = is_begun.copy()
        is_settled[self._node[waiting]] = False
        state = int.from_bytes(np.packbits(table[~is_settled]).tobytes())
        dead_ends = self._dead_ends.setdefault((first, *waiting), [])
        if any(not state & ~dead_end for dead_end in dead_ends):
            return None
        yield
        moves, tried = self._moves(table, waiting, first, last, now), list[int]()
        for train in dict.fromkeys(train for train, _ in moves):
            is_fresh = not is_begun[self._families[train]].any()
            if forced not in (None, train) or (is_fresh and any(self._are_twins(twin, train) for twin in tried)):
                moves = [move for move in moves if move[0] != train]
            elif is_fresh:
                tried.append(train)
        for train, time in moves:
            rest = [other for other in waiting if other != train]
            for narrowed in self._after(table, train, time, rest):
                if narrowed is None:
                    yield
                elif (times := (yield from self._branch(narrowed, rest, first, train, time, None))) is not None:
                    return times
        if forced is None:
            dead_ends.append(state)
        return None

    def _moves(self, table: Mask, waiting: list[int], first: int, last: int, now: int) -> list[tuple[int, int]]:
        """The trains that the bound lets come next, and their times, the most promising first."""
        clock = np.arange(now, self.period + 1)
        windows = table[self._node[waiting, None], (clock + self._offset[waiting, None]) % self.period]
        if not windows.any(axis=1).all():
            return []
        # By train and step, how far off its next open time is, and its previous one.
        ahead = np.minimum.accumulate(np.where(windows, clock, BARRED)[:, ::-1], axis=1)[:, ::-1] - clock
        behind = clock - np.maximum.accumulate(np.where(windows, clock, -BARRED), axis=1)
        # The placed trains count as one, in row and column 0.
        gaps = self._gaps[np.ix_([last, *waiting], [first, *waiting])]
        gaps[0, 0] = BARRED
        gaps[0, 1:], gaps[1:, 0] = np.maximum(gaps[0, 1:], ahead[:, 0]), np.maximum(gaps[1:, 0], behind[:, -1])
        among, fixed = gaps[1:, 1:], np.flatnonzero(windows.sum(axis=1) == 1)
        among[fixed] = np.maximum(among[fixed], ahead[:, ahead[fixed, 0]].T)
        among[:, fixed] = np.maximum(among[:, fixed], behind[:, ahead[fixed, 0]])
        needed, surplus = shortest_round(gaps)
        delay = clock - now - gaps[0, 1:, None]
        loss = surplus[0, 1:, None] + delay
        is_in_time = (delay >= 0) & (needed + loss <= self.period - now) & (ahead < BARRED // 2).all(axis=0)
        places, steps = np.nonzero(windows & is_in_time)
        order = np.lexsort((steps, loss[places, steps]))
        return [(waiting[place], now + int(step)) for place, step in zip(places[order], steps[order], strict=True)]

    def _after(self, table: Mask, train: int, time: int, waiting: list[int]) -> Iterator[Mask | None]:
        """The tables once a train passes at this time: one for each timing of its family, and None now and then."""
        table = table & np.roll(self._allowed[self._node[train]], time + self._offset[train], axis=1)
        for other in waiting:
            table[self._families[other]] &= self._not_before(other, time)
        loose = [node for node in self._families[train][1:] if node not in self._node[waiting]]
        stack = [(table, 0)]
        while stack:
            if next(self._timings) % _TIMINGS_A_BOUND == 0:
                yield None
            table, done = stack.pop()
            if done < len(loose):
                times = np.flatnonzero(table[loose[done]])[::-1]
                stack += [(table & np.roll(self._allowed[loose[done]], at, axis=1), done + 1) for at in times]
            elif table.any(axis=1).all():
                yield table

    def _times_from(self, train: int, time: int) -> Mask:
        """By node of its family, the times at which the train passes at this time or later."""
        ties = self._allowed[self._node[train], self._families[train]]
        turns = np.arange(time, self.period + 1) + self._offset[train]
        rows, steps = np.nonzero(ties)
        times = np.zeros(ties.shape, dtype=np.bool_)
        times[rows[:, None], (steps[:, None] + turns) % self.period] = True
        return times

    def _leads(self) -> Mask:
        """By two trains and steps, whether the second may come that long after the first."""
        shift = self._offset - self._offset[:, None]
        steps = (np.arange(self.period) + shift[:, :, None]) % self.period
        return np.asarray(self._allowed[self._node[:, None, None], self._node[None, :, None], steps])

    def _least_gaps(self) -> Ints:
        leads = self._leads()
        return np.where(leads.any(axis=2) & ~np.eye(len(leads), dtype=np.bool_), leads.argmax(axis=2), BARRED)

    def _line_up_alike_trains(self) -> None:
        """Give the same offset to trains that differ in nothing else, so that they are seen to be twins."""
        is_own = self._has_node[:, self._node]
        for train in range(len(is_own)):
            for model in range(train):
                thirds = ~(is_own[train] | is_own[model])
                later = self._gaps[thirds, train] - self._gaps[thirds, model]
                sooner = self._gaps[model, thirds] - self._gaps[train, thirds]
                if len(later) and later[0] < self.period and (later == later[0]).all() and (sooner == later[0]).all():
                    if later[0] and not is_own[train, model]:
                        self._offset[train] = (self._offset[train] + later[0]) % self.period
                        self._gaps = self._least_gaps()
                    break

    def _test_twins(self, one: int, other: int) -> bool:
        """Whether the two trains, with their families, can change places in any timetable."""
        if len(self._families[one]) != len(self._families[other]):
            return False
        # Node n takes the part of node `twin[n]`, at a time that is `shift[n]` later.
        twin, shift = np.arange(len(self.nodes)), np.zeros(len(self.nodes), dtype=np.int64)
        for source, target in ((other, one), (one, other)):
            (mine, my_times), (theirs, their_times) = self._profile(source), self._profile(target)
            twin[mine], shift[mine] = theirs, their_times - my_times
        trains = set(zip(self._node.tolist(), self._offset.tolist(), strict=True))
        images = {(int(twin[node]), int(offset + shift[node]) % self.period) for node, offset in trains}
        if images != trains or len(set(twin.tolist())) < len(twin):
            return False
        moved = np.union1d(self._families[one], self._families[other])
        steps = (np.arange(self.period) + (shift - shift[moved, None])[:, :, None]) % self.period
        return bool((self._allowed[twin[moved, None, None], twin[None, :, None], steps] == self._allowed[moved]).all())

    def _profile(self, train: int) -> tuple[Ints, Ints]:
        """The nodes of its family, the most closely tied first, and their earliest times when it passes at 0."""
        family = self._families[train]
        ties = self._allowed[family[0], family]
        order = np.argsort(ties.sum(axis=1), kind="stable")
        return family[order], (ties & ~np.roll(ties, 1, axis=1)).argmax(axis=1)[order] + self._offset[train]
