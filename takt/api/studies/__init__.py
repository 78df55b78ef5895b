"""A study: the searches that it needs, saved results in their place, the comparison of scenarios, and its report."""
