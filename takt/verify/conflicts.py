"""Checking that conflicts are infeasible and minimal."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from takt.model.network import Ints, Mask, Network
from takt.verify.claims import ClaimedConflict, Ids
from takt.verify.clock import CheckClock
from takt.verify.feasibility import find_timetable, find_timetable_near
from takt.verify.grouping import Grouping
from takt.verify.result import Violation, ViolationKind
from takt.verify.rotation import ModelRotation, try_open_chains
from takt.verify.times import listed
from takt.verify.timetable import Rules
from takt.verify.track_rotation import TrackRotation


class ConflictChecker:
    """Checks conflicts in order, each against the arcs that are `present` after the earlier ones have left.

    `absence` says why an arc can be missing from the start. `hint` is a timetable that should meet the remainder.
    Without a `grouping`, each arc is a group by itself.
    """

    def __init__(
        self,
        network: Network,
        rules: Rules,
        present: Mask,
        absence: str,
        clock: CheckClock,
        grouping: Grouping | None = None,
    ) -> None:
        self.network, self.rules, self.present, self.absence, self.clock = network, rules, present, absence, clock
        self.grouping = Grouping(network, "arc", ()) if grouping is None else grouping
        self.hint: Ints | None = None
        self._taken = np.zeros_like(present)

    def check(
        self, conflict: ClaimedConflict, name: str, number: int | None = None, *, may_lack: bool = False
    ) -> Iterator[Violation]:
        """The faults of one conflict. It `may_lack` arcs of its groups if the conflicts before it are not all known."""
        arcs = rows_of(self.network, conflict.arcs)
        groups = conflict.groups
        if groups is None:
            groups = self.grouping.groups_of(np.flatnonzero(arcs).tolist())
        faults = list(self._membership_faults(conflict, arcs, groups, may_lack))
        self._taken |= arcs
        for kind, text, ids in faults or self._infeasibility_faults(conflict, arcs, groups):
            yield Violation(kind=kind, message=f"{name} {text}.", arcs=ids, conflict=number)

    def _membership_faults(
        self, conflict: ClaimedConflict, arcs: Mask, groups: Ids, may_lack: bool
    ) -> Iterator[tuple[ViolationKind, str, Ids]]:
        """Whether the conflict has just the arcs that its groups stand for."""
        known, remainder, enough = self.network.arc_columns.position, self.grouping.remainder, conflict.remainder or ()
        if unknown_groups := [group for group in groups if group not in self.grouping and group not in conflict.arcs]:
            yield "membership", f"names {listed('group', unknown_groups)}, which this grouping does not have", ()
        expected = self.grouping.within(groups)
        lacking = expected & self.present & ~(arcs | self._taken | self.rules.idle())
        wrong_arcs = {
            "has {}, which the network does not have": tuple(a for a in conflict.arcs + enough if a not in known),
            "has {} twice": _repeated(conflict.arcs),
            "has {}, which left with an earlier conflict": self._ids(arcs & self._taken),
            f"has {{}}, {self.absence}": self._ids(arcs & ~self.present),
            "has {} of the remainder among its own": self._ids(arcs & remainder),
            "has {} from outside its groups": self._ids(arcs & ~remainder & ~expected),
            "lacks {} of its groups": () if may_lack else self._ids(lacking),
            "counts {} as remainder, wrongly": self._ids(rows_of(self.network, enough) & ~(remainder & self.present)),
        }
        for text, ids in wrong_arcs.items():
            if ids:
                yield "membership", text.format(listed("arc", ids)), ids

    def _infeasibility_faults(
        self, conflict: ClaimedConflict, arcs: Mask, groups: Ids
    ) -> Iterator[tuple[ViolationKind, str, Ids]]:
        remainder = self.grouping.remainder & self.present
        if remainder.any() and not self._remainder_is_feasible(remainder):
            yield "not_minimal", "needs none of its groups: the remainder alone has no timetable", ()
            return
        enough = remainder if conflict.remainder is None else rows_of(self.network, conflict.remainder)
        around = arcs if conflict.remainder is None else arcs | enough
        if self._timetable(arcs | enough, around) is not None:
            company = "" if not remainder.any() else " and the remainder" + " arcs it names" * (enough is not remainder)
            yield "feasible", f"is no conflict: a timetable meets its arcs{company}", conflict.arcs
        else:
            yield from self._redundant_group(arcs, groups, remainder, around)

    def _redundant_group(
        self, arcs: Mask, groups: Ids, remainder: Mask, around: Mask
    ) -> Iterator[tuple[ViolationKind, str, Ids]]:
        """The first group without which the infeasible arcs still have no timetable, if there is one."""
        rotation = self._rotation(arcs) if self.rules.periodic and not remainder.any() else None
        held = {self.rules.zero, *self.rules.events[:, remainder | (arcs & self.rules.guarded())].ravel().tolist()}
        ends = {row: (int(self.rules.tail[row]), int(self.rules.head[row])) for row in np.flatnonzero(arcs).tolist()}
        # Dropping any arc of a chain leaves the same cycles, so one answer serves them all.
        feasible_cores = set()
        for group in groups:
            self.clock.raise_if_expired()
            dropped = ends.keys() & self.grouping.needing(group)
            if rotation is not None and rotation.needed[list(dropped)].any():
                continue
            core = _without_trees({row: ends[row] for row in ends.keys() - dropped}, held)
            if core in feasible_cores:
                continue
            rest = remainder.copy()
            rest[list(ends.keys() - dropped)] = True
            if (times := self._timetable(rest, around)) is None:
                ids = tuple(self.network.arc_columns.id[row] for row in sorted(dropped))
                what = f"arc {group}" if ids == (group,) else group
                yield "not_minimal", f"is not minimal: it still has no timetable without {what}", ids
                return
            feasible_cores.add(core)
            if rotation is not None:
                rotation.learn_from(times)
                if isinstance(rotation, ModelRotation) and len(feasible_cores) == 1 and len(groups) == len(ends):
                    try_open_chains(rotation, self.clock)

    def _rotation(self, arcs: Mask) -> ModelRotation | TrackRotation:
        if (choices := self.rules.choices) is not None and (arcs & choices.guarded).any():
            return TrackRotation(self.rules, choices, arcs, self.clock)
        return ModelRotation(self.rules, arcs, self.clock)

    def _remainder_is_feasible(self, remainder: Mask) -> bool:
        """If it is, its timetable becomes the hint."""
        times = self._timetable(remainder, np.zeros_like(remainder))
        if times is not None:
            self.hint = times
        return times is not None

    def _timetable(self, arcs: Mask, around: Mask) -> Ints | None:
        if self.hint is None or not (arcs & ~around).any():
            return find_timetable(self.rules, arcs, self.clock)
        return find_timetable_near(self.rules, arcs, self.hint, around, self.clock)

    def _ids(self, arcs: Mask) -> Ids:
        return tuple(self.network.arc_columns.id[row] for row in np.flatnonzero(arcs))


def rows_of(network: Network, ids: Ids) -> Mask:
    """A mask of these arcs. Unknown ids are ignored."""
    position = network.arc_columns.position
    mask = np.zeros(len(position), dtype=np.bool_)
    mask[[position[name] for name in ids if name in position]] = True
    return mask


def _repeated(ids: Ids) -> Ids:
    return tuple(name for name, count in Counter(ids).items() if count > 1)


def _without_trees(ends: dict[int, tuple[int, int]], held: set[int]) -> frozenset[int]:
    """Drop the arcs that can always be met, since one of their events is not held and has no other arc."""
    at: dict[int, list[int]] = defaultdict(list)
    for row, pair in ends.items():
        for event in pair:
            at[event].append(row)
    core, waiting = set(ends), list(at)
    while waiting:
        event = waiting.pop()
        if len(at[event]) == 1 and event not in held:
            row = at[event][0]
            core.remove(row)
            for end in ends[row]:
                at[end].remove(row)
                waiting.append(end)
    return frozenset(core)
