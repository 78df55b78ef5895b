"""Verification that shares nothing with the search.

The arc rule, the relaxation, the grouping and the CNF encoding are stated here a second time on purpose: a mistake in
one statement shows as a disagreement with the other.
"""
