"""The journeys between stations as words, tables and heat maps."""
