"""The command line: one thin module a command, on the public API."""
