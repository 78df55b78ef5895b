"""What the journeys of a timetable come to, and who gains and who loses against another, in sentences."""

from collections.abc import Iterator

import numpy as np

from takt.model.network import Mask
from takt.model.results.journeys import JourneyChanges, JourneyMatrix
from takt.model.words import aligned, counted, number
from takt.report.journeys.rows import greatest, pair_columns, rows_of

_HEADINGS = ("From", "To", "Minutes", "Transfers", "Mean", "With wait", "An hour")


def journey_sentences(matrix: JourneyMatrix) -> Iterator[str]:
    weights, stations = matrix.weights, counted(len(matrix.stations), "station")
    if (shortest := matrix.mean(matrix.minutes)) is None:
        yield f"No {'passenger of the demand has a journey' if matrix.demand else 'train runs'} between the {stations}."
        return
    mean, with_wait, per_hour = map(matrix.mean, (matrix.mean_minutes, matrix.mean_with_wait, matrix.per_hour))
    travelling = weights[matrix.connected].sum()
    whose = f"For {_amount(matrix, travelling)} between" if matrix.demand else "Over all connected pairs of the"
    yield f"{whose} {stations}, the shortest journey takes {_minutes(shortest)} on average."
    yield (
        f"The mean journey takes {_minutes(mean)}, or {_tenths(with_wait)} with the wait at the origin, at "
        f"{(hourly := _tenths(per_hour))} journey{'s' * (hourly != '1')} an hour."
    )
    direct = _share(weights[matrix.transfers == 0].sum() / travelling)
    transfers = number(round(matrix.mean(matrix.transfers) or 0, 2))
    yield f"Of the shortest journeys, {direct} are direct, and the mean number of transfers is {transfers}."
    yield from _group(matrix, matrix.unreachable, "There is no journey for")


def change_sentences(changes: JourneyChanges, base: str) -> Iterator[str]:
    matrix, totals, saved = changes.after, changes.totals(), changes.saved
    if not changes.differs.any():
        yield f"Against {base}, every journey is as it was."
        return
    if (mean := totals["mean_saved"]) is not None:
        whose = "passenger" if matrix.demand else "pair of stations"
        outcome = f"{'gains' if mean > 0 else 'loses'} {_minutes(abs(mean))}" if mean else "neither gains nor loses"
        yield f"Against {base}, the average {whose} {outcome}, counting the wait at the origin."
    for verb, amounts in (("gain", saved), ("lose", -saved)):
        if count := totals[verb]:
            weighted = matrix.weights * np.nan_to_num(amounts)
            (origin,), (destination,) = greatest(weighted, amounts > 0, 1)
            each, pair = weighted[amounts > 0].sum() / count, _pair(matrix, origin, destination)
            yield (
                f"{_amount(matrix, count)} {verb}{'s' * (count == 1)} {_minutes(each)} on average. The greatest "
                f"{'gain' if verb == 'gain' else 'loss'}{' in all' * bool(matrix.demand)} is from {pair}, with "
                f"{_minutes(amounts[origin, destination])}{' each' * bool(matrix.demand)}."
            )
    yield from _group(matrix, changes.new, "There is a journey now, and was none before, for")
    yield from _group(matrix, changes.cut, "There is no journey any more for")


def journey_table(matrix: JourneyMatrix) -> Iterator[str]:
    """For a terminal."""
    columns = pair_columns(matrix, matrix.connected.nonzero())
    rows = [[cell if isinstance(cell, str) else number(cell) for cell in row.values()] for row in rows_of(columns)]
    return aligned([(*_HEADINGS, "Passengers")[: len(columns)], *rows], right=range(2, len(columns)))


def _group(matrix: JourneyMatrix, pairs: Mask, lead: str) -> Iterator[str]:
    if count := matrix.weights[pairs].sum():
        (origin,), (destination,) = greatest(matrix.weights, pairs, 1)
        is_only = np.count_nonzero(matrix.weights[pairs]) == 1
        yield f"{lead} {_amount(matrix, count)}{':' if is_only else ', such as'} {_pair(matrix, origin, destination)}."


def _pair(matrix: JourneyMatrix, origin: int, destination: int) -> str:
    return f"{matrix.stations[origin]} to {matrix.stations[destination]}"


def _amount(matrix: JourneyMatrix, count: float) -> str:
    if matrix.demand:
        return f"{number(count)} passenger{'s' * bool(count != 1)}"
    return counted(round(count), "pair of stations", "pairs of stations")


def _tenths(value: float | None) -> str:
    return number(round(value or 0, 1) or value or 0)


def _minutes(value: float | None) -> str:
    return f"{(text := _tenths(value))} minute{'s' * (text != '1')}"


def _share(share: float) -> str:
    """Only none and all are 0% and 100%."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"
