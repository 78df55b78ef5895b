"""The trains of the window, or why there is no concept to be made of it."""

from collections import Counter
from collections.abc import Sequence

from takt.model.errors import InputError
from takt.model.railway.calendar import DAY
from takt.model.railway.service_day import DayTrain, ServiceDay, Window
from takt.model.words import counted, listed
from takt.planning.periodizing.repetition import regular, repeating_share

_HOUR = 3_600
_USUAL_PERIODS = tuple(60 * minutes for minutes in (60, 120, 30, 20, 15, 40, 90, 180, 240))
# Shares of the window's trains. So few repeat by chance in any period; with most, a timetable is periodic.
_BY_CHANCE, _MOST, _NEARLY_ALL = 0.1, 0.5, 0.95
# An hour is the period unless two make this many more of the trains repeat.
_WORTH_TWO_HOURS = 0.02


def usual_period(trains: Sequence[DayTrain], start: int, tolerance: int) -> int:
    """One hour or two."""
    one, two = (
        min(repeating_share(trains, Window(start + at, period), tolerance) or 0 for at in range(0, 2 * _HOUR, period))
        for period in (_HOUR, 2 * _HOUR)
    )
    return 2 * _HOUR if two > one + _WORTH_TWO_HOURS else _HOUR


def window_trains(
    day: ServiceDay, trains: Sequence[DayTrain], window: Window, tolerance: int, only_regular: bool, notes: list[str]
) -> list[DayTrain]:
    if not (inside := list(filter(window.holds, trains))):
        hour = Counter(train.departure % DAY // _HOUR for train in trains).most_common(1)[0][0]
        raise InputError(f"no train sets out {span_of(window)}; try --from {hour:02}:00, when most do", day.file)
    _require_repetition(day, trains, window, tolerance, only_regular, notes)
    if not only_regular:
        return inside
    if not (kept := list(regular(trains, window, tolerance))):
        problem = f"no train that sets out {span_of(window)} repeats through the day"
        raise InputError(f"{problem}; leave out --regular, or try another --from or --period", day.file)
    if left_out := sorted(set(inside) - set(kept), key=inside.index):
        numbers = listed([train.number for train in left_out], 4)
        notes.append(f"Left out {counted(len(left_out), 'train')} that run in less than half of the day: {numbers}")
    return kept


def span_of(window: Window) -> str:
    start, end = (f"{time // _HOUR % 24:02}:{time // 60 % 60:02}" for time in (window.start, window.end))
    return f"from {start} to {end}"


def _require_repetition(
    day: ServiceDay, trains: Sequence[DayTrain], window: Window, tolerance: int, only_regular: bool, notes: list[str]
) -> None:
    """Nobody expects a plan or a diagram to be periodic, so its window is taken as it is unless the period is wrong."""
    if (share := repeating_share(trains, window, tolerance)) is not None and share >= _MOST:
        if share < _NEARLY_ALL and not only_regular:
            notes.append(
                f"{1 - share:.0%} of the window's trains have no like one a period earlier or later, yet run in every "
                "period of the concept; --regular leaves such trains out, and a longer --period may suit them"
            )
        return
    shares = {each: repeating_share(trains, window._replace(period=each), tolerance) or 0 for each in _USUAL_PERIODS}
    better, minutes = next((each for each, own in shares.items() if own >= _MOST), None), window.period // 60
    if share is None and (better is None or window.period % better == 0):
        return
    finding = f"{f'only {share:.0%}' if share else 'none'} of the trains that set out {span_of(window)}"
    finding += f" repeat after {counted(minutes, 'minute')}"
    advice = "; try a larger --tolerance or another --from, or take the whole day as it is with --period 1440"
    if better is not None:
        advice = f"; try --period {better // 60}, after which {shares[better]:.0%} do"
    if ((share or 0) < _BY_CHANCE and better is not None) or (not share and day.is_feed):
        raise InputError(finding + advice, day.file)
    notes.append(f"{finding.capitalize()}, so the concept stands for that window alone{advice}")
