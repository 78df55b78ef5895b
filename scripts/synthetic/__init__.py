"""Networks for benchmarks, each built round a timetable that it nearly allows."""
