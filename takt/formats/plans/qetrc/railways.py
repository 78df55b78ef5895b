"""A diagram's railways. Down trains follow the list of stations, and a station may serve only one direction."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from takt.formats.plans.imports.outline import ImportedSection
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.qetrc.objects import Object, members, numeric, words
from takt.formats.rail.settings import MAX_TRACKS
from takt.model.railway.source import Source
from takt.model.words import counted

_DOWN, _UP = 1, 2
_MAX_KM = 50_000
_TRACKS = RemarkKind("station_tracks", "Limited", "station", "to the tracks that the diagram lists")
_SHARED = RemarkKind("shared_sections", "Took", "section", "that several railways list for one and the same")
_UNSERVED = RemarkKind("unserved_stations", "Left out", "station", "that neither direction runs through")


class _RailwayStation(NamedTuple):
    name: str
    km: float | None
    directions: int
    follows_single_track: bool


class Railways:
    """Stations of one name are one station, so railways meet there."""

    def __init__(self, diagram: Object, file: str, remarks: Remarks) -> None:
        self.stations: dict[str, dict[str, str]] = {}
        self.links: dict[frozenset[str], ImportedSection] = {}
        self._file, self._remarks = file, remarks
        self._chains: list[list[str]] = []
        self._places: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        if not isinstance(first := diagram.get("line"), dict):
            raise Source(file).fault("'line' is missing; is this a whole diagram of qETRC?")
        railways = [first, *members(diagram, "lines", Source(file))]
        self.name = words(first.get("name")) if len(railways) == 1 else ""
        for number, railway in enumerate(railways, 1):
            self._add(railway, f"railway {words(railway.get('name')) or number}")
        if not self.links:
            raise Source(file).fault("no railway has two stations")
        if closures := sum(map(_closures, railways)):
            remarks.say(f"Left out {counted(closures, 'closure')} of sections, so trains may be moved into them")

    def find(self, name: str) -> str | None:
        """A station that the railway lists without a yard stands for all its yards."""
        return next((each for each in (name, name.partition("::")[0]) if each in self.stations), None)

    def between(self, start: str, end: str) -> list[str] | None:
        """The fewest stations that a train passes on one railway; None if none leads there."""
        ways = [
            self._chains[chain][first + 1 : last]
            for chain, first in self._places[start]
            for other, last in self._places[end]
            if chain == other and first < last
        ]
        return min(ways, key=len, default=None)

    def _add(self, railway: Object, label: str) -> None:
        listed = enumerate(members(railway, "stations", Source(self._file, item=label)), 1)
        stations = [self._station(data, Source(self._file, item=f"{label}, station {row}")) for row, data in listed]
        # Every station of a current file has the flag, so its absence means something only beside its presence.
        otherwise = 2 if any(station.follows_single_track for station in stations) else None
        links = {}
        for direction in (_DOWN, _UP):
            chain = [station for station in stations if station.directions & direction]
            chain = [*chain[:1], *(other for one, other in pairwise(chain) if one.name != other.name)]
            for one, other in pairwise(chain):
                km = None if one.km is None or other.km is None else abs(other.km - one.km)
                tracks = 1 if other.follows_single_track else otherwise
                links[frozenset((one.name, other.name))] = ImportedSection(one.name, other.name, km, tracks)
            self._chains.append([station.name for station in (chain if direction == _DOWN else chain[::-1])])
            for position, name in enumerate(self._chains[-1]):
                self._places[name].append((len(self._chains) - 1, position))
        for ends, link in links.items():
            if self.links.setdefault(ends, link) is not link:
                self._remarks.add(_SHARED, f"{link.start}–{link.end}")

    def _station(self, data: Object, source: Source) -> _RailwayStation:
        name, km = words(data.get("zhanming")), numeric(data.get("licheng"))
        directions = numeric(data.get("direction", _DOWN | _UP))
        if not name:
            raise source.fault("it has no name in 'zhanming'")
        if km is not None and not (isinstance(km, int | float) and abs(km) <= _MAX_KM):
            raise source.fault(f"'licheng' of {name} must be a number of km, up to {_MAX_KM:,}")
        if directions not in range(4):
            raise source.fault(f"'direction' of {name} must be 1 (down), 2 (up), 3 (both) or 0")
        if directions:
            cells, tracks = self.stations.setdefault(name, {}), data.get("tracks")
            if isinstance(tracks, list) and len(tracks) > int(cells.get("tracks", 0)):
                cells["tracks"] = str(min(len(tracks), MAX_TRACKS))
                self._remarks.add(_TRACKS, f"{name} has {len(tracks)}")
        else:
            self._remarks.add(_UNSERVED, name)
        return _RailwayStation(name, km, int(directions), data.get("prevSingle") is True)


def _closures(railway: Object) -> int:
    lists = (part.get("nodes") for key in ("forbid", "forbid2") if isinstance(part := railway.get(key), dict))
    nodes = (node for each in lists if isinstance(each, list) for node in each if isinstance(node, dict))
    return sum(node.get("begin") != node.get("end") for node in nodes)
