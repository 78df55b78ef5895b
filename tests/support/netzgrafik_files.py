"""Netzgrafik-Editor files for tests. Times are minutes."""

import json
from itertools import pairwise

FREQUENCIES = [(15, 0), (20, 0), (30, 0), (60, 0), (120, 0), (120, 60)]
CATEGORIES = {"IC": "HaltezeitA", "RE": "HaltezeitC", "S": "HaltezeitD", "G": "HaltezeitUncategorized"}
NEWER_KEYS = ("sourceSymmetry", "targetSymmetry", "backwardTravelTime", "direction", "minimalTurnaroundTime")
NEWER_KEYS += ("sectionHeadway", "nodeHeadwayStop", "nodeHeadwayNonStop")


class Sketch:
    def __init__(self):
        self.nodes, self.sections, self.trainruns = {}, [], []

    def node(self, name, x, y=0, *, platforms=4, dwell=1, connection=3):
        self.nodes[name] = {
            "id": len(self.nodes),
            "betriebspunktName": name[:3].upper(),
            "fullName": name,
            "positionX": x,
            "positionY": y,
            "ports": [],
            "transitions": [],
            "connections": [],
            "resourceId": len(self.nodes),
            "perronkanten": platforms,
            "connectionTime": connection,
            "trainrunCategoryHaltezeiten": {key: {"no_halt": False, "haltezeit": dwell} for key in CATEGORIES.values()},
            "labelIds": [],
        }

    def train(self, name, stations, out, back=None, *, every=60, offset=0, passes=(), one_way=False, flipped=()):
        """`out` is departure, arrival, departure and so on; `back` is its mirror image unless it is given.

        The sections whose numbers are `flipped` point backwards. Returns the sections.
        """
        category, number = name.split()
        back = back or [-time for time in out[::-1]]
        self.trainruns.append(
            {
                "id": len(self.trainruns),
                "name": number,
                "categoryId": list(CATEGORIES).index(category),
                "frequencyId": FREQUENCIES.index((every, offset)),
                "trainrunTimeCategoryId": 0,
                "labelIds": [],
                "direction": "one_way" if one_way else "round_trip",
            }
        )
        sections, last_port = [], None
        for count, (start, end) in enumerate(pairwise(stations)):
            ways = [(start, *out[2 * count : 2 * count + 2]), (end, *back[::-1][2 * count : 2 * count + 2][::-1])]
            sections.append(self._section(*ways[:: -1 if count in flipped else 1]))
            if last_port is not None:
                ports = {"port1Id": last_port, "port2Id": self.nodes[start]["ports"][-1]["id"]}
                self.nodes[start]["transitions"].append({"id": last_port, **ports, "isNonStopTransit": start in passes})
            last_port = self.nodes[end]["ports"][-1]["id"]
        return sections

    def connect(self, station, one, other):
        """Two sections that meet there."""
        node = self.nodes[station]
        ports = {port["trainrunSectionId"]: port["id"] for port in node["ports"]}
        number = sum(len(each["connections"]) for each in self.nodes.values())
        node["connections"].append({"id": number, "port1Id": ports[one["id"]], "port2Id": ports[other["id"]]})

    def drop_ports(self, form):
        """As other tools write it: the lists are `empty`, the keys `absent`, or all ids `zeros`."""
        for node in self.nodes.values():
            node.update(ports=[], transitions=[])
            if form == "absent":
                del node["ports"], node["transitions"]
        for section in self.sections if form != "empty" else ():
            section.update(sourcePortId=0, targetPortId=0)
            if form == "absent":
                del section["sourcePortId"], section["targetPortId"]

    def _section(self, forward, backward):
        number = len(self.sections)
        section = {"id": number, "trainrunId": len(self.trainruns) - 1, "numberOfStops": 0, "resourceId": 0}
        for side, (end, far, travel, (station, leaves, arrives), other) in enumerate(
            [
                ("source", "target", "travelTime", forward, backward),
                ("target", "source", "backwardTravelTime", backward, forward),
            ]
        ):
            node, port = self.nodes[station], 2 * number + side
            node["ports"].append({"id": port, "trainrunSectionId": number, "positionIndex": 0, "positionAlignment": 0})
            section |= {f"{end}NodeId": node["id"], f"{end}PortId": port}
            section[f"{end}Symmetry"] = round(leaves + other[2], 6) % 60 == 0
            section[f"{end}Departure"] = {"time": leaves % 60, "consecutiveTime": 0, "lock": False}
            section[f"{far}Arrival"] = {"time": arrives % 60, "consecutiveTime": 0, "lock": False}
            section[travel] = {"time": arrives - leaves, "consecutiveTime": 0, "lock": True}
        self.sections.append(section)
        return section

    def content(self):
        rules = {"minimalTurnaroundTime": 8, "sectionHeadway": 2, "nodeHeadwayStop": 2, "nodeHeadwayNonStop": 2}
        categories = [
            {"id": number, "order": number, "name": name, "shortName": name, "colorRef": name, "fachCategory": key}
            | rules
            for number, (name, key) in enumerate(CATEGORIES.items())
        ]
        frequencies = [
            {"id": number, "order": 0, "frequency": every, "offset": offset, "name": f"every {every} minutes"}
            | {"shortName": f"{every}{'+' * bool(offset)}", "linePatternRef": str(every)}
            for number, (every, offset) in enumerate(FREQUENCIES)
        ]
        always = {"id": 0, "order": 0, "name": "all day", "shortName": "7/24", "linePatternRef": "7/24"}
        always |= {"dayTimeInterval": [], "weekday": [1, 2, 3, 4, 5, 6, 7]}
        return {
            "nodes": list(self.nodes.values()),
            "trainrunSections": self.sections,
            "trainruns": self.trainruns,
            "resources": [{"id": node["id"], "capacity": node["perronkanten"]} for node in self.nodes.values()],
            "metadata": {
                "trainrunCategories": categories,
                "trainrunFrequencies": frequencies,
                "trainrunTimeCategories": [always, always | {"id": 1, "dayTimeInterval": [{"from": 360, "to": 480}]}],
                "netzgrafikColors": [],
            },
            "freeFloatingTexts": [],
            "labels": [],
            "labelGroups": [],
            "filterData": {"filterSettings": []},
        }

    def write(self, path, *, old=False):
        path.write_text(json.dumps(without(self.content(), NEWER_KEYS if old else ())))
        return path


