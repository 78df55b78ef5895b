"""What a report is made from."""

from collections.abc import Sequence
from dataclasses import dataclass

from takt.api.studies.comparison import Comparison
from takt.api.studies.options import StudyOptions
from takt.api.studies.scenario import Scenario


@dataclass(frozen=True)
class StudyContents:
    """The base comes first, and each later scenario has a comparison with it."""

    scenarios: Sequence[Scenario]
    comparisons: Sequence[Comparison]
    options: StudyOptions
    command: str | None

    @property
    def finished(self) -> bool:
        """Whether the study's own searches and its comparisons ran to their answers. Saved parts are as they are."""
        searched = all(not each.missed and all(map(each.is_finished, each.searched)) for each in self.scenarios)
        return searched and not any(comparison.with_verdict("undecided") for comparison in self.comparisons)
