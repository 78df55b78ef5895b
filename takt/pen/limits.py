"""The largest networks that takt accepts."""

MAX_PERIOD = 86_400
MAX_EVENTS = 2_000_000
MAX_ARCS = 5_000_000
MAX_BOUND = 1_000_000_000
