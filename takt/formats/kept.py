"""Rows that a network keeps as text, for whoever needs them later."""

from collections.abc import Iterable, Sequence
from typing import Self

from takt.model.network import Texts


class KeptRows(tuple[Texts, ...]):
    """A header and its rows. They remember their `file`, and the `lines` of the rows, so that a fault can be placed."""

    file: str | None = None
    lines: Sequence[int] = ()

    @classmethod
    def of(cls, rows: Iterable[Texts], file: str | None, lines: Sequence[int]) -> Self:
        kept = cls(rows)
        kept.file, kept.lines = file, lines
        return kept
