"""The parent's part in finding hidden conflicts."""

from collections.abc import Callable
from dataclasses import dataclass, field

from takt.model.links import Graph
from takt.model.network import Ints, Mask
from takt.solvers.settings import Settings
from takt.solvers.workers import Team


@dataclass(eq=False)
class Unmasker:
    """Up to `most` conflicts of the `present` links besides the `known` ones. What is `found` outlasts any stop."""

    graph: Graph
    present: Mask
    known: list[Ints]
    times: Ints
    most: int
    found: list[Ints] = field(default_factory=list)
    exhaustive: bool = False

    def run(self, settings: Settings, on_news: Callable[[str], None]) -> None:
        on_news("start")
        if settings.is_over():
            return
        with Team(1) as team:
            team.start(
                "takt.planning.periodic.explaining.hidden_conflicts:work", (self, settings.seed, settings.solver)
            )
            for message in team.messages(settings.is_over, lambda: on_news("compiling")):
                if message.kind == "done":
                    self.exhaustive = len(self.found) < self.most
                else:
                    self.found.append(message.content)
                    team.reply(message.worker, None)
                    on_news(message.kind)
