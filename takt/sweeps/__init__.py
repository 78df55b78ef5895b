"""Sweeps: which rows there are, in what order they are searched, and what they lend each other."""
