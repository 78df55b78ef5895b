"""How a search came out: its status, and what stopped it early."""

from dataclasses import dataclass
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
