"""How far a timetable has moved, and which lines moved most."""

from collections.abc import Iterator

from takt.model.results.shift import Shift
from takt.model.words import counted, duration, listed, precise_number, printable

_MOST_NAMED = 5


def priced_verdict(status: str, total: float, bound: float, within: str) -> str:
    """What is proved of a resolution that has put a price on shifts."""
    lead = f"Relaxation and shifts together cost {precise_number(total)}"
    if status == "optimal":
        return f"{lead}. That is optimal: in no timetable{within} do they cost less."
    proved = f" What is proved: in no timetable{within} do they cost less than {precise_number(bound)}."
    return f"{lead}. That is not proved optimal.{proved * bool(bound)}"


def shift_sentences(shift: Shift | None, timetable: str = "") -> Iterator[str]:
    """`timetable` says which is meant, where there may be doubt."""
    if shift is None:
        return
    earlier, lead = "the input" if shift.start is None else "the start", f"In {timetable}, " * bool(timetable)
    if not shift.moved:
        yield f"{lead}{'all' if lead else 'All'} times are as in {earlier}."
        return
    price = f", at a cost of {precise_number(shift.cost)}" * bool(shift.cost)
    moved = f"{shift.moved:,} of {counted(shift.times, 'time')} differ{'s' * (shift.moved == 1)}"
    yield f"{lead}{moved} from {earlier}, by {duration(shift.minutes)} in all{price}."
    if named := [f"{line} by up to {duration(minutes)}" for line, minutes in shift.lines.items()][:_MOST_NAMED]:
        lead = f"Of {len(shift.lines):,} lines that moved, these moved most"
        yield printable(f"{lead if len(shift.lines) > _MOST_NAMED else 'Moved'}: {listed(named)}.")
