"""Timetables that suit the paths which passengers choose."""
