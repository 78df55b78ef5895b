"""The row of totals that a spreadsheet leaves under a table. Its label may be a real name, so it is never dropped."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from takt.formats.lines import Lines
from takt.formats.sections import section_starts
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.table import Table, shown

_WORD = (
    r"(?:grand |sub-?|sous-)?total[esit]?|totaux|totaal|sum|summa|somme|somma|suma|(?:gesamt|zwischen|end)?summe"
    r"|(?:ins)?gesamt|(?:gesamt|teil)?ergebnis|razem|celkem|итого|всего|合计|总计|合計|σ|∑"
)
_LABEL = re.compile(
    rf"(?:{_WORD})(?: (?:général|general|generale|result|of [\w ]+))?(?: ?\(.*\))? ?[:.]?", re.IGNORECASE
)
_FIRST_CELL = re.compile(r'[\s;,"]*+([^;,\t"]*+)')

ADVICE = "if this is a spreadsheet's row of totals, delete it"


def is_total(text: str) -> bool:
    return _LABEL.fullmatch(text) is not None


def unused_total(item: str, name: str, lack: str) -> str:
    return f"the {item} {shown(name)} {lack}; {ADVICE}"


def network_totals(network: Network) -> Iterator[str]:
    """A note for each table of a network that ends in one. A `zero` that nobody listed comes after the last row."""
    events, arcs = network.event_columns, network.arc_columns
    for name in filter(is_total, events.id[-2:]):
        if events.position[name] not in arcs.tail and events.position[name] not in arcs.head:
            yield unused_total("event", name, "has no arc")
    # Only without a column `type` does such a row pass for an arc, and then its ends are sums that no other arc has.
    for name in filter(is_total, arcs.id[-1:]):
        ends = (arcs.tail[-1], arcs.head[-1])
        if len(arcs) > 1 and not any(end in arcs.tail[:-1] or end in arcs.head[:-1] for end in ends):
            yield unused_total("arc", name, "meets no other")


@contextmanager
def naming_totals(*inputs: Lines | Table) -> Iterator[None]:
    """Such a row breaks whichever rule comes first, and that rule's message would not name the cause."""
    try:
        yield
    except InputError as error:
        for each in inputs:
            if each.file == error.file:
                advise(error, _last_rows(each))
        raise


def advise(error: InputError, last_rows: Iterable[tuple[int, str]]) -> None:
    """Add the likely cause to the fault of such a row. Each of the `last_rows` is a line and its first filled cell."""
    if any(line == error.line and is_total(label.strip()) for line, label in last_rows):
        error.message += f"{' Or,' if error.message.endswith('?') else ';'} {ADVICE}"


def _last_rows(rows: Lines | Table) -> Iterator[tuple[int, str]]:
    if isinstance(rows, Lines):
        for stop in filter(None, (*section_starts(rows), len(rows))):
            if first := _FIRST_CELL.match(rows.texts[stop - 1]):
                yield rows.numbers[stop - 1], first[1]
    elif rows.lines:
        yield rows.lines[-1], next((cells[-1] for cells in rows.columns.values() if cells[-1]), "")
