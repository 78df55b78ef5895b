"""Small railways whose trains find too few tracks, one for each kind of story."""

from itertools import permutations
from pathlib import Path

import takt


def through_hub(lines: dict[str, str], hub: str, rest: str = "") -> str:
    """One-way lines that meet only in Hub. Each has its `every; min_dwell; max_dwell; platform` there."""
    terms = {line: text.partition(";") for line, text in lines.items()}
    rows = [
        "[railway]\nperiod = 60\n[stations]\nid; tracks; track_gap",
        f"Hub; {hub}",
        *(f"{line}a\n{line}z" for line in lines),
        "[sections]\nfrom; to; tracks; headway",
        *(f"{line}a; Hub; 2; 2 min\nHub; {line}z; 2; 2 min" for line in lines),
        "[lines]\nid; every; one_way",
        *(f"{line}; {every}; yes" for line, (every, _, _) in terms.items()),
        "[stops]\nline; station; min_run; max_run; min_dwell; max_dwell; platform",
        *(f"{line}; {line}a\n{line}; Hub; 9; 9; {stop}\n{line}; {line}z; 9; 9" for line, (*_, stop) in terms.items()),
        rest,
    ]
    return "\n".join(rows) + "\n"


def connections(pairs) -> str:
    return "[connections]\nstation; from; to; min; max\n" + "".join(f"Hub; {a}; {b}; 3; 8\n" for a, b in pairs)


def slots(windows: dict[str, str]) -> str:
    rows = (f"{line}; Hub; {window}; arr\n" for line, window in windows.items())
    return "[slots]\nline; station; earliest; latest; event\n" + "".join(rows)


def shuttle(every: int, run: int, turn: str) -> str:
    """It turns quickly in Ash, and for the rest of its time in Kurbad."""
    return f"""[railway]
period = 60
[stations]
id; tracks; track_gap
Ash
Kurbad; 2; 4 min
[sections]
from; to; tracks; headway
Ash; Kurbad; 2; 2 min
[lines]
id; every
R2; {every}
[stops]
line; station; min_run; max_run
R2; Ash
R2; Kurbad; {run}; {run}
[turnarounds]
station; min; max
Ash; 5; 5
Kurbad; {turn}
"""


def wide_section(tracks: int, starts: dict[str, str]) -> str:
    """Trains that leave Ash or Birch in the same minute."""
    other = {"Ash": "Birch", "Birch": "Ash"}
    rows = [
        "[railway]\nperiod = 60\n[stations]\nid\nAsh\nBirch",
        f"[sections]\nfrom; to; tracks; headway\nAsh; Birch; {tracks}; 3 min\n[lines]\nid; every; one_way",
        *(f"{line}; 60; yes" for line in starts),
        "[stops]\nline; station; min_run; max_run",
        *(f"{line}; {at}\n{line}; {other[at]}; 8; 8" for line, at in starts.items()),
        "[slots]\nline; station; earliest; latest",
        *(f"{line}; {at}; :10; :11" for line, at in starts.items()),
    ]
    return "\n".join(rows) + "\n"


_TWO_HALTS = """[railway]
period = 60
[stations]
id; tracks; track_gap
Ash
Birch; 1; 2 min
Cedar; 1; 2 min
Dale
[sections]
from; to; tracks; headway
Ash; Birch; 2; 1 min
Birch; Cedar; 2; 1 min
Cedar; Dale; 2; 1 min
[lines]
id; every; one_way
A; 60; yes
B; 60; yes
[stops]
line; station; min_run; max_run; min_dwell; max_dwell
A; Ash
A; Birch; 5; 5; 1; 1
A; Cedar; 1; 1; 1; 1
A; Dale; 5; 5
B; Dale
B; Cedar; 5; 5; 1; 1
B; Birch; 1; 1; 1; 1
B; Ash; 5; 5
[slots]
line; station; earliest; latest
A; Ash; :00; :00
B; Dale; :56; :04
"""

_TERMINUS = """[railway]
period = 60
[stations]
id; tracks; track_gap
Ash
Kurbad; 1; 2 min
[sections]
from; to; tracks; headway
Ash; Kurbad; 2; 2 min
[lines]
id; every
A; 60
B; 60
[stops]
line; station; min_run; max_run
A; Ash
A; Kurbad; 9; 9
B; Ash
B; Kurbad; 9; 9
[turnarounds]
station; min; max
Kurbad; 30; 35
"""

RAILWAYS = {
    "connections": through_hub(dict.fromkeys("ABC", "60; 2; 8"), "2; 1 min", connections(permutations("ABC", 2))),
    "halt": through_hub(dict.fromkeys("AB", "60; 2; 8"), "1; 1 min", slots({"A": ":10; :11", "B": ":10; :12"})),
    "pinned": through_hub(dict.fromkeys("AB", "60; 2; 8; 1"), "3; 1 min", connections(permutations("AB"))),
    "frequencies": through_hub({"A": "30; 5; 5", "B": "20; 4; 4"}, "1; 1 min"),
    "full": through_hub(dict.fromkeys("ABC", "30; 9; 12"), "1; 2 min"),
    "two a track": through_hub(dict.fromkeys("ABCDE", "60; 20; 22"), "2; 1 min"),
    "window": through_hub(dict.fromkeys("ABCDE", "60; 3; 5"), "2; 1 min", slots(dict.fromkeys("ABCDE", ":10; :17"))),
    "ring": through_hub(
        dict.fromkeys("ABCDE", "60; 13; 13"),
        "2; 1 min",
        slots({line: f":{12 * place:02}; :{12 * place:02}" for place, line in enumerate("ABCDE")}),
    ),
    "either": through_hub(
        dict.fromkeys("ABC", "60; 3; 3"), "1; 1 min", slots({"A": ":10; :10", "B": ":16; :16", "C": ":08; :18"})
    ),
    "two halts": _TWO_HALTS,
    "own track": shuttle(30, 14, "5; 40"),
    "too short": shuttle(30, 11, "5; 40"),
    "too long": shuttle(30, 10, "28; 40"),
    "four tracks": wide_section(4, dict.fromkeys("ABC", "Ash")),
    "pinned track": wide_section(4, dict.fromkeys("AB", "Ash"))
    .replace("max_run", "max_run; track")
    .replace("8; 8", "8; 8; 1"),
    "one direction": wide_section(3, dict.fromkeys("ABC", "Ash")),
    "four at once": through_hub(
        dict.fromkeys("ABCD", "60; 3; 3"), "2; 1 min", slots(dict.fromkeys("ABCD", ":10; :11"))
    ),
    "terminus": _TERMINUS,
    "three tracks": wide_section(3, {"A": "Ash", "B": "Ash", "C": "Birch", "D": "Birch"}),
}


def read(name: str, folder: Path) -> takt.Network:
    (path := folder / "crowded.rail").write_text(RAILWAYS[name], encoding="utf-8")
    return takt.read(path)
