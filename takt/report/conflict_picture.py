"""A conflict as a picture: a ring for one loop, lanes for several, and an overview past the size of a page."""

from collections.abc import Mapping

from takt.model.network import Network
from takt.report.arithmetic.short_proof import ShortProof, short_proof
from takt.report.drawing.canvas import MARGIN, Canvas
from takt.report.drawing.lane_plan import plan_lanes
from takt.report.drawing.lanes import Lanes
from takt.report.drawing.overview import draw_overview
from takt.report.drawing.ring import draw_ring
from takt.report.drawing.scale import draw_count, draw_gaps, draw_sum
from takt.report.story import tell

_MOST_TIES = 60


def conflict_picture(core: Network, *, highlight: Mapping[str, float] = {}) -> str:
    """An SVG without ids, styles or scripts, so that a page can hold many.

    `core` is as for `story_of`. `highlight` marks a way out: the minutes that each of its arcs gives.
    """
    proof = short_proof(core)
    canvas = Canvas(tell(proof).headline, proof.folded, highlight)
    canvas.y = MARGIN
    note = _draw_legs(canvas, proof)
    if proof.loop is not None and not proof.loop.is_doubled:
        draw_sum(canvas, proof.loop)
    elif proof.pigeonhole is not None:
        draw_count(canvas, proof.pigeonhole)
    elif proof.lemmas:
        draw_gaps(canvas, proof.lemmas[-1])
    canvas.legend(note)
    return canvas.finished()


def _draw_legs(canvas: Canvas, proof: ShortProof) -> str:
    if proof.loop is not None:
        return draw_ring(canvas, proof.loop)
    if len(proof.folded.ties) <= _MOST_TIES and (lanes := Lanes(canvas, plan_lanes(proof.folded))).fits:
        return lanes.draw()
    return draw_overview(canvas)
