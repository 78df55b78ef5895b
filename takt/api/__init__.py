"""The public calls that search, and their results."""
