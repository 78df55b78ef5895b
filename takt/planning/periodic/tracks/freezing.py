"""One assignment of tracks as plain links. That is a restriction: it gives timetables, and never a bound."""

import numpy as np

from takt.model.guards import CHOICE, LAST, LEAST, PERIOD, ROOM
from takt.model.links import HEAD, LOWER, MODULUS, SPAN, TAIL, Graph
from takt.model.network import Floats, Ints, Mask
from takt.model.track_assignment import coloured
from takt.planning.periodic.costs import SomeCosts, with_links, without_guards

# What it weighs to share a track with a train that is in the way, against 1 for one that only just is not.
_CLASH = 1e4
_PASSES = 3


def frozen(costs: SomeCosts, times: Ints, rows: Ints, penalty: float = 0, soft: Mask | bool = False) -> SomeCosts:
    """Costs without guards, in which the trains of these guarded links keep apart as on one track.

    Those that are `soft`, or that overlap at these `times`, may do so at the `penalty` for each step.
    """
    graph = costs.graph
    is_soft = soft | np.isin(rows, graph.clashing(times, rows))
    firm, loose = (_on_one_track(graph, times, some) for some in (rows[~is_soft], rows[is_soft]))
    return with_links(with_links(without_guards(costs), firm), loose, penalty)


def sharing_links(
    graph: Graph, times: Ints, rows: Ints, rng: np.random.Generator, aversion: Floats | None = None
) -> Ints:
    """Those of these guarded links that bind on random tracks, on which trains overlap little and have room to move.

    `aversion` is by link of the graph, and multiplies its overlap. Links that no times meet are left out.
    """
    assert graph.guards is not None
    ends, margin = graph.guards.table[rows, CHOICE : CHOICE + 2], _margins(graph, times, rows)
    choices, pairs = np.unique(ends, return_inverse=True)
    pairs = pairs.reshape(-1, 2)
    options = [rng.permutation(graph.guards.options(choice)).tolist() for choice in choices.tolist()]
    own = np.array(coloured(pairs[margin < 0].tolist(), options), dtype=np.int64)

    overlap = -margin * (1 if aversion is None else aversion[rows])
    weights = np.where(margin < 0, _CLASH * overlap, 1 / (1 + margin.clip(0))) * rng.uniform(0.5, 1, len(rows))
    order = np.argsort(pairs.ravel(), kind="stable")
    starts = np.searchsorted(pairs.ravel()[order], np.arange(len(choices) + 1)).tolist()
    rivals, weights = pairs[:, ::-1].ravel()[order], (weights * (pairs[:, 0] != pairs[:, 1])).repeat(2)[order]
    for choice in rng.permutation(np.tile(np.arange(len(choices)), _PASSES)).tolist():
        near = slice(starts[choice], starts[choice + 1])
        load = np.bincount(own[rivals[near]], weights[near], graph.guards.track_sets.shape[1]).tolist()
        own[choice] = min(options[choice], key=load.__getitem__)
    return rows.compress((own[pairs[:, 0]] == own[pairs[:, 1]]) & (graph.guards.table[rows, ROOM] >= 0))


def _slack_and_extra(graph: Graph, times: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """By guarded link, its slack, and the steps by which the stays at its tail and head exceed their least."""
    assert graph.guards is not None
    links, table = graph.links[rows], graph.guards.table[rows]
    at_ends, at_last = times[links[:, : HEAD + 1]], times[table[:, LAST : LAST + 2]]
    extra = (at_last - at_ends - table[:, LEAST : LEAST + 2]) % table[:, PERIOD : PERIOD + 2]
    return (at_ends[:, HEAD] - at_ends[:, TAIL] - links[:, LOWER]) % links[:, MODULUS], extra


def _margins(graph: Graph, times: Ints, rows: Ints) -> Floats:
    """The steps by which two trains on one track could come closer. If negative, they must part by so many."""
    assert graph.guards is not None
    (slack, extra), modulus = _slack_and_extra(graph, times, rows), graph.links[rows, MODULUS]
    room = graph.guards.table[rows, ROOM]
    margins = [np.minimum(each - extra[:, TAIL], room - extra[:, HEAD] - each) for each in (slack, slack - modulus)]
    return np.where(room < 0, -100.0 * graph.period, np.maximum(*margins))


def _on_one_track(graph: Graph, times: Ints, rows: Ints) -> Ints:
    """Plain links that imply these guarded ones, and that the times meet if they meet those. Trains may change places.

    A link keeps each end of a stay clear of the other train. A long stay could still enclose that train, so it gets a
    limit somewhat above its present length, and the other train keeps away from its ends by half of that limit.
    """
    assert graph.guards is not None
    links, table = graph.links[rows], graph.guards.table[rows]
    tail, head, sign, lower, _, modulus = links.T
    last, least, period = (table[:, column : column + 2] for column in (LAST, LEAST, PERIOD))
    room, is_stay = np.minimum(table[:, ROOM], modulus - 1), (last != links[:, : HEAD + 1]) | (least > 0)
    extra, held = np.minimum(_slack_and_extra(graph, times, rows)[1], room[:, None]), (modulus - room)[:, None]
    longest = np.clip((3 * extra + held) // 2, held - 1, 2 * extra + held - 1)
    away = np.where(is_stay, (longest - held + 2) // 2, 0)
    before, after = away.T

    def plain(kept: Ints, tail: Ints, head: Ints, lower: Ints, span: Ints, modulus: Ints = modulus) -> Ints:
        return np.column_stack([tail, head, sign, lower % modulus, span.clip(0, modulus - 1), modulus])[kept]

    at_tail, at_head = (np.flatnonzero(is_stay[:, end]) for end in (TAIL, HEAD))
    parts = [
        plain(np.arange(len(rows)), tail, head, lower + before, room - before - after),
        plain(at_tail, last[:, TAIL], head, lower - least[:, TAIL], room - before),
        plain(at_head, tail, last[:, HEAD], lower + least[:, HEAD] + after, room - after),
        plain(at_tail, tail, last[:, TAIL], least[:, TAIL], longest[:, TAIL], period[:, TAIL]),
        plain(at_head, head, last[:, HEAD], least[:, HEAD], longest[:, HEAD], period[:, HEAD]),
    ]
    found = np.unique(np.concatenate(parts), axis=0)
    return np.asarray(found[found[:, SPAN] < found[:, MODULUS] - 1])
