"""One trial of one measure against the base, wherever it runs.

The measure's search starts from the base's best timetable. If it comes out ahead, and that is not proved already, the
base gets the same seconds on the same lines, and starts from the measure's timetable.
"""

import sys
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from takt.model.errors import InputError
from takt.model.measures.arc_places import arc_places
from takt.model.measures.counterparts import ArcCounterparts
from takt.model.measures.site import BuildingSite
from takt.model.network import Ints, Network, Texts
from takt.model.railway.measures import TRACK_KINDS, Changes
from takt.planning.periodic.measures.neighbourhood import lines_near
from takt.planning.periodic.measures.prospects import Prospects, prospects
from takt.planning.periodic.measures.rebuilding import RebuildingJob
from takt.planning.periodic.measures.searches import TrialSearches, is_large
from takt.planning.periodic.measures.standing import ROUNDING, Standing
from takt.solvers.clock import monotonic
from takt.solvers.runners import JobContext
from takt.solvers.settings import Settings

# The lines that may move have about so many events at first, and half as many again with each further trial.
_EVENTS, _GROWTH = 1_000, 1.5
# It ends by itself long before, as a rule.
_SECONDS_TO_RETIME = 15
_ARCS_FOR_A_WORKER = 5_000


@dataclass(frozen=True, kw_only=True)
class BaseEvidence:
    """The arcs of the base's `conflicts`. Those of all that are `known` cost at least the `known_bound`."""

    conflicts: tuple[Texts, ...]
    known: Texts
    known_bound: float
    # Where a search of the base began, for a base that has no timetable.
    start: Ints | None


@dataclass(frozen=True, kw_only=True)
class TrialState:
    """What the trials of a measure have found. `against` is the base as it was after the last of them.

    `standing` is None if the railway refuses the changes, which `refusal` explains. The `overhead` is the seconds of
    the last trial that went to other things than searches with a time limit.
    """

    standing: Standing | None = None
    against: Standing | None = None
    vanished: tuple[int, ...] = ()
    prospects: Prospects = field(default_factory=dict)
    refusal: str | None = None
    trials: int = 0
    seconds: float = 0
    overhead: float = 0


@dataclass(frozen=True, kw_only=True)
class Trial:
    """`parts` are the standings of measures that this one includes. Each side searches for so many `seconds`."""

    site: BuildingSite
    changes: Changes
    before: TrialState
    base: Standing
    evidence: BaseEvidence
    parts: tuple[Standing, ...]
    seconds: float
    settings: Settings


def run_trial(trial: Trial, context: JobContext) -> TrialState:
    """If it is stopped before the network is built, the state has had no trial."""
    began, state = monotonic(), trial.before
    settings = replace(trial.settings, deadline=None, stopped=context.stopped)
    searches = TrialSearches(settings, context.tell)
    if state.standing is None:
        if not isinstance(network := _built(trial, searches), Network):
            return TrialState(refusal=network, trials=int(network is not None))
        # The ids are shared with those of other measures, since a hundred networks may be kept.
        arcs = replace(network.arc_columns, id=tuple(map(sys.intern, network.arc_columns.id)))
        state = _screened(trial, Standing(replace(network, arc_columns=arcs), trial.base.caps), searches)
    state = _searched(trial, state, searches, settings)
    seconds = monotonic() - began
    return replace(state, trials=state.trials + 1, seconds=state.seconds + seconds, overhead=seconds - searches.spent)


def _built(trial: Trial, searches: TrialSearches) -> Network | str | None:
    """A text says why the lines do not fit the changes."""
    site = trial.site
    if site.railway is not None and len(site.network.arcs) > _ARCS_FOR_A_WORKER:
        job = RebuildingJob(site.railway, trial.changes, site.network.steps_per_minute)
        built: Network | str | None = searches.in_worker("rebuilding:rebuild", job)
        return built
    try:
        return replace(site.network_with(trial.changes), origin=None)
    except InputError as error:
        return error.message


