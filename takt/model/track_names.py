"""The names of a place's tracks, and lists of them as people write them."""

import re
from collections.abc import Sequence

from takt.model.errors import suggestion
from takt.model.table import shown
from takt.model.words import listed

MAX_TRACKS = 1_000

_SEPARATORS = re.compile(r"[,/+|]|\bor\b")
_RANGE = re.compile(r"(\d{1,4})\s*[-–]\s*(\d{1,4})")
_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]0+)?")


def numbered(count: int) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(count))


def with_more_tracks(names: Sequence[str], more: int) -> tuple[str, ...]:
    """The new ones take the next numbers that are free."""
    free = [name for name in numbered(2 * len(names) + more)[len(names) :] if name not in names]
    return (*names, *free[:more])


def serving(count: int, forward: bool) -> range:
    """The positions of a section's tracks that serve a direction. Of an odd count, the middle one serves both."""
    return range((count + 1) // 2) if forward else range(count // 2, count)


def track_list(names: Sequence[str]) -> str:
    """A single name ends in a comma, which tells it from a number of tracks."""
    return ", ".join(names) + "," * (len(names) == 1)


def own_track_names(text: str) -> tuple[str, ...]:
    """The names in a list of a place's tracks. Raises ValueError if it is no such list."""
    if "," not in text:
        raise ValueError("is neither a number of tracks nor a list of their names, such as '1, 2, 3a'")
    names = tuple(filter(None, map(str.strip, text.split(","))))
    if not 0 < len(names) <= MAX_TRACKS:
        raise ValueError(f"must name from 1 to {MAX_TRACKS:,} tracks")
    if len({name.casefold() for name in names}) < len(names):
        raise ValueError("names a track twice")
    return names


def chosen_tracks(text: str, names: Sequence[str], place: str) -> tuple[str, ...]:
    """The tracks among `names` that a cell such as `2`, `1, 3` or `1-4` lists. Raises ValueError for any other."""
    known = {name.casefold(): name for name in names}

    def named(part: str, splitters: Sequence[re.Pattern[str]]) -> list[str]:
        number = _WHOLE_NUMBER.fullmatch(part)
        if name := known.get(part.casefold()) or (number and known.get(number[1])):
            return [name]
        if (ends := _RANGE.fullmatch(part)) and ends[1] in known and ends[2] in known:
            low, high = sorted(names.index(end) for end in ends.groups())
            return list(names[low : high + 1])
        if not splitters:
            hint = suggestion(part, names) if not part.isdigit() else ""
            raise ValueError(f"names no track of {place}, which has {listed(names, 12)} but no {shown(part)}{hint}")
        pieces = filter(None, map(str.strip, splitters[0].split(part)))
        return [name for piece in pieces for name in named(piece, splitters[1:])]

    found = set(named(text.strip(), (re.compile(","), _SEPARATORS, re.compile(r"\s+"))))
    if not found:
        raise ValueError(f"names no track of {place}")
    return tuple(name for name in names if name in found)
