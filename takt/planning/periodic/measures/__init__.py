"""Judging measures: which to try, a fair trial of each against the base, and the best set."""
