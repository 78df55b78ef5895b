"""Groups: the units in which a conflict is minimal, and the remainder that always stays."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from takt.model.arc_types import ARC_TYPES, normalised
from takt.model.errors import InputError, suggestion
from takt.model.network import Ints, Mask, Network, Texts

GroupBy = Literal["arc", "line", "group"]
GROUPINGS: tuple[GroupBy, ...] = ("arc", "line", "group")
REMAINDER = -1


@dataclass(frozen=True, eq=False)
class Groups:
    """`owners` has a row of two group numbers for each arc, which counts while both groups are there.

    An arc of one group names it twice, and an arc of the remainder has REMAINDER twice.
    """

    names: Texts
    owners: Ints

    @property
    def remainder(self) -> Mask:
        return np.asarray(self.owners[:, 0] == REMAINDER)


def group_arcs(network: Network, group_by: GroupBy = "arc", remainder: Iterable[str] = ()) -> Groups:
    """Divide the arcs into groups. An arc with no line, or no group, is a group of its own, named `arc ID`."""
    if group_by not in GROUPINGS:
        raise InputError(f"cannot group by '{group_by}'; the groupings are {', '.join(GROUPINGS)}")
    arcs = network.arc_columns
    if group_by == "arc":
        names, owners = arcs.id, np.repeat(np.arange(len(arcs)), 2).reshape(-1, 2)
    else:
        numbers: dict[tuple[str, str], int] = {}
        owners = np.empty((len(arcs), 2), dtype=np.int64)
        for row, (first, second) in enumerate(_labels(network, group_by)):
            keys = [(label, "") for label in (first or second, second or first) if label] or [("", arcs.id[row])] * 2
            owners[row] = [numbers.setdefault(key, len(numbers)) for key in keys]
        names = tuple(label or f"arc {arc}" for label, arc in numbers)
    for name in remainder_names(remainder):
        _move_to_remainder(name, network, names if group_by == "line" else (), owners)
    return Groups(names, owners)


def remainder_names(remainder: Iterable[str]) -> Texts:
    """A single name counts as a list of one."""
    return (remainder,) if isinstance(remainder, str) else tuple(remainder)


def _labels(network: Network, group_by: GroupBy) -> list[tuple[str, str]]:
    arcs, lines = network.arc_columns, network.event_columns.line
    if group_by == "group":
        labels = [(group, group) for group in arcs.group]
    else:
        labels = [(lines[tail], lines[head]) for tail, head in zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True)]
    if labels and not any(first or second for first, second in labels):
        holder = "arc" if group_by == "group" else "event"
        raise InputError(f"cannot group by {group_by}: no {holder} of this network has a {group_by}")
    return labels


def _move_to_remainder(name: str, network: Network, lines: Texts, owners: Ints) -> None:
    """Let the arcs of a type or a group, or a line, always stay."""
    arcs = network.arc_columns
    is_type = normalised(name) in ARC_TYPES
    # A railway's line has a name for each direction.
    directions = [each for each in ((name,) if name in lines else (f"{name}>", f"{name}<")) if each in lines]
    if not name or not (is_type or name in arcs.group or directions):
        hint = suggestion(name, {*ARC_TYPES, *arcs.group, *lines})
        if name and name in network.event_columns.line and not lines:
            hint = "; a line is a group only when grouping by line"
        raise InputError(f"the remainder names '{name}', which is no arc type and no group{hint}")
    if is_type:
        owners[arcs.of_type(normalised(name))] = REMAINDER
    owners[np.array([group == name for group in arcs.group], dtype=np.bool_)] = REMAINDER
    for line in directions if name in lines or not (is_type or name in arcs.group) else ():
        # An arc to another line now depends on that line alone.
        owners[owners == lines.index(line)] = REMAINDER
        owners[:] = np.where(owners == REMAINDER, owners[:, ::-1], owners)
