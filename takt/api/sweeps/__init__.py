"""Sweeps: which rows there are, in what order they are searched, what they lend each other, and their journal."""
