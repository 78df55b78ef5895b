"""GTFS feeds whose trips repeat through the day, for the tests of `periodize`."""

from pathlib import Path

from takt.model.words import clock

WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
# A to H lie on a line, 11 km apart. X and Y are a branch from C, and P, Q and R make a square with A.
PLACES = {name: (47 + row / 10, 8) for row, name in enumerate("ABCDEFGH")}
PLACES |= {"X": (47.25, 8.15), "Y": (47.3, 8.3), "P": (47, 7.85), "Q": (46.9, 7.85), "R": (46.9, 8)}


class Feed:
    """Trips run on the working days from Monday 2027-01-04 to Friday the 15th."""

    def __init__(self, folder: Path):
        self.folder, self.trips, self.files = folder, [], {}

    def add(self, route, calls, every=60, *, start=6, end=22, number=None, block=None, late=None, kind=2):
        """Calls are `STOP MINUTE [MINUTE]`, counted from each `every` minutes between the two hours.

        `B/2` is a platform, and `B-` a pass. `number` and `block` are formatted with the count of the trip, and
        `late` maps that count to minutes.
        """
        rows = [(stop, *map(float, times)) for stop, *times in map(str.split, calls.split(","))]
        for count in range(round((end - start) * 60 / every)):
            base = 60 * start + count * every + (late or {}).get(count, 0)
            times = [(row[0], round(60 * (base + row[1])), round(60 * (base + row[-1]))) for row in rows]
            self.trips.append(
                (route.format(count), kind, (number or "").format(count), (block or "").format(count), times)
            )
        return self

    def both_ways(self, route, calls, every=60, **options):
        """The way back is the mirror image about minute 0."""
        rows = [(stop, *map(float, times)) for stop, *times in map(str.split, calls.split(","))]
        turn = -(-rows[-1][-1] // every) * every
        back = ",".join(f"{row[0]} {turn - row[-1]} {turn - row[1]}" for row in reversed(rows))
        return self.add(route, calls, every, **options).add(route, back, every, **options)

    def write(self):
        used = sorted({stop.rstrip("-") for *_, calls in self.trips for stop, _, _ in calls} | PLACES.keys())
        stops = [f"{s},{s[0]},{PLACES[s[0]][0]},{PLACES[s[0]][1]},{s[0] * ('/' in s)},{s[2:]}" for s in used]
        routes = {f"{name}{kind},{name},{kind}": None for name, kind, *_ in self.trips}
        tables = {
            "stops": ["stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code", *stops],
            "routes": ["route_id,route_short_name,route_type", *routes],
            "calendar": [WEEK, "work,1,1,1,1,1,0,0,20270104,20270115"],
            "trips": ["trip_id,route_id,service_id,trip_short_name,block_id"],
            "stop_times": ["trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type"],
        }
        for trip, (route, kind, number, block, calls) in enumerate(self.trips):
            tables["trips"].append(f"t{trip},{route}{kind},work,{number},{block}")
            for row, (stop, arrives, leaves) in enumerate(calls):
                flags = "1,1" if stop[-1] == "-" else "0,0"
                tables["stop_times"].append(
                    f"t{trip},{row},{stop.rstrip('-')},{clock(arrives)},{clock(leaves)},{flags}"
                )
        self.folder.mkdir(exist_ok=True)
        for name, rows in (tables | self.files).items():
            (self.folder / f"{name}.txt").write_text("\n".join([*rows, ""]), encoding="utf-8")
        return self.folder


def random_feed(folder, rng):
    """Lines that take no notice of each other, with platforms, seconds, portions, blocks and trains that are late."""
    feed, routes = Feed(folder), ["ABCDEFGH", "ABCXY", "YXCDEF", "APQRA", "CBAPQ", "DCXCB"]
    for line in range(rng.randint(1, 6)):
        route = rng.choice(routes)
        first = rng.randrange(len(route) - 1)
        path, every = route[first : rng.randint(first + 2, len(route))], rng.choice([10, 20, 30, 60, 60, 120])
        unit, skips, now, calls = rng.choice([1, 1, 1, 0.1]), rng.random() < 0.4, rng.randrange(every), []
        for row, station in enumerate(path):
            dwell = rng.choice([0, 0, 1, 1, 2, 12]) * (0 < row < len(path) - 1)
            if not (skips and 0 < row < len(path) - 1 and station not in "ACXQ" and rng.random() < 0.7):
                calls.append(f"{station}{rng.choice(['', '/1', '/1', '/2'])} {now} {now + dwell}")
                now += dwell
            now += rng.randint(round(1 / unit), round(7 / unit)) * unit
        options = {"start": 10, "end": 16, "late": {rng.randrange(12): rng.choice([-1, 1, 2]) for _ in range(2)}}
        add = feed.both_ways if rng.random() < 0.7 else feed.add
        add(rng.choice(["IC", "S1", f"R{line}"]), ",".join(calls), every, block=rng.choice([None, "b{}"]), **options)
        if (at := next((row for row, call in enumerate(calls) if call[0] == "C"), 0)) and rng.random() < 0.5:
            portion = [*calls[: at + 1], f"X {float(calls[at].split()[-1]) + 9}"]
            add("IC", ",".join(portion), every * rng.choice([1, 1, 2]), **options)
    return feed
