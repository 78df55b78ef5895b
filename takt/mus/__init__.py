"""Finding conflicts, making them minimal, and extracting one after another."""
