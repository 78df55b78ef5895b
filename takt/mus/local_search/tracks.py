"""Tracks in the local search. A move prices each step by the cheapest track there, and then takes that track."""

from typing import NamedTuple

import numpy as np

from takt.model.guards import CHOICE, LAST, LEAST, PERIOD, ROOM
from takt.model.links import HEAD, LOWER, MODULUS, NONE, Graph
from takt.model.network import Ints, Mask
from takt.mus.local_search.cluster import Cluster
from takt.mus.local_search.moves import Costs, Weights, charge
from takt.solvers.jit import called_jit_part, inner_jit, jit_part

# A stay is what a guarded link sees of one end. A rival is such a link, turned so that it points at a stay.
_CHOICE, _FIRST, _LAST, _LEAST, _PERIOD = range(5)
_OTHER, RIVAL_ROW, _LOWER, _ROOM, _MODULUS, RIVAL_CHOICE = range(6)


class TrackTables(NamedTuple):
    """Each `_start` array gives ranges: a choice's stays, a stay's rivals, and the choices at a node."""

    stay_start: Ints
    stays: Ints
    rival_start: Ints
    rivals: Ints
    choice_start: Ints
    choices: Ints
    guards: Ints
    track_set: Ints
    track_sets: Mask
    clashes: Mask  # By rival, as of the last time that its choice took a track.
    direction: Ints  # By node: 1 or -1 if the move takes it along, and else 0.
    touched: Ints  # The choices of the move; `is_touched` is by node.
    is_touched: Mask
    steps: Weights  # By track: costs by step, stored as their differences.
    totals: Weights  # By track.
    least: Costs  # By step.
    taken: Weights  # By step, the sum over all tracks.


def track_tables(graph: Graph) -> TrackTables | None:
    if (guards := graph.guards) is None:
        return None
    rows = np.flatnonzero(guards.guarded)
    links, table = graph.links[rows], guards.table[rows]
    columns = (
        table[:, CHOICE : CHOICE + 2],
        links[:, : HEAD + 1],
        *(table[:, at : at + 2] for at in (LAST, LEAST, PERIOD)),
    )
    stays, stay_of = _distinct(np.column_stack([column.T.ravel() for column in columns]))
    other = np.roll(stay_of, len(rows))
    lower = np.concatenate([-links[:, LOWER] - table[:, ROOM], links[:, LOWER]]) % np.tile(links[:, MODULUS], 2)
    of_link = (np.tile(column, 2) for column in (table[:, ROOM], links[:, MODULUS]))
    rivals = np.column_stack([other, np.tile(rows, 2), lower, *of_link, stays[other, _CHOICE]])
    at_nodes, _ = _distinct(np.concatenate([stays[:, [_FIRST, _CHOICE]], stays[:, [_LAST, _CHOICE]]]))
    tracks = guards.track_sets.shape[1]
    return TrackTables(
        stay_start=_starts(stays[:, _CHOICE], graph.nodes),
        stays=stays,
        rival_start=_starts(stay_of, len(stays)),
        rivals=rivals[np.argsort(stay_of, kind="stable")],
        choice_start=_starts(at_nodes[:, 0], graph.nodes),
        choices=at_nodes[:, 1].copy(),
        guards=np.ascontiguousarray(guards.table),
        track_set=guards.track_set,
        track_sets=guards.track_sets,
        clashes=np.zeros(len(rivals), dtype=np.bool_),
        direction=np.zeros(graph.nodes, dtype=np.int64),
        touched=np.zeros(graph.nodes, dtype=np.int64),
        is_touched=np.zeros(graph.nodes, dtype=np.bool_),
        steps=np.zeros((tracks, graph.period + 1), dtype=np.int32),
        totals=np.zeros(tracks, dtype=np.int32),
        least=np.zeros(graph.period, dtype=np.float32),
        taken=np.zeros(graph.period, dtype=np.int32),
    )


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct rows in order, and where each row is among them. Much quicker than numpy's `unique` by axis."""
    order = np.lexsort(rows.T[::-1])
    is_new = np.concatenate([[True], np.diff(rows[order], axis=0).any(axis=1)])
    position = np.empty(len(rows), dtype=np.int64)
    position[order] = np.cumsum(is_new) - 1
    return np.ascontiguousarray(rows[order[is_new]]), position


def _starts(owners: Ints, count: int) -> Ints:
    return np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))])


