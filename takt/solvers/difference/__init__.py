"""An exact solver for periodic links: clause learning over difference logic."""
