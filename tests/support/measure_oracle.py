"""Small random railways with few tracks, in which each measure is made by editing the file, and tried by `resolve`."""

import copy
import random

from random_railways import STATIONS, RandomRailway

import takt


class EditableRailway:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.plain = RandomRailway(rng, wishes=True)
        for line in self.plain.lines:
            line.runs = [(least + 2, least + 2 + min(most - least, 4)) for least, most in line.runs]
            line.turnaround = (2, rng.choice([3, 5, 18]))
        self.plain.wishes = [wish for wish in self.plain.wishes if wish[0] != "journeys"]
        self.tracks = {station: rng.choice([1, 2, 2, 3]) for station in STATIONS}

    def text(self):
        stations = "".join(f"{name}; {count}\n" for name, count in self.tracks.items())
        return self.plain.text().replace("id\nA\nB\nC\nD\n", f"id; tracks\n{stations}")

    def edited(self, changes):
        """None if the file cannot say it so simply."""
        new = copy.deepcopy(self)
        for kind, stations, by in changes:
            ends = tuple(sorted(stations))
            if kind == "station_track":
                new.tracks[stations[0]] += by
            elif kind == "run":
                for line in new.plain.lines:
                    for at, (least, most) in enumerate(line.runs):
                        line.runs[at] = (least - by // 60 * (set(line.stations[at : at + 2]) == set(ends)), most)
            elif kind == "headway" and new.plain.slow_headway:
                return None
            else:
                tracks, headway, gap = new.plain.sections[ends]
                new.plain.sections[ends] = (
                    (tracks, headway - by // 60, gap) if kind == "headway" else (tracks + by, headway, gap)
                )
        return new

    def read(self, folder):
        (path := folder / "random.rail").write_text(self.text())
        return takt.read(path)

    def least_minutes(self, folder):
        result = takt.resolve(self.read(folder), time_limit=20, jobs=1)
        assert result.status in ("optimal", "unresolvable")
        return result.cost

    def track_changes(self):
        yield from (("station_track", (station,), 1) for station in STATIONS)
        yield from (("section_track", ends, 1) for ends in self.plain.sections)


def compare(seed, folder):
    """The ranking, once each of its measures, and each further track that it leaves out, agrees with `resolve`."""
    railway = EditableRailway(seed)
    network = railway.read(folder)
    ranking = takt.measures(network, time_limit=120, jobs=1)
    assert ranking.finished and ranking.base.minutes == railway.least_minutes(folder)
    assert takt.check(network, ranking).status == "valid"
    for measure in ranking.measures:
        assert measure.proved
        if (edited := railway.edited(measure.changes)) is not None:
            assert measure.minutes == edited.least_minutes(folder), measure.id
    listed = {measure.changes for measure in ranking.measures}
    for change in railway.track_changes() if ranking.base.minutes != 0 else ():
        if (change,) not in listed:
            minutes = railway.edited([change]).least_minutes(folder)
            assert minutes is None or (ranking.base.minutes is not None and minutes >= ranking.base.minutes), change
    return ranking
