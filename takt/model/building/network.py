"""From a railway to its periodic event network. A line has one set of events, which repeat as often as it does."""

from collections import defaultdict
from dataclasses import replace

from takt.model.building.concessions import conceded
from takt.model.building.courses import add_events, add_runs_and_stops
from takt.model.building.draft import Draft
from takt.model.building.grid import grid_of
from takt.model.building.passages import Passage
from takt.model.building.tracks import SharedSection, pair_count
from takt.model.building.wishes import add_wish
from takt.model.network import Network
from takt.model.railway.infrastructure import Section
from takt.model.railway.model import Railway


def network_of(railway: Railway) -> Network:
    grid, infrastructure = grid_of(railway), railway.infrastructure
    for line in railway.lines.values():
        if line.out.every % grid.seconds:
            raise line.source.fault(f"the time between the trains of {line.id} is no whole step of {grid.seconds} s")
    draft = Draft(grid, grid.down(railway.period))
    courses = [add_events(draft, course) for course in railway.courses]
    users: defaultdict[frozenset[str], list[Passage]] = defaultdict(list)
    for passages in courses:
        for passage in passages:
            users[frozenset((passage.start, passage.exit.visit.station))].append(passage)
    used = [(section, users[ends]) for ends, section in infrastructure.sections.items() if ends in users]
    _require_room(draft, used)
    sections = [SharedSection(draft, infrastructure, section, passages) for section, passages in used]
    for passages in courses:
        add_runs_and_stops(draft, passages)
    for wish in railway.wishes:
        add_wish(draft, wish)
    for section in sections:
        section.add_arcs()
    return Network(
        name=railway.name,
        period=draft.period,
        steps_per_minute=60 // grid.seconds,
        event_columns=draft.event_columns(),
        arc_columns=conceded(draft.arc_columns(), railway.concessions, grid),
        settings=_in_steps(railway, grid.seconds),
        sections=dict(railway.tables),
        origin=replace(railway, notes=(*railway.notes, *draft.notes)),
    )


def _require_room(draft: Draft, used: list[tuple[Section, list[Passage]]]) -> None:
    """Before the pairs of trains are made, which would take minutes."""
    pairs = 0
    for section, passages in used:
        pairs += pair_count(section, passages)
        draft.require_room(pairs, section.source)


def _in_steps(railway: Railway, seconds: int) -> dict[str, str]:
    penalty = {"change_penalty": f"{railway.change_penalty / seconds:g}"} if railway.change_penalty else {}
    return dict(railway.settings) | penalty
