"""Measures: changes to the infrastructure, and the network that each gives."""
