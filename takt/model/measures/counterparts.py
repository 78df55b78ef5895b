"""What a timetable or a conflict of one network is in another, which differs from it by some measures."""

from collections.abc import Iterable
from itertools import accumulate

import numpy as np

from takt.model.building.passages import equal_parts
from takt.model.completion import completed_times
from takt.model.network import OPEN_LINE, Ints, Network, Texts


def carried_times(times: Ints, source: Network, target: Network) -> Ints:
    """By event row of the `target`. Runs that it cuts into other pieces get their times on the open line anew."""
    old, new = source.event_columns, target.event_columns
    if old.id == new.id:
        return times
    rows = np.array([old.position.get(name, -1) for name in new.id])
    carried, is_known = times[rows], rows >= 0
    differing = [new.station[row] for row in np.flatnonzero(~is_known).tolist()]
    cut_anew = {*differing, *(at for name, at in zip(old.id, old.station, strict=True) if name not in new.position)}
    arcs = target.arc_columns
    onward = {int(arcs.tail[row]): row for row in np.flatnonzero(arcs.of_type("run")).tolist()}
    for first, row in onward.items():
        head = int(arcs.head[row])
        if new.kind[first] == OPEN_LINE or new.kind[head] != OPEN_LINE or new.station[head] not in cut_anew:
            continue
        pieces = [row]
        while new.kind[last := int(arcs.head[pieces[-1]])] == OPEN_LINE:
            pieces.append(onward[last])
        least = int(arcs.lower[pieces].sum())
        lasts = least + int(carried[last] - carried[first] - least) % int(new.period[first])
        between = arcs.head[pieces[:-1]]
        carried[between] = carried[first] + np.array(list(accumulate(equal_parts(lasts, len(pieces))))[:-1])
        is_known[between] = True
    return completed_times(target, carried % new.period, is_known)


class ArcCounterparts:
    """The arcs of the `changed` network that stand for some of the `base`."""

    def __init__(self, base: Network, changed: Network) -> None:
        self._base, self._changed = base, changed
        old, new = base.arc_columns, changed.arc_columns
        rows = np.array([old.position.get(name, -1) for name in new.id], dtype=np.int64)
        is_same = rows >= 0
        for name in ("type", "lower", "upper"):
            is_same &= getattr(old, name)[rows] == getattr(new, name)
        names = np.array([changed.event_columns.position.get(name, -1) for name in base.event_columns.id])
        is_same &= (names[old.tail[rows]] == new.tail) & (names[old.head[rows]] == new.head)
        is_same &= old.guarded[rows] == new.guarded
        if (stays := changed.occupation_columns) is not None:
            before = base.occupation_columns
            known = dict(zip(before.id, before.allowed, strict=True)) if before else {}
            is_as_before = np.array([known.get(name) == own for name, own in zip(stays.id, stays.allowed, strict=True)])
            is_same &= ~new.guarded | is_as_before[new.guards].all(axis=1)
        self._is_new = ~is_same
        self._stays = np.zeros(len(old), dtype=np.bool_)
        self._stays[rows[is_same]] = True

    @property
    def keeps_all(self) -> bool:
        """Then every timetable of the changed network is one of the base."""
        return bool(self._stays.all())

    def keeps(self, arcs: Iterable[str]) -> bool:
        return bool(self._stays[[self._base.arc_columns.position[arc] for arc in arcs]].all())

    def of(self, arcs: Texts) -> Texts:
        """The same arcs, and for those that changed, all that now keep their trains apart there.

        One arc at the entry of a section may have become one at each end, with the runs between them.
        """
        if self.keeps(arcs):
            return arcs
        old, new = self._base.arc_columns, self._changed.arc_columns
        before, events = self._base.event_columns, self._changed.event_columns
        rows = np.array([old.position[arc] for arc in arcs])

        def ends(rows: Ints) -> list[int]:
            names = (before.id[row] for row in np.union1d(old.tail[rows], old.head[rows]).tolist())
            return [events.position[name] for name in names if name in events.position]

        is_near = np.zeros(len(events), dtype=np.bool_)
        is_near[ends(rows[~self._stays[rows]])] = True
        runs, taken = np.flatnonzero(new.of_type("run")), np.zeros(len(new), dtype=np.bool_)
        while len(more := runs[~taken[runs] & (is_near[new.tail[runs]] | is_near[new.head[runs]])]):
            taken[more] = is_near[new.tail[more]] = is_near[new.head[more]] = True
        taken |= (
            self._is_new & is_near[new.tail] & is_near[new.head] & ~new.of_type("stop", "stop_passing", "stop_sync")
        )
        taken[[new.position[arc] for arc in arcs if arc in new.position]] = True
        return tuple(new.id[row] for row in np.flatnonzero(taken).tolist())
