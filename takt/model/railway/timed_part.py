"""The part of a railway that has times, for showing and checking them while other lines have none yet."""

import warnings
from dataclasses import replace

import numpy as np

from takt.model.network import NO_TIME, UNGUARDED, ZERO, Network, take
from takt.model.railway.model import railway_of
from takt.model.words import listed


def untimed_lines(network: Network) -> list[str]:
    """The lines of a railway that have no times. A direction is named where the other has them."""
    railway, names = railway_of(network), []
    for line in railway.lines.values() if railway else ():
        lacking = [course.name for course in line.courses if course.first.drawn is None]
        names += [line.id] if len(lacking) == len(line.courses) else lacking
    return names


def timed_part(network: Network) -> Network:
    """The network without the lines that lack times, which a `UserWarning` names. Others stay as they are."""
    if network.timetable is None or not (names := untimed_lines(network)):
        return network
    events, arcs = network.event_columns, network.arc_columns
    is_timed = (events.time != NO_TIME) | (np.array(events.id, dtype=object) == ZERO)
    is_kept = is_timed[arcs.tail] & is_timed[arcs.head]
    if (stays := network.occupation_columns) is not None:
        # A train may stay on its track until it leaves as a line without times.
        is_kept &= ~arcs.guarded | (is_timed[stays.first] & is_timed[stays.last])[arcs.guards].all(axis=1)
    kept = np.flatnonzero(is_kept).tolist()
    verbs, them = ("have no times, and are", "them") if names[1:] else ("has no times, and is", "it")
    warnings.warn(f"{listed(names, 5)} {verbs} left out; takt solve -o NEW.rail fits {them} in", stacklevel=3)
    part = network.subnetwork(arcs.id[row] for row in kept)
    return replace(_with_occupations(part, network), origin=network.origin, sections=network.sections)


def _with_occupations(part: Network, whole: Network) -> Network:
    """A subnetwork has only those that guard its arcs, but a train that meets no other needs a track too."""
    if (stays := whole.occupation_columns) is None:
        return part
    row = np.array([part.event_columns.position.get(name, -1) for name in whole.event_columns.id])
    if not len(own := np.flatnonzero((row[stays.first] >= 0) & (row[stays.last] >= 0))):
        return part
    kept, guards = take(stays, own), whole.arc_columns.guards[[whole.arc_columns.position[arc] for arc in part.arcs]]
    return replace(
        part,
        arc_columns=replace(part.arc_columns, guard=np.where(guards == UNGUARDED, UNGUARDED, own.searchsorted(guards))),
        occupation_columns=replace(kept, first=row[kept.first], last=row[kept.last]),
    )
