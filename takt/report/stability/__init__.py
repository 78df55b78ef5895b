"""The stability of a timetable as words, pictures and a page."""
