"""From a railway with lines to its periodic event network."""
