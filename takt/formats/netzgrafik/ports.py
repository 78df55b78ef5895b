"""How the sections of a drawing meet at its nodes: the ports, and the transitions between them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from takt.formats.netzgrafik.items import EditorObject, Id
from takt.formats.netzgrafik.runs import DirectedSection, Port, minute_of

# Where a train goes on from each port, and whether it stops first.
Onward = dict[Port, tuple[Port, bool]]


class Ports:
    """Other tools may leave the ports out. The editor then makes them on loading, and they are `implied`."""

    def __init__(self, nodes: Mapping[Id, EditorObject], sections: Collection[EditorObject]) -> None:
        self._nodes = nodes
        self._legs = [DirectedSection(section, end) for section in sections for end in ("source", "target")]
        listed = {key: node.each("ports", "port", []) for key, node in nodes.items()}
        self.implied = not (all(node.has("ports") for node in nodes.values()) and any(listed.values()))
        numbers = {
            leg.entry: leg.section.key(f"{leg.start}PortId")
            for leg in self._legs
            if leg.section.has(f"{leg.start}PortId")
        }
        # The editor goes by the node's list, where the two disagree.
        known = {leg.entry for leg in self._legs}
        for key, ports in listed.items():
            own = {(key, port.key("trainrunSectionId")): port.key("id") for port in ports}
            numbers |= {port: number for port, number in own.items() if port in known}
        self._by_number: defaultdict[tuple[Id, Id], list[Port]] = defaultdict(list)
        for port, number in numbers.items():
            self._by_number[port[0], number].append(port)

    def joined_by(self, node: EditorObject, link: EditorObject) -> list[Port]:
        """The ports that a transition or a connection names, as far as a section has them."""
        found = [self._by_number[node.key("id"), link.key(end)] for end in ("port1Id", "port2Id")]
        if not self.implied and (shared := next((ports for ports in found if ports[1:]), None)):
            raise link.source.fault(f"the sections {shared[0][1]} and {shared[1][1]} have the same port")
        return [ports[0] for ports in found if len(ports) == 1]

    def transitions(self) -> Onward:
        if self.implied:
            return _implied_transitions(self._legs)
        onward = {}
        for node in self._nodes.values():
            for transition in node.each("transitions", "transition", []):
                if len(ports := self.joined_by(node, transition)) == 2:
                    stops = not transition.flag("isNonStopTransit", False)
                    onward[ports[0]], onward[ports[1]] = (ports[1], stops), (ports[0], stops)
        return onward


def _implied_transitions(legs: Sequence[DirectedSection]) -> Onward:
    """In the order of the file, each section joins a loose end of its trainrun, unless that would close a ring.

    The train passes where it leaves in the minute of its arrival.
    """
    onward: Onward = {}
    loose: defaultdict[tuple[Id, Id], list[DirectedSection]] = defaultdict(list)
    far_end = {leg.entry: leg.back.entry for leg in legs}
    for leg in legs:
        here = loose[leg.entry[0], leg.section.key("trainrunId")]
        others = [other for other in here[-3:] if other.entry != far_end[leg.entry]]
        if not others:
            here.append(leg)
            continue
        # Of several loose ends, it takes the latest that points its own way.
        other = max(reversed(others), key=lambda other: other.start != leg.start)
        here.remove(other)
        arriving, leaving = (leg, other) if (leg.start, other.start) == ("target", "source") else (other, leg)
        stops = minute_of(arriving.back.arrival) != minute_of(leaving.departure)
        onward[leg.entry], onward[other.entry] = (other.entry, stops), (leg.entry, stops)
        first, last = far_end[leg.entry], far_end[other.entry]
        far_end[first], far_end[last] = last, first
    return onward
