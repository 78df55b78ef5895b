"""The checker's own statement of groups and of the remainder."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from takt.model.arc_types import ARC_TYPES, normalised
from takt.model.errors import InputError, suggestion
from takt.model.network import Mask, Network


class Grouping:
    """`needs` has, for each arc, the groups that must all be there for it to count. The remainder needs none."""

    def __init__(self, network: Network, group_by: str, remainder: Collection[str]) -> None:
        self.needs = _needs(network, group_by, remainder)
        self.remainder: Mask = np.array([not groups for groups in self.needs], dtype=np.bool_)
        self._rows: dict[str, list[int]] = defaultdict(list)
        for row, groups in enumerate(self.needs):
            for group in groups:
                self._rows[group].append(row)

    def __contains__(self, group: str) -> bool:
        return group in self._rows

    def groups_of(self, rows: Iterable[int]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(group for row in rows for group in self.needs[row]))

    def needing(self, group: str) -> list[int]:
        """The arcs that go when this group does."""
        return self._rows.get(group, [])

    def within(self, groups: Iterable[str]) -> Mask:
        """The arcs outside the remainder that count when just these groups are there."""
        there = set(groups)
        mask = np.zeros(len(self.needs), dtype=np.bool_)
        mask[[row for group in there for row in self.needing(group) if there.issuperset(self.needs[row])]] = True
        return mask


def _needs(network: Network, group_by: str, remainder: Collection[str]) -> list[tuple[str, ...]]:
    arcs, lines = network.arc_columns, network.event_columns.line
    known = {*ARC_TYPES, *arcs.group, *(lines if group_by == "line" else ())} - {""}
    staying_lines = set(remainder)
    for name in remainder:
        if name not in known and normalised(name) not in ARC_TYPES:
            if group_by == "line" and (directions := {f"{name}>", f"{name}<"} & set(lines)):
                staying_lines |= directions
                continue
            raise InputError(f"'{name}' in the remainder is neither an arc type nor a group{suggestion(name, known)}")
    staying_types = {normalised(name) for name in remainder}
    needs: list[tuple[str, ...]] = []
    for name, kind, tail, head, group in zip(
        arcs.id, arcs.type.tolist(), arcs.tail.tolist(), arcs.head.tolist(), arcs.group, strict=True
    ):
        if ARC_TYPES[kind] in staying_types or group in remainder:
            needs.append(())
        elif group_by == "arc":
            needs.append((name,))
        elif group_by == "group":
            needs.append((group or f"arc {name}",))
        elif lines[tail] or lines[head]:
            ends = dict.fromkeys((lines[tail], lines[head]))
            needs.append(tuple(line for line in ends if line and line not in staying_lines))
        else:
            needs.append((f"arc {name}",))
    return needs
