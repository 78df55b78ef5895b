"""From a network to CNF."""
