"""A double-track corridor that grows with its trains, so that each meets as many others, in every format of plans."""

import json
from random import Random

from takt.model.words import clock

_CALLS, _TRAINS_A_STATION, _KM = 20, 8, 5

Call = tuple[int, int, int]


class Corridor:
    """A call is a station's number, an arrival and a departure. The trains run at random times, conflicts and all."""

    def __init__(self, trains: int, seed: int) -> None:
        rng = Random(seed)
        self._stations = range(max(trains // _TRAINS_A_STATION, _CALLS))
        self._trains: list[list[Call]] = []
        for number in range(trains):
            start = rng.randint(0, len(self._stations) - _CALLS)
            path = self._stations[start : start + _CALLS][:: (-1) ** number]
            now, step = rng.randrange(4 * 3600, 21 * 3600, 30), rng.choice([240, 270, 300])
            self._trains.append([(at, now + step * call, now + step * call + 60) for call, at in enumerate(path)])

    def rail(self) -> str:
        rows = ["[railway]", "version = 1", "[stations]", "id; tracks", *(f"S{at}; 4" for at in self._stations)]
        rows += ["[sections]", "from; to", *(f"S{at - 1}; S{at}" for at in self._stations[1:])]
        rows += ["[trains]", "id; days", *(f"T{number}; 1111100" for number in range(len(self._trains)))]
        rows += ["[calls]", "train; station; arrival; departure", *(row for row, _ in self._calls("; "))]
        return "\n".join(rows) + "\n"

    def gtfs(self) -> dict[str, str]:
        week = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
        # Round a circle of latitude, since a meridian would be too short.
        stops = (f"S{at},10,{at * _KM / 110 % 360 - 180:.4f}" for at in self._stations)
        times = (f"{row},{call}" for row, call in self._calls(","))
        tables = {
            "stops": ["stop_id,stop_lat,stop_lon", *stops],
            "routes": ["route_id,route_type", "R,2"],
            "trips": ["route_id,service_id,trip_id", *(f"R,week,T{number}" for number in range(len(self._trains)))],
            "calendar": [f"service_id,{week},start_date,end_date", "week,1,1,1,1,1,0,0,20270104,20270110"],
            "stop_times": ["trip_id,stop_id,arrival_time,departure_time,stop_sequence", *times],
        }
        return {f"{name}.txt": "\n".join(rows) + "\n" for name, rows in tables.items()}

    def qetrc(self) -> str:
        stations = [{"zhanming": f"S{at}", "licheng": _KM * at} for at in self._stations]
        trains = [
            {
                "checi": [f"T{number}"],
                "timetable": [{"zhanming": f"S{at}", "ddsj": clock(arr), "cfsj": clock(dep)} for at, arr, dep in calls],
            }
            for number, calls in enumerate(self._trains)
        ]
        return json.dumps({"line": {"stations": stations}, "trains": trains})

    def _calls(self, separator: str) -> list[tuple[str, int]]:
        return [
            (separator.join([f"T{number}", f"S{at}", clock(arrival), clock(departure)]), call)
            for number, calls in enumerate(self._trains)
            for call, (at, arrival, departure) in enumerate(calls)
        ]
