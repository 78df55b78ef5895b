"""Sweep a network from 0 to 20 minutes. Copy this and make it yours.

usage: python sweep.py NETWORK FOLDER

FOLDER gets the table, the plot and the journal. Run the script again to go on after a stop.
"""

import sys
from pathlib import Path

import takt

if len(sys.argv) != 3:
    sys.exit(__doc__)
network, folder = takt.read(sys.argv[1]), Path(sys.argv[2])

result = takt.sweep(
    network,
    range(21),  # Or by arc type, such as {"transfer": range(11)}.
    time_limit=600,
    journal=folder / "journal",
    on_row=lambda row: print(f"threshold {row.threshold}: {len(row.sizes)} conflicts, {row.seconds:.1f} s"),
)
(folder / "sweep.csv").write_text(result.to_csv(), encoding="utf-8")
(folder / "sweep.svg").write_text(result.to_svg(), encoding="utf-8")

(series,) = result.series
print("Least feasible threshold:", "not proved" if series.least_feasible is None else series.least_feasible)
for followed in series.conflicts[:3]:
    print(f"\n{followed.label}, gone at {followed.vanishes_at or 'no known threshold'}: {followed.conflict.explain()}")
