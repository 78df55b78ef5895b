"""Resolving and optimising periodic timetables."""