def _screened(trial: Trial, standing: Standing, searches: TrialSearches) -> TrialState:
    """Which of the base's conflicts vanish, and the bound that survives of the base's."""
    base, evidence = trial.base, trial.evidence
    same, has_timetable = ArcCounterparts(base.network, standing.network), base.bound < inf
    standing = standing.offered(standing.carried(base))
    verdicts = [
        same.keeps(arcs) or searches.stands(standing, same.of(arcs), as_written=has_timetable)
        for arcs in evidence.conflicts
    ]
    vanished = tuple(number for number, stands in enumerate(verdicts, 1) if stands is False)
    if same.keeps_all:
        standing = standing.proved(base.bound)
    elif not has_timetable:
        standing = standing.proved(inf if any(verdicts) else 0)
    elif same.keeps(evidence.known):
        standing = standing.proved(evidence.known_bound)
    elif not standing.is_settled and 2 * evidence.known_bound > base.cost:
        # A bound that is far off would say little, and the time is better spent on a timetable.
        standing = standing.proved(searches.bound_of(standing, same.of(evidence.known), trial.seconds / 3))
    found: Prospects = {}
    if standing.bound == inf:
        left = [same.of(arcs) for arcs, stands in zip(evidence.conflicts, verdicts, strict=True) if stands]
        found = _prospects(standing, left)
    return TrialState(standing=standing, against=base, vanished=vanished, prospects=found)


def _searched(trial: Trial, state: TrialState, searches: TrialSearches, settings: Settings) -> TrialState:
    assert state.standing is not None and state.against is not None
    base, standing = trial.base, state.standing
    if standing.bound == inf:
        return state
    starts = [standing.carried(each) for each in (base, *trial.parts)]
    before = standing = standing.caught_up(state.against, base).offered(*starts, _merged(starts))
    start = next((each for each in (standing.times, *starts) if each is not None), None)
    if start is None and trial.evidence.start is not None:
        start = standing.carried(replace(base, times=trial.evidence.start))
    lines, conflicts, prices = None, list[Texts](), None
    is_local = base.times is not None and is_large(base)
    if is_local and start is not None and not standing.is_settled:
        if not state.trials or standing.times is None:
            standing, prices = searches.retimed(standing, start, _SECONDS_TO_RETIME)
            start = start if standing.times is None else standing.times
        # Every single measure is to have a figure before any takes longer. Tracks may need trains to change places.
        if state.trials or (trial.changes[1:] and any(each.kind in TRACK_KINDS for each in trial.changes)):
            events, rng = round(_EVENTS * _GROWTH**state.trials), np.random.default_rng(settings.seed)
            lines = lines_near(standing.network, standing.costs(), start, trial.changes, events, rng)
            standing = searches.near(standing, start, lines, trial.seconds)
    if not is_local or standing.times is None:
        standing, conflicts = searches.whole(standing, start, trial.seconds)
        # The base's conflicts prove that this search would find nothing for it, so it is owed none.
        if 0 < len(state.vanished) == len(trial.evidence.conflicts) and standing.bound <= ROUNDING < standing.cost:
            standing = searches.as_written(standing, trial.seconds)
    if standing.cost < base.cost - ROUNDING and not base.is_settled:
        base = _answered(base, standing, lines, trial.seconds, searches, is_local=is_local)
        if settings.is_over():
            # The base has not had its turn in full, so what the measure found meanwhile does not count.
            standing = before.proved(standing.bound)
        standing = standing.offered(standing.carried(base))
    found = state.prospects
    if conflicts:
        found = _prospects(standing, conflicts)
    elif standing.times is not None and not found:
        rows = [] if is_local else searches.conflicts(standing, trial.seconds)[0]
        found = prospects(standing, arc_places(standing.network), rows, prices)
    return replace(state, standing=standing, against=base, prospects=found)


def _answered(
    base: Standing,
    measure: Standing,
    lines: frozenset[str] | None,
    seconds: float,
    searches: TrialSearches,
    *,
    is_local: bool,
) -> Standing:
    """The base after the same searches as the measure had. `lines` are those that could move, if only some could."""
    base = base.offered(start := base.carried(measure))
    if start is None or base.cost <= measure.cost + ROUNDING:
        return base
    if not is_local:
        return searches.whole(base, start, seconds)[0]
    base = searches.retimed(base, start, _SECONDS_TO_RETIME)[0]
    if lines is None or base.cost <= measure.cost + ROUNDING:
        return base
    # The measure's timetable may be a poor start once it is repaired, so half of the time goes to the base's own.
    base = searches.near(base, start, lines, seconds / 2)
    return base if base.times is None else searches.near(base, base.times, lines, seconds / 2)


def _merged(starts: list[Ints | None]) -> Ints | None:
    """The base's times, with what each part of a package has moved."""
    base, *parts = starts
    if base is None:
        return None
    merged = base
    for times in parts:
        merged = merged if times is None else np.where(times == base, merged, times)
    return merged


def _prospects(standing: Standing, conflicts: list[Texts]) -> Prospects:
    position = standing.network.arc_columns.position
    rows = [np.array([position[arc] for arc in arcs], dtype=np.int64) for arcs in conflicts]
    return prospects(standing, arc_places(standing.network), rows)
