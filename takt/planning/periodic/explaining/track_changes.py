"""Changes to the tracks that may remove a conflict, each with the core as it then is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import gcd
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import ARC_TYPES, TRACK
from takt.model.handovers import THROUGH, TURNAROUND
from takt.model.network import OWN_TRACK, UNGUARDED, Network, OccupationColumns, Place, joined, take
from takt.model.results.explanation import PLATFORM, SECTION_TRACK, SIDINGS, STATION_TRACK, TrackChange
from takt.model.track_names import serving

Allowed = tuple[int, ...]


class ChangedCore(NamedTuple):
    """A change of `PLATFORM` names no track yet: the `core` lets its train take any that is new to it."""

    change: TrackChange
    core: Network


def track_changes(core: Network, network: Network) -> list[ChangedCore]:
    """`core` is a conflict of the `network`, whose arcs have given way by their thresholds.

    A change may come twice, since there are two ways to use it.
    """
    if network.occupation_columns is None:
        return []
    stays = core.occupation_columns
    changes = [each for place in dict.fromkeys(stays.place if stays else ()) for each in _one_more(core, place)]
    return [*changes, *_other_platforms(core), *_sidings(core, network)]


def _one_more(core: Network, place: Place) -> Iterator[ChangedCore]:
    """Trains that are held to some tracks stay there."""
    stays = core.occupation_columns
    assert stays is not None
    count = len(place.tracks)
    here = [allowed for at, allowed in zip(stays.place, stays.allowed, strict=True) if at == place]
    name = next(str(number) for number in range(count + 1, 2 * count + 2) if str(number) not in place.tracks)
    larger = place._replace(tracks=(*place.tracks, name))
    uses = list(_section_uses(count, here)) if place.is_section else [{tuple(range(count)): tuple(range(count + 1))}]
    for use in uses:
        if not use.keys().isdisjoint(here):
            rows = list(zip(stays.place, stays.allowed, strict=True))
            changed = replace(
                stays,
                place=tuple(larger if at == place else at for at, _ in rows),
                allowed=tuple(use.get(own, own) if at == place else own for at, own in rows),
            )
            change = {"kind": SECTION_TRACK if place.is_section else STATION_TRACK, "place": place.name, "track": name}
            yield ChangedCore(change, replace(core, occupation_columns=changed))


def _section_uses(count: int, taken: Sequence[Allowed]) -> Iterator[dict[Allowed, Allowed]]:
    """The new tracks of each direction, by its old ones.

    No arcs keep opposing trains apart on a new middle track, so it is left to one direction or the other.
    """
    forward, backward = (tuple(serving(count, way)) for way in (True, False))
    ahead, back = (tuple(serving(count + 1, way)) for way in (True, False))
    if count % 2:
        yield {forward: ahead, backward: back}
        return
    if not any(count // 2 in own and own != backward for own in taken):
        yield {forward: ahead, backward: back[1:]}
    yield {backward: back}


def _other_platforms(core: Network) -> Iterator[ChangedCore]:
    if (stays := core.occupation_columns) is None:
        return
    for row in stays.first_of_choice.tolist():
        place, own = stays.place[row], set(stays.allowed[row])
        tracks = set(range(len(place.tracks)))
        if place.is_section:
            is_forward = place.name.startswith(f"{core.event_columns.station[stays.first[row]]}–")
            tracks = set(serving(len(place.tracks), is_forward))
        # No arcs keep it apart from trains that had no track in common with it.
        for at, other in zip(stays.place, stays.allowed, strict=True):
            if at == place and own.isdisjoint(other):
                tracks -= set(other)
        if new := tuple(sorted(tracks - own)):
            allowed = (
                new if c == stays.choice[row] else old for c, old in zip(stays.choice, stays.allowed, strict=True)
            )
            change = {"kind": PLATFORM, "place": place.name, "occupation": stays.id[row]}
            yield ChangedCore(change, replace(core, occupation_columns=replace(stays, allowed=tuple(allowed))))


def _sidings(core: Network, network: Network) -> Iterator[ChangedCore]:
    turns = _turns(core, network)
    for place in dict.fromkeys(turns.place):
        own = take(turns, np.flatnonzero([at == place for at in turns.place]))
        yield ChangedCore(
            {"kind": SIDINGS, "place": place.name}, _with_turnarounds(_with_sidings(core, own), network, own)
        )


def _with_turnarounds(core: Network, network: Network, turns: OccupationColumns) -> Network:
    """A conflict may have a turn's limit on its track in place of its turnaround, which sidings do not lift."""
    arcs, ids, position = network.arc_columns, network.event_columns.id, core.event_columns.position
    ends = set(zip(turns.first.tolist(), turns.last.tolist(), strict=True))
    turning = np.flatnonzero(arcs.of_type("turnaround"))
    tail, head = (np.array([position.get(ids[row], -1) for row in each[turning]]) for each in (arcs.tail, arcs.head))
    is_new = np.array(
        [(a, b) in ends and arcs.id[row] not in core.arcs for row, a, b in zip(turning, tail, head, strict=True)]
    )
    more = replace(take(arcs, turning[is_new]), tail=tail[is_new], head=head[is_new])
    return replace(core, arc_columns=joined(core.arc_columns, more))


