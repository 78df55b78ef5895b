"""A ranking of measures as words and as a chart."""
