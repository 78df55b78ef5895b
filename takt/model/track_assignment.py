"""Tracks for given times. Two choices clash if an arc that they guard is broken, so this colours a graph."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from takt.model.arc_types import TRACK
from takt.model.network import Ints, Mask, Network, OccupationColumns, arc_periods

# Stations are small, and nearly always decided without search. Past this, the fewest clashes found have to do.
_MOST_SAT_CONFLICTS = 300_000

Rivals = Mapping[int, set[int]]
Options = Sequence[Sequence[int]] | Mapping[int, Sequence[int]]


def stays(network: Network, times: Ints) -> Ints:
    """By occupation, the steps from its first event to its last."""
    rows = network.occupation_columns
    if rows is None:
        return np.zeros(0, dtype=np.int64)
    extra = (times[rows.last] - times[rows.first] - rows.least) % network.event_columns.period[rows.first]
    return np.asarray(rows.least + extra)


def clashing_arcs(network: Network, times: Ints) -> Mask:
    """The guarded arcs that `times` break if both occupations take the same track."""
    arcs, rows = network.arc_columns, network.occupation_columns
    if rows is None:
        return np.zeros(len(arcs), dtype=np.bool_)
    before, after = (stays(network, times) - rows.least)[arcs.guards.T] * arcs.of_type(TRACK)
    slack = (times[arcs.head] - times[arcs.tail] - arcs.lower) % arc_periods(network)
    return np.asarray(arcs.guarded & ((slack < before) | (slack > arcs.upper - arcs.lower - after)))


def assigned_tracks(network: Network, times: Ints, among: Mask | None = None, given: Ints | None = None) -> Ints:
    """By choice, the position of its track in its place, such that no arc `among` these is broken, or else few.

    `given` has the tracks that are settled, and -1 elsewhere. The same input always gives the same tracks.
    """
    if (rows := network.occupation_columns) is None:
        return np.zeros(0, dtype=np.int64)
    clashes = clashing_arcs(network, times) & (True if among is None else among)
    options = _options(network, rows)
    if given is not None:
        options = [own if track < 0 else [track] for own, track in zip(options, given.tolist(), strict=True)]
    tracks = coloured(rows.choice_number[network.arc_columns.guards[clashes]].tolist(), options)
    return np.array(tracks, dtype=np.int64)


def coloured(pairs: Iterable[Sequence[int]], options: Sequence[Sequence[int]]) -> list[int]:
    """One of its `options` for each choice, the earlier the better, such that each pair differs if it can."""
    rivals: defaultdict[int, set[int]] = defaultdict(set)
    for one, other in pairs:
        if one != other:
            rivals[one].add(other)
            rivals[other].add(one)
    tracks = [own[0] for own in options]
    for group in connected_groups(rivals):
        found, is_proper = _greedy(group, rivals, options)
        if not is_proper and not any(overfull_sets(group, rivals, options)):
            exact = tracks_or_obstacle(group, rivals, options, _MOST_SAT_CONFLICTS)
            found = exact if isinstance(exact, dict) else found
        for choice, track in found.items():
            tracks[choice] = track
    return tracks


def overfull_sets(group: Sequence[int], rivals: Rivals, options: Options) -> Iterator[list[int]]:
    """Choices that all clash with each other and outnumber their tracks. Grown greedily, so some may be missed."""
    # Sets are bits here, since the exact solver asks thousands of times.
    bit = {choice: 1 << at for at, choice in enumerate(group)}
    clashes = {choice: sum(bit[rival] for rival in rivals[choice]) for choice in group}
    allowed, found = {choice: sum(1 << track for track in options[choice]) for choice in group}, 0
    for first in group:
        if found & bit[first]:
            continue
        members, candidates, tracks = [first], clashes[first], allowed[first]
        others = sorted(rivals[first])
        while others and len(members) <= tracks.bit_count():
            merits = [
                (candidates & clashes[each]).bit_count() - len(group) * bool(allowed[each] & ~tracks) for each in others
            ]
            members.append(best := others[merits.index(max(merits))])
            candidates, tracks = candidates & clashes[best], tracks | allowed[best]
            others = [each for each in others if candidates & bit[each]]
        if len(members) > tracks.bit_count():
            found |= sum(map(bit.__getitem__, members))
            yield members


def _options(network: Network, rows: OccupationColumns) -> list[list[int]]:
    """Tracks that few may take come first, and the two directions of a line begin at opposite sides."""
    firsts = rows.first_of_choice.tolist()
    users: defaultdict[tuple[str, int], int] = defaultdict(int)
    for row in firsts:
        for track in rows.allowed[row]:
            users[rows.place[row].name, track] += 1

    def in_order(row: int) -> list[int]:
        place, is_back = rows.place[row].name, network.event_columns.line[rows.first[row]].endswith("<")
        return sorted(rows.allowed[row], key=lambda track: (users[place, track], -track if is_back else track))

    return list(map(in_order, firsts))


def connected_groups(rivals: Rivals) -> Iterator[list[int]]:
    seen: set[int] = set()
    for first in sorted(rivals):
        if first not in seen:
            seen.add(first)
            group = [first]
            for choice in group:
                group += sorted(new := rivals[choice] - seen)
                seen |= new
            yield group


def _greedy(group: Sequence[int], rivals: Rivals, options: Options) -> tuple[dict[int, int], bool]:
    """Always the choice with the fewest tracks left (Brélaz, "New methods to color the vertices of a graph")."""
    free, tracks, is_proper = {choice: list(options[choice]) for choice in group}, dict[int, int](), True
    while free:
        choice = min(free, key=lambda each: (len(free[each]), -len(rivals[each])))
        if left := free.pop(choice):
            track = left[0]
        else:
            taken, is_proper = [tracks.get(rival) for rival in rivals[choice]], False
            track = min(options[choice], key=taken.count)
        tracks[choice] = track
        for rival in rivals[choice]:
            if track in free.get(rival, ()):
                free[rival].remove(track)
    return tracks, is_proper


def tracks_or_obstacle(
    group: Sequence[int], rivals: Rivals, options: Options, budget: int | None = None
) -> dict[int, int] | list[tuple[int, int]] | None:
    """A track for each choice, or else pairs of rivals that cannot all differ. None if the `budget` did not tell."""
    near, is_proper = _greedy(group, rivals, options)
    if is_proper:
        return near
    # Only here, since most commands never need it.
    from pysat.solvers import Solver

    takes = [(choice, track) for choice in group for track in options[choice]]
    pairs = [(choice, rival) for choice in group for rival in sorted(rivals[choice]) if rival > choice]
    number = {each: position + 1 for position, each in enumerate(takes)}
    selectors = dict(enumerate(pairs, len(takes) + 1))
    with Solver(name="cadical195") as solver:
        for choice in group:
            solver.add_clause([number[choice, track] for track in options[choice]])
        for selector, (choice, rival) in selectors.items():
            for track in options[choice]:
                if (rival, track) in number:
                    solver.add_clause([-selector, -number[choice, track], -number[rival, track]])
        solver.set_phases([each if near[choice] == track else -each for (choice, track), each in number.items()])
        if budget is not None:
            solver.conf_budget(budget)
        answer = (solver.solve if budget is None else solver.solve_limited)(assumptions=list(selectors))
        if not answer:
            return None if answer is None else [selectors[each] for each in sorted(solver.get_core())]
        true = set(solver.get_model())
    return {choice: next(track for track in options[choice] if number[choice, track] in true) for choice in group}
