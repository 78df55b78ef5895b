"""Settings that are only defaults, and so may change nothing."""

from collections.abc import Callable, Iterator, Sequence

from takt.formats.rail.settings import Settings
from takt.model.railway.source import Source

_DEFAULT_FOR = {
    **dict.fromkeys(("tracks", "headway", "opposing_gap"), "sections"),
    **dict.fromkeys(("new_stops", "track_gap", "arrival_gap"), "stations"),
    "slack": "trains",
}


def idle_overrides(settings: Settings, file: str, cells: Callable[[str, str], Sequence[str]]) -> Iterator[str]:
    """`cells` gives a table's column. A file that takt wrote spells out every default."""
    for key in settings.overrides:
        if (name := _DEFAULT_FOR.get(key)) and (texts := cells(name, key)) and all(texts):
            advice = "; takt deconflict --slack replaces those" * (key == "slack")
            yield (
                f"{Source(file)}: setting {key} has no effect, since it is only for empty cells and every row of "
                f"[{name}] has its own{advice}"
            )
