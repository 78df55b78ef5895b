"""What scheduling and saturating have in common: a verified plan with more trains, and its report."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from takt.api.plan_check import check_plan
from takt.formats.atomic import write_files
from takt.model.errors import InputError, TaktError
from takt.model.network import Ints
from takt.model.railway.additions import SeriesMember, journey, least_journey, with_trains, wrong_additions
from takt.model.railway.clashes import Clash
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import Plan
from takt.model.words import clock
from takt.solvers.settings import Settings, checked_settings


@dataclass(frozen=True, kw_only=True)
class AddedTrain:
    """Its times are seconds after midnight. It takes `delay` seconds longer than the least, and waits at its
    `technical_stops`, where its template need not stop.
    """

    id: str
    template: str
    departure: int
    arrival: int
    delay: int
    technical_stops: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Insertion(ABC):
    """The verified `plan` has the trains of the `draft`, and then those that were `added`.

    The draft's own `conflicts` are left alone. The search is `finished` if it came to an answer, even one that more
    time may improve. It ended early if it was `interrupted` by Ctrl-C or met a `failure`.
    """

    plan: Plan = field(repr=False)
    draft: Plan = field(repr=False)
    added: tuple[AddedTrain, ...] = field(repr=False)
    conflicts: tuple[Clash, ...] = field(repr=False)
    finished: bool
    interrupted: bool
    failure: str | None
    seconds: float

    @cached_property
    def trackless(self) -> tuple[str, ...]:
        """As in a `PlanCheck`: the search counts a station's tracks, but does not assign them round fixed ones."""
        return check_plan(self.plan).trackless if any(self.plan.call_columns.track) else ()

    @property
    @abstractmethod
    def summary(self) -> tuple[str, ...]:
        """The findings in plain sentences."""

    def write_report(self, path: str | PathLike[str], *, title: str | None = None, command: str | None = None) -> None:
        """Write one HTML file, with the new trains on time-distance diagrams. It quotes the `command`."""
        from takt.report.plans.insertion_page import insertion_page

        write_files({Path(path): insertion_page(self, title, command)})

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            **{key: getattr(self, key) for key in ("finished", "interrupted", "failure", "seconds")},
            "added": [
                asdict(each)
                | {"departure": clock(each.departure), "arrival": clock(each.arrival)}
                | {"technical_stops": list(each.technical_stops)}
                for each in self.added
            ],
            "trackless": list(self.trackless),
            "conflicts": [each.to_json() for each in self.conflicts],
        }


def limited_settings(time_limit: float, jobs: int | None, seed: int) -> Settings:
    settings = checked_settings(time_limit, jobs, seed, "fast", None)
    if settings.deadline is None or time_limit == float("inf"):
        raise InputError("the search shares out its time limit, and so needs one")
    return settings


def verified(
    draft: Plan, added: Sequence[SeriesMember], times: Ints, freedom: Freedom
) -> tuple[Plan, tuple[AddedTrain, ...]]:
    """Checked on the whole plan, without the search's windows and tables."""
    plan = with_trains(draft, added).retimed(times)
    if fault := next(wrong_additions(draft, added, plan, freedom), None):
        raise TaktError(
            f"internal error: the plan that the search found is withheld, since it fails the check: {fault}"
        )
    return plan, tuple(
        AddedTrain(
            id=plan.trains[train],
            template=plan.trains[each.series.template],
            departure=int(times[2 * calls[0] + 1]),
            arrival=int(times[2 * calls[-1]]),
            delay=journey(plan, train) - least_journey(plan, train),
            technical_stops=tuple(
                plan.station_of(call).id
                for call in calls[1:-1]
                if times[2 * call] < times[2 * call + 1] and not plan.call_columns.min_dwell[call]
            ),
        )
        for train, each in enumerate(added, len(draft.trains))
        for calls in [plan.calls_of(train)]
    )
