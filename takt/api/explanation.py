"""Conflicts explained: how much each matters, how to get out of it, and which others it hides."""

from collections.abc import Callable, Iterable, Mapping
from math import inf
from numbers import Integral
from typing import Any

from takt.api.explaining import Explaining
from takt.api.results import Explanation, Extraction, public
from takt.api.start import start_times
from takt.formats.saved.extraction import extraction_from_json, require_fit
from takt.model.errors import InputError
from takt.model.groups import GroupBy, remainder_names
from takt.model.network import Ints, Network, require_period
from takt.model.progress import Progress
from takt.model.results.conflict import ConflictRecord
from takt.model.results.explanation import ExplanationRecord
from takt.model.results.extraction import ExtractionRecord, not_begun
from takt.model.thresholds import Thresholds, ThresholdsLike, as_thresholds
from takt.solvers.settings import Method, Settings, checked_settings

MAX_WAYS = 50
MAX_UNMASKED = 10_000
_WAYS = 3


def explain(
    network: Network,
    thresholds: ThresholdsLike = 0,
    *,
    extraction: Extraction | Mapping[str, Any] | None = None,
    conflict: int | None = None,
    ways: int = _WAYS,
    unmask: int = 0,
    group_by: GroupBy = "arc",
    remainder: Iterable[str] = (),
    start: Mapping[str, int] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    method: Method = "fast",
    solver: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Explanation:
    """Extract the conflicts as `extract_conflicts` does, and find each one's significance and cheapest `ways` out.

    An `extraction`, or its JSON, is explained in place of a new one, and brings its own thresholds and groups; a
    `start` is only for a new one. `conflict` chooses one of its conflicts by number, counting from 1. `unmask` is how
    many hidden conflicts to find.

    The time limit, in seconds, and Ctrl-C both end the search with what was found; open figures are then bounds.
    Without a limit the extraction runs to its end, and the unmasking and the figures get a minute each.
    """
    require_period(network, "explaining")
    settings = checked_settings(time_limit, jobs, seed, method, solver)
    _check_count(ways, "the number of ways out", 1, MAX_WAYS)
    _check_count(unmask, "the number of conflicts to unmask", 0, MAX_UNMASKED)
    if conflict is not None:
        _check_count(conflict, "the number of the conflict", 1)
    wishes = as_thresholds(thresholds), group_by, remainder_names(remainder)
    job = Explaining(network, settings, progress, ways=int(ways), unmask=int(unmask))
    if extraction is None:
        found = job.extract(not_begun(*wishes), start_times(network, start))
    elif start is None:
        found = _given(extraction, network, *wishes)
    else:
        raise InputError("a start is for a new extraction; give either a start or an extraction")
    job.run(found, _chosen(found, conflict, is_fresh=extraction is None))
    options = {"conflict": conflict and int(conflict), "ways": int(ways), "unmask": int(unmask)}
    return public(Explanation, _explanation(job, found, options | {"time_limit": time_limit}, settings))


def continued_explanation(
    network: Network,
    earlier: ExtractionRecord,
    start: Ints | None,
    *,
    unmask: int,
    time_limit: float,
    jobs: int,
    seed: int,
    progress: Callable[[Progress], None] | None,
) -> Explanation:
    """As `explain`, but going on with a stopped extraction of this process, whose conflicts are not proved again."""
    settings = checked_settings(time_limit, jobs, seed, "fast", None)
    job = Explaining(network, settings, progress, ways=_WAYS, unmask=unmask)
    extraction = job.extract(earlier, start)
    job.run(extraction, dict(enumerate(extraction.conflicts, 1)))
    options = {"conflict": None, "ways": _WAYS, "unmask": unmask, "time_limit": time_limit}
    return public(Explanation, _explanation(job, extraction, options, settings))


def _explanation(
    job: Explaining, extraction: ExtractionRecord, options: dict[str, Any], settings: Settings
) -> ExplanationRecord:
    conflicts, remainder_conflict, unmasked = job.results()
    return ExplanationRecord(
        extraction=extraction,
        conflicts=conflicts,
        remainder_conflict=remainder_conflict,
        unmasked=unmasked,
        exhaustive=job.exhaustive,
        finished=job.finished,
        interrupted=job.interrupted,
        failure=job.failure,
        options=options | {key: getattr(settings, key) for key in ("jobs", "seed", "method", "solver")},
    )


def _check_count(count: object, name: str, least: int, most: float = inf) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or not least <= int(count) <= most:
        allowed = f", {least} or more" if most == inf else f" from {least} to {most:,}"
        raise InputError(f"{name} must be a whole number{allowed}, not {count!r}")


def _given(
    given: ExtractionRecord | Mapping[str, Any],
    network: Network,
    thresholds: Thresholds,
    group_by: GroupBy,
    remainder: tuple[str, ...],
) -> ExtractionRecord:
    if isinstance(given, ExtractionRecord):
        require_fit(given, network)
    extraction = given if isinstance(given, ExtractionRecord) else extraction_from_json(given, network)
    if (
        thresholds not in (Thresholds(), extraction.thresholds)
        or group_by not in ("arc", extraction.group_by)
        or remainder not in ((), extraction.remainder)
    ):
        raise InputError("an extraction brings its own thresholds, grouping and remainder; leave these out")
    return extraction


def _chosen(extraction: ExtractionRecord, number: int | None, is_fresh: bool) -> dict[int, ConflictRecord]:
    conflicts = dict(enumerate(extraction.conflicts, 1))
    if number is None:
        return conflicts
    if number not in conflicts:
        if is_fresh and not extraction.complete and extraction.remainder_conflict is None:
            return conflicts  # A stop is no wrong call, and keeps what was found.
        so_far = "" if extraction.complete else " before it stopped"
        raise InputError(f"there is no conflict {number}: the extraction found {len(conflicts) or 'none'}{so_far}")
    return {int(number): conflicts[number]}