@jit_part
def _modulo(value: int, modulus: int) -> int:
    """Dividing is quickest on short unsigned numbers. No value here is below -512 times its modulus, as a rule."""
    raised = value + 512 * modulus
    return int(np.int64(np.uint32(raised) % np.uint32(modulus))) if 0 <= raised < 2**32 else value % modulus


@jit_part
def _extra(stays: Ints, stay: int, times: Ints) -> int:
    return _modulo(times[stays[stay, _LAST]] - times[stays[stay, _FIRST]] - stays[stay, _LEAST], stays[stay, _PERIOD])


@jit_part
def _onward(value: int, change: int, modulus: int) -> int:
    """`change` is from 0 to the modulus."""
    return value + change - modulus * (value + change >= modulus)


@jit_part
def touch(tracks: TrackTables, choice: int, count: int) -> int:
    if tracks.is_touched[choice]:
        return count
    tracks.is_touched[choice], tracks.touched[count] = True, choice
    return count + 1


@jit_part
def _has_empty_track(tracks: TrackTables, choice: int, times: Ints) -> bool:
    """As in most stations most of the time. Then no step costs anything."""
    allowed, totals = tracks.track_sets[tracks.track_set[choice]], tracks.totals
    for track in range(len(totals)):
        totals[track] = not allowed[track]
    first, after = rivals_of(tracks, choice)
    for rival in range(first, after):
        totals[times[tracks.rivals[rival, RIVAL_CHOICE]]] = 1
    is_empty = False
    for track in range(len(totals)):
        is_empty |= totals[track] == 0
    return is_empty


@called_jit_part
def _charge_rivals(tracks: TrackTables, stay: int, weights: Weights, times: Ints) -> None:
    stays, rivals, direction, period = tracks.stays, tracks.rivals, tracks.direction, len(tracks.least)
    choice, first, own = stays[stay, _CHOICE], stays[stay, _FIRST], _extra(stays, stay, times)
    growth, allowed = direction[stays[stay, _LAST]] - direction[first], tracks.track_sets[tracks.track_set[choice]]
    for rival in range(tracks.rival_start[stay], tracks.rival_start[stay + 1]):
        other, track = rivals[rival, _OTHER], times[rivals[rival, RIVAL_CHOICE]]
        if not allowed[track] or rivals[rival, RIVAL_CHOICE] == choice:
            continue
        steps, weight = tracks.steps[track], weights[rivals[rival, RIVAL_ROW]]
        room, modulus, theirs = rivals[rival, _ROOM], rivals[rival, _MODULUS], _extra(stays, other, times)
        slack = _modulo(times[first] - times[stays[other, _FIRST]] - rivals[rival, _LOWER], modulus)
        drift = direction[first] - direction[stays[other, _FIRST]]
        their_growth = direction[stays[other, _LAST]] - direction[stays[other, _FIRST]]
        if growth or their_growth or abs(drift) == 2:
            mine, drift = own, _modulo(drift, modulus)
            my_period, their_period = stays[stay, _PERIOD], stays[other, _PERIOD]
            my_growth, their_growth = _modulo(growth, my_period), _modulo(their_growth, their_period)
            for step in range(period):
                cost = weight * ((slack < theirs) | (slack > room - mine))
                steps[step] += cost
                steps[step + 1] -= cost
                slack, mine = _onward(slack, drift, modulus), _onward(mine, my_growth, my_period)
                theirs = _onward(theirs, their_growth, their_period)
        elif not drift or room < own + theirs:
            steps[0] += weight * ((slack < theirs) | (slack > room - own))
        else:
            earliest = theirs - slack if drift == 1 else slack - room + own
            charge(steps, _modulo(earliest, modulus), min(room - own - theirs, modulus - 1), modulus, weight)


@called_jit_part
def _price_choice(tracks: TrackTables, choice: int, weights: Weights, times: Ints, crowding: float) -> None:
    """Fill in `least`."""
    allowed, least = tracks.track_sets[tracks.track_set[choice]], tracks.least
    for track in range(len(allowed)):
        if allowed[track]:
            for step in range(len(least) + 1):
                tracks.steps[track, step] = 0
    for stay in range(tracks.stay_start[choice], tracks.stay_start[choice + 1]):
        _charge_rivals(tracks, stay, weights, times)
    for step in range(len(least)):
        least[step], tracks.taken[step] = 2**30, 0
    for track in range(len(allowed)):
        if allowed[track]:
            total, steps = 0, tracks.steps[track]
            for step in range(len(least)):
                total += steps[step]
                least[step] = min(least[step], total)
                tracks.taken[step] += total
    share = crowding / len(allowed)
    for step in range(len(least)):
        least[step] += share * tracks.taken[step]


