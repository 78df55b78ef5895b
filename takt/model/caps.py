"""Caps: the most minutes by which the arcs of a type may give way in a resolution."""

from collections.abc import Mapping
from math import floor

import numpy as np

from takt.model.arc_types import ARC_TYPES, RELAXABLE, arc_type
from takt.model.errors import InputError
from takt.model.network import Ints, Network
from takt.model.thresholds import checked_minutes

CapsLike = float | Mapping[str, float] | None


def caps_by_type(caps: CapsLike) -> dict[str, float]:
    """The types that have a cap, with its minutes. A number, or the key `default`, is for all that are not named."""
    given = {} if caps is None else dict(caps) if isinstance(caps, Mapping) else {"default": caps}
    by_type = dict.fromkeys(RELAXABLE, checked_minutes(given.pop("default"), "the cap")) if "default" in given else {}
    for name, value in given.items():
        kind = arc_type(str(name))
        minutes = checked_minutes(value, f"the cap of {kind}")
        if kind in RELAXABLE:
            by_type[kind] = minutes
        elif minutes:
            raise InputError(f"{kind} arcs cannot be relaxed; caps apply to {', '.join(RELAXABLE)}")
    return by_type


def cap_steps(network: Network, caps: Mapping[str, float]) -> Ints:
    """By arc, the whole steps within its cap. A period is as good as no cap."""

    def steps(kind: str) -> int:
        return floor(caps[kind] * network.steps_per_minute + 1e-6) if kind in caps else network.period

    by_type = np.array([steps(kind) if kind in RELAXABLE else 0 for kind in ARC_TYPES], dtype=np.int64)
    return by_type[network.arc_columns.type]