def _turns(core: Network, network: Network) -> OccupationColumns:
    """The turns that hold a track in the conflict and are coupled to no other stay, with their rows in the core."""
    stays = network.occupation_columns
    assert stays is not None
    arcs, ids, own = network.arc_columns, network.event_columns.id, core.occupation_columns
    leaves = np.isin(arcs.extra.get("rule", ("",) * len(arcs)), (TURNAROUND, THROUGH)) & arcs.of_type("turnaround")
    turning = set(zip(arcs.tail[leaves].tolist(), arcs.head[leaves].tolist(), strict=True))
    limited = {(arc.tail, arc.head) for arc in core.arcs.values() if arc.rule == OWN_TRACK}
    is_alone = np.bincount(stays.choice_number)[stays.choice_number] == 1
    rows = [
        row
        for row, (first, last) in enumerate(zip(stays.first.tolist(), stays.last.tolist(), strict=True))
        if is_alone[row] and (first, last) in turning
        if (ids[first], ids[last]) in limited or (own is not None and stays.id[row] in own.position)
    ]
    turns, position = take(stays, np.array(rows, dtype=np.int64)), core.event_columns.position
    first, last = (np.array([position[ids[row]] for row in ends], dtype=np.int64) for ends in (turns.first, turns.last))
    return replace(turns, first=first, last=last)


def _with_sidings(core: Network, turns: OccupationColumns) -> Network:
    """Each of these turns needs a track only for the instants at which its train arrives and leaves."""
    arcs, old, periods = core.arc_columns, core.occupation_columns, core.event_columns.period
    halves = [
        replace(turns, id=ids, choice=ids, first=at, last=at, least=turns.least * 0, gap=np.maximum(turns.gap, 1))
        for at, ids in (
            (at, tuple(f"{name}.{end}" for name in turns.id)) for at, end in ((turns.first, "arr"), (turns.last, "dep"))
        )
    ]
    kept = [] if old is None else [take(old, np.flatnonzero([name not in turns.position for name in old.id]))]
    stays = joined(*kept, *halves)

    def parts(name: str) -> list[int]:
        return [stays.position[each] for each in ([f"{name}.arr", f"{name}.dep"] if name in turns.position else [name])]

    def apart(one: int, other: int, lower: int) -> tuple[int, ...]:
        tail, head = stays.first[one], stays.first[other]
        upper = max(gcd(periods[tail], periods[head]) - stays.least[other] - stays.gap[other], lower - 1)
        return ARC_TYPES.index(TRACK), tail, head, lower, upper, one, other

    ends, rows = set(zip(turns.first.tolist(), turns.last.tolist(), strict=True)), list[tuple[int, ...]]()
    for row, arc in enumerate(core.arcs.values()):
        same = row, arcs.type[row], arcs.tail[row], arcs.head[row], arc.lower, arc.upper
        names = [old.id[each] for each in arcs.guards[row]] if old is not None and arcs.guarded[row] else []
        if arc.rule == OWN_TRACK and (arcs.tail[row], arcs.head[row]) in ends:
            continue
        if turns.position.keys().isdisjoint(names):
            rows.append((*same, *([stays.position[name] for name in names] or [UNGUARDED] * 2)))
        else:
            rows += [(row, *apart(a, b, stays.least[a] + stays.gap[a])) for a, b in product(*map(parts, names))]
    for name, least in zip(turns.id, turns.least.tolist(), strict=True):
        arrival, departure = parts(name)
        rows.append((0, *apart(arrival, departure, min(stays.gap[arrival], least))))
    table = np.array(rows, dtype=np.int64)
    columns = dict(zip(("type", "tail", "head", "lower", "upper"), table.T[1:6], strict=True))
    copies, guarded = take(arcs, table[:, 0]), table[:, 6] != UNGUARDED
    new = replace(
        copies,
        id=tuple(f"{name}#{row}" if guarded[row] else name for row, name in enumerate(copies.id)),
        threshold=np.where(guarded, np.nan, copies.threshold),
        guard=table[:, 6:],
        **columns,
    )
    return replace(core, arc_columns=new, occupation_columns=stays)
