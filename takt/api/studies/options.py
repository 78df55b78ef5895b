"""The options of a study, checked before any search."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from takt.formats.saved.results import Part
from takt.model.thresholds import Thresholds

# By the name of its command, the part that each search yields.
SEARCHES: dict[str, Part] = {"sweep": "sweep", "explain": "explanation", "resolve": "resolution"}


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """`search` names the commands that are run for each scenario that lacks their result."""

    search: tuple[str, ...]
    thresholds: Thresholds
    sweep: tuple[float, ...]
    unmask: int
    caps: Mapping[str, float]
    time_limit: float
    jobs: int
    seed: int
    has_start: bool

    def to_json(self) -> dict[str, Any]:
        plain = {key: getattr(self, key) for key in ("unmask", "time_limit", "jobs", "seed")}
        lists = {"search": list(self.search), "sweep": list(self.sweep)}
        return (
            lists | {"thresholds": self.thresholds.to_json(), "caps": dict(self.caps), "start": self.has_start} | plain
        )
