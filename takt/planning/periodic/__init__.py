"""Resolving, optimising and explaining periodic timetables.

`resolving`, `optimising` and `explaining` each do one job. They share the `costs` of a timetable, `annealing` as their
heuristic, the exact methods of `milp`, and the lower `bounds`. `passengers` finds the paths that passengers take,
and `tracks` serves networks with choices of track.
"""
