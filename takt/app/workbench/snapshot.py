"""One state of a scenario, with all that is computed from it."""

from functools import cached_property
from math import ceil
from typing import Any, cast

import takt

# A large network is rolled out for a morning only, so that its map comes at once.
_MOST_CALLS, _LEAST_HOURS = 60_000, 4


class Snapshot:
    def __init__(self, sheets: takt.Sheets, before: "Snapshot | None" = None) -> None:
        self.sheets = sheets
        # Only a move leaves a remark. Its maps are made at once, so that no snapshot keeps the one before it alive.
        if before is not None and sheets.remark:
            self.maps = takt.running_maps(cast(takt.Plan, sheets.model), before=before.maps)

    @cached_property
    def maps(self) -> takt.RunningMaps:
        """An `InputError` says why there are none."""
        model = self.sheets.model
        return takt.running_maps(model if isinstance(model, takt.Plan) else self._rollout.plan)

    @property
    def has_tracks(self) -> bool:
        """A network alone says nothing of tracks, so trains that meet on its map need not be in conflict."""
        return self.sheets.kind != "network"

    def verdict(self, widened: int) -> str | None:
        """A proposal has so many arcs `widened` already, which the user still knows as they were wished."""
        if self.sheets.kind == "plan":
            return None
        if not widened or self._rollout.broken:
            return self._rollout.verdict
        wishes = "1 wish" if widened == 1 else f"{widened:,} wishes"
        return f"The proposed timetable is verified, with {wishes} relaxed. Accepting it widens what is wished."

    @cached_property
    def figures(self) -> dict[str, Any]:
        if self.sheets.fault:
            return {}
        if isinstance(model := self.sheets.model, takt.Plan):
            check = self.maps.check
            sizes = {name.capitalize(): self.sheets.tables[name] for name in ("stations", "sections")}
            own = {"Conflicts": len(check.violations), "Conflict seconds, over all days": check.conflict_seconds}
            return {"Trains": model.train_count, **own, **sizes}
        figures: dict[str, Any] = {"Events": len(model.events), "Arcs": len(model.arcs)}
        if (timetable := self.sheets.timetable) is not None:
            checked = takt.check(model, timetable)
            broken = {arc for violation in checked.violations for arc in violation.arcs}
            figures |= {"Arcs that the timetable breaks": len(broken), "Weighted slack": checked.weighted_slack}
        return figures

    @cached_property
    def _rollout(self) -> "takt.Rollout":
        network = self.sheets.model
        assert isinstance(network, takt.Network)
        if not network.periodic:
            raise takt.InputError("a network without a period has no running map")
        if (timetable := self.sheets.timetable) is None:
            raise takt.InputError(
                "there is no timetable for these lines yet; Resolve finds the one for which the wishes give way least"
            )
        hourly = sum(60 * network.steps_per_minute / event.period for event in network.events.values()) / 2
        hours = max(
            int(_MOST_CALLS / (hourly or 1)), _LEAST_HOURS, ceil(network.period / network.steps_per_minute / 60)
        )
        start, end = (0, 24) if hours > 19 else (5, 5 + hours)
        return takt.rollout(network, timetable, start=f"{start}:00", end=f"{end}:00")
