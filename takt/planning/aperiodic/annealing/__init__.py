"""Simulated annealing for a draft. A move takes a few trains out and re-times each by dynamic programming."""
