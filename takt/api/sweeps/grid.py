"""The rows of a sweep, checked before any is searched."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice, product
from math import prod

from takt.model.arc_types import RELAXABLE, arc_type
from takt.model.errors import InputError, faults_of
from takt.model.groups import GroupBy, group_arcs
from takt.model.network import Network, Texts, require_period
from takt.model.thresholds import Thresholds, threshold_steps

DEFAULT = "default"
MAX_ROWS = 10_000


@dataclass(frozen=True)
class Point:
    """A row: the name of its network, and its minutes on each axis."""

    network: str
    minutes: tuple[float, ...]

    def at_most(self, other: "Point") -> bool:
        """Whether no arc gives way further here than there."""
        return self.network == other.network and all(a <= b for a, b in zip(self.minutes, other.minutes, strict=True))

    def distance(self, other: "Point") -> float:
        return sum(abs(a - b) for a, b in zip(self.minutes, other.minutes, strict=True))


@dataclass(frozen=True, eq=False)
class Grid:
    """An axis is an arc type or DEFAULT, with its minutes in rising order. `held` gives all other thresholds."""

    networks: Mapping[str, Network]
    axes: Mapping[str, tuple[float, ...]]
    held: Thresholds
    group_by: GroupBy
    remainder: Texts

    def series(self) -> list[list[Point]]:
        """The rows, in runs along the first axis."""
        first, *others = self.axes.values()
        return [
            [Point(name, (minutes, *rest)) for minutes in first] for name in self.networks for rest in product(*others)
        ]

    def thresholds(self, point: Point) -> Thresholds:
        return _with(self.held, dict(zip(self.axes, point.minutes, strict=True)))


def checked_grid(
    networks: Network | Mapping[str, Network],
    thresholds: Iterable[float] | Mapping[str, Iterable[float]],
    held: Thresholds,
    group_by: GroupBy,
    remainder: Texts,
) -> Grid:
    named = {networks.name: networks} if isinstance(networks, Network) else networks
    if not (isinstance(named, Mapping) and named and all(isinstance(each, Network) for each in named.values())):
        raise InputError("a sweep takes a network, or a mapping from names to networks")
    for network in named.values():
        require_period(network, "a sweep")
    given = thresholds if isinstance(thresholds, Mapping) else {DEFAULT: thresholds}
    axes = {_axis_name(str(name), named.values()): _axis_minutes(minutes) for name, minutes in given.items()}
    if not axes or len(axes) < len(given):
        raise InputError("a sweep needs at least one arc type, and each only once")
    if len(named) * prod(map(len, axes.values())) > MAX_ROWS:
        raise InputError(f"the sweep is past the limit of {MAX_ROWS:,} rows")
    least = {axis: values[0] for axis, values in axes.items()}
    for name, network in named.items():
        with faults_of(str(name) * (len(named) > 1)):
            group_arcs(network, group_by, remainder)
            for axis, values in axes.items():
                for minutes in values:
                    threshold_steps(network, _with(held, least | {axis: minutes}))
    return Grid({str(name): network for name, network in named.items()}, axes, held, group_by, remainder)


def _with(held: Thresholds, swept: dict[str, float]) -> Thresholds:
    types = {name: minutes for name, minutes in swept.items() if name != DEFAULT}
    return replace(held, default=swept.get(DEFAULT, held.default), types={**held.types, **types})


def _axis_name(name: str, networks: Iterable[Network]) -> str:
    if name == DEFAULT:
        return name
    name = arc_type(name)
    if name not in RELAXABLE:
        raise InputError(f"{name} arcs cannot be relaxed; a sweep can vary {', '.join(RELAXABLE)}")
    if not any(network.arc_columns.of_type(name).any() for network in networks):
        raise InputError(f"there is no {name} arc, so its threshold would change nothing")
    return name


def _axis_minutes(values: Iterable[float]) -> tuple[float, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"the thresholds of a sweep must be several numbers, such as range(21), not {values!r}")
    minutes = sorted({Thresholds(value).default for value in islice(values, MAX_ROWS + 1)})
    if not minutes:
        raise InputError("a sweep needs at least one threshold")
    return tuple(minutes)
