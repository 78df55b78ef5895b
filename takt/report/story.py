"""The story of a conflict, for a planner who must justify it to others."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from takt.model.network import Network
from takt.model.words import printable
from takt.report.arithmetic.account import Account, account_of
from takt.report.arithmetic.gaps import Range
from takt.report.arithmetic.legs import Leg
from takt.report.arithmetic.loop import Loop
from takt.report.telling.aperiodic import tell_aperiodic
from takt.report.telling.findings import tell_findings
from takt.report.telling.loop import tell_loop
from takt.report.telling.parity import tell_parity
from takt.report.telling.phrases import Clock, Telling, leg_text
from takt.report.telling.tracks import as_passing, tell_crowd
from takt.report.telling.web import tell_web


@dataclass(frozen=True, kw_only=True)
class StoryLeg:
    """One wish, or one train's consecutive runs and stops, which allows `least` to `most` minutes.

    `minutes` is that as text, and `wished` the same before the threshold, if that differs. `sign` is 1 or -1 as the
    leg counts in the story's sum, and 0 if there is no sum.
    """

    text: str
    minutes: str
    wished: str
    least: float
    most: float
    sign: int
    arcs: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"arcs": list(self.arcs)}


@dataclass(frozen=True, kw_only=True)
class StorySum:
    """Round a loop the legs add up to `least` to `most` minutes, which holds no multiple of `period`."""

    least: float
    most: float
    period: float


@dataclass(frozen=True, kw_only=True)
class Story:
    """Why no timetable meets a conflict, in plain words. The wording may change between releases.

    `kind` is `loop`, `symmetry`, `passing`, `track`, `gaps` or `web`. `brief` is the gist of the `paragraphs`.
    """

    kind: str
    headline: str
    brief: str
    paragraphs: tuple[str, ...]
    legs: tuple[StoryLeg, ...]
    sum: StorySum | None

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"paragraphs": list(self.paragraphs), "legs": [leg.to_json() for leg in self.legs]}


def story_of(core: Network) -> Story:
    """`core` is infeasible and minimal arc by arc, once each arc has given way by its `threshold`."""
    if not core.periodic:
        kind, headline, brief, *_ = tell_aperiodic(core)
        return Story(kind=kind, headline=printable(headline), brief=brief, paragraphs=(brief,), legs=(), sum=None)
    account = account_of(core)
    telling, clock = tell(account), Clock(core.steps_per_minute)
    return Story(
        kind=telling.kind,
        headline=printable(telling.headline),
        brief=printable(telling.brief),
        paragraphs=tuple(map(printable, telling.paragraphs)),
        legs=tuple(_story_leg(leg, sign, clock) for leg, sign in _signed_legs(account)),
        sum=_story_sum(account.loop, clock),
    )


def tell(account: Account) -> Telling:
    folded = account.folded
    if account.crowd is not None:
        return tell_crowd(folded, account.crowd)
    if account.loop is not None:
        return as_passing(folded, tell_loop(folded, account.loop))
    if account.findings:
        return as_passing(folded, tell_findings(folded, account.findings))
    return tell_parity(folded) or as_passing(folded, tell_web(folded))


def _signed_legs(account: Account) -> Iterator[tuple[Leg, int]]:
    if account.loop is None:
        return ((leg, 0) for leg in account.folded.legs)
    return zip(account.loop.legs, account.loop.signs, strict=True)


def _story_leg(leg: Leg, sign: int, clock: Clock) -> StoryLeg:
    least, most = _in_minutes((leg.least, leg.most), clock)
    return StoryLeg(
        text=printable(leg_text(leg)),
        minutes=clock.span((leg.least, leg.most)),
        wished=clock.span(leg.wished) * leg.has_given,
        least=least,
        most=most,
        sign=sign,
        arcs=tuple(arc.id for arc in leg.arcs),
    )


def _story_sum(loop: Loop | None, clock: Clock) -> StorySum | None:
    if loop is None or loop.is_doubled:
        return None
    least, most = _in_minutes(loop.total, clock)
    return StorySum(least=least, most=most, period=loop.modulus / clock.steps_per_minute)


def _in_minutes(span: Range, clock: Clock) -> tuple[float, float]:
    return span[0] / clock.steps_per_minute, span[1] / clock.steps_per_minute