def without(content, keys):
    if isinstance(content, dict):
        return {key: without(value, keys) for key, value in content.items() if key not in keys}
    return [without(each, keys) for each in content] if isinstance(content, list) else content


def three_stations(**options):
    sketch = Sketch()
    for number, name in enumerate(("Ash", "Birch", "Cedar")):
        sketch.node(name, 400 * number, **options)
    return sketch


def random_sketch(random, is_foreign=False):
    """Lines of every frequency and direction, with sections that point either way and may last over an hour.

    One that `is_foreign` has no ports, and may have rings and hundredths of a minute.
    """
    sketch, names = Sketch(), ["Ash", "Birch", "Cedar", "Dale"]
    for name, x in zip(names, random.sample(range(0, 1600, 400), 4), strict=True):
        sketch.node(name, x, random.randrange(0, 1600, 32), dwell=random.choice([1, 1, 0.5, 2]))
    for number in range(random.randint(1, 3)):
        stations = random.sample(names, random.randint(2, 4))
        stations += stations[: is_foreign and random.random() < 0.4]
        passes = [name for name in stations[1:-1] if random.random() < 0.3]
        times = [random.randrange(60)]
        for name in stations[1:]:
            times.append(times[-1] + random.choice([7, 9, 12.24 if is_foreign else 12.5, 47, 68]))
            times.append(times[-1] + 2 * (name not in passes))
        every, offset = random.choice([*FREQUENCIES, *FREQUENCIES[3:]])
        one_way, shift = random.random() < 0.25, random.choice([0, 0, 0, 7])
        flipped = [count for count in range(3) if not one_way and random.random() < 0.3 and not is_foreign]
        back = [shift - time for time in times[-2::-1]]
        options = {"every": every, "offset": offset, "passes": passes, "one_way": one_way, "flipped": flipped}
        for section in sketch.train(f"RE {number}", stations, times[:-1], back, **options):
            section["travelTime"]["lock"] = section["backwardTravelTime"]["lock"] = random.random() < 0.6
            section["sourceDeparture"]["lock"] = random.random() < 0.1
    if is_foreign:
        sketch.drop_ports("zeros")
    return sketch
