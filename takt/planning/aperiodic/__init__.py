"""Timetables without a period: a compiled search that re-times whole trains, and MILPs on HiGHS."""
