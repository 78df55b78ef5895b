"""An extraction from its saved JSON."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.earlier_times import own_shift
from takt.model.errors import InputError, SavedExtractionError
from takt.model.groups import GroupBy, Groups, group_arcs
from takt.model.network import Ints, Network
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.extraction import ExtractionRecord
from takt.model.results.outcome import Status
from takt.model.statistics import Statistics
from takt.model.thresholds import threshold_steps
from takt.model.track_choice import named_tracks, saved_times, stated_tracks
from takt.verify import claims
from takt.verify.open_arcs import Candidate, with_best_timetable
from takt.verify.times import Timetable
from takt.verify.timetable import rules_of


def extraction_from_json(data: Mapping[str, Any], network: Network) -> ExtractionRecord:
    """The result that `Extraction.to_json` wrote for this network; that of `explain` or of a sweep's row will do.

    Its status, its arcs and its timetables must fit the network. That its conflicts are conflicts is not proved again.
    Its open arcs are worked out anew, so one may leave conflicts out of a result.
    """
    try:
        return _extraction(data, network)
    except InputError as error:
        raise SavedExtractionError(error.message) from None


def require_fit(extraction: ExtractionRecord, network: Network) -> None:
    """The same demands on a result that was never saved, whose conflicts must also have the arcs that they had."""
    again = extraction_from_json(extraction.to_json(), network)
    both = ([one.remainder_conflict, *one.conflicts] for one in (extraction, again))
    for old, new in zip(*map(partial(filter, None), both), strict=True):
        if changed := [arc.id for arc in old.network.arcs.values() if arc != new.network.arcs.get(arc.id)]:
            raise mismatch(f"the arc '{changed[0]}' has changed")
        if changed := [
            each.place for each in old.network.occupations.values() if each != new.network.occupations[each.id]
        ]:
            raise mismatch(f"the tracks of {changed[0]} have changed")


def mismatch(reason: str) -> SavedExtractionError:
    return SavedExtractionError(f"the extraction does not belong to this network: {reason}")


def _extraction(data: Mapping[str, Any], network: Network) -> ExtractionRecord:
    if not isinstance(data, Mapping) or ("conflicts" not in data and "rows" not in data):
        raise InputError("this is no result of extract-conflicts: it has no 'conflicts'")
    if "conflicts" not in data:
        raise InputError("this is a sweep; give one of its 'rows', or a result of extract-conflicts")
    if not isinstance(saved := claims.read_claims(data), claims.ExtractionClaims):
        raise InputError(
            "this is no result of extract-conflicts or explain; leave it out to extract the conflicts anew"
        )
    group_by = cast(GroupBy, saved.group_by)
    try:
        given = threshold_steps(network, saved.thresholds)
        groups = group_arcs(network, group_by, saved.remainder) if group_by != "arc" or saved.remainder else None
    except InputError as error:
        raise mismatch(error.message) from None
    items = data["conflicts"]
    if all(type(item.get("number")) is int for item in items):  # An explanation has ranked them.
        items = sorted(items, key=lambda item: item["number"])
    conflicts = tuple(_conflict(item, f"conflict {n}", network, given, groups) for n, item in enumerate(items, 1))
    staying = data.get("remainder_conflict")
    witness = _witness(saved, data, network)
    status = saved.status or ("conflicts" if conflicts else "feasible" if saved.complete and witness else "unknown")
    broken, failure = data.get("broken_arcs"), data.get("failure")
    extraction = ExtractionRecord(
        status=cast(Status, status),
        conflicts=conflicts,
        complete=saved.complete and witness is not None,
        witness=witness,
        timetable=witness,
        shift=own_shift(network, witness),
        broken_arcs=broken if type(broken) is int else None,
        remainder_conflict=staying and _conflict(staying, "the remainder's conflict", network, given, None),
        interrupted=data.get("interrupted") is True,
        failure=failure if isinstance(failure, str) else None,
        thresholds=saved.thresholds,
        group_by=group_by,
        remainder=saved.remainder,
        statistics=Statistics.from_json(data["statistics"]).to_json() if data.get("statistics") else None,
    )
    _require_agreement(extraction, is_stated=saved.status is not None)
    if extraction.complete or saved.best is None:
        return extraction
    best = Candidate(network, _times(saved.best, "timetable", network))
    return with_best_timetable(replace(extraction, timetable=None), network, [best])


def _times(given: claims.Times, key: str, network: Network) -> Ints:
    timetable = Timetable(network, given)
    for fault in timetable.faults:
        raise mismatch(f"in its {key}, {fault.message[0].lower()}{fault.message[1:-1]}")
    return timetable.times


def _require_agreement(extraction: ExtractionRecord, *, is_stated: bool) -> None:
    """The status is repeated to the user as a fact, and says among which arcs to unmask."""
    status, conflicts = extraction.status, extraction.conflicts
    has_conflicts = bool(conflicts or extraction.remainder_conflict)
    if has_conflicts != (status in ("conflicts", "unresolvable")) or (status == "feasible" and not extraction.complete):
        raise InputError(f"its status, {status}, does not agree with its conflicts and its witness")
    for number, conflict in enumerate(conflicts if is_stated else (), 1):
        if conflict.network.arc_columns.of_type(*RELAXABLE).any() != (status == "conflicts"):
            which = "no arc" if status == "conflicts" else "an arc"
            raise mismatch(f"its status is {status}, but {which} of conflict {number} can be relaxed")
    owners = Counter(arc for conflict in conflicts for arc in conflict.arcs)
    if shared := [arc for arc, count in owners.items() if count > 1]:
        raise InputError(f"the arc '{shared[0]}' is in several conflicts, but those of an extraction share none")


def _conflict(
    item: Mapping[str, Any], name: str, network: Network, given: Ints, groups: Groups | None
) -> ConflictRecord:
    def rows(ids: object) -> Ints:
        if not isinstance(ids, list | tuple) or not ids:
            raise InputError(f"the 'arcs' and the 'core' of {name} must be lists of one or more ids")
        position = network.arc_columns.position
        if unknown := [arc for arc in map(str, ids) if arc not in position]:
            raise mismatch(f"{name} has the arc '{unknown[0]}', which the network lacks")
        return np.unique([position[str(arc)] for arc in ids])

    return conflict_of((rows(item["arcs"]), rows(item.get("core", item["arcs"]))), network, given, groups)


def _witness(saved: claims.ExtractionClaims, data: Mapping[str, Any], network: Network) -> dict[str, int] | None:
    if saved.witness is None:
        return None
    times, arcs = _times(saved.witness, "witness", network), network.arc_columns
    outside = ~arcs.of_type(*RELAXABLE * (saved.status == "unresolvable"))
    outside[[arcs.position[arc] for conflict in saved.conflicts for arc in conflict.arcs]] = False
    rules = rules_of(network, saved.thresholds)
    tracks = rules.tracks(times, outside, stated_tracks(network, saved_times({}, data)))
    if (broken := rules.broken(times, outside, tracks)).any():
        raise mismatch(f"its witness breaks the arc '{arcs.id[broken.argmax()]}', which is in no conflict")
    return named_tracks(network, dict(zip(network.events, times.tolist(), strict=True)), tracks)
