"""Whether a periodic timetable will hold: its cycle time, the occupation of its sections, and how delays spread."""
