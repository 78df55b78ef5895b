"""What a .rail file with lines could say before takt chose tracks. The old model reads nothing else.

These lists describe a release, so they never grow.
"""

from collections.abc import Collection, Iterator

from takt.formats.sections import Sections
from takt.formats.tables import Layout
from takt.model.railway.source import Source
from takt.model.table import Table
from takt.model.words import listed

_TERMS = "weight threshold relax_cost note"
_COLUMNS = {
    "stations": "id name tracks track_gap new_stops stop latitude longitude kind arrival_gap reception expedition",
    "sections": "from to km tracks headway opposing_gap passing_gap",
    "headways": "from to leader follower headway",
    "lines": "id type every one_way public symmetry symmetry_tolerance min_turnaround max_turnaround",
    "stops": "line station stop passengers min_run max_run min_dwell max_dwell "
    "back_min_run back_max_run back_min_dwell back_max_dwell",
    "connections": f"station from to min max both_ways {_TERMS}",
    "slots": f"line station earliest latest event {_TERMS}",
    "journeys": f"line from to min max both_ways {_TERMS}",
    "intervals": f"lines from to gap tolerance both_ways {_TERMS}",
    "turnarounds": f"station line min max {_TERMS}",
    "concessions": "arc shorter longer note",
}
_KEYS = (
    "name agency agency_url timezone period steps_per_minute first_day tracks headway short_headways opposing_gap "
    "track_gap arrival_gap slack new_stops max_extra_run max_extra_dwell min_turnaround max_turnaround min_transfer "
    "max_transfer symmetry symmetry_tolerance suggest_transfers change_penalty max_dwell max_shift locks"
)
OLD_KEYS = frozenset(_KEYS.split())
# Newer columns that a planner may well have used for notes of their own.
REMARK_COLUMNS = frozenset({"platform", "back_platform", "track", "back_track", "sidings"})


class OldSections(Sections):
    """The sections without the `known` tables, and the columns, that have got their meaning since."""

    def __init__(self, sections: Sections, known: Collection[str]) -> None:
        vars(self).update(vars(sections))
        newer = [name for name in known if name in sections and name not in (*_COLUMNS, "railway")]
        self._sections = {name: section for name, section in self._sections.items() if name not in newer}
        self._left_out = [f"[{name}]" for name in newer]

    def table(self, name: str, layout: Layout) -> Table:
        table = super().table(name, layout)
        newer = [column for column in layout.names if column not in _COLUMNS[name].split()]
        self._left_out += [f"{column} in [{name}]" for column in newer if any(table.texts(column))]
        return table.with_columns(dict.fromkeys(newer))

    def notes(self, keys: Collection[str]) -> Iterator[str]:
        """Once all is read. `keys` are the settings that were left out."""
        if names := list(dict.fromkeys([*keys, *self._left_out])):
            yield f"{Source(self.file)}: the old model does not read {listed(names, 8)}"
