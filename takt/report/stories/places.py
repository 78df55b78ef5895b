"""Places with a choice of track, and the trains in them, in words."""

from collections.abc import Sequence

from takt.model.network import Place
from takt.model.track_names import serving
from takt.model.words import listed
from takt.report.arithmetic.occupations import Occupant

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_MOST_NAMED = 4


def spelt(count: int, noun: str = "") -> str:
    word = _NUMBERS[count] if count < len(_NUMBERS) else f"{count:,}"
    return f"{word} {noun}{'s' * (count != 1)}" if noun else word


def where(place: Place) -> str:
    return f"{'on' if place.is_section else 'in'} {place.name}"


def who(trains: Sequence[Occupant]) -> str:
    """By name if they are few."""
    return listed([each.name for each in trains]) if len(trains) <= _MOST_NAMED else spelt(len(trains), "train")


def track_text(place: Place, tracks: Sequence[int], joint: str = "and") -> str:
    names = listed([place.tracks[track] for track in tracks]).replace(" and ", f" {joint} ")
    return f"{'track' if place.is_section else 'platform'}{'s' * (len(tracks) > 1 and joint == 'and')} {names}"


def usable(trains: Sequence[Occupant]) -> list[int]:
    return sorted({track for each in trains for track in each.allowed})


def limit_text(trains: Sequence[Occupant]) -> str:
    """The clause that says which tracks the trains of one place have: "Hub has two tracks"."""
    place, tracks = trains[0].place, usable(trains)
    if len(tracks) == len(place.tracks):
        return f"{place.name} has {spelt(len(tracks), 'track')}"
    if not pinned(trains):
        return f"their direction has {spelt(len(tracks))} of its {spelt(len(place.tracks), 'track')}"
    return f"they may only use {track_text(place, tracks)}"


def pinned(trains: Sequence[Occupant]) -> list[Occupant]:
    """Those that may not take every track which serves them."""
    count = len(trains[0].place.tracks)
    free = [serving(count, forward) for forward in (True, False)] if trains[0].place.is_section else [range(count)]
    return [each for each in trains if each.allowed not in map(tuple, free)]


def tracks_text(trains: Sequence[Occupant]) -> str:
    """Sentences on the tracks of one place, and on who may take which."""
    place = trains[0].place
    groups: dict[tuple[int, ...], list[str]] = {}
    for each in trains:
        if len(each.allowed) < len(place.tracks):
            groups.setdefault(each.allowed, []).append(each.name)
    limits = [f"{listed(names, 6)} may only use {track_text(place, own, 'or')}" for own, names in groups.items()]
    return f"{place.name} has {spelt(len(place.tracks), 'track')}." + f" {'; '.join(limits)}." * bool(limits)
