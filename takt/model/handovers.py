"""The ways in which a vehicle goes from one train to the next. Each is the `rule` of an arc of the type turnaround."""

TURNAROUND, THROUGH, RING, SPLIT, JOIN = "turnaround", "through working", "ring", "split", "join"
