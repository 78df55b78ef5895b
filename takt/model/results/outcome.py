"""How a search came out: its status, and what stopped it early."""

from dataclasses import dataclass, fields
from typing import Literal

# Each result says which of these it takes, and what they mean for it.
Status = Literal[
    # Of a search. Only `unknown` says that nothing was proved or found.
    "optimal",
    "feasible",
    "infeasible",
    "conflicts",
    "unresolvable",
    "over_caps",
    "unknown",
    # Of a request, or of the copies of a template.
    "met",
    "impossible",
    "complete",
    "full",
    "undecided",
    # Of a check.
    "valid",
    "invalid",
]


@dataclass(frozen=True, eq=False, kw_only=True)
class SearchOutcome:
    """A search ended early if it was `interrupted` by Ctrl-C, or met the `failure` that this describes."""

    interrupted: bool = False
    failure: str | None = None

    def __repr__(self) -> str:
        """For a result with `repr=False`: its findings, then how it ended, and last what it was given and took."""
        interrupted, failure, *names = (each.name for each in fields(self) if each.repr)
        at = next((at for at, name in enumerate(names) if name in ("thresholds", "caps", "seconds")), len(names))
        names[at:at] = interrupted, failure
        return f"{type(self).__qualname__}({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"
