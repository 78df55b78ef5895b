"""Trains that are asked for."""

from dataclasses import dataclass, replace
from itertools import accumulate, cycle, islice
from typing import Literal

from takt.model.railway.lines import Span

# In one series.
MAX_TRAINS = 300

RequestLimit = Literal["window", "frequency", "slack"]


@dataclass(frozen=True, kw_only=True)
class Series:
    """So many trains like the `template`, or if `is_back` like its way back. A journey takes at most `slack` longer
    than the least.

    The first sets out within the `window`, and the others after the `gaps`, in turn. Without gaps, all set out within
    the window, one behind the other.
    """

    name: str
    template: int
    is_back: bool = False
    trains: int
    window: Span
    gaps: tuple[Span, ...] = ()
    slack: int

    @property
    def leads(self) -> list[Span]:
        """How long after the first each train sets out, if there are gaps."""
        gaps = list(islice(cycle(self.gaps), self.trains - 1))
        return list(map(Span, *(accumulate((gap[end] for gap in gaps), initial=0) for end in (0, 1))))

    @property
    def windows(self) -> list[Span]:
        if not self.gaps:
            return [self.window] * self.trains
        return [Span(self.window.least + lead.least, self.window.most + lead.most) for lead in self.leads]

    def widened(self, limit: RequestLimit, seconds: int) -> "Series":
        if limit == "slack":
            return replace(self, slack=self.slack + seconds)
        if limit == "window":
            return replace(self, window=Span(self.window.least - seconds, self.window.most + seconds))
        return replace(self, gaps=tuple(Span(max(gap.least - seconds, 0), gap.most + seconds) for gap in self.gaps))


@dataclass(frozen=True, kw_only=True)
class Request:
    """It is met whole or not at all. The higher its `priority`, the sooner it is placed and the more it weighs."""

    id: str
    series: tuple[Series, ...]
    priority: int = 1

    def widened(self, limit: RequestLimit, seconds: int) -> "Request":
        return replace(self, series=tuple(each.widened(limit, seconds) for each in self.series))
