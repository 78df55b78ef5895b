"""The search for a cheap timetable, which resolving and optimising share."""
