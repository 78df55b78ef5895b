"""Conflict extraction with other people's solvers, written as their users would.

Each module has `extract(network, threshold, scratch, on_conflict)`. It gives `on_conflict` the arcs of one minimal
conflict after another, each time takes those arcs out of the network, and returns a timetable of the rest.
"""
