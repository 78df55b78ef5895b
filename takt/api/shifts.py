"""How far a timetable has moved from a drawing or a start."""

from collections.abc import Mapping

from takt.formats.timetables import drawing_of
from takt.model.network import Network
from takt.model.words import counted, span_text
from takt.planning.periodic.resolving.closeness import ReferenceTimes


def shift_sentences(
    network: Network, timetable: Mapping[str, int], start: Mapping[str, int] | None, keep_close: bool
) -> list[str]:
    """Nothing, unless the times were drawn or the user asked to keep close to them."""
    if not (keep_close or drawing_of(network)):
        return []
    shifts = ReferenceTimes(network, start if keep_close else None).shifts(timetable)
    earlier = "the start" if start and keep_close else "the drawing" if drawing_of(network) else "the network's own"
    if not shifts.any():
        return [f"All times are as in {earlier}."]
    most = span_text(int(shifts.max()), int(shifts.max()), network.steps_per_minute, unit=True)
    moved = f"{int((shifts > 0).sum()):,} of {counted(len(shifts), 'time')} differ from {earlier}, by at most {most}."
    return [moved + " --keep-close moves them less." * (not keep_close)]
