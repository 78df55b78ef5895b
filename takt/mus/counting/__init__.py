"""Too many trains on one track, proved by counting."""
