"""The arithmetic of a conflict, put into words."""
