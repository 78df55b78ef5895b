"""The local search for a timetable."""
