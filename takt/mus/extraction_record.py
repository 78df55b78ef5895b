"""From what an extraction found to its verified result, for networks with and without a period alike."""

from collections.abc import Iterable
from dataclasses import replace

from takt.model.network import Ints, Network
from takt.model.results.conflict import ConflictRecord
from takt.model.results.extraction import ExtractionRecord
from takt.model.results.outcome import Status
from takt.solvers.stream import Stoppable
from takt.verify.open_arcs import Candidate, OpenArcs, with_best_timetable


def extraction_record(
    network: Network,
    empty: ExtractionRecord,
    ending: Stoppable,
    *,
    conflicts: tuple[ConflictRecord, ...],
    remainder_conflict: ConflictRecord | None,
    is_resolvable: bool,
    witness: Ints | None,
    candidates: Iterable[Ints | None],
) -> ExtractionRecord:
    """Fill in the `empty` record. A `witness` must pass the check; the timetable is the best of the `candidates`."""
    status: Status = "unknown"
    if conflicts or remainder_conflict:
        status = "conflicts" if conflicts and is_resolvable else "unresolvable"
    result = replace(
        empty,
        status=status,
        conflicts=conflicts,
        remainder_conflict=remainder_conflict,
        interrupted=ending.interrupted,
        failure=ending.failure,
    )
    if witness is not None:
        OpenArcs(network, result).verified(witness)
    timetables = [Candidate(network, times) for times in candidates if times is not None]
    return with_best_timetable(result, network, timetables)
