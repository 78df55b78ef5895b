"""The cores that wait to be shrunk. One that is hard to shrink must not hold up the search, nor lose its work."""

import logging
from collections.abc import Iterator

from takt.model.network import Ints, Mask
from takt.mus.local_search.breakout import SearchState
from takt.mus.shrink import Shrinker

_log = logging.getLogger(__name__)


class CorePool:
    """Minimal conflicts go into `known`. Turns yield pauses, in which the caller may clear links."""

    def __init__(self, state: SearchState, known: list[Ints]) -> None:
        self._state, self._known = state, known
        self._waiting: list[Shrinker] = []
        self._by_core: dict[bytes, Shrinker] = {}

    def add(self, rows: Ints, active: Mask, *, turns: int = 0) -> Iterator[None]:
        """Give a new core a turn, as long as if it had had so many."""
        # The same region often gives the same core again.
        if (earlier := self._by_core.get(key := rows.tobytes())) is not None and active[earlier.rows].all():
            return
        self._state.effort.statistics.cores["found"] += 1
        shrinker = self._by_core[key] = Shrinker(self._state, rows, active)
        shrinker.turns = turns
        yield from self._turn(shrinker, active)

    def waiting(self, active: Mask) -> list[Ints]:
        """The cores that are still whole. Each proves that the active links have no timetable."""
        self._waiting = [shrinker for shrinker in self._waiting if self._is_whole(shrinker, active)]
        return [shrinker.rows for shrinker in self._waiting]

    def resume(self, active: Mask) -> Iterator[None]:
        """Give the most promising core its next turn: a small one, that has not had many."""
        if self.waiting(active):
            shrinker = min(self._waiting, key=self._burden)
            self._waiting.remove(shrinker)
            yield from self._turn(shrinker, active)

    def _turn(self, shrinker: Shrinker, active: Mask) -> Iterator[None]:
        effort = self._state.effort
        until = effort.spent + effort.params.shrink_work * 2**shrinker.turns
        while self._is_whole(shrinker, active):
            if shrinker.is_done:
                effort.statistics.cores["shrunk"] += 1
                self._known.append(shrinker.rows)
                return
            if effort.spent >= until:
                _log.debug("A core waits, shrunk to %d arcs so far", len(shrinker.rows))
                effort.statistics.cores["postponed"] += 1
                shrinker.turns += 1
                self._waiting.append(shrinker)
                if len(self.waiting(active)) > effort.params.most_waiting_cores:
                    self._waiting.sort(key=self._burden)
                    self._give_up(self._waiting.pop())
                return
            shrinker.advance(min(until - effort.spent, effort.params.pause_work))
            if not shrinker.is_done:
                yield None

    def _is_whole(self, shrinker: Shrinker, active: Mask) -> bool:
        """If not, it is given up: another conflict has taken some of its links."""
        if not (is_whole := bool(active[shrinker.rows].all())):
            self._give_up(shrinker)
        return is_whole

    def _give_up(self, shrinker: Shrinker) -> None:
        self._state.effort.statistics.cores["thrown_away"] += 1
        self._by_core = {core: other for core, other in self._by_core.items() if other is not shrinker}
        shrinker.close()

    def _burden(self, shrinker: Shrinker) -> float:
        return len(shrinker.rows) * self._state.effort.params.waiting_penalty**shrinker.turns
