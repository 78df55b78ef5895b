"""Wishes that the planner has agreed to relax."""

from collections.abc import Sequence
from dataclasses import replace

from takt.model.arc_types import ARC_TYPES, BOTH_MOVE, RELAXABLE
from takt.model.building.grid import Grid
from takt.model.errors import suggestion
from takt.model.network import ArcColumns
from takt.model.railway.wishes import Concession
from takt.model.table import shown


def conceded(arcs: ArcColumns, concessions: Sequence[Concession], grid: Grid) -> ArcColumns:
    """Only bounds move that a threshold would move too, since other arcs are worked out from the rest."""
    lower, upper = arcs.lower.copy(), arcs.upper.copy()
    for arc, shorter, longer, source in concessions:
        if (row := arcs.position.get(arc)) is None:
            alike = [name for name in arcs.id if name.partition(".")[0] == arc.partition(".")[0]][:5_000]
            raise source.fault(f"the railway has no arc {shown(arc)}{suggestion(arc, alike)}")
        if (kind := ARC_TYPES[arcs.type[row]]) not in RELAXABLE:
            raise source.fault(f"the arc {shown(arc)} is a {kind}, which cannot give way; change its own row instead")
        if shorter and kind not in BOTH_MOVE:
            raise source.fault(f"a {kind} cannot get shorter; change its own row instead")
        lower[row] -= grid.down(shorter)
        upper[row] += grid.down(longer)
    return replace(arcs, lower=lower, upper=upper)
