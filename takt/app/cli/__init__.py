"""The command line, with a module for each command.

`takt --help` imports all of them, so whatever loads numpy comes through `takt` or `takt.api`, which are lazy, or is
imported inside a function.
"""
