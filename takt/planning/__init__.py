"""All that is built on the search for conflicts, with a period and without."""
