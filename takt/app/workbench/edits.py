"""The edits that the page can ask for. Each gives the new sheets, and what its step in the history is called."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

import takt
from takt.app.workbench.bench import Bench, OutdatedError
from takt.app.workbench.store import Result, Scenario

Edited = tuple[takt.Sheets, str]
Count = Annotated[int, Field(ge=0, lt=2**31)]
Text = Annotated[str, Field(max_length=10_000)]


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _AtTrain(Request):
    train: Text
    call: Count | None = None
    event: Literal["arr", "dep"] | None = None


class Move(_AtTrain):
    kind: Literal["move"]
    by: int | Text

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        sheets = bench.scene(scenario).sheets.with_move(self.train, self.by, self.call, self.event)
        return sheets, sheets.remark


class Lock(_AtTrain):
    kind: Literal["lock"]
    locked: bool

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        before = bench.scene(scenario)
        sheets = before.sheets.with_lock(self.train, self.call, self.event, locked=self.locked)
        what = {"arr": "arrival", "dep": "departure", None: "times"}[self.event]
        place = "" if self.call is None else f": {what} at {before.maps.plan.calls(self.train)[self.call].station}"
        return sheets, f"{self.train}{place} {'locked' if self.locked else 'unlocked'}."


class Cell(Request):
    kind: Literal["cell"]
    table: Text
    row: Count
    column: Text
    text: Text

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        sheets = bench.scene(scenario).sheets.with_cell(self.table, self.row, self.column, self.text)
        value = f"set to “{self.text[:60]}”" if self.text else "emptied"
        return sheets, f"{self.table}, row {self.row + 1}: {self.column} {value}."


class NewRow(Request):
    kind: Literal["new_row"]
    table: Text
    before: Count

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        sheets = bench.scene(scenario).sheets.with_row(self.table, {}, self.before)
        return sheets, f"{self.table}: row {self.before + 1} added."


class RemoveRow(Request):
    kind: Literal["remove_row"]
    table: Text
    row: Count

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        return bench.scene(scenario).sheets.without_row(
            self.table, self.row
        ), f"{self.table}: row {self.row + 1} removed."


class WayOut(Request):
    kind: Literal["way_out"]
    result: Count
    conflict: Count
    way: Count

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        conflicts = bench.store.content(_current(bench, scenario, "extraction", self.result).id)["conflicts"]
        try:
            way = conflicts[self.conflict]["ways_out"][self.way]
        except LookupError:
            raise takt.InputError("there is no such way out") from None
        if not way["can_apply"]:
            raise takt.InputError("other arcs are worked out from this one, so change it in its table")
        bounds = {change["arc"]: (change["lower"], change["upper"]) for change in way["changes"]}
        return bench.scene(scenario).sheets.with_bounds(bounds), way["text"]


class Accept(Request):
    kind: Literal["accept"]
    result: Count

    def apply(self, bench: Bench, scenario: Scenario) -> Edited:
        result = _current(bench, scenario, "proposal", self.result)
        sheets = bench.proposed(result).sheets
        bench.store.drop_result(result.id)
        return sheets, proposal_label(result)


Edit = Annotated[Move | Lock | Cell | NewRow | RemoveRow | WayOut | Accept, Field(discriminator="kind")]


def proposal_label(result: Result) -> str:
    return f"{result.outline['search'].capitalize()}: {result.outline['summary'][0]}"


def _current(bench: Bench, scenario: Scenario, kind: str, number: int) -> Result:
    if (result := bench.result(scenario, kind, number)).step != scenario.step:
        raise OutdatedError(f"the scenario has changed since this {kind} was made")
    return result
