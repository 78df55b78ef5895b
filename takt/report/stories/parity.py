"""A conflict that the length of a step causes: a symmetry and the other wishes disagree on even and odd."""

from takt.model.network import ZERO
from takt.report.arithmetic.legs import FoldedConflict
from takt.report.stories.phrases import StoryText, at_stations, of_lines, threshold_text
from takt.report.wishes import event_text


def tell_parity(folded: FoldedConflict) -> StoryText | None:
    """Without its one symmetry, a minimal conflict has a timetable. If no time is fixed, shifting that timetable
    reaches every sum of the same parity. So the parity is all that can be wrong.
    """
    mirrors = [tie for tie in folded.ties if tie.is_mirror]
    if len(mirrors) != 1 or ZERO in folded.core.events or mirrors[0].least < mirrors[0].most or mirrors[0].modulus % 2:
        return None
    mirror, steps = mirrors[0], "minutes" if folded.core.steps_per_minute == 1 else "steps"
    needed, left = ("an odd", "an even") if mirror.least % 2 else ("an even", "an odd")
    brief = (
        f"To mirror each other, {event_text(mirror.tail)} and {event_text(mirror.head)} must be {needed} number of "
        f"{steps} apart. The other wishes leave only {left} number."
    )
    advice = (
        f"The times would have to fall between whole {steps}. Steps half as long, or a tolerance, remove this conflict."
    )
    headline = f"The symmetry{of_lines(folded)}{at_stations([mirror.tail.station])} misses by half a step"
    return StoryText("symmetry", headline, brief, tuple(filter(None, [brief, advice, threshold_text(folded)])))
