"""Results read back from their JSON."""
