"""From the trains of one day to a periodic concept: lines, infrastructure and wishes that today's times meet."""
