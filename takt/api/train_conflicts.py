"""The significant conflicts of a non-periodic draft."""

from collections.abc import Callable
from numbers import Real

from takt.api.results import PlanExtraction, TrainConflict, public, public_callback
from takt.formats.plans.writing import Plan
from takt.model.errors import InputError, check_count
from takt.model.progress import OnProgress
from takt.model.railway.plan import require_plan
from takt.model.thresholds import Thresholds
from takt.planning.aperiodic.train_conflicts import MAX_THRESHOLD, find_train_conflicts
from takt.solvers.settings import checked_settings


def extract_train_conflicts(
    draft: Plan,
    threshold: float = 0,
    *,
    explain: bool = False,
    ways: int = 3,
    time_limit: float | None = None,
    seed: int = 0,
    on_conflict: Callable[[TrainConflict], None] | None = None,
    progress: OnProgress = None,
) -> PlanExtraction:
    """Find the minimal sets of trains that stay in conflict when each time may move by `threshold` minutes.

    The threshold takes the place of every train's slack. Each conflict's trains leave before the next is sought, and
    `on_conflict` gets it at once. To `explain` them is to find each one's significance and so many `ways` out; they are
    then ranked by it. The time limit, in seconds, and Ctrl-C both end the search with what was found.
    """
    require_plan(draft)
    check_threshold(threshold)
    settings, minutes = checked_settings(time_limit, 1, seed), Thresholds(threshold).default
    if abs(60 * minutes - round(60 * minutes)) > 0.25:
        raise InputError("the threshold must come to whole seconds")
    check_count(ways, "the number of ways out", 1)
    callback = public_callback(TrainConflict, on_conflict)
    record = find_train_conflicts(
        draft, minutes, settings, explain=explain, ways=ways, on_conflict=callback, progress=progress
    )
    return public(PlanExtraction, record)


def check_threshold(minutes: object) -> None:
    if isinstance(minutes, bool) or not isinstance(minutes, Real) or not 0 <= float(minutes) <= MAX_THRESHOLD:
        raise InputError(f"the threshold must be a number of minutes from 0 to {MAX_THRESHOLD}, not {minutes!r}")
