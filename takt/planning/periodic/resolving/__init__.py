"""The cheapest relaxation that gives a network a timetable, and the reason for each relaxed arc."""
