"""Simulated annealing inside a memetic search for a cheap timetable. Resolving and optimising share it.

From the top: `parallel` starts each `worker`, whose `search` runs an `evolution` of timetables. That uses the
`annealer`, whose `sweeps` make tree moves and cluster moves, and `crossover`, which makes fusion moves. All moves read
the `cost_tables`. With choices of track, `track_rounds` runs one evolution after another.
"""
