"""The journeys and their changes as rows, for JSON, CSV and the page. A country has 300,000, so they go by column."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from takt.model.network import Floats, Ints, Mask
from takt.model.results.journeys import FIGURES, JourneyChanges, JourneyMatrix

Columns = Mapping[str, Sequence[Any]]
# The origins and the destinations of some pairs.
Pairs = tuple[Ints, ...]

_DECIMALS = 6


def pair_columns(matrix: JourneyMatrix, pairs: Pairs, figures: Sequence[str] = FIGURES) -> dict[str, list[Any]]:
    """`passengers` is there only with demand."""
    names = np.array(matrix.stations, dtype=object)
    columns = {"origin": names[pairs[0]].tolist(), "destination": names[pairs[1]].tolist()}
    columns |= {name: plain(getattr(matrix, name)[pairs]) for name in figures}
    return columns | ({} if matrix.passengers is None else {"passengers": plain(matrix.passengers[pairs])})


def change_columns(changes: JourneyChanges, pairs: Pairs) -> dict[str, list[Any]]:
    before = {f"{name}_before": plain(getattr(changes.before, name)[pairs]) for name in FIGURES}
    return pair_columns(changes.after, pairs) | before | {"minutes_saved": plain(changes.saved[pairs])}


def station_columns(changes: JourneyChanges) -> dict[str, list[Any]]:
    """For the journeys that begin or end at each station, greatest gain first. Those without a change are left out."""
    saved, weights = np.nan_to_num(changes.saved), changes.after.weights

    def at_stations(values: Floats) -> Floats:
        return np.asarray(values.sum(axis=0) + values.sum(axis=1))

    gained, lost = at_stations(weights * saved.clip(min=0)), at_stations(weights * -saved.clip(max=0))
    compared = at_stations(weights * ~np.isnan(changes.saved))
    columns = {"minutes_gained": gained, "minutes_lost": lost}
    columns["mean_saved"] = np.divide(gained - lost, compared, out=np.full(len(lost), np.nan), where=compared > 0)
    columns |= {"new": at_stations(weights * changes.new), "cut": at_stations(weights * changes.cut)}
    rows = np.flatnonzero(gained + lost + columns["new"] + columns["cut"])
    rows = rows[np.argsort((lost - gained)[rows], kind="stable")]
    names = [changes.after.stations[row] for row in rows]
    return {"station": names} | {name: plain(values[rows]) for name, values in columns.items()}


def greatest(amounts: Floats, among: Mask, most: int) -> Pairs:
    """The pairs with the greatest amounts above 0."""
    cells = np.flatnonzero(among & (amounts > 0))
    return np.unravel_index(cells[np.argsort(-amounts.ravel()[cells], kind="stable")[:most]], amounts.shape)


def rows_of(columns: Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def plain(values: Floats) -> list[Any]:
    """Whole numbers as integers, and None for NaN."""
    distinct, index = np.unique(values.round(_DECIMALS), return_inverse=True)
    numbers = [None if np.isnan(each) else int(each) if each.is_integer() else each for each in distinct.tolist()]
    return list(np.array(numbers, dtype=object)[index].tolist())
