"""The numbers of options, as people type them."""

from takt.formats.rail.durations import MINUTES, parse_duration, parse_share
from takt.model.errors import InputError
from takt.model.numerals import parse_number
from takt.model.table import shown


def typed_minutes(text: str, option: str) -> float:
    """`5`, `2,5`, `90 s` or `5 min`."""
    try:
        try:
            return parse_number(text.strip(), ".,", whole=False)
        except ValueError:
            return parse_duration(text.strip(), MINUTES) / 60
    except ValueError as error:
        raise InputError(f"{option}: {shown(text)} {error}") from None


def typed_share(text: str, option: str) -> float:
    """`20%`, `20` or `0.2`."""
    try:
        return float(parse_share(text.strip()))
    except ValueError as error:
        raise InputError(f"{option}: {shown(text)} {error}") from None
