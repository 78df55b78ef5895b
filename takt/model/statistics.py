"""Where a search's time goes, and what becomes of its cores. No choice depends on it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self, get_args

Phase = Literal["reduction", "local_search", "cycles", "local_cores", "global_cores", "counting", "shrinking", "sat"]
CoreFate = Literal["found", "shrunk", "postponed", "thrown_away"]


@dataclass
class Statistics:
    """A phase's `seconds` leave out those of the phases that it calls. `Effort.phase` measures them."""

    seconds: dict[Phase, float] = field(default_factory=dict)
    calls: Counter[Phase] = field(default_factory=Counter)
    cores: Counter[CoreFate] = field(default_factory=Counter)

    def to_json(self) -> dict[str, Any]:
        return {
            "phases": {
                name: {"seconds": round(self.seconds.get(name, 0), 3), "calls": self.calls[name]}
                for name in get_args(Phase)
            },
            "cores": {fate: self.cores[fate] for fate in get_args(CoreFate)},
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any] | None) -> Self:
        """Empty unless `to_json` wrote it: results of earlier releases have none, and nothing depends on them."""
        try:
            phases, cores = (data or {})["phases"], (data or {})["cores"]
            return cls(
                {name: float(phases[name]["seconds"]) for name in get_args(Phase)},
                Counter({name: int(phases[name]["calls"]) for name in get_args(Phase)}),
                Counter({fate: int(cores[fate]) for fate in get_args(CoreFate)}),
            )
        except (KeyError, TypeError, ValueError, OverflowError):
            return cls()


def summed(parts: Iterable[Statistics]) -> Statistics:
    total = Statistics()
    for part in parts:
        total.calls += part.calls
        total.cores += part.cores
        for name, seconds in part.seconds.items():
            total.seconds[name] = total.seconds.get(name, 0) + seconds
    return total
