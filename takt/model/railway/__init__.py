"""The railway as planners describe it: stations, tracks, lines, wishes and trains. Durations are seconds."""
