"""The timetable with the least slack, travel time or number of trainsets."""
