"""Choices of track, for searches that move only times.

Timetables here are by event, without tracks. `crowding` says whether tracks can be found for one, `freezing` turns
one assignment of tracks into plain links, and `repair` moves trains until they find tracks.
"""
