"""Adding trains to a plan: on request, or as many as fit."""
