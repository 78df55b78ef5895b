"""Whether a new path finds a track on each section, if the trains that keep their times may change theirs."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.track_colouring import Pair, Tracks, can_keep_apart, linked
from takt.planning.aperiodic.problem import PlanProblem


class FreeTracks:
    """`rows` are the path's guarded ones, and `terms` theirs as in the path search. The `others` run at their `times`.

    The `lifted` rows do not apply. New trains have a track of their own at the places with 1 `more`.
    """

    def __init__(
        self,
        problem: PlanProblem,
        rows: Ints,
        terms: Ints,
        times: Ints,
        others: Mask,
        lifted: Mask | None,
        more: Mapping[int, int],
    ) -> None:
        self._problem, self._terms, self._more = problem, terms, more
        self._runs = np.sort(problem.table.runs(rows))
        fixed = problem.guarded[others[problem.owners[problem.guarded]].all(axis=1)]
        fixed = fixed if lifted is None else fixed[~lifted[fixed]]
        fixed = fixed[problem.table[fixed].missing(times) > problem.cap[fixed]]
        self._beside: defaultdict[int, list[int]] = defaultdict(list)
        for one, other in problem.table.runs(fixed).tolist():
            self._beside[one].append(other)
            self._beside[other].append(one)
        self._fitting: set[frozenset[Pair]] = set()

    def delays(self, path: Ints) -> list[Ints] | None:
        """None if the path finds its tracks. Otherwise some delayed paths; any later path that does is behind one."""
        earlier, later, gap = self._terms
        needed = gap + path[earlier]
        broken = np.flatnonzero((needed > path[later]).any(axis=2).all(axis=1))
        broken = broken[np.argsort(np.maximum(earlier[broken], later[broken]).max(axis=(1, 2)), kind="stable")]
        own = [(one, other) for one, other in self._runs[broken].tolist()]
        for runs, pairs in linked([*own, *self._linked_to(own)]):
            if (key := frozenset(pairs)) in self._fitting or can_keep_apart(self._options, pairs):
                self._fitting.add(key)
                continue
            rows = broken[np.isin(self._runs[broken, 0], runs)]
            # Two trains on one path are as far apart at any time.
            is_open = ((later[rows] != earlier[rows]) | (gap[rows] <= 0)).all(axis=2)
            paths = []
            for to, times in zip(later[rows][is_open], needed[rows][is_open], strict=True):
                np.maximum.at(delayed := path.copy(), to, times)
                paths.append(delayed)
            return paths
        return None

    def _linked_to(self, own: list[Pair]) -> list[Pair]:
        """The pairs of other trains that must keep apart, as far as they are connected with these."""
        runs = list(dict.fromkeys(run for pair in own for run in pair))
        seen = set(runs)
        for run in runs:
            runs += (new := set(self._beside[run]) - seen)
            seen |= new
        return [(run, other) for run in runs for other in self._beside[run] if run < other]

    def _options(self, run: int) -> Tracks:
        problem, plan = self._problem, self._problem.draft
        is_new = plan.call_columns.train[run] >= problem.first_new
        has_more = is_new and self._more.get(len(plan.stations) + int(plan.call_columns.section[run])) == 1
        # No track of a section has the number 0.
        return problem.section_tracks.options(run) + (0,) * bool(has_more)
