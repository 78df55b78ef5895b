"""How much a conflict matters, how to get out of it, and which others it hides."""