@jit_part
def _add_at_node(tracks: TrackTables, costs: Costs, node: int, times: Ints) -> None:
    period, time, least = len(costs), times[node], tracks.least
    change = 1 if tracks.direction[node] == 1 else period - 1
    for step in range(period):
        costs[time] += least[step]
        time = _onward(time, change, period)


@inner_jit
def price_tracks(
    tracks: TrackTables,
    cluster: Cluster,
    size: int,
    costs: Costs,
    weights: Weights,
    times: Ints,
    shifts: bool,
    crowding: float,
) -> int:
    """Fill in `costs`: its first row by step if the move `shifts`, and else by place and time. Count the `touched`.

    Either way, the cluster is taken to keep its gaps. A retiming that stretches a stay may so come to a surprise.
    """
    count, stays = 0, tracks.stays
    for place in range(size):
        node, parent = cluster.node[place], cluster.parent[place]
        tracks.direction[node] = 1 if parent == NONE else cluster.sign[place] * tracks.direction[cluster.node[parent]]
        for at in range(tracks.choice_start[node], tracks.choice_start[node + 1]):
            count = touch(tracks, tracks.choices[at], count)
    for place in range(1 if shifts else size):
        for time in range(costs.shape[1]):
            costs[place, time] = 0
    for number in range(count):
        choice = tracks.touched[number]
        if _has_empty_track(tracks, choice, times):
            continue
        _price_choice(tracks, choice, weights, times, crowding)
        for step in range(costs.shape[1] * shifts):
            costs[0, step] += tracks.least[step]
        for stay in range(tracks.stay_start[choice], tracks.stay_start[choice + (not shifts)]):
            first, last = stays[stay, _FIRST], stays[stay, _LAST]
            if tracks.direction[first]:
                _add_at_node(tracks, costs[cluster.place[first]], first, times)
            if tracks.direction[last] and last != first:
                _add_at_node(tracks, costs[cluster.place[last]], last, times)
    for place in range(size):
        tracks.direction[cluster.node[place]] = 0
    return count


@inner_jit
def take_cheapest_track(tracks: TrackTables, choice: int, weights: Weights, times: Ints) -> None:
    """Of free tracks the first, which keeps the last ones empty; of others that cost the same, any."""
    stays, rivals, totals = tracks.stays, tracks.rivals, tracks.totals
    for track in range(len(totals)):
        totals[track] = 0
    for stay in range(tracks.stay_start[choice], tracks.stay_start[choice + 1]):
        time, own = times[stays[stay, _FIRST]], _extra(stays, stay, times)
        for rival in range(tracks.rival_start[stay], tracks.rival_start[stay + 1]):
            other = rivals[rival, _OTHER]
            slack = _modulo(time - times[stays[other, _FIRST]] - rivals[rival, _LOWER], rivals[rival, _MODULUS])
            clashes = tracks.clashes[rival] = slack > rivals[rival, _ROOM] - own or slack < _extra(stays, other, times)
            if clashes and rivals[rival, RIVAL_CHOICE] != choice:
                totals[times[rivals[rival, RIVAL_CHOICE]]] += weights[rivals[rival, RIVAL_ROW]]
    allowed, best, ties = tracks.track_sets[tracks.track_set[choice]], NONE, 0
    for track in range(len(totals)):
        if allowed[track] and (best == NONE or totals[track] < totals[best]):
            best, ties = track, 1
        elif allowed[track] and totals[track] == totals[best] > 0:
            ties += 1
            best = track if np.random.randint(ties) == 0 else best
    times[choice] = best


@jit_part
def rivals_of(tracks: TrackTables, choice: int) -> tuple[int, int]:
    return tracks.rival_start[tracks.stay_start[choice]], tracks.rival_start[tracks.stay_start[choice + 1]]


@jit_part
def node_in_crowd(tracks: TrackTables, choice: int, node: int) -> int:
    """An end of any stay that clashed with this choice's, or else the given node."""
    first, after = rivals_of(tracks, choice)
    seen = 0
    for rival in range(first, after):
        if tracks.clashes[rival]:
            seen += 1
            if np.random.randint(seen) == 0:
                node = tracks.stays[tracks.rivals[rival, _OTHER], _FIRST + np.random.randint(2)]
    return node
