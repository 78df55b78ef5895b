"""A conflict as a picture: a ring for one loop, lanes for several, and an overview past the size of a page."""

from collections.abc import Mapping

from takt.model.network import Network
from takt.report.arithmetic.account import Account, account_of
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
    account = account_of(core)
    canvas = Canvas(tell(account).headline, account.folded, highlight)
    canvas.y = MARGIN
    note = _draw_legs(canvas, account)
    if account.loop is not None and not account.loop.is_doubled:
        draw_sum(canvas, account.loop)
    elif account.crowd is not None:
        draw_count(canvas, account.crowd)
    elif account.findings:
        draw_gaps(canvas, account.findings[-1])
    canvas.legend(note)
    return canvas.finished()


def _draw_legs(canvas: Canvas, account: Account) -> str:
    if account.loop is not None:
        return draw_ring(canvas, account.loop)
    if len(account.folded.ties) <= _MOST_TIES and (lanes := Lanes(canvas, plan_lanes(account.folded))).fits:
        return lanes.draw()
    return draw_overview(canvas)
