"""The clashes and wrong moves of a plan."""

from dataclasses import dataclass, field
from typing import Any

from takt.model.json_form import json_of
from takt.model.railway.assignment import assigned_tracks
from takt.model.railway.clashes import STATION_TRACKS, Clash, clashes
from takt.model.railway.freedom import Freedom, bounds_of, deviation, wrong_moves
from takt.model.railway.plan import PlanRecord
from takt.model.results.outcome import Status


@dataclass(frozen=True, kw_only=True)
class PlanCheck:
    """The result of `check_plan`: each clash by time of day, as one of the `violations` or as `accepted`.

    Against a draft, `wrong_moves` has a sentence for each time that it does not allow, and `deviation` is the seconds
    that all departures have moved. At stations where the user has fixed a track, all others are assigned round it;
    `trackless` has a sentence for each train for which none was found, unless the station is overfull anyway.
    """

    violations: tuple[Clash, ...] = field(repr=False)
    accepted: tuple[Clash, ...] = field(repr=False)
    wrong_moves: tuple[str, ...] = ()
    deviation: int | None = None
    trackless: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        return "invalid" if self.violations or self.wrong_moves or self.trackless else "valid"

    @property
    def conflict_seconds(self) -> int:
        """Over all days."""
        return sum(each.conflict_seconds for each in self.violations)

    @property
    def conflict_count(self) -> int:
        """Each clash counts once on each of its days."""
        return sum(each.day_count for each in self.violations)

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self, "version status conflict_seconds conflict_count deviation wrong_moves trackless violations accepted"
        )


def checked(
    plan: PlanRecord, draft: PlanRecord, freedom: Freedom | None, found: list[Clash] | None = None
) -> PlanCheck:
    found = clashes(plan) if found is None else found
    crowded = {call for each in found if each.rule == STATION_TRACKS for call, _ in each._calls}
    tracks = assigned_tracks(plan, everywhere=False) if any(plan.call_columns.track) else {}
    left = [call for call, track in tracks.items() if track is None and call not in crowded]
    return PlanCheck(
        trackless=tuple(
            f"No track was found for {plan.trains[plan.call_columns.train[call]]} at {plan.station_of(call).id}."
            for call in left
        ),
        violations=tuple(each for each in found if not each.accepted),
        accepted=tuple(each for each in found if each.accepted),
        wrong_moves=() if freedom is None else tuple(wrong_moves(draft, bounds_of(draft, freedom), plan.times)),
        deviation=None if freedom is None else deviation(draft, plan.times),
    )
