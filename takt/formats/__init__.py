"""One module a file format, on one tolerant table reader and one atomic writer."""
