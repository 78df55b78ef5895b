"""Headways of so few seconds that minutes were probably meant, and the key that says that they were not."""

from collections.abc import Iterable

from takt.formats.rail.settings import Defaults, RailSettings
from takt.model.railway.source import Source

_LEAST_LIKELY = 15
_DOUBT = "a headway counts in seconds"


def headway_text(seconds: int) -> str:
    """A headway for writing, with its unit where a bare number would look like minutes."""
    return f"{seconds} s" if _is_short(seconds) else str(seconds)


def doubt_headway(text: str, seconds: int | None, source: Source, defaults: Defaults, notes: list[str]) -> None:
    """Note a headway that was probably meant in minutes. Only the first gets a note."""
    if _is_short(seconds) and text.isdecimal() and seconds not in defaults.short_headways and not has_doubt(notes):
        notes.append(f"{source}: {_DOUBT}; for minutes write '{text} min'")


def doubt_default_headway(settings: RailSettings, file: str, notes: list[str]) -> None:
    text, source = settings.text("headway").partition("#")[0].strip(), settings.source("headway", Source(file))
    doubt_headway(text, settings.defaults.headway, source, settings.defaults, notes)


def has_doubt(notes: Iterable[str]) -> bool:
    return any(_DOUBT in note for note in notes)


def confirmation(headways: Iterable[int]) -> dict[str, str]:
    """The key for a file that has these as bare numbers, which is how other programs need them."""
    short = sorted(set(filter(_is_short, headways)))
    return {"short_headways": " and ".join(map(headway_text, short))} if short else {}


def _is_short(seconds: int | None) -> bool:
    return 0 < (seconds or 0) < _LEAST_LIKELY
