"""Thresholds: the minutes by which each relaxable arc may give way before a conflict counts as significant.

Caps are their like in a resolution: the most minutes by which the arcs of a type may give way.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import floor
from numbers import Real
from typing import Any

import numpy as np

from takt.model.arc_types import ARC_TYPES, BOTH_MOVE, RELAXABLE, arc_type
from takt.model.errors import InputError, suggestion
from takt.model.json_form import json_of
from takt.model.limits import MAX_PERIOD
from takt.model.network import Floats, Ints, Network
from takt.model.words import listed

CapsLike = float | Mapping[str, float] | None


@dataclass(frozen=True)
class Thresholds:
    """Minutes of acceptable relaxation.

    For each arc the first of these applies: its entry in `arcs`, its own `threshold` in the network, its type's
    entry in `types`, `default`.
    """

    default: float = 0
    types: Mapping[str, float] = field(default_factory=dict)
    arcs: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        types = {
            arc_type(str(name)): checked_minutes(value, f"the threshold of {name}")
            for name, value in self.types.items()
        }
        arcs = {
            str(name): checked_minutes(value, f"the threshold of arc '{name}'") for name, value in self.arcs.items()
        }
        for name, minutes in types.items():
            if minutes and name not in RELAXABLE:
                raise InputError(f"{name} arcs cannot be relaxed; thresholds apply to {', '.join(RELAXABLE)}")
        object.__setattr__(self, "default", checked_minutes(self.default, "the threshold"))
        object.__setattr__(self, "types", types)
        object.__setattr__(self, "arcs", arcs)

    def to_json(self) -> dict[str, Any]:
        """The keyword arguments that make these thresholds again."""
        return json_of(self)


ThresholdsLike = Thresholds | float | Mapping[str, float]


def as_thresholds(value: ThresholdsLike) -> Thresholds:
    """A number is one threshold for all types; a mapping gives them by type, with the key `default` for the rest."""
    if isinstance(value, Thresholds):
        return value
    if isinstance(value, Mapping):
        return Thresholds(value.get("default", 0), {name: value[name] for name in value if name != "default"})
    return Thresholds(value)


def thresholds_for(value: ThresholdsLike, *networks: Network) -> Thresholds:
    """As `as_thresholds`, with a `UserWarning` for the types that have minutes of their own and no arc."""
    thresholds = as_thresholds(value)
    given = (name for name, minutes in thresholds.types.items() if minutes)
    if absent := [name for name in given if not any(each.arc_columns.of_type(name).any() for each in networks)]:
        warnings.warn(f"a threshold for {listed(absent)} has no effect, since no arc has such a type", stacklevel=3)
    return thresholds


def threshold_steps(network: Network, thresholds: Thresholds) -> Ints:
    """By how many steps each arc gives way."""
    arcs = network.arc_columns
    relaxable = arcs.of_type(*RELAXABLE)
    by_type = np.array([thresholds.types.get(name, thresholds.default) for name in ARC_TYPES], dtype=np.float64)
    minutes = np.where(np.isnan(arcs.threshold), by_type[arcs.type], arcs.threshold)
    for name, value in thresholds.arcs.items():
        if name not in arcs.position:
            raise InputError(f"a threshold names the unknown arc '{name}'{suggestion(name, arcs.id)}")
        row = arcs.position[name]
        if value and not relaxable[row]:
            raise InputError(f"arc '{name}' has the type {ARC_TYPES[arcs.type[row]]}, which cannot be relaxed")
        minutes[row] = value
    return _whole_steps(network, np.where(relaxable, minutes, 0))


def relaxed(network: Network, thresholds: Thresholds) -> Network:
    """The network with each relaxable arc widened by its threshold, which is thereby used up."""
    arcs, steps = network.arc_columns, threshold_steps(network, thresholds)
    widened = replace(
        arcs,
        lower=arcs.lower - steps * arcs.of_type(*BOTH_MOVE),
        upper=arcs.upper + steps,
        threshold=np.full(len(arcs), np.nan),
    )
    return replace(network, arc_columns=widened)


def _whole_steps(network: Network, minutes: Floats) -> Ints:
    steps = minutes * network.steps_per_minute
    whole = np.rint(steps)
    uneven = np.flatnonzero(np.abs(steps - whole) > 1e-6)
    if len(uneven):
        raise InputError(
            f"the threshold of {minutes[uneven[0]]:g} minutes for arc '{network.arc_columns.id[uneven[0]]}' "
            f"is no whole step (steps_per_minute is {network.steps_per_minute})"
        )
    return whole.astype(np.int64)


def checked_minutes(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= MAX_PERIOD:
        raise InputError(f"{name} must be a number of minutes from 0 to {MAX_PERIOD:,}, not {value!r}")
    return int(float(value)) if float(value).is_integer() else float(value)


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
