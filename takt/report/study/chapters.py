"""The rows of a study's tables, worked out once for the summary, the page and the CSV files."""

from functools import cached_property
from math import inf

from takt.model.results.comparison import Comparison
from takt.model.results.scenario import RankedConflict, Scenario
from takt.model.results.study import StudyContents
from takt.model.words import number
from takt.report.pages.tables import Row
from takt.report.study.comparison_rows import change_rows, fate_rows
from takt.report.study.conflict_rows import conflict_row, shared_rows
from takt.report.study.hot_spots import hot_spots
from takt.report.study.shift_rows import shift_rows
from takt.report.study.sweep_rows import completed, lasting_rows
from takt.report.study.timetable_rows import relaxed_rows, trainset_rows
from takt.report.sweep_table import least_feasible_text


class Chapter:
    """One scenario. `key` begins the ids of its places on the page, and `comparison` is that with the base."""

    def __init__(self, scenario: Scenario, key: str, comparison: Comparison | None) -> None:
        self.scenario, self.key, self.comparison = scenario, key, comparison
        self.unmasked = scenario.listing.unmasked if scenario.listing else ()
        sweep, listing = scenario.sweep, scenario.listing
        self.sweep = sweep if sweep is None or listing is None else completed(sweep, listing.extraction)
        self._by_arcs = {frozenset(each.core.arc_columns.id): each for each in (*scenario.conflicts, *self.unmasked)}

    def listed_as(self, arcs: list[str] | tuple[str, ...]) -> RankedConflict | None:
        return self._by_arcs.get(frozenset(arcs))

    def anchor(self, rank: int) -> str:
        return f"{self.key}conflict-{rank}"

    @cached_property
    def conflicts(self) -> list[Row]:
        return [conflict_row(conflict, unmasked=False) for conflict in self.scenario.conflicts]

    @cached_property
    def hidden(self) -> list[Row]:
        return [conflict_row(conflict, unmasked=True) for conflict in self.unmasked]

    @cached_property
    def lasting(self) -> list[Row]:
        return [] if self.scenario.sweep is None else list(lasting_rows(self.scenario.sweep))

    @cached_property
    def outlasting(self) -> list[Row]:
        """The sweep's conflicts that still stand at a threshold at which all listed ones are gone."""
        scenario, sweep = self.scenario, self.scenario.sweep
        if sweep is None or sweep.axes != ("default",) or not scenario.conflicts:
            return []
        held = sweep.rows[0].extraction.thresholds
        if held.types or held.arcs or (scenario.network.arc_columns.threshold >= 0).any():
            return []
        ends = [each.gone_at for each in scenario.conflicts]
        last = max(inf if end is None else end for end in ends)
        return [row for row in self.lasting if row["stands_at"] >= last and self.listed_as(row["arcs"]) is None]

    @cached_property
    def shared(self) -> list[Row]:
        return shared_rows(self.scenario.network, (*self.scenario.conflicts, *self.unmasked))

    @cached_property
    def hot_spots(self) -> dict[str, list[Row]]:
        return hot_spots(self.scenario)

    @cached_property
    def relaxed(self) -> list[Row]:
        return list(relaxed_rows(self.scenario))

    @cached_property
    def trainsets(self) -> list[Row]:
        return trainset_rows(self.scenario)

    @cached_property
    def shifts(self) -> list[Row]:
        return shift_rows(self.scenario)

    @cached_property
    def changes(self) -> list[Row]:
        return [] if self.comparison is None else list(change_rows(self.comparison))

    @cached_property
    def fates(self) -> list[Row]:
        return [] if self.comparison is None else list(fate_rows(self.comparison, self.changes))

    def total_trainsets(self, part: str) -> int | None:
        counts = [row[part] for row in self.trainsets if part in row]
        return sum(counts) if counts else None

    @cached_property
    def figures(self) -> Row:
        """The scenario's row in the overview."""
        scenario, listing, sweep = self.scenario, self.scenario.listing, self.scenario.sweep
        row = {"name": scenario.name, "trainsets": self.total_trainsets("resolution")}
        figures: dict[str, object] = dict(row)
        if listing is not None:
            count = len(listing.conflicts)
            figures |= {"status": listing.status, "conflicts": count, "complete": listing.complete}
            figures["conflicts_text"] = number(count) if listing.complete else f"≥ {number(count)}" if count else "?"
        if sweep is not None and sweep.axes == ("default",):
            series = sweep.series[0]
            figures |= {"least_feasible": series.least_feasible, "feasible_text": least_feasible_text(series)}
        if (resolution := scenario.results.get("resolution")) is not None:
            figures |= {key: resolution[key] for key in ("cost", "bound")}
            figures |= {"resolution": resolution["status"], "relaxed_minutes": resolution["minutes"]}
            figures["relaxed_arcs"] = len(resolution["relaxed"]) if scenario.resolved else None
        if (comparison := self.comparison) is not None:
            figures["minutes_saved"] = comparison.saving and comparison.saving.minutes
            for verdict, side in (("removed", comparison.base), ("added", scenario)):
                figures[verdict] = sum(fate.verdict == verdict for fate in comparison.fates) if side.listing else None
        return figures


class StudyReport:
    def __init__(self, contents: StudyContents) -> None:
        self.contents, self.compares = contents, bool(contents.comparisons)
        pairs = zip(contents.scenarios, (None, *contents.comparisons), strict=True)
        self.chapters = [
            Chapter(scenario, f"s{count}-" * self.compares, comparison)
            for count, (scenario, comparison) in enumerate(pairs, 1)
        ]
