"""Which commands there are. Each is the `command` of the module with its name."""

BY_JOB = {
    "Find and resolve conflicts": ("extract-conflicts", "explain", "sweep", "resolve", "measures", "report"),
    "Make a periodic timetable": ("build", "solve", "optimize", "timetables", "rollout"),
    "Judge a timetable": ("journeys", "stability"),
    "Plan single trains": ("deconflict", "schedule", "saturate"),
    "Look and check": ("serve", "info", "check"),
    "Get and convert files": ("example", "periodize", "convert", "encode"),
}
COMMANDS = tuple(name for names in BY_JOB.values() for name in names)
# Those that take single trains, which have no period.
FOR_PLANS = (
    "extract-conflicts",
    "explain",
    "report",
    "deconflict",
    "schedule",
    "saturate",
    "serve",
    "info",
    "check",
    "periodize",
    "convert",
)
